"""Chosen edges in the user's names: those of one stage, and those of all a plan's scenarios."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.ragged import Ragged

Columns = dict[str, list[Any]]

# The fields of a saved edge. A column of the user's with such a name is renamed by `free_name`.
EDGE_FIELDS = ("index", "u", "v", "weight")


@dataclass(frozen=True)
class Pairs:
    """Chosen edges, column by column.

    `index` is each one's data row in the user's table. `ends` has a row for each, with the positions of its ends
    among the record's vertices; an edited answer may have -1 there.
    """

    index: list[Any]
    u: list[Any]
    v: list[Any]
    weight: list[Any]
    other: Columns
    ends: Ints = field(compare=False)

    @classmethod
    def none(cls) -> "Pairs":
        return cls([], [], [], [], {}, np.zeros((0, 2), np.int64))

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, part: slice) -> "Pairs":
        other = {name: values[part] for name, values in self.other.items()}
        return Pairs(self.index[part], self.u[part], self.v[part], self.weight[part], other, self.ends[part])

    def __add__(self, more: "Pairs") -> "Pairs":
        other = {name: self._column(name) + more._column(name) for name in self.other | more.other}
        fields = self.index + more.index, self.u + more.u, self.v + more.v, self.weight + more.weight
        return Pairs(*fields, other, np.concatenate([self.ends, more.ends]))

    def _column(self, name: str) -> list[Any]:
        return self.other[name] if name in self.other else [None] * len(self)

    @property
    def total(self) -> float:
        return math.fsum(self.weight)


@dataclass(frozen=True, eq=False)
class Later(Mapping[str, Pairs]):
    """Each scenario's pairs. They are kept as one list, since a plan may have a million scenarios.

    Scenario `k` is `names[k]`, and has the `pairs` from `start[k]` up to `start[k + 1]`.
    """

    names: Sequence[str] = ()
    pairs: Pairs = field(default_factory=Pairs.none)
    start: Ints = field(default_factory=lambda: np.zeros(1, np.int64))

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __getitem__(self, name: str) -> Pairs:
        place = self._places[name]
        return self.pairs[self.start[place] : self.start[place + 1]]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.names)}

    @cached_property
    def parts(self) -> Ragged:
        """For each scenario, the positions of its pairs."""
        return Ragged(np.arange(len(self.pairs)), self.start)

    @property
    def totals(self) -> list[float]:
        return list(map(math.fsum, split(self.pairs.weight, self.start)))


def split(values: Any, start: Ints) -> Iterator[Any]:
    """Cut a list or a table into the parts that begin at these places."""
    return (values[first:end] for first, end in pairwise(start.tolist()))


def free_name(name: str, taken: Any) -> str:
    """Return `name`, with `input_` before it for as long as it is taken.

    >>> free_name("room", EDGE_FIELDS), free_name("index", EDGE_FIELDS)
    ('room', 'input_index')
    """
    while name in taken:
        name = f"input_{name}"
    return name
