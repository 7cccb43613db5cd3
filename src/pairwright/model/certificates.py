"""Prices that prove a bound, so that it can be recomputed without a solver. All are in units of gain."""

from dataclasses import dataclass

from pairwright.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class OddSets:
    """Nested sets of vertices, each with a price of at least 0.

    A set holds at most half its vertices' capacities, rounded down, in edges. `home[v]` is the smallest set
    around vertex `v` and `parent[k]` the smallest around set `k`, or -1. A parent comes before its children.
    """

    home: Ints
    parent: Ints
    price: Floats


@dataclass(frozen=True, eq=False)
class RulePrices:
    """A price on every rule of one matching: positive on its maximum, negative on its minimum.

    An edge's *reduced cost* is its gain less the prices of its ends, its groups, `size` and the odd sets around
    both ends. No solution gains more than the sum of price times limit, plus all positive reduced costs. A
    maximum counts as no more than the edges the rule covers. Under size `max`, the size has the answer's own
    number of edges as its minimum.
    """

    vertex: Floats
    groups: tuple[Floats, ...] = ()
    size: float = 0.0
    odd_sets: OddSets | None = None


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
    """

    bound: float
    rules: tuple[RulePrices, ...] = ()
    shares: Floats | None = None
