"""Instances shaped like use: reviewers, students, controls, meetings and dense matrices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import pairwright as pw

DECIMALS = 4
TOPICS = 30


@dataclass(frozen=True)
class Limit:
    """Each key of these columns has between `lo` and `hi` edges. An array gives them key by key, in order."""

    columns: tuple[str, ...]
    lo: int | np.ndarray
    hi: int | np.ndarray

    def table(self, edges: pl.DataFrame) -> pl.DataFrame:
        return edges.select(self.columns).unique().sort(self.columns).with_columns(min=self.lo, max=self.hi)


@dataclass(frozen=True)
class TwoSided:
    """Edges whose first columns are the two ends and `weight`. Each side's limits are listed from the inside out."""

    edges: pl.DataFrame
    left: list[Limit]
    right: list[Limit]
    minimize: bool = False

    @cached_property
    def problem(self) -> pw.Matching:
        u, v = self.edges.columns[:2]
        tables: dict[str, list[pl.DataFrame]] = {"capacities": [], "quotas": []}
        for limit in self.left + self.right:
            tables["capacities" if limit.columns in ((u,), (v,)) else "quotas"].append(
                limit.table(self.edges)
            )
        given = {name: some for name, some in tables.items() if some}
        return pw.Matching(self.edges, u=u, v=v, bipartite=True, minimize=self.minimize, **given)


def _scores(rng: np.random.Generator, papers: int, reviewers: int) -> np.ndarray:
    """The cosine of two topic mixes. Papers crowd into the first topics, and reviewers do not."""
    fashion = 1 / np.arange(1, TOPICS + 1) ** 0.7
    wanted = rng.dirichlet(0.2 * fashion / fashion.mean(), papers)
    known = rng.dirichlet(np.full(TOPICS, 0.2), reviewers)
    return (1 - cdist(wanted, known, "cosine")).round(DECIMALS)


def _cells(names: tuple[str, str], weights: np.ndarray, columns: np.ndarray | None = None) -> pl.DataFrame:
    """Return an edge for every cell, or for these columns of each row."""
    columns = np.indices(weights.shape)[1] if columns is None else columns
    rows = np.indices(columns.shape)[0]
    return pl.DataFrame(
        {names[0]: rows.ravel(), names[1]: columns.ravel(), "weight": weights[rows, columns].ravel()}
    )


def reviewers(rng: np.random.Generator, regions: int = 0) -> TwoSided:
    edges = _cells(("paper", "reviewer"), _scores(rng, 1000, 600))
    left = [Limit(("paper",), 3, 3)]
    if regions:
        edges = edges.with_columns(region=rng.integers(regions, size=600)[edges["reviewer"]])
        left.insert(0, Limit(("paper", "region"), 0, 1))
    return TwoSided(edges, left, [Limit(("reviewer",), 0, 6)])


def conference(rng: np.random.Generator, alike: int = 0) -> TwoSided:
    """More than 400 papers that are `alike` need more reviews than their 200 reviewers can write."""
    scores = _scores(rng, 5000, 5000)
    scores[rng.choice(5000, alike, replace=False)] = scores[0]
    edges = _cells(("paper", "reviewer"), scores, np.sort(np.argpartition(-scores, 200)[:, :200]))
    return TwoSided(edges, [Limit(("paper",), 3, 3)], [Limit(("reviewer",), 0, 6)])


def students(rng: np.random.Generator, count: int) -> TwoSided:
    projects = count // 4
    popularity = rng.permutation(1 / np.arange(1, projects + 1) ** 0.7)
    draws = rng.choice(projects, (count, 30), p=popularity / popularity.sum())
    wishes = np.array([list(dict.fromkeys(row))[:10] for row in draws.tolist()])
    student, rank = np.indices(wishes.shape).reshape(2, -1)
    project = wishes.ravel()
    edges = pl.DataFrame(
        {"student": student, "project": project, "weight": 10 - rank, "supervisor": project // 4}
    )
    return TwoSided(
        edges, [Limit(("student",), 0, 1)], [Limit(("project",), 0, 6), Limit(("supervisor",), 0, 18)]
    )


def controls(rng: np.random.Generator) -> TwoSided:
    """Fine balance: each level has as many chosen controls as it has treated."""
    distances = cdist(rng.normal(0.5, 1, (400, 5)), rng.normal(0, 1, (2000, 5))).round(DECIMALS)
    edges = _cells(("treated", "control"), distances)
    edges = edges.with_columns(level=rng.integers(10, size=2000)[edges["control"]])
    treated = rng.multinomial(400, np.arange(5, 15) / 95)
    right = [Limit(("control",), 0, 1), Limit(("level",), treated, treated)]
    return TwoSided(edges, [Limit(("treated",), 1, 1)], right, minimize=True)


def meetings(rng: np.random.Generator, count: int = 10_000) -> pl.DataFrame:
    """Each point may meet its 12 nearest, and a nearer one is worth more."""
    points = rng.random((count, 2))
    nearest = KDTree(points).query(points, 13)[1]
    u, v = np.unique(np.sort([np.repeat(np.arange(count), 12), nearest[:, 1:].ravel()], axis=0), axis=1)
    distance = np.linalg.norm(points[u] - points[v], axis=1)
    return pl.DataFrame({"u": u, "v": v, "weight": np.rint(1000 * (1 - distance / distance.max())) + 1})


def dense(rng: np.random.Generator, n: int = 2000) -> dict[str, np.ndarray]:
    differences = np.subtract.outer(rng.normal(0.5, 1, n), rng.normal(0, 1, n))
    return {
        "costs i·j": np.outer(np.arange(1.0, n + 1), np.arange(1.0, n + 1)),
        "squared differences": differences**2,
        "absolute differences": np.abs(differences),
        "shifted clouds": cdist(rng.normal(1, 1, (n, 2)), rng.normal(0, 1, (n, 2))),
        "costs 1 to 10": rng.integers(1, 11, (n, n)).astype(float),
    }


def uniform(rng: np.random.Generator, n: int = 2000) -> dict[str, np.ndarray]:
    whole = {f"costs 1 to {most:,}": rng.integers(1, most + 1, (n, n)).astype(float) for most in (100, 1000)}
    return whole | {"real costs": rng.random((n, n))}
