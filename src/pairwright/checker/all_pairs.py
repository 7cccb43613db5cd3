"""The reduced costs of a space's unlisted pairs, most of which are ruled out a box of points at a time."""

import math
from collections.abc import Iterator

import numpy as np

from pairwright.checker.odd_sets import Nest
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.units import Length, Space

# The most points in a box. Smaller boxes rule out more, but take more calls.
_BOX = 256
# A box is compared with so many points at a time, so that the table stays in the cache.
_BATCH = 512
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
    """Vertices split at medians. Row `k` of `members` is a box, filled up with repeats where `is_own` is false.

    `spots` has the members' coordinates, with their strata set apart, and `low` and `high` each box's corners.
    """

    def __init__(self, space: Space, vertices: range, reach: Floats, nest: Nest | None) -> None:
        count = 1 << max(math.ceil(math.log2(len(vertices) / _BOX)), 0)
        places = np.arange(count * math.ceil(len(vertices) / count))[None]
        coordinates = np.ascontiguousarray(space.layered[vertices.start + places[0] % len(vertices)].T)
        while len(places) < count:
            spots = coordinates.take(places, axis=1)
            along = spots[np.ptp(spots, axis=2).argmax(axis=0), np.arange(len(places))]
            order = np.argpartition(along, places.shape[1] // 2, axis=1)
            places = np.take_along_axis(places, order, axis=1).reshape(2 * len(places), -1)
        self.spots = coordinates.take(places, axis=1)
        self.members, self.is_own = vertices.start + places % len(vertices), places < len(vertices)
        self.low, self.high = self.spots.min(axis=2), self.spots.max(axis=2)
        self.reach = reach[self.members]
        self.most_reach = self.reach.max(axis=1)
        self.outermost = nest.outermost(self.members) if nest else ()


def _hopeful_pairs(space: Space, reach: Floats, nest: Nest | None) -> Iterator[tuple[Ints, Ints]]:
    """Against each box of second ends, rule out boxes of first ends, then single ones, and then single pairs."""
    first = _Boxes(space, space.sides[0], reach, nest)
    second = first if space.left is None else _Boxes(space, space.sides[1], reach, nest)
    points = space.points - space.points[0]
    for box, members in enumerate(second.members):
        low, high, most = second.low[:, box, None], second.high[:, box, None], second.most_reach[box]
        gaps = np.maximum(first.low - high, low - first.high).clip(0)
        hope = first.most_reach + most - _shortest(space, gaps)
        near = np.flatnonzero(hope > 0)
        paid = np.zeros(len(near))
        if nest:
            own, other = (np.full(len(near), end[box]) for end in second.outermost)
            ends = other, *(end[near] for end in first.outermost)
            paid = np.min([nest.shared(own, end) for end in ends], axis=0)
            near, paid = near[hope[near] > paid], paid[hope[near] > paid]
        spots = first.spots[:, near].reshape(len(low), -1)
        left = (first.reach[near] - paid[:, None]).ravel()
        is_hopeful = first.is_own[near].ravel() & (
            left + most > _shortest(space, spots - spots.clip(low, high))
        )
        u, left, v = first.members[near].ravel()[is_hopeful], left[is_hopeful], members[second.is_own[box]]
        for start in range(0, len(u) if len(v) else 0, _BATCH):
            some = slice(start, start + _BATCH)
            is_covered = _within_reach(space, points[u[some]], left[some], points[v], reach[v])
            i, j = np.divmod(np.flatnonzero(is_covered), len(v))
            yield u[some][i], v[j]


def _shortest(space: Space, gaps: Floats) -> Floats:
    """Return the least distance of a pair whose coordinates differ by a column of `gaps`; infinity if there is none."""
    is_manhattan = space.length is Length.MANHATTAN
    norms = np.abs(gaps).sum(axis=0) if is_manhattan else np.sqrt(np.einsum("ij,ij->j", gaps, gaps))
    lengths = space.lengths(norms * (1 - _LEEWAY))
    return np.where((lengths <= space.caliper) & (norms <= space.diameter), lengths, np.inf)


def _within_reach(space: Space, x: Floats, a: Floats, y: Floats, b: Floats) -> Bools:
    """Mark each pair of the points `x` and `y` that their reaches `a` and `b` cover, and a few more."""
    # No distance is shorter than its norm by more than it is rounded. The shift keeps the squares small.
    shift = b.max()
    a, b = a + (shift + (0.5 if space.length is Length.ROUNDED else 0)), b - shift
    if space.length is Length.MANHATTAN:
        norms = sum(np.abs(x[:, k, None] - y[:, k]) for k in range(x.shape[1]))
        sizes = np.abs(x).sum(axis=1).max() + np.abs(a).max() + np.abs(b).max()
        return np.asarray(norms < a[:, None] + (b + _LEEWAY * sizes))
    # |x - y|² < (a + b)², as a product of two matrices
    own, other = (
        np.einsum("ij,ij->i", points, points) * (1 - _LEEWAY) - c * c * (1 + _LEEWAY)
        for points, c in ((x, a), (y, b))
    )
    rows = np.column_stack([-2 * x, -2 * a, own, np.ones_like(a)])
    return rows @ np.vstack([y.T, b, np.ones_like(b), other]) < 0
