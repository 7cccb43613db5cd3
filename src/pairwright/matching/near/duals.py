"""What the prices of a solve on some pairs say about all pairs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.certificates import Certificate, RulePrices
from pairwright.model.problems import MatchProblem

# The roundings behind a reduced cost come to less than this share of the largest price.
_ROUNDING = 2.0**-48


@dataclass(frozen=True, eq=False)
class Duals:
    """No solution gains more than `bound`, provided that no unlisted pair has a positive reduced cost."""

    problem: MatchProblem
    prices: RulePrices
    bound: float

    @classmethod
    def of(cls, problem: MatchProblem, certificate: Certificate) -> "Duals":
        """A maximum that the listed pairs cannot reach loses its price, which is cheap only while they are few."""
        graph, rules, prices = problem.graph, problem.rules, certificate.rules[0]

        def reachable(price: Any, hi: Any, listed: Any) -> Floats:
            return np.where(hi > listed, np.minimum(price, 0), price)

        groups = (
            reachable(own, g.hi, g.counts()) for own, g in zip(prices.groups, rules.groupings, strict=False)
        )
        vertex = reachable(prices.vertex, rules.hi, graph.degrees())
        size = float(reachable(prices.size, problem.most_pairs, graph.m))
        prices = replace(prices, vertex=vertex, groups=tuple(groups), size=size)
        return cls(problem, prices, problem.sign * certificate.bound)

    @classmethod
    def of_closest(cls, problem: MatchProblem, closest: Floats, seekers: slice, size: int) -> "Duals":
        """A pair costs at least its seeker's `closest` distance, and on one set the mean of that of both ends."""
        rules, n = problem.rules, problem.graph.n
        ends = 2 if problem.graph.left is None else 1
        least, places = closest / ends, np.minimum(rules.hi, n)
        if rules.size in ("any", "perfect"):
            return cls(
                problem, RulePrices(np.where(rules.needed > 0, -least, 0.0)), -float(least @ rules.needed)
            )
        # The size pays for the dearest place that it must fill, and the cheaper places hand back the difference.
        order = np.argsort(least[seekers])
        dearest = float(least[seekers][order[np.searchsorted(places[seekers][order].cumsum(), ends * size)]])
        vertex = np.zeros(n)
        vertex[seekers] = np.maximum(dearest - least[seekers], 0)
        return cls(
            problem, RulePrices(vertex, size=-ends * dearest), float(vertex @ places) - ends * dearest * size
        )

    @cached_property
    def reach(self) -> Floats:
        """A pair's reduced cost is its gain plus the reach of both ends, less the odd sets around it."""
        return reach_at(self.prices, self.problem)

    @property
    def places(self) -> Floats:
        return np.minimum(self.problem.rules.hi, self.problem.graph.n, dtype=float)

    @property
    def rounding(self) -> float:
        """The most by which one reduced cost may be off."""
        parts = self.prices.vertex, *self.prices.groups, np.array(self.prices.size)
        return _ROUNDING * sum(float(np.abs(part).max(initial=0.0)) for part in parts)

    def raised(self, rise: Floats) -> "Duals":
        prices = replace(self.prices, vertex=self.prices.vertex + rise)
        return Duals(self.problem, prices, self.bound + float(rise @ self.places))


def reach_at(prices: RulePrices, problem: MatchProblem) -> Floats:
    """Return what a pair is paid for each vertex: minus its price, that of its groups and half that of the size."""
    assert problem.unlisted is not None
    reach = -prices.vertex - prices.size / 2
    for price, group in zip(prices.groups, problem.unlisted.groups, strict=False):
        reach -= np.append(price, 0.0)[group]
    return reach
