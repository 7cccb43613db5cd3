"""Many short arrays kept as one, so that work on all scenarios costs no Python for each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Ragged(Sequence[Ints]):
    """Part `k` is `flat[start[k]:start[k + 1]]`.

    >>> parts = Ragged.of([np.array([4, 7]), np.array([], int), np.array([1])])
    >>> parts[0].tolist(), parts.lengths.tolist(), parts.owner.tolist()
    ([4, 7], [2, 0, 1], [0, 0, 2])
    """

    flat: Ints
    start: Ints

    @classmethod
    def of(cls, parts: Sequence[Ints]) -> "Ragged":
        if isinstance(parts, Ragged):
            return parts
        flat = np.concatenate([NO_EDGES, *parts]).astype(np.int64, copy=False)
        return cls(flat, starts(np.fromiter(map(len, parts), np.int64, len(parts))))

    @classmethod
    def grouped(cls, owner: Ints, flat: Ints, count: int) -> "Ragged":
        """Return `count` parts, given the rising part of each item."""
        return cls(flat, starts(np.bincount(owner, minlength=count)))

    @classmethod
    def repeated(cls, part: Ints, count: int) -> "Ragged":
        return cls(np.tile(part, count), len(part) * np.arange(count + 1))

    @property
    def lengths(self) -> Ints:
        return np.diff(self.start)

    @cached_property
    def owner(self) -> Ints:
        """The part of each item."""
        return np.repeat(np.arange(len(self)), self.lengths)

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, part: Any) -> Any:
        """Return one part, or the parts of a slice or of an array of positions."""
        if isinstance(part, slice | np.ndarray):
            start, items = spans(self.start, np.arange(len(self))[part])
            return Ragged(self.flat[items], start)
        part = range(len(self))[part]
        return self.flat[self.start[part] : self.start[part + 1]]

    def __iter__(self) -> Iterator[Ints]:
        return (self.flat[first:end] for first, end in pairwise(self.start.tolist()))

    def where(self, kept: Bools) -> "Ragged":
        """Return the parts with only the marked items."""
        return Ragged(self.flat[kept], starts(kept)[self.start])

    def joined(self, other: "Ragged") -> "Ragged":
        """Return the items of both in each part, rising."""
        flat, owner = np.concatenate([self.flat, other.flat]), np.concatenate([self.owner, other.owner])
        width = int(flat.max(initial=0)) + 1
        return Ragged(np.sort(owner * width + flat) % width, self.start + other.start)

    def sorted(self) -> "Ragged":
        return self.joined(Ragged.repeated(NO_EDGES, len(self)))

    def lookup(self, table: Any) -> Any:
        """Return `table[k, item]` for each item of each part `k`."""
        return table[self.owner, self.flat]

    def sums(self, values: Floats) -> Floats:
        """Sum in each part a value for each item."""
        sums, filled = np.zeros(len(self)), self.lengths > 0
        sums[filled] = np.add.reduceat(values, self.start[:-1][filled])
        return sums

    def counts(self, group: Ints, groups: int) -> Ints:
        """Count for each part and group the items with that `group[item]`, which is -1 for none."""
        cells = self.owner * (groups + 1) + group[self.flat] + 1
        return np.bincount(cells, minlength=len(self) * (groups + 1)).reshape(-1, groups + 1)[:, 1:]


def starts(lengths: Ints | Bools) -> Ints:
    """Return where parts of these lengths start, and where the last ends."""
    start = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=start[1:])
    return start


def spans(start: Ints, parts: Ints) -> tuple[Ints, Ints]:
    """Return the `start` of these parts alone, and the positions of their items."""
    lengths = start[parts + 1] - start[parts]
    own = starts(lengths)
    return own, np.repeat(start[parts] - own[:-1], lengths) + np.arange(own[-1])
