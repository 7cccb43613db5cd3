"""Completes a first stage to the best matching under the rules, for many scenarios at once."""

from dataclasses import dataclass, replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels import _plans
from pairwright.matching import auto
from pairwright.matching.flow.min_cost import best_flow
from pairwright.matching.flow.network import Network, find_network
from pairwright.model.answers import Answer
from pairwright.model.arrays import NO_EDGES, Floats, Ints
from pairwright.model.features import Feature
from pairwright.model.graph import Graph
from pairwright.model.limits import TOLERANCE, UNLIMITED
from pairwright.model.problems import MatchProblem
from pairwright.model.ragged import Ragged
from pairwright.model.rules import Grouping, Rules
from pairwright.twostage.oracles.completion import Completed

# Starting a thread costs about as much as matching this many edges.
_CELLS_PER_THREAD = 2000
# When it must cover vertices, the kernel rounds each weight by this share of the largest for each vertex.
_KERNEL_ROUNDING = 2.0**-55


class MatchingOracle:
    """The solutions are the edge sets that keep `rules`. Under size `max`, more edges beat more weight."""

    def __init__(self, graph: Graph, rules: Rules, control: Control) -> None:
        self._graph, self._rules, self._control = graph, rules, control

    def further(self, weights: Floats, fixed: Ints) -> Completed:
        rest = Remainder.of(self._graph, self._rules, fixed)
        if rest is None:
            return Completed.none(len(weights))
        if is_matching(self._rules):
            return self._match_all(weights, rest)
        if (
            not rest.rules.others
            and (network := find_network(self._graph, rest.rules))
            and not network.crossing.any()
        ):
            return Completed.of([self._flow_one(row, rest, network) for row in weights])
        threads = 1 if len(weights) > 1 else None
        return Completed.of(self._control.map(lambda row: self._solve_one(row, rest, threads), weights))

    def _flow_one(self, weights: Floats, rest: "Remainder", network: Network) -> Ints | None:
        """All scenarios share the network, which spares each the fixed cost of a whole solve."""
        is_open = ~np.isnan(weights)
        is_open[rest.fixed] = False
        names = np.flatnonzero(is_open)
        flow = best_flow(
            network.select(names), weights[names], self._control, largest=rest.rules.size == "max"
        )
        if len(flow.cut):
            return None
        edges = names[flow.edges]
        is_exact = flow.optimal and flow.error <= self._allowed_error(weights[edges].sum())
        return edges if is_exact else self._solve_one(weights, rest, None)

    def _allowed_error(self, value: Floats) -> Floats:
        return np.minimum(0.1 * TOLERANCE * np.abs(value), self._control.precision.resolution)

    def _match_all(self, weights: Floats, remainder: "Remainder") -> Completed:
        graph, rest, control = self._graph, remainder.rules, self._control
        if (rest.lo > rest.hi).any():
            return Completed.none(len(weights))
        demand = np.where((rest.lo > 0) | (rest.size == "max"), 2 * rest.hi, rest.hi).astype(np.int8)
        threads = min(control.threads, 1 + weights.size // _CELLS_PER_THREAD)
        start, flat = _plans.scenario_matchings(graph.u, graph.v, weights, demand, threads, control.stop)
        edges = Ragged(flat, start)
        if not rest.has_minimums:
            return Completed(edges, np.ones(len(weights), bool))
        needed = (rest.lo[graph.u] + rest.lo[graph.v])[flat]
        found = Completed(edges, edges.sums(needed.astype(float)) == rest.lo.sum())
        error = graph.n**2 * _KERNEL_ROUNDING * np.fmax.reduce(np.abs(weights), axis=1, initial=0.0)
        allowed = self._allowed_error(edges.sums(edges.lookup(weights)))
        blurred = np.flatnonzero(found.found & (error > allowed) & (edges.lengths > 0))
        if not len(blurred):
            return found
        solutions = found.listed()
        for scenario in blurred.tolist():
            if (exact := self._solve_one(weights[scenario], remainder, None)) is not None:
                solutions[scenario] = exact
        return Completed.of(solutions)

    def _solve_one(self, weights: Floats, rest: "Remainder", threads: int | None) -> Ints | None:
        if self._control.expired:
            return None if rest.rules.has_minimums else NO_EDGES
        return rest.solve(weights, self._control.inner(threads=threads)).edges


def is_matching(rules: Rules) -> bool:
    """Whether the solutions are matchings that need only cover certain vertices, or only be largest."""
    return rules.features - {Feature.CLOSED_VERTICES} in (
        set(),
        {Feature.COVERED_VERTICES},
        {Feature.LARGEST},
    )


@dataclass(frozen=True, eq=False)
class Remainder:
    """The `rules` for adding to the `fixed` edges.

    Counts are simply lowered by what those use. Under any other rule they stay in the problem, which must take them.
    """

    graph: Graph
    rules: Rules
    fixed: Ints

    @classmethod
    def of(cls, graph: Graph, rules: Rules, fixed: Ints) -> "Remainder | None":
        """Return None if `fixed` is seen to exceed a maximum."""
        if rules.others:
            groupings = (*rules.groupings, Grouping.forcing(fixed, graph.m))
            return cls(graph, replace(rules, groupings=groupings, reached=None), fixed)

        def less(lo: Ints, hi: Ints, used: Ints) -> tuple[Ints, Ints]:
            return np.maximum(lo - used, 0), np.where(hi == UNLIMITED, hi, hi - used)

        lo, hi = less(rules.needed, rules.hi, graph.degrees(fixed))
        limits = (less(g.lo, g.hi, g.counts(fixed)) for g in rules.groupings)
        groupings = tuple(replace(g, lo=a, hi=b) for g, (a, b) in zip(rules.groupings, limits, strict=True))
        size = "any" if rules.size == "perfect" else rules.size
        if not isinstance(size, str) and (size := size - len(fixed)) < 0:
            return None
        if (hi < 0).any() or any((grouping.hi < 0).any() for grouping in groupings):
            return None
        return cls(graph, Rules(lo, hi, groupings, size), fixed)

    def solve(self, gain: Floats, control: Control) -> Answer:
        """Return the best edges to add, with a value and a bound that leave out the gain of the fixed ones."""
        graph, rules, gain = self.graph, self.rules, gain.copy()
        gain[self.fixed] = 0.0 if rules.others else np.nan
        names = np.flatnonzero(~np.isnan(gain) & (rules.hi[graph.u] > 0) & (rules.hi[graph.v] > 0))
        answer = auto.solve(MatchProblem(graph.select(names), gain[names], rules.select(names)), control)
        return (
            answer
            if answer.edges is None
            else replace(answer, edges=np.setdiff1d(names[answer.edges], self.fixed, True))
        )
