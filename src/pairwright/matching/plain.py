"""Matchings without quotas on any graph, which the blossom method solves outright.

Each place under a minimum earns a bonus, and each pair another if the size matters. Once the best matching with
bonuses has the shape asked for, it is the best of that shape, as all of those earn the same. A bonus starts small,
since a large one costs precision.
"""

from dataclasses import replace

import numpy as np

from pairwright.driver.levels import Method
from pairwright.engine.control import Control
from pairwright.matching.blossom import PlainMatching, best_matching, odd_set_prices
from pairwright.matching.outright import WITHOUT_QUOTAS, cut_short, proven
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem
from pairwright.model.scale import typical_size

# A bonus that is too small is raised by this factor.
_RAISE = 16
# Two totals that differ by less than this share of their terms count as equal.
_TIED = 2.0**-48


def method_for(problem: MatchProblem) -> Method | None:
    return _solve if problem.features <= WITHOUT_QUOTAS else None


def _solve(problem: MatchProblem, control: Control, start: Answer | None) -> Answer:
    """Return the optimum, unless time runs out or the weights differ so much in size that rounding hides it."""
    graph, rules = problem.graph, problem.rules
    degrees = Degrees(graph, rules.needed, rules.hi, control)
    if isinstance(rules.size, str):
        solved = _by_bonus(problem, degrees, dearest=_dearest(problem, start))
    else:
        solved = _of_size(problem, degrees, rules.size)
    if solved is None:
        return Answer(Status.INFEASIBLE)
    found, pair = solved
    others = np.append(np.zeros(sum(len(grouping.lo) for grouping in rules.groupings)), -pair)
    if found.optimal:
        return proven(
            problem, found.edges, np.append(found.vertex, others), found.error, control, found.odd_sets
        )

    def repair(_: Ints, grace: Control) -> Ints:
        return (
            degrees.known
            if degrees.known is not None
            else Degrees(graph, rules.needed, rules.hi, grace).extreme(1).edges
        )

    every = np.arange(graph.n)
    vertex = found.vertex + odd_set_prices(found.odd_sets, every, every) / 2
    return cut_short(problem, found.edges, np.append(vertex, others), control, start, repair)


def _dearest(problem: MatchProblem, start: Answer | None) -> float:
    return 0.0 if start is None or start.edges is None else -float(problem.gain[start.edges].min(initial=0.0))


class Degrees:
    """Matches a graph so that each vertex `v` has at most `hi[v]` edges, and if it can, at least `lo[v]`."""

    def __init__(self, graph: Graph, lo: Ints, hi: Ints, control: Control) -> None:
        self.graph, self._lo, self._hi, self._control = graph, lo, hi, control
        self.known: Ints | None = None

    def are_kept(self, edges: Ints) -> bool:
        return bool((self.graph.degrees(edges) >= self._lo).all())

    def match(self, weight: Floats, sign: float, bonus: float, pair: float = 0.0) -> PlainMatching:
        """Return the best matching when each edge gains `pair` more. Its prices are for those gains."""
        graph = self.graph
        if (self._hi != 1).any() or (self._lo > 1).any():
            from pairwright.matching.capacities.b_matching import best_b_matching

            return best_b_matching(graph, self._lo, self._hi, sign * weight + pair, bonus, self._control)
        end = max(pair, 0.0) / 2  # as a bonus, this rounds no gain
        weight = weight + sign * pair if pair < 0 else weight
        found = best_matching(
            graph.n, graph.u, graph.v, weight, self._control, sign=sign, bonus=bonus * self._lo + end
        )
        return replace(found, vertex=found.vertex + end)

    def extreme(self, sign: float) -> PlainMatching:
        """Return a largest (`sign` 1) or smallest (-1) matching. If any keeps the minimums, this one does."""
        found = self.match(np.ones(self.graph.m), sign, 2.0)
        if found.optimal and self.are_kept(found.edges):
            self.known = found.edges
        return found


def _by_bonus(
    problem: MatchProblem, degrees: Degrees, pair: float = 0.0, dearest: float = 0.0
) -> tuple[PlainMatching, float] | None:
    """Return the best matching and the bonus on each pair, or None if there is none. Size `max` sets that bonus.

    If a solution needed a loss as large as `dearest`, the smallest bonuses are not tried.
    """
    is_largest = problem.rules.size == "max"
    fewest = problem.most_pairs if is_largest else 0
    bonus = typical_size(problem.weight) + abs(pair)
    bonus = min(max(bonus, dearest), bonus * _RAISE**2)
    while True:
        pair = 2 * bonus if is_largest else pair
        found = degrees.match(problem.weight, problem.sign, bonus, pair)
        is_kept = degrees.are_kept(found.edges)
        if found.optimal and degrees.known is None and not (is_kept and len(found.edges) >= fewest):
            largest = degrees.extreme(1)
            if degrees.known is None:
                return None if largest.optimal else (replace(found, optimal=False), pair)
            fewest = min(fewest, len(largest.edges))
        if not found.optimal or (is_kept and len(found.edges) >= fewest):
            return found, pair
        bonus *= _RAISE


def _of_size(problem: MatchProblem, degrees: Degrees, size: int) -> tuple[PlainMatching, float] | None:
    """The best gain is concave in the size. Find its slope there, from a smaller and a larger matching."""
    ends = degrees.extreme(-1), degrees.extreme(1)
    small, large = (end.edges for end in ends)
    has_ends = all(end.optimal for end in ends)
    if has_ends and (degrees.known is None or not len(small) <= size <= len(large)):
        return None
    while True:
        gains = problem.gain[small], problem.gain[large]
        pair = float(gains[0].sum() - gains[1].sum()) / max(len(large) - len(small), 1)
        solved = _by_bonus(problem, degrees, pair)
        if solved is None:
            return None
        found = solved[0]
        shifted = problem.gain[found.edges] + pair
        blur = _TIED * float(np.abs(gains[0]).sum() + np.abs(gains[1]).sum() + np.abs(shifted).sum())
        if found.optimal and len(found.edges) == size:
            return replace(found, error=found.error + blur), pair
        if not has_ends:  # the size may not lie between them, and the search would never close in
            return replace(found, optimal=False), pair
        if not found.optimal or shifted.sum() <= (gains[0] + pair).sum() + blur:
            from pairwright.matching.capacities.trails import between

            edges = between(degrees.graph, small, large, size)
            missed = max(float(shifted.sum() - (problem.gain[edges] + pair).sum()), 0.0)
            return replace(found, edges=edges, error=found.error + blur + missed), pair
        small, large = (found.edges, large) if len(found.edges) < size else (small, found.edges)
