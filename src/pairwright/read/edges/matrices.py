"""A matrix of weights becomes edges between its rows and its columns."""

from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from pairwright.model.arrays import Bools, Ints
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.edges.cells import moodle_ratings, weight_columns
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.roles import is_row_id
from pairwright.read.edges.vertices import number_together, warn_of_similar_ids, without_loops
from pairwright.read.edges.weights import settle
from pairwright.read.labels import key
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import ArrayColumn, Column, LookupColumn, is_blank
from pairwright.read.table.grid import Grid
from pairwright.read.table.margins import without_margins
from pairwright.read.table.numbers import read_numbers
from pairwright.read.table.scores import with_numbers
from pairwright.read.table.table import Table, check_size
from pairwright.read.wishes.grids import options_of
from pairwright.read.wishes.people import find_people
from pairwright.read.wishes.timestamps import timestamp_column


def edges_of_matrix(table: Table, reading: Reading) -> Edges | None:
    """Return an edge for each cell that holds a weight, or None if the table is no matrix."""
    which = weight_columns(table, reading)
    return None if which is None else edges_of_grid(_grid(table, which, reading), reading)


def _grid(table: Table, which: list[int], reading: Reading) -> Grid:
    """Read the cells of these columns as weights. The other columns name and describe the rows."""
    check_size(table.source, edges=len(table) * len(which))
    labelled = len(which) < len(table.columns)
    options = options_of(table, which) if which[:1] != [1] or not table.is_unnamed(0) else None
    columns = (
        _numbered(table, len(which)) if table.headers is None else options or _column_labels(table, which)
    )
    names = table.axes or (table.names[0] if labelled and _has_name(table) else "row", "column")
    details = {}
    if len(table.columns) - len(which) > 1 or (labelled and 0 in which):
        asked = reading.u if reading.u is not None and table.has(reading.u) else None
        is_form = (
            timestamp_column(table, [k for k in range(len(table.columns)) if k not in set(which)]) is not None
        )
        if table.is_unnamed(0) and asked is None and not is_row_id(table, 0):
            asked = table.names[0]
        people = find_people(table, which, asked, reading)
        name = names[0] if people.name == table.names[0] else people.name
        names = name, "choice" if is_form or options or moodle_ratings(table) else names[1]
        table, rows, details = table.take(people.rows), people.labels, people.details
        if which == moodle_ratings(
            table
        ):  # the words for the ratings, and Moodle's own allocation, say nothing new
            details = {name: cells for name, cells in details.items() if name not in table.names[which[0] :]}
    else:
        rows = _row_labels(table) if labelled else _numbered(table, len(table))
    values = np.ascontiguousarray(read_numbers(with_numbers(table, which, reading), which, reading).T)
    if which == moodle_ratings(table) and (values == 0).any():
        reading.note(f"{table.source}: a rating of 0 rules its pair out, as in Moodle.")
        values[values == 0] = np.inf if reading.minimize else -np.inf
    is_bare = table.headers is None and not table.from_file
    grid = Grid(table.source, rows, columns, values.reshape(-1), from_file=table.from_file, names=names)
    grid = replace(grid, lines=table.lines, labelled=labelled, details=details)
    if labelled and table.headers is not None and values.size:
        grid = _part(grid, *without_margins(values, rows, columns, table.source, reading))
    grid = replace(grid, empty=_none_cells(table, which) if is_bare else np.isnan(grid.values))
    if table.delimiter == " ":
        _look_over_ragged_rows(grid, reading)
    return grid


def _part(grid: Grid, rows: Bools, columns: Bools) -> Grid:
    if rows.all() and columns.all():
        return grid
    return replace(
        grid,
        rows=list(compress(grid.rows, rows)),
        columns=list(compress(grid.columns, columns)),
        values=grid.values.reshape(len(rows), -1)[np.ix_(rows, columns)].reshape(-1),
        lines=None if grid.lines is None else grid.lines[rows],
        details={name: LookupColumn(cells.codes[rows], cells.values) for name, cells in grid.details.items()},
    )


def _look_over_ragged_rows(grid: Grid, reading: Reading) -> None:
    """Between spaces an empty cell does not show, so a short row may have lost any of its cells."""
    filled = ~np.isnan(grid.values).reshape(len(grid.rows), len(grid.columns))
    lengths = filled.sum(1)
    short = np.flatnonzero(~filled[:, -1:].all(1) & (lengths > 0))
    if not len(short) or (np.diff(lengths) == 1).all():  # the lower half of a symmetric matrix is whole
        return
    reading.warn(
        f"{grid.source}, row {short[0] + 1 if grid.lines is None else grid.lines[short[0]]} has "
        f"{counted(lengths[short[0]], 'weight')} for {len(grid.columns)} columns, read as its first ones. "
        "Put each row on one line, and write NA for an empty cell."
    )


def _has_name(table: Table) -> bool:
    return table.headers is not None and not table.is_unnamed(0) and table.words[0] != "column"


def _none_cells(table: Table, which: list[int]) -> Any:
    """In bare Python rows None is an empty cell, and NaN is a fault."""
    return np.array([[cell is None for cell in table.columns[k].cells()] for k in which], bool).T.reshape(-1)


def _numbered(table: Table, size: int) -> list[Any]:
    return [str(k + 1) for k in range(size)] if table.from_file else list(range(size))


def _row_labels(table: Table) -> list[Any]:
    codes, labels = table.coded(0)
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

    settle(values, describe, grid.source, reading)
    warn_of_similar_ids(edges, reading)
    edges = replace(edges, weights=values, origin="a matrix").with_details(grid.details)
    if edges.left is not None:
        return edges
    edges = without_loops(edges.where(~np.isnan(values)), reading)
    return edges if grid.one_set else _one_triangle(edges)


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
