"""The baseline for two-stage spanning trees: the extensive form in HiGHS, with cycle rows added as they are broken.

There is a column for each edge in each stage. In every scenario the two stages together hold n - 1 edges, no edge
twice, and fewer edges than vertices inside any set of vertices. Each round solves a relaxation, so its bound holds.
"""

import math
from collections.abc import Iterator

import numpy as np

from pairwright.engine.budget import Budget
from pairwright.engine.highs import solve_mip
from pairwright.engine.program import Program
from pairwright.kernels import _trees
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.twostage import apx
from pairwright.twostage.approximation import best_plan
from pairwright.twostage.stages import Plan, Stages, exact_answer
from pairwright.twostage.tree_oracle import acyclic, components, disconnection


def solve(problem: PlanProblem, budget: Budget) -> Answer:
    if conflict := disconnection(problem):
        return Answer(Status.INFEASIBLE, conflict=conflict)
    stages = Stages.of(problem, budget)
    plan, bound = best_plan(apx.METHOD, stages), math.inf
    if plan is None:
        return Answer(Status.UNKNOWN)
    budget.report(plan.gain)
    form = _ExtensiveForm(problem)
    while not (budget.closed(plan.gain, bound) or budget.expired):
        outcome = solve_mip(form.program, budget.inner(budget.gap), start=form.columns(plan))
        assert outcome.columns is not None  # the start keeps every row
        chosen = form.chosen(outcome.columns)
        first = np.flatnonzero(chosen[0])
        first = first[np.argsort(-stages.now[first], kind="stable")]
        repaired = stages.complete(np.sort(first[acyclic(problem.graph, first[None])[0]]))
        if repaired is not None and repaired.gain > plan.gain:
            plan = repaired
        bound = max(plan.gain, min(bound, outcome.bound))
        if not form.forbid_cycles(chosen, budget) and not budget.expired:
            bound = min(bound, plan.gain + outcome.bound - outcome.value)  # the same, but for rounding
            break
        budget.report(plan.gain, bound)
    return exact_answer(plan, bound, problem.sign, budget)


class _ExtensiveForm:
    """The program so far. Stage 0 is now, and stage s + 1 is scenario s."""

    def __init__(self, problem: PlanProblem) -> None:
        self._graph = graph = problem.graph
        gain = np.vstack([problem.gain_now, problem.probabilities[:, None] * problem.gain_later])
        self._available = ~np.isnan(gain)
        count = int(self._available.sum())
        self._column = np.full(gain.shape, -1)
        self._column[self._available] = np.arange(count)
        empty = Program.from_table(gain[self._available], np.empty((count, 0), int), np.empty(0), np.empty(0))

        scenario, edge = np.indices(problem.later.shape).reshape(2, -1)
        size = np.full(problem.r, graph.n - 1.0)
        self.program = self._with_rows(empty, scenario, scenario, edge, size, size)
        once = np.ones(len(edge))
        self.program = self._with_rows(self.program, np.arange(len(edge)), scenario, edge, 0 * once, once)

    def columns(self, plan: Plan) -> Ints:
        return np.concatenate(
            [row[edges] for row, edges in zip(self._column, (plan.now, *plan.later), strict=True)]
        )

    def chosen(self, columns: Ints) -> Bools:
        """Mark the edges that these columns take in each stage."""
        return np.isin(self._column, columns)

    def forbid_cycles(self, chosen: Bools, budget: Budget) -> bool:
        """Add the rows of vertex sets that hold too many chosen edges, in every scenario. Return whether any does."""
        graph, r = self._graph, len(chosen) - 1
        found: dict[bytes, tuple[Ints, int]] = {}
        for later in chosen[1:]:
            for inside in _crowded_sets(graph, np.flatnonzero(chosen[0] | later)):
                if budget.expired:
                    return False
                edges = np.flatnonzero(inside[graph.u] & inside[graph.v])
                found[edges.tobytes()] = edges, int(inside.sum()) - 1
        if not found:
            return False
        sets, limits = zip(*found.values(), strict=True)
        member = np.repeat(np.arange(len(sets)), [len(edges) for edges in sets])
        scenario, row = np.repeat(np.arange(r), len(member)), (member * r + np.arange(r)[:, None]).ravel()
        most = np.repeat(limits, r).astype(float)
        self.program = self._with_rows(
            self.program, row, scenario, np.tile(np.concatenate(sets), r), 0 * most, most
        )
        return True

    def _with_rows(
        self, program: Program, row: Ints, scenario: Ints, edge: Ints, lo: Floats, hi: Floats
    ) -> Program:
        """Add rows in which `row[k]` counts `edge[k]` if it is taken now or in `scenario[k]`."""
        column = np.concatenate([self._column[0, edge], self._column[scenario + 1, edge]])
        return program.with_rows(np.tile(row, 2)[column >= 0], column[column >= 0], lo, hi)


def _crowded_sets(graph: Graph, edges: Ints) -> Iterator[Bools]:
    """Mark each cycle that one of `edges` closes in a forest of the others, and each part that has a cycle."""
    in_forest = acyclic(graph, edges[None])[0]
    closing = edges[~in_forest]
    parent, depth = _hang(graph, edges[in_forest])
    for a, b in zip(graph.u[closing].tolist(), graph.v[closing].tolist(), strict=True):
        inside = np.zeros(graph.n, bool)
        inside[[a, b]] = True
        while a != b:
            a, b = (parent[a], b) if depth[a] >= depth[b] else (a, parent[b])
            inside[a] = inside[b] = True
        yield inside
    part = components(graph, edges)
    for crowded in np.unique(part[graph.u[closing]]):
        yield part == crowded


def _hang(graph: Graph, forest: Ints) -> tuple[list[int], list[int]]:
    """Root a forest, and return each vertex's parent and depth."""
    u, v = graph.u[forest], graph.v[forest]
    order, child = _trees.peel(graph.n, u, v)
    parent, depth = list(range(graph.n)), [0] * graph.n
    for x, above in zip(child[::-1].tolist(), (u[order] + v[order] - child)[::-1].tolist(), strict=True):
        parent[x], depth[x] = above, depth[above] + 1
    return parent, depth
