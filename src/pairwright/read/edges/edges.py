"""An edge table whose ends have become vertices."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pairwright.model.arrays import Bools, Ints
from pairwright.model.graph import Graph
from pairwright.read.labels import key
from pairwright.read.notes import show
from pairwright.read.table.columns import Column, LookupColumn, is_blank
from pairwright.read.table.headers import COLOR, fold
from pairwright.read.table.table import Table

_END_WORDS = ("u", "v", "from", "to", "source", "target")


@dataclass(frozen=True, eq=False)
class Edges:
    """Row `e` of `table` joins the vertices `u[e]` and `v[e]`. `labels`, `left` and `index` are as in `Graph`.

    Attributes
    ----------
    ends, color
        The positions of these columns in the table.
    own
        How many of the columns are the table's own. The rest were joined to it.
    from_matrix
        Whether the table was made from a matrix. Its third column then holds weights that are already checked.
    known_keys
        What `coded` has returned so far.
    """

    table: Table
    ends: tuple[int, int]
    labels: list[Any]
    u: Ints
    v: Ints
    left: int | None
    own: int
    index: Ints | None = None
    color: int | None = None
    from_matrix: bool = False
    known_keys: dict[int, tuple[Ints, list[Any]]] = field(default_factory=dict)

    @property
    def end_names(self) -> tuple[str, str]:
        return self.table.names[self.ends[0]], self.table.names[self.ends[1]]

    def side(self, end: int) -> range:
        """Return the vertices that may stand at the first (0) or second (1) end."""
        if self.left is None:
            return range(len(self.labels))
        return range(self.left, len(self.labels)) if end else range(self.left)

    def coded(self, k: int) -> tuple[Ints, list[Any]]:
        """Return column `k` as keys: a code for each edge, -1 where it is empty, and the key of each code."""
        if k in self.ends:
            end = self.ends.index(k)
            side = self.side(end)
            return (self.u, self.v)[end] - side.start, self.labels[side.start : side.stop]
        if k not in self.known_keys:
            self.known_keys[k] = self.table.labels(self.table.columns[k])
        return self.known_keys[k]

    def column(self, header: str) -> int | None:
        """Return the column that another table's header means. `u`, `v` and `color` work under any name."""
        found, word = self.table.find(header), fold(header)
        if found is None and word in _END_WORDS:
            return self.ends[_END_WORDS.index(word) % 2] if word in "uv" or self.left is None else None
        return self.color if found is None and word in COLOR else found

    def end_of(self, header: str) -> int | None:
        """Return the end, 0 or 1, that another table's header names."""
        column = self.column(header)
        return self.ends.index(column) if column in self.ends else None

    def pair(self, edge: int) -> str:
        return f"{show(self.labels[self.u[edge]])} – {show(self.labels[self.v[edge]])}"

    def take(self, edges: Ints) -> "Edges":
        """Return these edges (rising) on the same vertices."""
        index = edges if self.index is None else self.index[edges]
        return replace(
            self, table=self.table.take(edges), u=self.u[edges], v=self.v[edges], index=index, known_keys={}
        )

    def where(self, keep: Bools) -> "Edges":
        return self if keep.all() else self.take(np.flatnonzero(keep))

    def with_vertices(self, labels: list[Any], end: int) -> "Edges":
        """Return the same edges with more vertices, which come last on their side."""
        if self.left is None or end:
            return replace(self, labels=self.labels + labels)
        every = self.labels[: self.left] + labels + self.labels[self.left :]
        return replace(self, labels=every, v=self.v + len(labels), left=self.left + len(labels))

    def graph(self, weights: Collection[int], weight_name: str = "weight") -> Graph:
        """Return the graph. Every column but the ends and `weights` rides along."""
        table, hidden = self.table, {*self.ends, *weights}
        other = {
            name: LookupColumn(*self.known_keys[k]) if k in self.known_keys else table.columns[k]
            for k, name in enumerate(table.names)
            if k not in hidden
        }
        source = OtherColumns(other, self.index, table.from_file)
        color = None if self.color is None or self.color in hidden else table.names[self.color]
        return Graph(
            self.labels, self.u, self.v, self.left, self.index, self.end_names, source, color, weight_name
        )


@dataclass(frozen=True, eq=False)
class OtherColumns:
    """The columns that ride along into an answer. They hold the data rows in `index`, or all of them."""

    columns: dict[str, Column]
    index: Ints | None
    from_file: bool

    def other_columns(self, rows: Ints) -> dict[str, list[Any]]:
        places = np.asarray(rows if self.index is None else np.searchsorted(self.index, rows), np.int64)
        return {name: self._cells(column.take(places)) for name, column in self.columns.items()}

    def _cells(self, column: Column) -> list[Any]:
        return [
            None if is_blank(cell) else key(cell) if self.from_file and isinstance(cell, str) else cell
            for cell in column.cells()
        ]
