"""A graph on integer vertices that remembers the user's names."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from pairwright.model.arrays import Ints, distinct, freeze

if TYPE_CHECKING:
    from pairwright.model.units import Covariates


class EdgeSource(Protocol):
    """The user's edge table, kept so that its other columns can ride along into the output."""

    def other_columns(self, rows: Ints) -> dict[str, list[Any]]:
        """Return the given data rows of every column but the ends and the weights."""


@dataclass(frozen=True, eq=False)
class Graph:
    """Edge `e` joins `u[e]` and `v[e]`. Parallel edges are allowed, loops are not.

    Attributes
    ----------
    labels
        The user's name for each vertex.
    left
        If the input has two separate sets of ids, the size of the first: then every `u` is below it and no
        `v` is, and a label may stand once on each side. Otherwise None, even if the graph is bipartite.
    index
        Each edge's data row in the user's table, rising; None when edge `e` is row `e`.
    end_names
        The headers of the two end columns.
    color_name
        Which of the source's other columns holds the colour, whether or not any quota uses it.
    weight_name
        The header of the weight column.
    ranks
        If the edges are wishes, each one's rank, from 1 for a first choice. The first end is the person.
    description
        One line that says what was read, and what is asked of it.
    covariates
        If the vertices are units, the numbers that describe them.
    """

    labels: Sequence[Hashable]
    u: Ints
    v: Ints
    left: int | None = None
    index: Ints | None = None
    end_names: tuple[str, str] = ("u", "v")
    source: EdgeSource | None = None
    color_name: str | None = None
    weight_name: str = "weight"
    ranks: Ints | None = None
    description: str = ""
    covariates: "Covariates | None" = None

    def __post_init__(self) -> None:
        freeze(self, "u", np.int32)
        freeze(self, "v", np.int32)
        if self.index is not None:
            freeze(self, "index", np.int64)
        if self.u.shape != self.v.shape or (self.u == self.v).any():
            raise ValueError("every edge needs two different ends")
        if self.m and max(self.u.view(np.uint32).max(), self.v.view(np.uint32).max()) >= self.n:
            raise ValueError("an edge ends at a vertex that has no label")

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def m(self) -> int:
        return len(self.u)

    @cached_property
    def shape(self) -> tuple[int, int] | None:
        """The height and width of a matrix, if the edges are all its cells, row by row."""
        if self.left is None or not 0 < self.m == self.left * (self.n - self.left):
            return None
        u, v, vertices = self.u.reshape(self.left, -1), self.v.reshape(self.left, -1), np.arange(self.n)
        is_full = (u == vertices[: self.left, None]).all() and (v == vertices[self.left :]).all()
        return u.shape if is_full else None

    def rows(self, edges: Ints) -> Ints:
        """Return the data rows of the user's table that these edges came from."""
        return edges if self.index is None else self.index[edges]

    def edges_at(self, rows: Ints) -> Ints:
        """Undo `rows`. A row that is no edge gives -1."""
        if self.index is None:
            return np.where((rows >= 0) & (rows < self.m), rows, -1)
        edges = np.searchsorted(self.index, rows)
        return np.where(np.searchsorted(self.index, rows, side="right") > edges, edges, -1)

    def other_columns(self, edges: Ints) -> dict[str, list[Any]]:
        """Return these edges' cells in the user's table, but for the ends and the weights."""
        return {} if self.source is None else self.source.other_columns(self.rows(edges))

    def ends(self, edges: Ints | slice) -> tuple[Ints, Ints]:
        return self.u[edges], self.v[edges]

    def at_both_ends(self, values: Any, edges: Ints | slice) -> Any:
        """Add up for each edge the values of its two ends. `values` has a column for each vertex."""
        u, v = self.ends(edges)
        return values.take(u, axis=1) + values.take(v, axis=1)

    def degrees(self, edges: Ints | slice = slice(None)) -> Ints:
        """Count these edges at each vertex."""
        u, v = self.ends(edges)
        return np.bincount(u, minlength=self.n) + np.bincount(v, minlength=self.n)

    def vertices_at(self, end: int | None) -> Ints:
        """Return the vertices of one end, or all. On one set of ids, an end has those that stand in its column."""
        if end is None:
            return np.arange(self.n)
        if self.left is None:
            return distinct((self.u, self.v)[end])
        return np.arange(self.left, self.n) if end else np.arange(self.left)

    def select(self, edges: Ints) -> "Graph":
        """Return the graph of these edges (rising) on the same vertices."""
        ranks = None if self.ranks is None else self.ranks[edges]
        return replace(self, u=self.u[edges], v=self.v[edges], index=self.rows(edges), ranks=ranks)


def _every_row(graph: "CompleteGraph") -> Ints:
    return np.repeat(np.arange(graph.shape[0], dtype=np.int32), graph.shape[1])


def _every_column(graph: "CompleteGraph") -> Ints:
    return np.tile(np.arange(graph.shape[0], graph.n, dtype=np.int32), graph.shape[0])


@dataclass(frozen=True, eq=False)
class CompleteGraph(Graph):
    """An edge for each cell of a matrix with `left` rows, row by row. `u` and `v` are made only if they are read."""

    u: Ints = field(init=False, default=cached_property(_every_row))  # type: ignore[arg-type]
    v: Ints = field(init=False, default=cached_property(_every_column))  # type: ignore[arg-type]

    def __post_init__(self) -> None:
        if not 0 < (self.left or 0) < self.n:
            raise ValueError("a matrix needs a row and a column")

    @cached_property
    def shape(self) -> tuple[int, int]:
        assert self.left is not None
        return self.left, self.n - self.left

    @cached_property
    def m(self) -> int:
        return self.shape[0] * self.shape[1]

    def ends(self, edges: Ints | slice) -> tuple[Ints, Ints]:
        if isinstance(edges, slice):
            return super().ends(edges)
        row, column = np.divmod(edges, self.shape[1])
        return row, self.shape[0] + column

    def at_both_ends(self, values: Any, edges: Ints | slice) -> Any:
        if not isinstance(edges, slice):
            return super().at_both_ends(values, edges)
        (first, end, _), (height, width) = edges.indices(self.m), self.shape
        rows = values[:, first // width : math.ceil(end / width), None] + values[:, None, height:]
        return rows.reshape(len(values), -1)[:, first % width :][:, : end - first]

    def degrees(self, edges: Ints | slice = slice(None)) -> Ints:
        is_all = isinstance(edges, slice) and edges == slice(None)
        return np.repeat(self.shape[::-1], self.shape) if is_all else super().degrees(edges)

    def select(self, edges: Ints) -> Graph:
        return Graph(*(getattr(self, part.name) for part in fields(Graph))).select(edges)
