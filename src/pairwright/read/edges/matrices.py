"""A matrix of weights becomes edges between its rows and its columns."""

from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.vertices import number_together, warn_of_similar_ids, without_loops
from pairwright.read.edges.weights import settle
from pairwright.read.labels import key
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import ArrayColumn, Column, LookupColumn, is_blank
from pairwright.read.table.grid import TOO_WIDE, Grid
from pairwright.read.table.numbers import numeric_share, read_numbers
from pairwright.read.table.table import Table, check_size


def is_matrix(table: Table, reading: Reading) -> bool:
    """Tell whether each cell of a table is a weight, as opposed to each row an edge."""
    if reading.matrix is not None:
        return reading.matrix
    if table.headers is None:
        if len(table.columns) >= TOO_WIDE and _numbers(table.columns[1:]):
            raise InputError(
                f"{table.source} has {len(table.columns)} columns of numbers and no header. Use {option('matrix')} "
                "if each cell is a weight, or --no-matrix (matrix=False) if each row is an edge."
            )
        return False
    if table.axes:
        return _numbers(table.columns[1:])
    has_corner = len(table.columns) > 1 and table.is_unnamed(0)
    if not has_corner or _names_edges(table, reading) or not _numbers(table.columns[1:]):
        return False
    if len(table.columns) <= TOO_WIDE and numeric_share(table.columns[0]):
        reading.warn(
            f"{table.source} is read as a matrix, with a weight in each cell. "
            "If each row is an edge, use --no-matrix (matrix=False)."
        )
    return True


def _numbers(columns: list[Column]) -> bool:
    """Tell whether these columns hold numbers. A stray word among them is an error that is reported later."""
    shares = [numeric_share(column) for column in columns[:20]]
    return 0 not in shares[:2] and 2 * shares.count(0) < len(shares)


def _names_edges(table: Table, reading: Reading) -> bool:
    """Tell whether the headers after an unnamed first column are those of an edge list."""
    if any(name is not None and table.find(name) for name in (reading.u, reading.v, reading.weight)):
        return True
    words = table.words[1:]
    if len(words) < 2:
        return bool(headers.known_count(words))
    if tuple(words[:2]) in headers.END_PAIRS and (len(words) == 2 or words[2] != "w"):
        return True
    if numeric_share(table.columns[0]) == 0:  # the rows have names, not numbers
        return "weight" in words[2:]
    series = len(words) > 2 and headers.shared_noun(words[0], words[1]) == words[2].rstrip("3c")
    if series or words[:3] in (["a", "b", "c"], ["x", "y", "z"]):
        return False
    is_pair = words[2:] == ["w"]
    nouns = headers.END_NOUNS.intersection(word.removesuffix("id") for word in words[:2])
    return bool(headers.known_count(words[:8]) or nouns or is_pair or headers.surely_ends(words[0], words[1]))


def grid_of(table: Table, reading: Reading) -> Grid:
    """Read a table's cells as weights. Its first column names the rows, unless it has no header at all."""
    labelled = table.headers is not None or (bool(len(table)) and numeric_share(table.columns[0]) == 0)
    if table.headers is not None and not table.from_file and not table.indexed:
        labelled = table.is_unnamed(0) or any(numeric_share(column) == 0 for column in table.columns[:1])
    which = list(range(labelled, len(table.columns)))
    if labelled and table.from_file and table.headers is not None:
        table, which = table.without_total(0, reading), _weight_columns(table, reading)
    check_size(table.source, edges=len(table) * len(which))
    rows = _row_labels(table) if labelled else _numbered(table, len(table))
    columns = _numbered(table, len(which)) if table.headers is None else _column_labels(table, which)
    values = np.ascontiguousarray(read_numbers(table, which, reading).T).reshape(-1)
    return Grid(
        table.source,
        rows,
        columns,
        values,
        empty=np.isnan(values) if table.headers is not None or table.from_file else _none_cells(table, which),
        from_file=table.from_file,
        names=table.axes or (table.names[0] if labelled and _has_name(table) else "row", "column"),
        lines=table.lines,
        labelled=labelled,
    )


def _has_name(table: Table) -> bool:
    return table.headers is not None and not table.is_unnamed(0) and table.words[0] != "column"


def _none_cells(table: Table, which: list[int]) -> Any:
    """In bare Python rows None is an empty cell, and NaN is a fault."""
    return np.array([[cell is None for cell in table.columns[k].cells()] for k in which], bool).T.reshape(-1)


def _numbered(table: Table, size: int) -> list[Any]:
    return [str(k + 1) for k in range(size)] if table.from_file else list(range(size))


def _weight_columns(table: Table, reading: Reading) -> list[int]:
    """Return the columns after the labels, without a last one of totals or remarks."""
    which = list(range(1, len(table.columns)))
    while which and table.words[which[-1]] in headers.TOTAL | headers.REMARK:
        reading.note(f"{table.source}: the column {show(table.names[which.pop()])} is skipped.")
    return which


def _row_labels(table: Table) -> list[Any]:
    codes, labels = table.labels(table.columns[0])
    wrong = np.flatnonzero(codes != np.arange(len(table)))
    if len(wrong) and codes[wrong[0]] < 0:
        raise InputError(f"{table.place(wrong[0])}: this row of the matrix has no label. Give it one.")
    if len(wrong):
        code = codes[wrong[0]]
        raise InputError(
            f"{table.place(wrong[0])}: the label {show(labels[code])} is also that of row {table.line(code)}. "
            "Give each row of a matrix its own label. If each row is an edge, use --no-matrix (matrix=False)."
        )
    return labels


def _column_labels(table: Table, which: list[int]) -> list[Any]:
    places: dict[Any, int] = {}
    for k in which:
        header = (table.headers or [])[k]
        label = key(header) if table.from_file else header
        if is_blank(label) or places.setdefault(label, k) != k:
            cause = "no label" if is_blank(label) else f"the label {show(label)} of an earlier column"
            raise InputError(f"{table.source}: column {k + 1} of the matrix has {cause}. Give it its own.")
    return list(places)


def edges_of_grid(grid: Grid, reading: Reading) -> Edges:
    """Return an edge for each cell that holds a weight. Its index counts the cells row by row."""
    height, width = len(grid.rows), len(grid.columns)
    if grid.at is None:
        u = np.repeat(np.arange(height, dtype=np.int32), width)
        v = np.tile(np.arange(height, height + width, dtype=np.int32), height)
    else:
        u, v = grid.at[0].astype(np.int32), grid.at[1].astype(np.int32) + height
    values, index = grid.values, None
    if grid.empty is not None and grid.empty.any():
        meaning = "0" if reading.missing == "zero" else "no edge"
        reading.note(f"{grid.source}: {counted(int(grid.empty.sum()), 'empty cell')} read as {meaning}.")
        if reading.missing == "zero":
            values[grid.empty] = 0
        else:
            index = np.flatnonzero(~grid.empty)
            u, v, values = u[index], v[index], values[index]
    edges = _edges(grid, u, v, ArrayColumn(values), index, reading)
    if edges.left is None:
        values[edges.u == edges.v] = 0  # whatever the diagonal holds is skipped

    def describe(k: int) -> str:
        line = "" if grid.lines is None else f", row {grid.lines[u[k]]}"
        return f"{grid.source}{line}: the weight of {edges.pair(k)}"

    all_plain = settle(values, describe, grid.source, reading)
    warn_of_similar_ids(edges, reading)
    edges = without_loops(edges if all_plain else edges.where(~np.isnan(values)), reading)
    return edges if edges.left is not None or grid.one_set else _one_triangle(edges)


def _edges(grid: Grid, u: Ints, v: Ints, weights: Column, index: Ints | None, reading: Reading) -> Edges:
    """`u` and `v` count the rows first and then the columns. The options of those names rename the sides."""
    rows, labels = grid.rows, grid.rows + grid.columns
    given = (reading.u, reading.v)
    names = [own if name is None else str(name) for own, name in zip(grid.names, given, strict=True)]
    cells: list[Column] = [LookupColumn(u, labels), LookupColumn(v, labels), weights]
    table = Table(grid.source, [*names, "weight"], cells, grid.from_file)
    if grid.one_set or reading.bipartite is False:
        labels, (places,) = number_together(rows, labels)
        return Edges(table, (0, 1), labels, u, places[v], None, 3, index, from_matrix=True)
    if reading.bipartite is None and grid.labelled and len(rows) > 1 and set(rows) == set(grid.columns):
        reading.note(
            f"{grid.source}: the rows and the columns have the same labels, but are two separate sets. "
            "To pair the members of one set, use --general (bipartite=False)."
        )
    return Edges(table, (0, 1), labels, u, v, len(rows), 3, index, from_matrix=True)


def _one_triangle(edges: Edges) -> Edges:
    """Of two cells that mirror each other, keep the first. They must agree."""
    n, weights = len(edges.labels), edges.table.columns[2].floats()
    forth, back = edges.u.astype(np.int64) * n + edges.v, edges.v.astype(np.int64) * n + edges.u
    order = np.argsort(forth, kind="stable")
    mirror = order[np.minimum(np.searchsorted(forth, back, sorter=order), len(order) - 1)]
    mirrored = forth[mirror] == back
    uneven = np.flatnonzero(mirrored & ~np.isclose(weights, weights[mirror], rtol=1e-12, atol=0))
    if len(uneven):
        a, b = uneven[0], mirror[uneven[0]]
        raise InputError(
            f"{edges.table.source}: {edges.pair(a)} weighs {weights[a]:.15g}, but {edges.pair(b)} weighs "
            f"{weights[b]:.15g}, and a pair has no direction. Make the matrix symmetric, or fill in one half."
        )
    return edges.where(~mirrored | (edges.u < edges.v))
