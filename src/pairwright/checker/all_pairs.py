"""The reduced costs of a space's unlisted pairs, most of which are ruled out a box of points at a time."""

import math
from collections.abc import Iterator

import numpy as np

from pairwright.checker.odd_sets import Nest
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.units import Length, Space

# The most points in a box. Smaller boxes rule out more, but take more calls.
_BOX = 64
# A box is compared with so many others at a time, so that the table stays in the cache.
_BATCH = 32
# A comparison is given this share of its terms as leeway, which is far above their rounding.
_LEEWAY = 1e-13


def unlisted_reduced_costs(graph: Graph, space: Space, reach: Floats, nest: Nest | None) -> list[float]:
    """Sum, in parts, by how much the `reach` of an unlisted pair's ends exceeds its distance and its odd sets."""
    totals = [0.0]
    for u, v in _hopeful_pairs(space, reach, nest):
        reduced_cost = reach[u] + reach[v] - space.distances(u, v) - (nest.shared(u, v) if nest else 0)
        if len(positive := np.flatnonzero(reduced_cost > 0)):
            u, v = u[positive], v[positive]
            is_unlisted = space.allows(u, v) & (graph.edges_at(space.numbers(u, v)) < 0)
            totals.append(reduced_cost[positive[is_unlisted]].sum())
    return totals


class _Boxes:
    """Vertices split at medians. Row `k` of `members` is a box, filled up with repeats where `is_own` is false."""

    def __init__(self, space: Space, vertices: range, reach: Floats, nest: Nest | None) -> None:
        count = 1 << max(math.ceil(math.log2(len(vertices) / _BOX)), 0)
        places = np.arange(count * math.ceil(len(vertices) / count))[None]
        coordinates = np.ascontiguousarray(space.layered[vertices.start + places[0] % len(vertices)].T)
        while len(places) < count:
            spots = coordinates.take(places, axis=1)
            along = spots[np.ptp(spots, axis=2).argmax(axis=0), np.arange(len(places))]
            order = np.argpartition(along, places.shape[1] // 2, axis=1)
            places = np.take_along_axis(places, order, axis=1).reshape(2 * len(places), -1)
        spots = coordinates.take(places, axis=1)
        self.members, self.is_own = vertices.start + places % len(vertices), places < len(vertices)
        self.low, self.high = spots.min(axis=2), spots.max(axis=2)
        self.points = np.ascontiguousarray((space.points[self.members] - space.points[0]).transpose(0, 2, 1))
        self.squares = (self.points**2).sum(axis=1)
        self.reach = reach[self.members]
        self.most_reach = self.reach.max(axis=1)
        self.outermost = nest.outermost(self.members) if nest else ()


def _hopeful_pairs(space: Space, reach: Floats, nest: Nest | None) -> Iterator[tuple[Ints, Ints]]:
    first = _Boxes(space, space.sides[0], reach, nest)
    second = first if space.left is None else _Boxes(space, space.sides[1], reach, nest)
    for box, members in enumerate(first.members):
        gaps = np.maximum(second.low - first.high[:, box, None], first.low[:, box, None] - second.high).clip(
            0
        )
        norms = gaps.sum(axis=0) if space.length is Length.MANHATTAN else np.sqrt((gaps * gaps).sum(axis=0))
        nearest = space.lengths(norms * (1 - _LEEWAY))
        hope = first.most_reach[box] + second.most_reach - nearest
        near = np.flatnonzero((hope > 0) & (nearest <= space.caliper) & (norms <= space.diameter))
        paid = np.zeros(len(near))
        if nest:
            own, other = (np.full(len(near), end[box]) for end in first.outermost)
            paid = np.min(
                [nest.shared(own, end) for end in (other, *(end[near] for end in second.outermost))], axis=0
            )
            near, paid = near[hope[near] > paid], paid[hope[near] > paid]
        for start in range(0, len(near), _BATCH):
            boxes, part = near[start : start + _BATCH], paid[start : start + _BATCH]
            is_hopeful = _within_reach(space, first, box, second, boxes, part)
            k, i, j = np.unravel_index(np.flatnonzero(is_hopeful), is_hopeful.shape)
            is_own = first.is_own[box, i] & second.is_own[boxes[k], j]
            if is_own.any():
                yield members[i[is_own]], second.members[boxes[k], j][is_own]


def _within_reach(space: Space, first: _Boxes, box: int, second: _Boxes, boxes: Ints, paid: Floats) -> Bools:
    """For each of the `boxes`, mark all pairs with `box` that their reach covers after `paid`, and a few more."""
    x, y, shift = first.points[box], second.points[boxes], first.most_reach[box]
    # No distance is shorter than its norm by more than it is rounded.
    shift_back = shift + (0.5 if space.length is Length.ROUNDED else 0)
    a, b = first.reach[box] - shift, second.reach[boxes] - paid[:, None] + shift_back
    if space.length is Length.MANHATTAN:
        norms = sum(np.abs(x[k, :, None] - y[:, k, None]) for k in range(len(x)))
        sizes = np.abs(x).sum(axis=0).max() + np.abs(a).max() + np.abs(b).max()
        return np.asarray(norms < a[:, None] + (b + _LEEWAY * sizes)[:, None])
    # |x - y|² < (a + b)², by products of matrices so small that BLAS starts no threads
    own, other = (
        squares * (1 - _LEEWAY) - c * c * (1 + _LEEWAY)
        for squares, c in ((first.squares[box], a), (second.squares[boxes], b))
    )
    rows = np.vstack([-2 * x, -2 * a, own, np.ones_like(a)]).T
    return rows @ np.concatenate([y, np.stack([b, np.ones_like(b), other], axis=1)], axis=1) < 0
