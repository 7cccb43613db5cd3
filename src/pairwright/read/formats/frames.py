"""The data frames of pandas, Polars and Arrow."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.read.table.columns import ArrayColumn, Column, from_series, objects
from pairwright.read.table.grid import TOO_WIDE
from pairwright.read.table.table import Table


def from_pandas(frame: Any, source: str, as_matrix: bool | None) -> Table:
    """Read a frame or series. An index that says more than the row's position becomes the first columns."""
    is_series = frame.ndim == 1
    if is_series:
        frame = frame.to_frame("value" if frame.name is None else frame.name)
    index = frame.index
    columns = _from_pandas_columns(frame)
    table = Table(source, list(frame.columns), columns)
    if (
        index.names == [None]
        and index.dtype.kind in "iu"
        and not (is_series or as_matrix or frame.columns.name)
    ):
        if frame.columns.dtype.kind not in "iu":
            return table
        is_uniform = all(column.typed for column in columns) and frame.dtypes.nunique() == 1
        if list(frame.columns) == list(range(len(columns))):
            if as_matrix is None and is_uniform and len(columns) < TOO_WIDE:
                raise InputError(
                    f"{source}: the frame has {len(columns)} unnamed columns of numbers. Pass matrix=True if each "
                    "cell is a weight, or matrix=False if each row is an edge."
                )
            if as_matrix is False or not is_uniform:
                return replace(table, headers=None)
    levels = [_from_pandas_column(index.get_level_values(k)) for k in range(index.nlevels)]
    names = ["" if name is None else name for name in index.names]
    if names == ["", ""]:
        names = ["u", "v"]
    axes = (str(names[0] or "row"), str(frame.columns.name)) if frame.columns.name else None
    return Table(source, [*names, *frame.columns], levels + columns, indexed=index.nlevels == 1, axes=axes)


def _from_pandas_columns(frame: Any) -> list[Column]:
    """Copy all columns of one type of number at once: a series for each would cost more than its cells."""
    places = defaultdict(list)
    for k, kind in enumerate(frame.dtypes.tolist()):
        places[kind if isinstance(kind, np.dtype) and kind.kind in "biuf" else None].append(k)
    columns = {k: _from_pandas_column(frame.iloc[:, k]) for k in places.pop(None, ())}
    for own in places.values():
        block = np.array(frame.iloc[:, own].to_numpy().T, order="C")
        columns.update(zip(own, map(ArrayColumn, block), strict=True))
    return [columns[k] for k in range(len(columns))]


def _from_pandas_column(series: Any) -> Column:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf":
        return ArrayColumn(series.to_numpy(copy=True))
    cells = np.array(series.astype(object), dtype=object)
    cells[np.asarray(series.isna())] = None
    return ArrayColumn(cells)


def from_frame(thing: Any, source: str) -> Table:
    import polars as pl

    try:
        frame = thing.collect() if isinstance(thing, pl.LazyFrame) else pl.DataFrame(thing)
    except (pl.exceptions.PolarsError, TypeError, ValueError) as error:
        raise InputError(f"{source} cannot be read as a table: {error}") from None
    if not frame.columns:
        return Table(source, None, [objects([]), objects([])])
    return Table(source, frame.columns, [from_series(series) for series in frame])
