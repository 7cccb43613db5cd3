"""The caller's own objects: data frames, graphs, arrays, tuples and dicts. None of them is changed."""

import struct
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from operator import itemgetter
from typing import Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.read.formats.frames import from_frame, from_pandas
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import ArrayColumn, Column, objects
from pairwright.read.table.grid import TOO_WIDE, Grid
from pairwright.read.table.table import Table, check_size


def library_of(thing: object) -> str | None:
    """Return the known library that an object's class comes from, without importing any."""
    roots = {cls.__module__.partition(".")[0] for cls in type(thing).__mro__}
    return next(
        (name for name in ("pandas", "polars", "pyarrow", "networkx", "scipy") if name in roots), None
    )


def read_object(thing: Any, source: str, reading: Reading, as_matrix: bool | None) -> Table | Grid:
    """Read any supported object. `as_matrix` says whether bare rows of numbers are a matrix, if known."""
    library = library_of(thing)
    if library == "networkx":
        return _from_graph(thing, source, reading)
    if library == "scipy" and hasattr(thing, "tocoo"):
        return _from_sparse(thing, source)
    if library == "pandas" and hasattr(thing, "iloc"):
        return from_pandas(thing, source, as_matrix)
    if library in ("polars", "pyarrow") or hasattr(thing, "__arrow_c_stream__"):
        return from_frame(thing, source)
    if isinstance(thing, np.ndarray):
        return _from_array(thing, source, reading, as_matrix)
    if isinstance(thing, Mapping):
        table = _from_mapping(thing, source)
        if table.headers is None and reading.bipartite is None and _number_both_ends(table):
            reading.warn(
                f"{source}: both ends are numbered from the same start, and are read as one set of ids. "
                "Pass bipartite=True if they are rows and columns, or else general=True."
            )
        return table
    if not isinstance(thing, Iterable):
        raise _unsupported(thing, source)
    rows = list(thing)
    if as_matrix is not False and (array := _bare_matrix(rows, as_matrix)) is not None:
        return _from_array(array, source, reading, True)
    table = _from_rows(rows, source)
    is_grid = len(rows) > 1 and all(isinstance(row, list) for row in rows)
    if as_matrix is None and is_grid and all(isinstance(cell, Real) for cell in rows[0]):
        reading.warn(
            f"{source}: each inner list is read as one edge. Pass matrix=True for a matrix, or else matrix=False."
        )
    return table


def _number_both_ends(table: Table) -> bool:
    ends = table.columns[:2]
    starts = {column.floats().min() if column.typed else None for column in ends}
    return len(ends) == 2 and starts in ({0}, {1})


def _bare_matrix(rows: list[Any], as_matrix: bool | None) -> Any:
    """Return lists of plain numbers as an array, if they are called a matrix or are too long to be edges."""
    if not rows or not all(type(row) is list and len(row) == len(rows[0]) for row in rows):
        return None
    if not (as_matrix or len(rows[0]) >= TOO_WIDE) or {*map(type, rows[0])} - {int, float}:
        return None
    cells = np.empty((len(rows), len(rows[0])))
    try:
        layout = struct.Struct(f"{len(rows[0])}d")  # unlike NumPy, it refuses None and text
        for target, row in zip(cells, rows, strict=True):
            layout.pack_into(target.data, 0, *row)
    except (struct.error, OverflowError):
        return None
    return cells


def _unsupported(thing: object, source: str) -> InputError:
    return InputError(
        f"{source}: {type(thing).__name__} is not a table. Pass a path, a pandas, Polars or Arrow table, "
        "a NetworkX graph, a matrix, or tuples."
    )


def _is_sequence(thing: object) -> bool:
    if isinstance(thing, np.ndarray):
        return thing.ndim > 0
    return isinstance(thing, Sequence) and not isinstance(thing, str | bytes)


def _from_rows(rows: list[Any], source: str) -> Table:
    if not rows:
        return Table(source, None, [objects([]), objects([])])
    first = rows[0]
    if isinstance(first, Mapping) and all(isinstance(row, Mapping) for row in rows):
        return Table(source, *_attributes(rows))
    if not set(map(type, rows)) <= {tuple, list}:
        for k, row in enumerate(rows):
            if not _is_sequence(row):
                raise InputError(
                    f"{source}, row {k} (counting from 0): {show(row)} is not a tuple of values."
                )
    lengths = set(map(len, rows))
    if len(lengths) > 1:  # what a short row leaves out is empty
        rows = [(*row, *[None] * (max(lengths) - len(row))) for row in rows]
    columns = [_column(list(map(itemgetter(k), rows))) for k in range(max(lengths))]
    if lengths == {3} and all(isinstance(row[2], Mapping) for row in rows):  # as from G.edges(data=True)
        names, more = _attributes([row[2] for row in rows])
        return Table(source, ["u", "v", *names], columns[:2] + more)
    return Table(
        source, list(first._fields) if hasattr(first, "_fields") and len(lengths) == 1 else None, columns
    )


def _column(cells: list[Any]) -> Column:
    """Return a column of these values, stored as numbers if that changes none of them."""
    kinds = set(map(type, cells))
    if kinds == {float} or kinds == {int}:
        with suppress(OverflowError):
            return ArrayColumn(np.fromiter(cells, np.float64 if float in kinds else np.int64, len(cells)))
    return objects(cells)


def _attributes(records: list[Mapping[Any, Any]]) -> tuple[list[Any], list[Column]]:
    names: dict[Any, Any] = {}
    for record in records:
        names.update(record)
    return list(names), [_column([record.get(name) for record in records]) for name in names]


def _from_mapping(mapping: Mapping[Any, Any], source: str) -> Table:
    """Read `{(u, v): weight}`, `{u: {v: weight}}` or `{header: cells}`."""
    if all(isinstance(pair, tuple) for pair in mapping):
        rows = [(*pair, *(rest if isinstance(rest, tuple) else [rest])) for pair, rest in mapping.items()]
        return _from_rows(rows, source)
    if all(isinstance(inner, Mapping) for inner in mapping.values()):
        table = _from_rows([(u, v, x) for u, inner in mapping.items() for v, x in inner.items()], source)
        return table.named(["row", "column", *(table.headers or ["", "", "weight"])[2:]])
    if not is_columns(mapping):
        raise InputError(f"{source}: a dict must map headers to columns, or pairs (u, v) to weights.")
    columns: list[Column] = [
        ArrayColumn(cells.copy())
        if isinstance(cells, np.ndarray) and cells.ndim == 1
        else objects(list(cells))
        for cells in mapping.values()
    ]
    if len(set(map(len, columns))) > 1:
        raise InputError(f"{source}: the columns have different lengths. Give each a value for every row.")
    return Table(source, list(mapping), columns)


def is_columns(mapping: Mapping[Any, Any]) -> bool:
    """Tell whether a dict maps headers to columns."""
    return all(_is_sequence(cells) or library_of(cells) for cells in mapping.values())


def spread_scenarios(table: Table) -> Table:
    """Make a column of each scenario in rows such as `(u, v, now, [first, second][, color])`.

    A dict in place of the list gives the table headers.
    """
    for k in range(2, min(len(table.columns), 4) if len(table) else 0):
        if _is_sequence(cell := table.columns[k].cell(0)) or isinstance(cell, Mapping):
            inner = _from_rows(table.columns[k].cells(), table.source)
            columns = table.columns[:k] + inner.columns + table.columns[k + 1 :]
            names = inner.headers and [*["u", "v", "now"][:k], *inner.headers, "color"][: len(columns)]
            return replace(
                table, headers=names if len(names or ()) == len(columns) else None, columns=columns
            )
    return table


def stacked(thing: Any, reading: Reading) -> Any:
    """Turn a matrix for each stage, in a dict or in three dimensions, into columns with a row for each cell."""
    if isinstance(thing, np.ndarray) and thing.ndim == 3:
        thing = {f"s{k}" if k else "now": matrix for k, matrix in enumerate(thing)}
    if not isinstance(thing, Mapping) or {getattr(part, "ndim", 0) for part in thing.values()} != {2}:
        return thing
    shapes = {part.shape for part in thing.values()}
    if len(shapes) > 1 or not all(isinstance(part, np.ndarray) for part in thing.values()):
        raise InputError("edges: give NumPy matrices of one shape, or a table with a column for each stage.")
    if reading.bipartite is False:
        raise InputError("edges: a matrix for each stage is bipartite. For one set of ids, give a table.")
    height, width = shapes.pop()
    check_size("edges", edges=height * width, cells=height * width * (len(thing) - 1))
    reading.bipartite = True
    rows, columns = np.indices((height, width)).reshape(2, -1)
    cells = {name: np.where(getattr(part, "mask", False), np.nan, part) for name, part in thing.items()}
    return {"row": rows, "column": columns, **{name: np.ravel(part) for name, part in cells.items()}}


def _from_graph(graph: Any, source: str, reading: Reading) -> Table:
    if not hasattr(graph, "is_directed"):  # a view of its edges
        return _from_rows(list(graph), source)
    if graph.is_directed():
        raise InputError(
            f"{source}: the graph is directed, but a pair has no direction. "
            "Pass graph.to_undirected(), or networkx.MultiGraph(graph.edges(data=True)) to keep every arc."
        )
    edges = list(graph.edges(data=True))
    ends: list[Column] = [_column([edge[k] for edge in edges]) for k in (0, 1)]
    names, more = _attributes([edge[2] for edge in edges])
    return Table(source, ["u", "v", *names], ends + more, vertices=list(graph))


def _from_sparse(matrix: Any, source: str) -> Grid:
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"{source}: a sparse matrix needs two dimensions and real numbers.")
    check_size(source, edges=matrix.nnz)
    if sum(matrix.shape) >= 2**28:
        raise InputError(f"{source} has {sum(matrix.shape):,} rows and columns. Leave out the empty ones.")
    entries = matrix.tocoo(copy=False)
    rows, columns = (list(range(size)) for size in matrix.shape)
    return Grid(source, rows, columns, entries.data.astype(np.float64), (entries.row, entries.col))


def _from_array(array: Any, source: str, reading: Reading, as_matrix: bool | None) -> Table | Grid:
    if array.dtype.names and array.ndim == 1:
        return _from_mapping({name: array[name] for name in array.dtype.names}, source)
    if array.ndim != 2 or array.dtype.kind not in "biufOU":
        raise InputError(
            f"{source}: the array has shape {array.shape} and type {array.dtype}. "
            "Give it two dimensions and real numbers."
        )
    mask = getattr(array, "mask", None)
    empty = None if mask is None or not mask.any() else np.asarray(mask)
    array = np.asarray(array)
    if array.dtype.kind in "OU" or as_matrix is False:
        check_size(source, edges=len(array))
        cells = array if empty is None else np.where(empty, np.array(None), array)
        columns: list[Column] = [ArrayColumn(column.copy()) for column in cells.T]
        if array.dtype.kind == "f" and not as_matrix:  # one type for all columns turns whole ids into floats
            columns[:2] = [_whole(column) for column in columns[:2]]
        return Table(source, None, columns)
    check_size(source, edges=array.size)
    if as_matrix is None and array.shape[1] in (2, 3) and len(array) > 3 and (array[:, :2] % 1 == 0).all():
        reading.warn(f"{source}: the array is read as a matrix. If each row is an edge, pass matrix=False.")
    rows, labels = (list(range(size)) for size in array.shape)
    values = array.astype(np.float64, order="C").ravel()
    if array.dtype.kind == "b":  # an adjacency matrix
        empty = ~array if empty is None else empty | ~array
    return Grid(source, rows, labels, values, empty=None if empty is None else empty.ravel())


def _whole(column: Column) -> Column:
    values = column.floats()
    whole = (np.abs(values) < 2**53).all() and (values == np.floor(values)).all()
    return ArrayColumn(values.astype(np.int64)) if whole else column
