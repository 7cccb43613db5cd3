"""The baseline for two-stage spanning trees: the extensive form in HiGHS, with cycle rows added as they are broken.

There is a column for each edge in each stage. In every scenario the two stages together hold n - 1 edges, no edge
twice, and fewer edges than vertices inside any set of vertices. Most of those rows are found on the linear program,
which restarts from its last basis. Each round on the 0/1 program then solves a relaxation, so its bound holds.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import solve_mip
from pairwright.engine.highs.simplex import NumericalError, Simplex, Stopped, poll
from pairwright.engine.program import Program
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx import apx
from pairwright.twostage.approx.approximation import best_plan
from pairwright.twostage.oracles.tree import acyclic, disconnection
from pairwright.twostage.stages import Policy, Stages, exact_answer
from pairwright.twostage.tree import auto

_NOISE = 1e-6
# HiGHS cannot be interrupted while it sets up a linear program, so a larger one is left to its child process.
_MOST_LINEAR_ROWS = 40_000
_MOST_LINEAR_EDGES = 8000
_MOST_LINEAR_ENTRIES = 2_000_000
# The rows of large vertex sets are dense. A round adds about this many entries at most.
_ENTRIES_PER_ROUND = 500_000
_MAX_WEIGHTS = 2_000_000


def solve(problem: PlanProblem, control: Control, start: Answer | None = None) -> Answer:
    if conflict := disconnection(problem):
        return Answer(Status.INFEASIBLE, conflict=conflict)
    if problem.later.size > _MAX_WEIGHTS:
        raise InputError(
            f"Method mip cannot take a tree on {problem.graph.m:,} edges with {problem.r:,} scenarios: its limit "
            f"is {_MAX_WEIGHTS:,} later weights. Use method auto."
        )
    stages = Stages.of(problem, control)
    plan = best_plan(apx.METHOD, stages)
    if plan is None:
        return Answer(Status.UNKNOWN)
    solver = _CuttingPlanes(problem, stages, plan, control)
    with suppress(Stopped):
        solver.run()
    answer = exact_answer(solver.plan, solver.bound, problem.sign, control)
    return replace(answer, certificate=auto.solve(problem, control.inner(), branch=False).certificate)


class _CuttingPlanes:
    """The best plan and bound so far. They are valid whenever time runs out."""

    def __init__(self, problem: PlanProblem, stages: Stages, plan: Policy, control: Control) -> None:
        self._problem, self._stages, self._control = problem, stages, control
        self.plan, self.bound = plan, math.inf

    def run(self) -> None:
        control = self._control
        if self._stages.foresight is not None:
            self.bound = max(self.plan.gain, self._stages.foresight.gain)
        control.report(self.plan.gain, self.bound)
        form = _ExtensiveForm(self._problem, control)
        with suppress(NumericalError):  # the 0/1 program needs none of these rounds
            self._solve_linear(form)
        while not control.closed(self.plan.gain, self.bound):
            poll(control)
            outcome = solve_mip(form.program, control, start=form.columns(self.plan))
            assert outcome.columns is not None  # the start keeps every row
            x = np.bincount(outcome.columns, minlength=form.program.columns).astype(float)
            self._learn(form.by_stage(x)[0], outcome.bound)
            if not form.forbid_cycles(x):
                self.bound = min(
                    self.bound, self.plan.gain + outcome.bound - outcome.value
                )  # but for rounding
                return

    def _solve_linear(self, form: "_ExtensiveForm") -> None:
        """Add cycle rows until the linear program keeps all that are found."""
        program, control = form.program, self._control
        scale = float(abs(program.gain).max(initial=0.0))
        if not scale or program.rows > _MOST_LINEAR_ROWS or self._problem.graph.m > _MOST_LINEAR_EDGES:
            return
        simplex = Simplex(program.lo, program.hi, control)
        simplex.add_columns(program.gain / scale, program.start, program.row)
        while len(form.program.row) <= _MOST_LINEAR_ENTRIES:
            x, prices = simplex.solve()
            prices *= scale
            self._learn(form.by_stage(x)[0], form.program.bound(prices, form.program.reduced_cost(prices)))
            if control.closed(self.plan.gain, self.bound) or not (rows := form.forbid_cycles(x)):
                return
            simplex.add_rows(np.full(len(rows.most), -np.inf), *rows)

    def _learn(self, now: Floats, bound: float) -> None:
        """Take over a relaxation's bound, and complete what its first stage has without a cycle."""
        first = np.flatnonzero(now > 0.5)
        first = first[np.lexsort((-self._stages.now[first], -now[first]))]
        repaired = self._stages.complete(np.sort(first[acyclic(self._problem.graph, first[None])[0]]))
        if repaired is not None and repaired.gain > self.plan.gain:
            self.plan = repaired
        self.bound = max(self.plan.gain, min(self.bound, bound))
        self._control.report(self.plan.gain, self.bound)


class _Rows(NamedTuple):
    """Row k lets at most `most[k]` of the columns `column[start[k]:start[k + 1]]` be taken."""

    most: Floats
    start: Ints
    column: Ints


class _ExtensiveForm:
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
        self.program = Program(np.concatenate(costs), start, np.concatenate(rows), *limits)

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
