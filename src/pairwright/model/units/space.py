"""Where the units lie, how far apart they are, and which of them may pair."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints, freeze

# The mean radius, in km.
EARTH_RADIUS = 6371.0088
# So many pairs are measured at a time, which stay in the cache.
_BLOCK = 1 << 15


class Length(IntEnum):
    """How a distance follows from the differences of two points. kernels/near/metric.hpp has the same list."""

    MANHATTAN = 0
    EUCLIDEAN = 1
    ARC = 2  # the points lie on the Earth's surface, in three dimensions
    ROUNDED = 3
    ROUNDED_UP = 4


@dataclass(frozen=True, eq=False)
class Space:
    """Vertex `v` lies at `points[v]`. Two may pair if they share a `stratum` and are within the `caliper`.

    With two sides, `left` is the size of the first, and a pair has one of each. A pair's *number* is its place in
    the full matrix of distances, row by row.
    """

    points: Floats
    length: Length
    left: int | None
    stratum: Ints
    caliper: float = np.inf

    def __post_init__(self) -> None:
        freeze(self, "points", np.float64)

    @property
    def n(self) -> int:
        return len(self.points)

    @property
    def sides(self) -> tuple[range, range]:
        return range(self.n if self.left is None else self.left), range(self.left or 0, self.n)

    @property
    def is_whole(self) -> bool:
        """Whether every distance is a whole number."""
        return self.length in (Length.ROUNDED, Length.ROUNDED_UP)

    @cached_property
    def count(self) -> int:
        """How many pairs there are, were there no caliper."""
        first, second = (np.bincount(self.stratum[side], minlength=self.n) for side in self.sides)
        return int(first @ second if self.left is not None else first @ (first - 1) // 2)

    @cached_property
    def diameter(self) -> float:
        """A distance that no pair exceeds, in any metric."""
        return 2 * float(np.ptp(self.points, axis=0).sum()) + 1.0 * self.is_whole or 1.0

    @cached_property
    def layered(self) -> Floats:
        """The points with one more coordinate, which sets the strata further apart than the diameter."""
        if not self.stratum.any():
            return self.points
        return np.column_stack([self.points, 2 * self.diameter * self.stratum])

    def numbers(self, a: Ints, b: Ints) -> Ints:
        second = self.sides[1]
        return np.minimum(a, b).astype(np.int64) * len(second) + np.maximum(a, b) - second.start

    def ends(self, numbers: Ints) -> tuple[Ints, Ints]:
        second = self.sides[1]
        u, place = (part.astype(np.int32) for part in np.divmod(numbers, len(second)))
        return u, place + second.start

    def distances(self, u: Ints, v: Ints) -> Floats:
        if len(u) > _BLOCK:
            blocks = (slice(start, start + _BLOCK) for start in range(0, len(u), _BLOCK))
            return np.concatenate([self.distances(u[block], v[block]) for block in blocks])
        total, u, v = np.zeros(len(u)), u.astype(np.intp), v.astype(np.intp)
        for coordinate in self._coordinates:
            apart = coordinate[u] - coordinate[v]
            total += np.abs(apart) if self.length is Length.MANHATTAN else apart * apart
        return self.lengths(total if self.length is Length.MANHATTAN else np.sqrt(total))

    def lengths(self, norms: Floats) -> Floats:
        """Return the distances of points whose differences have these norms. They rise with the norms."""
        if self.length is Length.ARC:
            return 2 * EARTH_RADIUS * np.arcsin(np.minimum(norms / (2 * EARTH_RADIUS), 1))
        if self.is_whole:
            return np.floor(norms + 0.5) if self.length is Length.ROUNDED else np.ceil(norms)
        return norms

    def allows(self, u: Ints, v: Ints) -> Bools:
        """Tell which of these pairs of a first and a second end exist."""
        allowed = (u < v) & (self.stratum[u] == self.stratum[v])
        return allowed & (self.distances(u, v) <= self.caliper) if self.caliper < np.inf else allowed

    @cached_property
    def _coordinates(self) -> Floats:
        return np.ascontiguousarray(self.points.T)
