"""Prices that prove a bound, so that it can be recomputed without a solver. All are in units of gain."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pairwright.model.arrays import NO_EDGES, Floats, Ints


@dataclass(frozen=True, eq=False)
class Teeth:
    """What makes odd sets exact under capacities above 1 and minimums (Edmonds and Johnson, 1970).

    A *tooth* is an edge that leaves a set and is counted with those inside; it adds 1 to the set's capacities.
    Edge `edge[k]` is a tooth of the set `first[k]`, and of every set around that one which it leaves.

    In the sets around it that are smaller than `full[v]`, vertex `v` counts with its minimum in place of its
    capacity. For each edge that it may have above its minimum, it then owes their prices on top of its own.
    """

    edge: Ints
    first: Ints
    full: Ints


@dataclass(frozen=True, eq=False)
class OddSets:
    """Nested sets of vertices, each with a price of at least 0.

    A set holds at most half its vertices' capacities, rounded down, in edges. `home[v]` is the smallest set
    around vertex `v` and `parent[k]` the smallest around set `k`, or -1. A parent comes before its children.
    """

    home: Ints
    parent: Ints
    price: Floats
    teeth: Teeth | None = None

    def within(self, edges: Ints) -> "OddSets":
        """Return the same sets for a larger graph, in which their own graph's edges are these."""
        return replace(self, teeth=self.teeth and replace(self.teeth, edge=edges[self.teeth.edge]))


@dataclass(frozen=True, eq=False)
class RulePrices:
    """A price on every rule of one matching: positive on its maximum, negative on its minimum.

    An edge's *reduced cost* is its gain less the prices of its ends, its groups, `size` and the odd sets around
    both ends. No solution gains more than the sum of price times limit, plus all positive reduced costs. A
    maximum counts as no more than the edges the rule covers. Under size `max`, the size has the answer's own
    number of edges as its minimum. `others` has a price for each row of each other rule's block.
    """

    vertex: Floats
    groups: tuple[Floats, ...] = ()
    size: float = 0.0
    odd_sets: OddSets | None = None
    others: tuple[Floats, ...] = ()

    def times(self, factor: float) -> "RulePrices":
        sets = self.odd_sets and replace(self.odd_sets, price=factor * self.odd_sets.price)
        groups, others = (tuple(factor * price for price in kind) for kind in (self.groups, self.others))
        return RulePrices(factor * self.vertex, groups, factor * self.size, sets, others)


@dataclass(frozen=True, eq=False)
class ScenarioPrices(Sequence[RulePrices]):
    """The prices of all scenarios of a plan. Each array has a row for each scenario."""

    vertex: Floats
    groups: tuple[Floats, ...]
    size: Floats
    others: tuple[Floats, ...] = ()

    @classmethod
    def of(cls, prices: Sequence[RulePrices]) -> "ScenarioPrices":
        """Raises `ValueError` unless all have one shape."""
        if isinstance(prices, ScenarioPrices):
            return prices
        groups = tuple(map(np.array, zip(*(own.groups for own in prices), strict=True)))
        others = tuple(map(np.array, zip(*(own.others for own in prices), strict=True)))
        return cls(
            np.array([own.vertex for own in prices]), groups, np.array([own.size for own in prices]), others
        )

    def __len__(self) -> int:
        return len(self.size)

    def __getitem__(self, scenario: Any) -> Any:
        groups, others = (tuple(price[scenario] for price in kind) for kind in (self.groups, self.others))
        if isinstance(scenario, slice | np.ndarray):
            return ScenarioPrices(self.vertex[scenario], groups, self.size[scenario], others)
        return RulePrices(self.vertex[scenario], groups, float(self.size[scenario]), None, others)


@dataclass(frozen=True, eq=False)
class Certificate:
    """The prices behind a bound. `bound` is what they prove alone, in the user's sense.

    The answer's own bound may be tighter, through rounding or branching.

    Attributes
    ----------
    rules
        For a matching, one entry. For a two-stage matching, one per scenario: a later edge gains probability
        times weight and pays its own scenario's prices, and an edge taken now pays those of every scenario.
    shares
        For a two-stage tree, `shares[s, e]` is what scenario `s` is credited for taking edge `e` now. Each
        scenario picks its best tree on the larger of that share and probability times later gain; the bound
        is their sum, plus for each edge whatever its shares fall short of its gain now.
    reweighting
        Under risk, the probabilities that all this is meant with, if not the problem's own. No plan's measure of
        risk beats its mean under a reweighting that the measure allows.
    """

    bound: float
    rules: Sequence[RulePrices] = ()
    shares: Floats | None = None
    reweighting: Floats | None = None

    def renumbered(self, rename: Callable[[Ints], Ints]) -> "Certificate":
        """Return the same prices, with other numbers for the edges that are teeth."""
        if not self.has_teeth:
            return self
        prices = self.rules[0]
        assert prices.odd_sets and prices.odd_sets.teeth
        teeth = replace(prices.odd_sets.teeth, edge=rename(prices.odd_sets.teeth.edge))
        return replace(self, rules=(replace(prices, odd_sets=replace(prices.odd_sets, teeth=teeth)),))

    @property
    def teeth(self) -> Ints:
        """The edges that are teeth."""
        sets = self.rules[0].odd_sets if self.rules else None
        return NO_EDGES if sets is None or sets.teeth is None else sets.teeth.edge

    @property
    def has_teeth(self) -> bool:
        sets = self.rules[0].odd_sets if self.rules else None
        return sets is not None and sets.teeth is not None
