"""The one kind of table that every input becomes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_CELLS, MAX_EDGES
from pairwright.read.labels import are_clean, key, keys_of, suggestion
from pairwright.read.notes import quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import Column, is_blank
from pairwright.read.table.headers import SCORE, TOTAL, WEIGHT, fold, fold_all

# A file may declare this many vertices, and so many more for each edge: a short file cannot fill the memory.
_FREE_VERTICES, _VERTICES_PER_EDGE = 1_000_000, 100


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, and enough about their origin to point the user at a cell.

    Attributes
    ----------
    source
        The file, or the keyword that the data came through.
    headers
        Each column's header as given; None if the table has none.
    from_file
        Whether ids are text to be cleaned, or the caller's own objects.
    lines
        The row of the file that each data row stands in, from 1, if the table has such rows.
    vertices
        The vertices that a graph declares, with or without edges. Both ends then draw on this one set.
    sides
        The vertices that are declared on each of two sides. A row may then lack its second end, and is no edge.
    indexed
        Whether the first column is a data frame's index, and `axes` what the frame calls its rows and columns.
    keys
        For a table that was made from a dict, the key of each row.
    """

    source: str
    headers: list[Any] | None
    columns: list[Column]
    from_file: bool = False
    lines: Ints | None = None
    header_line: int | None = None
    delimiter: str | None = None
    vertices: list[Any] | None = field(default=None, repr=False)
    sides: tuple[list[Any], list[Any]] | None = field(default=None, repr=False)
    indexed: bool = False
    axes: tuple[str, str] | None = None
    keys: list[Any] | None = None

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    @cached_property
    def names(self) -> list[str]:
        """A different name for each column."""
        names: dict[str, None] = {}
        for k, header in enumerate(keys_of(self.headers or [""] * len(self.columns))):
            name = header or f"column {k + 1}"
            while name in names:
                name += f" ({k + 1})"
            names[name] = None
        return list(names)

    @cached_property
    def words(self) -> list[str]:
        """The headers in the form in which they are compared."""
        return fold_all(self.headers or [None] * len(self.columns))

    @cached_property
    def has_weights(self) -> bool:
        """Whether a column has a usual header of weights."""
        return not (WEIGHT | SCORE).isdisjoint(self.words)

    def is_unnamed(self, k: int) -> bool:
        """Tell whether this is a first column without a header, as an index or a matrix's labels are."""
        if k or not self.headers:
            return False
        return is_blank(self.headers[0]) or self.words[0] == "unnamed0"

    def without_total(self, k: int, reading: Reading) -> "Table":
        """Leave out the last row of a file if column `k` calls it the total."""
        last = len(self) - 1
        if not (self.from_file and last > 0 and fold(self.columns[k].cell(last)) in TOTAL):
            return self
        reading.note(f"{self.place(last)} is a total, and is skipped.")
        return self.take(np.arange(last))

    def repeated_headers(self, k: int) -> list[int]:
        """Return the rows that repeat the header, as where two files were joined. Column `k` is tried first."""
        codes, labels = self.coded(k)
        if not self.header_line or self.names[k] not in labels:
            return []
        rows = np.flatnonzero(codes == labels.index(self.names[k]))
        for name, column in zip(self.headers or (), self.columns, strict=True):
            rows = rows[np.array([key(cell or "") == name for cell in column.take(rows).cells()], bool)]
        return rows.tolist()

    def without_headers(self, rows: list[int], reading: Reading) -> "Table":
        if not rows:
            return self
        reading.note(f"{self.source}: the header stands again in row {quoted([*map(self.line, rows)])}.")
        return self.take(np.delete(np.arange(len(self)), rows))

    def named(self, headers: list[Any]) -> "Table":
        return replace(self, headers=headers[: len(self.columns)])

    def extended(self, columns: Mapping[str, Column]) -> "Table":
        own = self.headers or self.names
        return replace(self, headers=[*own, *columns], columns=[*self.columns, *columns.values()])

    def with_column(self, k: int, column: Column) -> "Table":
        return replace(self, columns=[*self.columns[:k], column, *self.columns[k + 1 :]])

    def take(self, rows: Ints) -> "Table":
        lines = rows if self.lines is None else self.lines[rows]
        return replace(self, columns=[column.take(rows) for column in self.columns], lines=lines)

    def line(self, row: int) -> int:
        return int(row if self.lines is None else self.lines[row])

    def place(self, row: int) -> str:
        """Say where a data row is."""
        if self.keys is not None:
            return f"{self.source}[{show(self.keys[self.line(row)])}]"
        if not self.from_file:
            return f"{self.source}, row {self.line(row)} (counting from 0)"
        header = f" (the header is row {self.header_line})" if self.header_line else ""
        return f"{self.source}, row {self.line(row)}{header}"

    def find(self, name: object) -> int | None:
        """Return the column of this name, in any letter case, if there is one."""
        wanted = key(name)
        words = [word or fold(own) for word, own in zip(self.words, self.names, strict=True)]
        for form, forms in ((str, self.names), (str.casefold, map(str.casefold, self.names)), (fold, words)):
            sought = form(wanted)
            found = [k for k, own in enumerate(forms) if own == sought != ""]
            if len(found) > 1:
                names = quoted([self.names[k] for k in found])
                raise InputError(f"{self.source}: {show(name)} could mean {names}. Give the exact header.")
            if found:
                return found[0]
        return None

    def has(self, name: object) -> bool:
        return self.find(name) is not None

    def require(self, name: object, purpose: str) -> int:
        """Return the column that an option names."""
        found = self.find(name)
        if found is None:
            raise InputError(
                f"{self.source} has no column {show(name)} for {purpose}.{suggestion(name, self.names)} "
                f"Its columns are {quoted(self.names, 20)}."
            )
        return found

    @cached_property
    def known_keys(self) -> dict[int, tuple[Ints, list[Any]]]:
        """What `coded` has returned so far."""
        return {}

    def coded(self, k: int) -> tuple[Ints, list[Any]]:
        """Return the `labels` of column `k`, which are found only once."""
        if k not in self.known_keys:
            self.known_keys[k] = self.labels(self.columns[k])
        return self.known_keys[k]

    def labels(self, column: Column) -> tuple[Ints, list[Any]]:
        """Read a column as ids. Return each row's code, -1 where it is empty, and the id of each code."""
        try:
            codes, values = column.distinct()
        except TypeError as error:
            raise InputError(
                f"{self.source}: an id or key must be text, a number or a tuple ({error})."
            ) from None
        if are_clean(values) and "" not in values:
            return codes, values
        if not self.from_file and set(map(type, values)) <= {int, tuple}:
            return codes, values
        cleaned = [None if is_blank(x) else (key(x) or None) if self.from_file else x for x in values]
        labels = [label for label in dict.fromkeys(cleaned) if label is not None]
        code = {label: k for k, label in enumerate(labels)}
        return np.array([code.get(label, -1) for label in cleaned], dtype=np.int32)[codes], labels


def check_size(source: str, edges: int = 0, cells: int = 0) -> None:
    """Refuse a problem beyond the stated limits."""
    if edges > MAX_EDGES:
        raise InputError(
            f"{source} has {edges:,} edges; the limit is {MAX_EDGES:,}. "
            "Leave out hopeless pairs, or split the problem."
        )
    if cells > MAX_CELLS:
        raise InputError(
            f"{source} has {cells:,} cells; the limit is {MAX_CELLS:,}. Use fewer edges or scenarios."
        )


def check_declared(source: str, vertices: int, edges: int) -> None:
    """Refuse the sizes that a file announces, before any memory is taken for them."""
    check_size(source, edges=edges)
    if vertices > min(2 * MAX_EDGES, _FREE_VERTICES + _VERTICES_PER_EDGE * edges):
        raise InputError(
            f"{source} announces {vertices:,} vertices for {edges:,} edges. Number its vertices without gaps."
        )
