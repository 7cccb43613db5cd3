"""The extensive form of a two-stage spanning tree, with cycle rows added as they are broken.

There is a column for each edge in each stage. In every scenario the two stages together hold n - 1 edges, no edge
twice, and fewer edges than vertices inside any set of vertices.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.simplex import NumericalError, Simplex, poll
from pairwright.engine.linear import Linear
from pairwright.engine.program import Program
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.twostage.oracles.tree import acyclic
from pairwright.twostage.stages import Policy

# Less of an edge than this is HiGHS's tolerance.
_NOISE = 1e-6
# HiGHS cannot be interrupted while it sets up a linear program, so a larger one is left to its child process.
_MOST_LINEAR_ROWS = 40_000
_MOST_LINEAR_EDGES = 8000
_MOST_LINEAR_ENTRIES = 2_000_000
# The rows of large vertex sets are dense. A round adds about this many entries at most.
_ENTRIES_PER_ROUND = 500_000
# A larger program takes longer to build than a solve may last.
_MAX_WEIGHTS = 2_000_000


def require_small(problem: PlanProblem) -> None:
    if problem.later.size > _MAX_WEIGHTS:
        raise InputError(
            f"Method mip cannot take a tree on {problem.graph.m:,} edges with {problem.r:,} scenarios: its limit "
            f"is {_MAX_WEIGHTS:,} later weights. Use method auto."
        )


class _Rows(NamedTuple):
    """Row k lets at most `most[k]` of the columns `column[start[k]:start[k + 1]]` be taken."""

    most: Floats
    start: Ints
    column: Ints


class TreeFormulation:
    """The program so far. Stage 0 is now, and stage s + 1 is scenario s."""

    def __init__(self, problem: PlanProblem, control: Control) -> None:
        self._problem, self._control = problem, control
        r, m = problem.later.shape
        self._column = np.full((r + 1, m), -1, np.int32)
        costs: list[Floats] = []
        rows, lengths = [], []
        for stage, gain in enumerate((problem.gain_now, *problem.gain_later)):
            poll(control)
            edges = np.flatnonzero(~np.isnan(gain))
            self._column[stage, edges] = sum(map(len, costs)) + np.arange(len(edges))
            costs.append(gain[edges] * (problem.probabilities[stage - 1] if stage else 1))
            # Row s counts the edges of scenario s, and row r + s * m + e lets it take edge e once.
            scenarios = np.arange(r, dtype=np.int32) if stage == 0 else np.array([stage - 1], np.int32)
            once = r + scenarios * m + edges[:, None].astype(np.int32)
            rows.append(np.hstack([np.broadcast_to(scenarios, once.shape), once]).ravel())
            lengths.append(np.full(len(edges), 2 * len(scenarios)))
        size = np.full(r, problem.graph.n - 1.0)
        limits = np.r_[size, np.zeros(r * m)], np.r_[size, np.ones(r * m)]
        start = np.concatenate([[0], *lengths]).cumsum()
        self.stage = np.nonzero(self._column >= 0)[0]
        self.program = Program(np.concatenate(costs), start, np.concatenate(rows), *limits)

    def relaxations(self, linear: Linear) -> Iterator[tuple[Floats, Floats]]:
        """Add cycle rows until a linear program keeps all that are found, and yield its solutions and prices.

        It is this `program`, perhaps with more columns and rows. It restarts from its last basis, so it finds most
        rows far sooner than the 0/1 program would.
        """
        scale = float(abs(linear.gain).max(initial=0.0))
        if not scale or len(linear.lo) > _MOST_LINEAR_ROWS or self._problem.graph.m > _MOST_LINEAR_EDGES:
            return
        simplex = Simplex(linear.lo, linear.hi, self._control)
        simplex.add_columns(linear.gain / scale, linear.start, linear.row, linear.amount)
        simplex.bound_columns(linear.lower, linear.upper)
        with suppress(NumericalError):  # the 0/1 program needs none of these rounds
            while len(self.program.row) <= _MOST_LINEAR_ENTRIES:
                x, prices = simplex.solve()
                yield x, scale * prices
                if not (rows := self.forbid_cycles(x)):
                    return
                simplex.add_rows(np.full(len(rows.most), -np.inf), *rows)

    def first_stage(self, x: Floats) -> Ints:
        """Return the edges that a solution mostly takes now, without a cycle."""
        now = self.by_stage(x)[0]
        first = np.flatnonzero(now > 0.5)
        first = first[np.lexsort((-self._problem.gain_now[first], -now[first]))]
        return np.sort(first[acyclic(self._problem.graph, first[None])[0]])

    def columns(self, plan: Policy) -> Ints:
        stages = zip(self._column, (plan.now, *plan.later), strict=True)
        return np.concatenate([column[edges] for column, edges in stages])

    def by_stage(self, x: Floats) -> Floats:
        """Return how much of each edge a solution takes in each stage."""
        return np.append(x, 0)[self._column]

    def forbid_cycles(self, x: Floats) -> _Rows | None:
        """Add rows for vertex sets that hold too much of a solution, and return them if there are any."""
        problem, graph = self._problem, self._problem.graph
        now, *later = self.by_stage(x)
        most, members = [], []
        for s, (taken, gain) in enumerate(zip(later, problem.gain_later, strict=True)):
            rank, room = np.where(now > taken, problem.gain_now, gain), _ENTRIES_PER_ROUND / problem.r
            for inside in _crowded_sets(graph, now + taken, rank, self._control):
                columns = self._column[[0, s + 1]][:, inside[graph.u] & inside[graph.v]]
                members.append(columns[columns >= 0])
                most.append(inside.sum() - 1.0)
                if (room := room - columns.size) < 0:
                    break
        poll(self._control)
        if not members:
            return None
        lengths = np.array([len(columns) for columns in members])
        rows = _Rows(np.array(most), np.r_[0, lengths.cumsum()], np.concatenate(members))
        owner = np.repeat(np.arange(len(most)), lengths)
        self.program = self.program.with_rows(owner, rows.column, 0 * rows.most, rows.most)
        return rows


def _crowded_sets(graph: Graph, taken: Floats, gain: Floats, control: Control) -> Iterator[Bools]:
    """Mark sets of vertices that hold more than a tree's worth of the edges `taken`. Any whole cycle gives one.

    The candidates are the parts that Kruskal's method passes through, since theirs are the rows that bind a
    heaviest tree. A part counts if it is more crowded than the two that it was made of.
    """
    support = np.flatnonzero(taken > _NOISE)
    support = support[np.argsort(-gain[support], kind="stable")]
    u, v, amount = graph.u[support], graph.v[support], taken[support]
    part = np.arange(graph.n)
    excess = np.zeros(graph.n)
    for a, b in zip(u.tolist(), v.tolist(), strict=True):
        kept, merged = part[a], part[b]
        if kept != merged:
            poll(control)
            part[part == merged] = kept
            inside = part == kept
            before = max(excess[kept], 0) + max(excess[merged], 0)
            excess[kept] = amount[inside[u] & inside[v]].sum() - inside.sum() + 1
            if excess[kept] > before + _NOISE:
                yield inside
