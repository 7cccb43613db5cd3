"""Completes a first stage to the best matching under the rules, for many scenarios at once."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels import _plans
from pairwright.model.arrays import Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.limits import TOLERANCE, UNLIMITED
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Rules

# Starting a thread costs about as much as matching this many edges.
_CELLS_PER_THREAD = 2000


class MatchingOracle:
    """The solutions are the edge sets that keep `rules`. Under size `max`, more edges beat more weight."""

    def __init__(self, graph: Graph, rules: Rules, control: Control) -> None:
        self._graph, self._rules, self._control = graph, rules, control
        self._is_batched = is_matching(rules)

    def complete(self, weights: Floats, fixed: Ints) -> Ints | None:
        return self.complete_many(weights[None], fixed)[0]

    def complete_many(self, weights: Floats, fixed: Ints) -> list[Ints | None]:
        fixed = np.asarray(fixed, np.int64)
        rest = rules_left(self._graph, self._rules, fixed)
        if rest is None:
            return [None] * len(weights)
        if self._is_batched:
            further = self._match_all(weights, rest)
        else:
            threads = 1 if len(weights) > 1 else None
            further = self._control.map(lambda row: self._solve_one(row, rest, fixed, threads), weights)
        return [None if edges is None else np.sort(np.concatenate([fixed, edges])) for edges in further]

    def _match_all(self, weights: Floats, rest: Rules) -> list[Ints | None]:
        graph, control = self._graph, self._control
        if (rest.lo > rest.hi).any():
            return [None] * len(weights)
        demand = (rest.hi * (1 + (rest.lo > 0) + (rest.size == "max"))).astype(np.int8)
        threads = min(control.threads, 1 + weights.size // _CELLS_PER_THREAD)
        start, edges = _plans.scenario_matchings(graph.u, graph.v, weights, demand, threads, control.stop)
        found = [edges[a:b] for a, b in pairwise(start.tolist())]
        if not rest.has_minimums:
            return list(found)
        return [self._checked(row, chosen, rest) for row, chosen in zip(weights, found, strict=True)]

    def _checked(self, weights: Floats, edges: Ints, rest: Rules) -> Ints | None:
        """Return a matching made to cover all it can, if it covers enough and rounding did no harm."""
        graph = self._graph
        if (graph.degrees(edges) < rest.lo).any():
            return None
        error = graph.n**2 * 2.0**-55 * np.fmax.reduce(np.abs(weights), initial=0.0)
        if error <= 0.1 * TOLERANCE * abs(weights[edges].sum()) or not len(edges) or self._control.expired:
            return edges
        exact = self._solve_one(weights, rest, edges[:0], None)
        return edges if exact is None else exact

    def _solve_one(self, weights: Floats, rest: Rules, fixed: Ints, threads: int | None) -> Ints | None:
        from pairwright.matching import auto

        if self._control.expired:
            return None if rest.has_minimums else fixed[:0]
        problem, names = problem_left(self._graph, rest, weights, fixed)
        answer = auto.solve(problem, self._control.inner(threads=threads))
        return None if answer.edges is None else names[answer.edges]


def is_matching(rules: Rules) -> bool:
    """Whether the solutions are matchings that need only cover certain vertices, or only be largest."""
    quotas_bind = any(g.lo.any() or (g.hi < g.counts()).any() for g in rules.groupings)
    size_is_simple = rules.size in ("any", "perfect") or (rules.size == "max" and not rules.lo.any())
    return size_is_simple and not quotas_bind and bool((rules.hi <= 1).all())


def rules_left(graph: Graph, rules: Rules, fixed: Ints) -> Rules | None:
    """Return the rules for the edges to be added to `fixed`, or None if `fixed` exceeds a maximum."""

    def less(lo: Ints, hi: Ints, used: Ints) -> tuple[Ints, Ints]:
        return np.maximum(lo - used, 0), np.where(hi == UNLIMITED, hi, hi - used)

    lo, hi = less(rules.needed, rules.hi, graph.degrees(fixed))
    groupings = []
    for grouping in rules.groupings:
        fewest, most = less(grouping.lo, grouping.hi, grouping.counts(fixed))
        groupings.append(replace(grouping, lo=fewest, hi=most))
    size = "any" if rules.size == "perfect" else rules.size
    if not isinstance(size, str) and (size := size - len(fixed)) < 0:
        return None
    if (hi < 0).any() or any((grouping.hi < 0).any() for grouping in groupings):
        return None
    return Rules(lo, hi, tuple(groupings), size)


def problem_left(graph: Graph, rest: Rules, weights: Floats, fixed: Ints) -> tuple[MatchProblem, Ints]:
    """Return the problem of adding to `fixed` under its `rules_left`, and its edges in `graph`."""
    usable = ~np.isnan(weights) & (rest.hi[graph.u] > 0) & (rest.hi[graph.v] > 0)
    usable[fixed] = False
    names = np.flatnonzero(usable)
    return MatchProblem(graph.select(names), weights[names], rest.select(names)), names
