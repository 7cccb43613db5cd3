"""The one operation that the general two-stage methods need from a structure."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.ragged import Ragged


class Oracle(Protocol):
    """A family of solutions, each a set of elements numbered from 0: matchings, trees, or your own."""

    def complete(self, weights: Floats, fixed: Ints) -> Ints | None:
        """Return the heaviest solution that contains `fixed`, or None if there is none.

        An element of weight NaN is not available, unless it is in `fixed`.
        """


class Completed(NamedTuple):
    """For each of many weightings, the `edges` to add to a first stage, rising, and whether any were `found`."""

    edges: Ragged
    found: Bools

    @classmethod
    def of(cls, solutions: Sequence[Ints | None]) -> "Completed":
        edges = Ragged.of([NO_EDGES if own is None else own for own in solutions])
        return cls(edges, np.array([own is not None for own in solutions], bool))

    @classmethod
    def none(cls, count: int) -> "Completed":
        return cls(Ragged.repeated(NO_EDGES, count), np.zeros(count, bool))

    def listed(self) -> list[Ints | None]:
        return [own if found else None for own, found in zip(self.edges, self.found.tolist(), strict=True)]


class BatchOracle(Protocol):
    """An oracle that gets all scenarios at once."""

    def further(self, weights: Floats, fixed: Ints) -> Completed:
        """Return what the heaviest solution adds to `fixed`, for each row of `weights`."""


class OneByOne(NamedTuple):
    """Lets an `Oracle` be asked about all scenarios at once."""

    oracle: Oracle

    def further(self, weights: Floats, fixed: Ints) -> Completed:
        solutions = (self.oracle.complete(row, fixed) for row in weights)
        return Completed.of([None if edges is None else np.setdiff1d(edges, fixed) for edges in solutions])
