"""The bounded colour problem of Mastrolilli and Stamoulis (2014): one quota per colour, and nothing else."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pairwright.engine.program import Program
from pairwright.model.arrays import Floats, Ints
from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem


@dataclass(frozen=True, eq=False)
class Colored:
    """The edges of a problem that are worth taking, each with a colour and a positive profit.

    The colours are the groups of the problem's only grouping, and one more for the edges in none.

    Attributes
    ----------
    edges
        The positions of these edges in the problem.
    quota
        Each colour's maximum. One that cannot bind is a little above the colour's number of edges.
    """

    problem: MatchProblem
    edges: Ints
    u: Ints
    v: Ints
    color: Ints
    profit: Floats
    quota: Ints

    @classmethod
    def of(cls, problem: MatchProblem, method: str, *, equal_weights: bool = False) -> "Colored":
        """Return a problem with no feature but quotas in this form, if the method's theorem covers it."""
        graph, groupings = problem.graph, problem.rules.groupings
        if len(groupings) > 1:
            columns = "; ".join(", ".join(grouping.columns) for grouping in groupings)
            raise InputError(
                f"Method {method} has no guarantee with quotas on several groupings ({columns}). Use --method auto."
            )
        color, quota = np.zeros(graph.m, np.int32), np.array([graph.m + 1])
        for grouping in groupings:
            color = np.where(grouping.group < 0, len(grouping.hi), grouping.group)
            quota = np.append(np.minimum(grouping.hi, grouping.counts() + 1), quota)
        edges = np.flatnonzero((problem.weight > 0) & (quota[color] > 0))
        profit = problem.weight[edges]
        if equal_weights and len(edges) and profit.min() < profit.max():
            raise InputError(
                f"Method {method} needs equal weights, but these run from {profit.min():.12g} to {profit.max():.12g}. "
                "Use --method half, additive or auto, or count pairs with --weight none."
            )
        return cls(problem, edges, graph.u[edges], graph.v[edges], color[edges], profit, quota)

    @property
    def n(self) -> int:
        return self.problem.graph.n

    @cached_property
    def rows(self) -> Ints:
        """Each edge's three rows: its ends, and its colour counted after the vertices."""
        return np.column_stack([self.u, self.v, self.n + self.color])

    @cached_property
    def program(self) -> Program:
        hi = np.concatenate([np.ones(self.n), self.quota], dtype=np.float64)
        return Program(
            self.profit, 3 * np.arange(len(self.edges) + 1), self.rows.ravel(), np.zeros(len(hi)), hi
        )

    @cached_property
    def by_profit(self) -> Ints:
        """The edges by falling profit, and of ties the first."""
        return np.argsort(-self.profit, kind="stable")

    def counts(self, edges: Ints) -> Ints:
        return np.bincount(self.color[edges], minlength=len(self.quota))

    def first_of_each_color(self, edges: Ints, most: Ints) -> Ints:
        """Return the first `most[c]` of these edges in each colour `c`."""
        edges = edges[np.argsort(self.color[edges], kind="stable")]
        counts, color = self.counts(edges), self.color[edges]
        return edges[np.arange(len(edges)) - (np.cumsum(counts) - counts)[color] < most[color]]

    def listed(self, edges: Ints) -> Iterator[tuple[int, int, int, int]]:
        """Yield each of these edges with its ends and its colour."""
        return zip(
            *(a.tolist() for a in (edges, self.u[edges], self.v[edges], self.color[edges])), strict=True
        )


def capped(quota: Ints, cap: Callable[[int], int]) -> Ints:
    """Apply a method's cap to every quota. A ban stays a ban, and no limit stays none.

    >>> capped(np.array([0, 3, UNLIMITED]), lambda quota: quota + 1).tolist() == [0, 4, UNLIMITED]
    True
    """
    values, place = np.unique(quota, return_inverse=True)
    caps = [min(cap(value), UNLIMITED) if 0 < value < UNLIMITED else value for value in values.tolist()]
    return np.array(caps, np.int64)[place]
