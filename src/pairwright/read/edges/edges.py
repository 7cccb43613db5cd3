"""An edge table whose ends have become vertices."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.graph import Graph
from pairwright.read.labels import are_clean, key
from pairwright.read.notes import show
from pairwright.read.table.columns import Column, LookupColumn, is_blank, objects
from pairwright.read.table.headers import COLOR, fold
from pairwright.read.table.table import Table

if TYPE_CHECKING:
    from pairwright.model.units import Covariates

_END_WORDS = ("u", "v", "from", "to", "source", "target")


class Attribute(NamedTuple):
    """A column that describes one end. It has a cell for each vertex that its side had when it was added."""

    end: int
    cells: LookupColumn


@dataclass(frozen=True, eq=False)
class Edges:
    """Row `e` of `table` joins the vertices `u[e]` and `v[e]`. `labels`, `left` and `index` are as in `Graph`.

    Attributes
    ----------
    ends, color, rank
        The positions of these columns in the table. Only wishes have a rank, which is a whole number from 1.
    own
        How many of the columns are the table's own. The rest were joined to it.
    from_matrix
        Whether the table was made from a matrix. Its third column then holds the weights.
    weights
        Once they are read: NaN for a pair that is ruled out.
    attributes
        The columns that describe an end, by position.
    summed
        The columns whose sums are limited.
    origin
        What in the user's table the edges were made from, unless it has a row for each.
    covariates
        If the vertices are units, their numbers. No other table can then add a vertex.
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
    rank: int | None = None
    from_matrix: bool = False
    weights: Floats | None = None
    attributes: dict[int, Attribute] = field(default_factory=dict)
    summed: frozenset[int] = frozenset()
    origin: str = ""
    covariates: "Covariates | None" = None

    @property
    def end_names(self) -> tuple[str, str]:
        return self.table.names[self.ends[0]], self.table.names[self.ends[1]]

    def side(self, end: int) -> range:
        """Return the vertices that may stand at the first (0) or second (1) end."""
        if self.left is None:
            return range(len(self.labels))
        return range(self.left, len(self.labels)) if end else range(self.left)

    @property
    def ranks(self) -> Ints | None:
        return None if self.rank is None else self.table.columns[self.rank].floats().astype(np.int64)

    def places(self, end: int) -> Ints:
        """Return where the vertex at this end of each edge stands on its side."""
        vertices, start = (self.u, self.v)[end], self.side(end).start
        return vertices - start if start else vertices

    def side_labels(self, end: int) -> list[Any]:
        side = self.side(end)
        return self.labels[side.start : side.stop]

    def coded(self, k: int) -> tuple[Ints, list[Any]]:
        """Return column `k` as keys: a code for each edge, -1 where it is empty, and the key of each code."""
        if k in self.ends:
            end = self.ends.index(k)
            return self.places(end), self.side_labels(end)
        return self.table.coded(k)

    def described_end(self, k: int) -> int | None:
        """Return an end whose vertices each have one value in column `k`, on all their edges."""
        codes = self.coded(k)[0]
        # The side with fewer vertices repeats more, so it is less likely to agree with the column by chance.
        for end in sorted((0, 1), key=lambda end: len(self.side(end))):
            places, values = self.places(end), np.zeros(len(self.side(end)), codes.dtype)
            values[places] = codes
            if (values[places] == codes).all():
                return end
        return None

    def column(self, header: str) -> int | None:
        """Return the column that another table's header means. `u`, `v` and `color` work under any name."""
        found, word = self.table.find(header), fold(header)
        if found is None and word in _END_WORDS:
            return self.ends[_END_WORDS.index(word) % 2] if word in "uv" or self.left is None else None
        return self.color if found is None and word in COLOR else found

    def end_of(self, header: str) -> int | None:
        """Return the end, 0 or 1, that another table's header names."""
        return self.end_at(self.column(header))

    def end_at(self, column: int | None) -> int | None:
        return self.ends.index(column) if column in self.ends else None

    def pair(self, edge: int) -> str:
        return f"{show(self.labels[self.u[edge]])} – {show(self.labels[self.v[edge]])}"

    def take(self, edges: Ints) -> "Edges":
        """Return these edges (rising) on the same vertices."""
        index = edges if self.index is None else self.index[edges]
        weights = None if self.weights is None else self.weights[edges]
        table, u, v = self.table.take(edges), self.u[edges], self.v[edges]
        return replace(self, table=table, u=u, v=v, index=index, weights=weights)

    def where(self, keep: Bools) -> "Edges":
        return self if keep.all() else self.take(np.flatnonzero(keep))

    def with_vertices(self, labels: list[Any], end: int) -> "Edges":
        """Return the same edges with more vertices, which come last on their side."""
        if self.covariates is not None:
            return self
        if self.left is None or end:
            return replace(self, labels=self.labels + labels)
        every = self.labels[: self.left] + labels + self.labels[self.left :]
        return replace(self, labels=every, v=self.v + len(labels), left=self.left + len(labels))

    def with_attributes(self, added: dict[str, Attribute]) -> "Edges":
        """Return the edges with these further columns."""
        table, places = self.table, [self.places(0), self.places(1)]
        columns = [LookupColumn(places[end], cells) for end, cells in added.values()]
        attributes = self.attributes | dict(enumerate(added.values(), len(table.columns)))
        return replace(
            self, table=table.extended(dict(zip(added, columns, strict=True))), attributes=attributes
        )

    def with_details(self, details: dict[str, LookupColumn], made: Collection[str] = ()) -> "Edges":
        """Add the other columns of the first end's own row. One with a made column's name gets a prefix."""
        taken = {name.casefold() for name in (*self.table.names, *made)}
        names = [f"input_{name}" if name.casefold() in taken else name for name in details]
        return self.with_attributes(
            {name: Attribute(0, cells) for name, cells in zip(names, details.values(), strict=True)}
        )

    def graph(self, weights: Collection[int], weight_name: str = "weight") -> Graph:
        """Return the graph. Every column but the ends and `weights` rides along."""
        table, hidden = self.table, {*self.ends, *weights}
        other = {
            name: LookupColumn(*table.known_keys[k]) if k in table.known_keys else table.columns[k]
            for k, name in enumerate(table.names)
            if k not in hidden
        }
        source = OtherColumns(other, self.index, table.from_file)
        color = None if self.color is None or self.color in hidden else table.names[self.color]
        names = self.end_names
        return Graph(
            self.labels,
            self.u,
            self.v,
            self.left,
            self.index,
            names,
            source,
            color,
            weight_name,
            self.ranks,
            covariates=self.covariates,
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
        if isinstance(column, LookupColumn) and len(column.values) < len(column):
            return objects([*self._cells(column.values), None]).take(column.codes).cells()
        if are_clean(cells := column.cells()):
            return [cell or None for cell in cells]
        return [
            None if is_blank(cell) else key(cell) if self.from_file and isinstance(cell, str) else cell
            for cell in cells
        ]
