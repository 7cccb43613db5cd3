"""Time the polynomial problems against the specialised solvers: OR-Tools, LEMON, SciPy and HiGHS, by CPU seconds.

Our time is `pw.solve` with default options, its check included, on a problem that was read before the clock starts.
SciPy takes its matrix as it is, so there our time includes `pw.Matching`. LEMON needs Debian's liblemon-dev, and
pr1002 needs tsplib/pr1002.tsp in the folder that PAIRWRIGHT_DATA names.
"""

import argparse
import copy
import math
import os
import statistics
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from harness import flow_families as families
from harness.common import cpu_timed, duration, machine, publish, require, table, tell, times, verdict
from harness.flow_peers import FlowNetwork, highs_relaxation
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import pairwright as pw

FLOWS: dict[str, Callable[[np.random.Generator], families.TwoSided]] = {
    "`reviewers`": families.reviewers,
    "`reviewers`, one a region": partial(families.reviewers, regions=8),
    "`conference`": families.conference,
    "`students`, 20,000": partial(families.students, count=20_000),
    "`students`, 100,000": partial(families.students, count=100_000),
    "`controls`": families.controls,
}
FRAMES = 500


def solved(problem: pw.Matching, status: str = "optimal") -> tuple[float, float | None]:
    """Return our seconds and value. Each run gets a copy, so that none profits from what an earlier one cached."""

    def solve() -> tuple[str, float | None]:
        fresh = copy.copy(problem)
        fresh.model = replace(problem.model, rules=replace(problem.model.rules))
        result = pw.solve(fresh)
        return result.status, result.value

    seconds, (ending, value) = cpu_timed(solve, 5)
    require(ending == status, "pairwright")
    return seconds, value


def compared(header: list[str], rows: list[tuple[str, list[float], float]], aim: float) -> str:
    """Tabulate the peers' seconds and ours, with the speed-up over the quickest peer."""
    ratios = [min(theirs) / ours for _, theirs, ours in rows]
    lines = [
        [name, *map(duration, [*theirs, ours]), times(ratio)]
        for (name, theirs, ours), ratio in zip(rows, ratios, strict=True)
    ]
    mean = statistics.geometric_mean(ratios)
    summary = f"Geometric mean {times(mean)}, least {times(min(ratios))}. The aim of {aim}× is {verdict(mean >= aim)}."
    return f"{table(['Instance', *header, 'pairwright', 'Speed-up'], lines)}\n\n{summary}"


def flows(seed: int) -> Iterator[str]:
    rows = []
    for name, make in FLOWS.items():
        tell(name)
        family = make(np.random.default_rng(seed))
        network = FlowNetwork(family)
        peers, (ours, value) = [network.or_tools(), *network.lemon()], solved(family.problem)
        require(all(math.isclose(peer.value, value, rel_tol=1e-12) for peer in peers), "pairwright or a peer")
        rows.append((name, [peer.seconds for peer in peers], ours))
    yield compared(["OR-Tools", "LEMON simplex", "LEMON scaling"], rows, 3)


def growth(seed: int) -> Iterator[str]:
    for count in 10_000, 20_000:
        few, many = (
            solved(families.students(np.random.default_rng(seed), k * count).problem)[0] for k in (1, 10)
        )
        yield f"{count:,} students take {duration(few)}, and ten times as many {times(many / few)} that."
    feasible, infeasible = (
        solved(families.conference(np.random.default_rng(seed), alike).problem, status)[0]
        for alike, status in ((0, "optimal"), (450, "infeasible"))
    )
    yield f"`conference` is solved in {duration(feasible)}, and an infeasible one explained in {duration(infeasible)}."


def assigned(name: str, costs: np.ndarray) -> tuple[str, list[float], float]:
    def solve() -> tuple[str, float | None]:
        result = pw.solve(pw.Matching(costs, minimize=True))
        return result.status, result.value

    tell(name)
    ours, (status, value) = cpu_timed(solve, 5)
    theirs, cells = cpu_timed(partial(linear_sum_assignment, costs), 5)
    require(status == "optimal" and math.isclose(value, costs[cells].sum()), "pairwright or SciPy")
    return name, [theirs], ours


def dense(seed: int) -> Iterator[str]:
    rng = np.random.default_rng(seed)
    for matrices, aim in (families.dense, 2), (families.uniform, 1):
        yield compared(["SciPy"], [assigned(*named) for named in matrices(rng).items()], aim)
    frames = rng.random((FRAMES, 20, 20))
    whole, _ = cpu_timed(lambda: [pw.solve(pw.Matching(frame, minimize=True)).value for frame in frames])
    reading, _ = cpu_timed(lambda: [pw.Matching(frame, minimize=True).notes for frame in frames])
    yield f"A 20 × 20 matrix takes {1000 * whole / FRAMES:.2f} ms, of which {1000 * reading / FRAMES:.2f} ms to read."


def capacities(seed: int) -> Iterator[str]:
    problems = {
        "`meetings`": pw.Matching(families.meetings(np.random.default_rng(seed)), capacity=3, general=True)
    }
    if (path := Path(os.environ.get("PAIRWRIGHT_DATA", "")) / "tsplib" / "pr1002.tsp").exists():
        cities = np.loadtxt(path, skiprows=6, usecols=(1, 2), comments="EOF")
        distances = np.floor(cdist(cities, cities) + 0.5)
        problems["pr1002, degree 2"] = pw.Matching(distances, general=True, minimize=True, capacity=2)
    rows = []
    for name, problem in problems.items():
        tell(name)
        model = problem.model
        full = replace(model, rules=replace(model.rules, lo=model.rules.hi)) if model.minimize else model
        relaxed, (ours, value) = highs_relaxation(full), solved(problem)
        require(0 <= model.sign * (relaxed.value - value) < 0.02 * value, "pairwright or HiGHS")
        rows.append((name, [relaxed.seconds], ours))
    yield compared(["HiGHS, the LP alone"], rows, 0.5)


def main() -> None:
    parts = {part.__name__: part for part in (flows, growth, dense, capacities)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    options = parser.parse_args()
    found = [text for name in options.only for text in parts[name](options.seed)]
    publish("flows", f"Seed {options.seed}, medians. {machine('ortools', 'scipy', 'highspy')}.", *found)


if __name__ == "__main__":
    main()
