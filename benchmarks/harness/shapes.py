"""The instances of the race, each made from a seed as files in a folder. The public ones need PAIRWRIGHT_DATA."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from harness.common import Case

Shape = Callable[[int, Path], Case]
DATA = os.environ.get("PAIRWRIGHT_DATA")


def _written(folder: Path, name: str, **columns: Any) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    pl.DataFrame(columns).write_csv(path := folder / f"{name}.csv")
    return path


def _named(prefix: str, numbers: Any) -> pl.Series:
    return prefix + pl.Series(numbers).cast(pl.String)


def _family(family: str, seed: int, folder: Path, **rules: Any) -> Case:
    case = Case.generated(family, seed, folder)
    return replace(case, options=case.options | rules)


def _flights(seed: int, folder: Path, **rules: Any) -> Case:
    return Case(
        "matching",
        Path(str(DATA), "airports/flights.csv"),
        {"weight": "Passengers", "color": "Carrier"} | rules,
    )


def _controls(seed: int, folder: Path) -> Case:
    """400 treated and 2,000 controls in five dimensions, with fine balance on three columns of ten levels."""
    rng, treated, controls = np.random.default_rng(seed), 400, 2000
    points = (
        rng.normal(size=(treated + controls, 5)) + 0.4 * (np.arange(treated + controls) < treated)[:, None]
    )
    noisy = points[:, :3] + rng.normal(size=(len(points), 3))
    levels = dict(zip("abc", (noisy.argsort(axis=0).argsort(axis=0) * 10 // len(points)).T, strict=True))
    u, v = np.divmod(np.arange(treated * controls), controls)
    cost = np.linalg.norm(points[u] - points[treated + v], axis=1).round(4)
    keys = {name: _named(name, level[treated + v]) for name, level in levels.items()}
    path = _written(folder, "pairs", treated=_named("t", u), control=_named("c", v), cost=cost, **keys)
    counts = {name: np.bincount(level[:treated], minlength=10) for name, level in levels.items()}
    quotas = [_written(folder, k, **{k: _named(k, range(10)), "min": n, "max": n}) for k, n in counts.items()]
    return Case("matching", path, {"weight": "cost", "minimize": True, "size": treated, "quotas": quotas})


def _triples(seed: int, folder: Path) -> Case:
    """The three-index assignment on 40 × 40 × 40, with costs from 1 to 1,000."""
    u, v, color = np.indices((40,) * 3).reshape(3, -1)
    cost = np.random.default_rng(seed).integers(1, 1001, len(u))
    path = _written(
        folder, "triples", u=_named("a", u), v=_named("b", v), cost=cost, color=_named("c", color)
    )
    return Case("matching", path, {"weight": "cost", "minimize": True, "size": "perfect", "quota": 1})


def _students(seed: int, folder: Path) -> Case:
    """20,000 students score 10 of 4,000 projects of skewed popularity, with limits by supervisor, gender and major."""
    rng, students, projects = np.random.default_rng(seed), 20_000, 4000
    popularity = rng.lognormal(size=projects)
    wishes = np.array(
        [rng.choice(projects, 10, replace=False, p=popularity / popularity.sum()) for _ in range(students)]
    )
    student, project = np.repeat(np.arange(students), 10), wishes.ravel()
    path = _written(
        folder, "wishes", student=_named("s", student), project=_named("p", project),
        score=np.tile(np.arange(10, 0, -1), students), supervisor=_named("v", project // 4),
        gender=_named("g", rng.integers(0, 2, students)[student]),
        major=_named("m", rng.choice(5, students, p=[0.4, 0.25, 0.15, 0.1, 0.1])[student]),
    )  # fmt: skip
    quota = ["supervisor=18", "project,gender=3", "project,major=2"]
    return Case("matching", path, {"weight": "score", "capacity": "project=6", "quota": quota})


def _plan(folder: Path, u: Any, v: Any, weights: Any, options: dict[str, Any], **more: Any) -> Case:
    stages = {"now": weights[0]} | {f"s{k}": row for k, row in enumerate(weights[1:], 1)}
    return Case("plan", _written(folder, "plan", u=u, v=v, **more, **stages), options)


def _complete_plan(side: int, seed: int, folder: Path, *, colors: int = 0, **rules: Any) -> Case:
    """Two sides and 20 scenarios. Weights now are from 1 to 100, and waiting is no better on average."""
    rng, (u, v) = np.random.default_rng(seed), np.divmod(np.arange(side * side), side)
    later = rng.integers(1, 101, len(u)) + rng.integers(-65, 16, (20, len(u)))
    weights = np.vstack([rng.integers(1, 101, len(u)), later.clip(1)])
    if rules.get("minimize"):
        weights[1:] = rng.integers(1, 101, later.shape)
    more = {}
    if colors:
        color = rng.integers(0, colors, len(u))
        weights, more = weights * (colors + 2 * color) // (2 * colors), {"color": _named("c", color)}
    return _plan(folder, _named("a", u), _named("b", v), weights, rules, **more)


def _sparse_plan(seed: int, folder: Path) -> Case:
    """3,000 vertices, 15,000 random edges and 10 scenarios, with whole weights to 100 now and 80 later."""
    rng, n, m = np.random.default_rng(seed), 3000, 15_000
    u = rng.integers(0, n, m)
    weights = np.vstack([rng.integers(1, 101, m), rng.integers(1, 81, (10, m))])
    return _plan(folder, u, (u + rng.integers(1, n, m)) % n, weights, {"general": True})


def _assignment_case(jobs: Path, agents: Path) -> Case:
    return Case("matching", jobs, {"minimize": True, "capacity": "job=1..1", "capacities": agents})


def _public_assignment(name: str, seed: int, folder: Path) -> Case:
    return _assignment_case(Path(str(DATA), f"gap/{name}.csv"), Path(str(DATA), f"gap/{name}-agents.csv"))


def generalised_assignment(kind: str, agents: int, jobs: int, seed: int, folder: Path) -> Case:
    """The types C and D of Chu and Beasley (1997), and E of Laguna and others (1995)."""
    rng, shape = np.random.default_rng(seed), (jobs, agents)
    if kind == "c":
        hours, cost = rng.integers(5, 26, shape), rng.integers(10, 51, shape)
    elif kind == "d":
        hours = rng.integers(1, 101, shape)
        cost = 111 - hours + rng.integers(-10, 11, shape)
    else:
        hours = (1 - 10 * np.log(1 - rng.random(shape))).astype(int)
        cost = (1000 / hours - 10 * rng.random(shape)).astype(int).clip(1)
    job, agent = np.indices(shape).reshape(2, -1)
    room = {"max hours": (0.8 * hours.sum(axis=0) / agents).astype(int)}
    return _assignment_case(
        _written(
            folder,
            "jobs",
            job=_named("j", job),
            agent=_named("a", agent),
            cost=cost.ravel(),
            hours=hours.ravel(),
        ),
        _written(folder, "agents", agent=_named("a", range(agents)), **room),
    )


# The relaxation of these is nearly tight.
FAMILIES = [
    "assignment",
    "general",
    "geometric",
    "many-colors",
    "correlated-50",
    "correlated-100",
    "uncorrelated-30",
    "uncorrelated-100",
]

SHAPES: dict[str, Shape] = {
    **{family: partial(_family, family) for family in FAMILIES},
    "general-perfect": partial(_family, "general", quota=108, size="perfect"),
    "geometric-capacity": partial(_family, "geometric", quota=336, capacity=3),
    "controls": _controls,
    "triples": _triples,
    "students": _students,
    "plan-quotas": partial(_complete_plan, 40, colors=8, quota=4),
    "plan-capacities": partial(_complete_plan, 40, capacity=3),
    "plan-perfect": partial(_complete_plan, 60, minimize=True, size="perfect"),
    "plan-sparse": _sparse_plan,
    **{f"{kind}15300": partial(generalised_assignment, kind, 15, 300) for kind in "cde"},
}
if DATA:
    SHAPES["flights-230"] = partial(_flights, quota=3, size=230)
    SHAPES["flights-largest"] = partial(_flights, quota=10, capacity=3, size="max")
    SHAPES |= {name: partial(_public_assignment, name) for name in ("c10400", "d10200", "e20200", "d201600")}
