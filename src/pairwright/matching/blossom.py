"""Maximum-weight matching, with the duals that prove it."""

import math
from dataclasses import dataclass

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels._engine import shared_prices, weighted_matching
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import OddSets


@dataclass(frozen=True, eq=False)
class PlainMatching:
    """A matching, and prices on vertices and odd sets that cover every edge's gain.

    Unless `optimal`, time ran out first; the prices still cover every edge. With a bonus, `vertex` is
    net of it and may be negative. Gains were rounded up to multiples of `unit`, which may hide a
    matching that is better by `error`.
    """

    edges: Ints
    vertex: Floats
    odd_sets: OddSets
    optimal: bool
    unit: float
    error: float

    @property
    def bound(self) -> float:
        """What the prices are worth. Without a bonus, no matching gains more."""
        return math.fsum(self.vertex.tolist()) + odd_set_worth(self.odd_sets)


def best_matching(
    n: int,
    u: Ints,
    v: Ints,
    gain: Floats,
    control: Control,
    *,
    sign: float = 1.0,
    bonus: Floats | None = None,
    prices: Floats | None = None,
    start: Ints | None = None,
) -> PlainMatching:
    """Return the matching with the largest total of finite `gain`, plus `bonus[v]` ≥ 0 for each vertex covered.

    Gains are rounded up to 57 bits of the largest, so whole numbers are exact. A guess at the vertex `prices`
    and a matching to `start` from (it needs the prices) only save time. A `sign` of -1 negates the gains
    without a copy.

    >>> path = np.array([0, 1, 2]), np.array([1, 2, 3])
    >>> best_matching(4, *path, np.array([2.0, 3.0, 2.0]), Control()).edges.tolist()
    [0, 2]
    """
    bonus = np.zeros(n) if bonus is None else bonus
    largest = (gain.max(initial=0.0) if sign > 0 else -gain.min(initial=0.0)) + 2 * bonus.max(initial=0.0)
    scale = math.ldexp(1.0, min(57 - math.frexp(largest)[1], 1000))
    whole_bonus = (bonus * scale).astype(np.int64)
    none: Ints = np.zeros(0, np.int64)
    dual = none if prices is None else (np.clip(prices + bonus, 0, largest) * (2 * scale)).astype(np.int64)
    start = none if start is None or prices is None else start
    optimal, edges, dual, home, parent, set_dual = weighted_matching(
        u, v, gain, whole_bonus, sign * scale, dual, start, control.stop
    )
    odd_sets = OddSets(home, parent, set_dual / (2 * scale))
    scaled = sign * scale * gain[edges]
    error = float((np.ceil(scaled) - scaled).sum()) / scale
    return PlainMatching(edges, (dual - 2 * whole_bonus) / (2 * scale), odd_sets, optimal, 1 / scale, error)


def odd_set_sizes(sets: OddSets) -> Ints:
    """Count the vertices of each set."""
    sizes = np.bincount(sets.home + 1, minlength=len(sets.parent) + 1).tolist()
    for k, parent in reversed(list(enumerate(sets.parent.tolist()))):
        sizes[parent + 1] += sizes[k + 1]
    return np.array(sizes[1:], np.int64)


def odd_set_worth(sets: OddSets) -> float:
    """Return the sets' prices times their limits, when every capacity is 1."""
    return math.fsum((sets.price * (odd_set_sizes(sets) // 2)).tolist())


def odd_set_prices(sets: OddSets, u: Ints, v: Ints) -> Floats:
    """Return what each edge pays to the sets around both its ends."""
    return shared_prices(sets.home[u], sets.home[v], sets.parent, sets.price)
