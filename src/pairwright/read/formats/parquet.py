"""Parquet files."""

import io
import json
from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.read.formats.unpack import damaged, interruptibly, reserve
from pairwright.read.table.columns import ArrayColumn, from_series
from pairwright.read.table.headers import fold_all
from pairwright.read.table.table import Table, check_size

_BYTES_PER_CELL = 16


def read_parquet(data: bytes, source: str, role: str) -> Table:
    import polars as pl

    try:
        scan = pl.scan_parquet(io.BytesIO(data))
        names = interruptibly(scan.collect_schema).names()
        rows = scan.select(pl.len()).collect().item()
        is_edges = role == "edges" and "scenario" not in fold_all(names)
        check_size(source, edges=rows if is_edges else 0, cells=rows * max(1, len(names) - 3))
        reserve(_BYTES_PER_CELL * rows * len(names))
        frame = interruptibly(scan.collect)
        about = pl.read_parquet_metadata(io.BytesIO(data)).get("pandas")
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise damaged(source, "Parquet file", error) from None
    lines = np.arange(1, rows + 1, dtype=np.int32)
    table = Table(source, frame.columns, [from_series(series) for series in frame.get_columns()], True, lines)
    try:
        return _with_index(table, json.loads(about) if about else {"index_columns": ["__index_level_0__"]})
    except (ValueError, KeyError, TypeError, AttributeError):  # what pandas left is missing, or out of date
        return table


def _with_index(table: Table, about: dict[str, Any]) -> Table:
    """Put first the row labels that pandas stores last, as they stand in its frame."""
    columns, index = dict(zip(table.headers or (), table.columns, strict=True)), []
    for level in about["index_columns"]:
        if isinstance(level, str):
            index.append(("" if level.startswith("__index_level_") else level, columns.pop(level)))
        elif level["name"] is not None:
            index.append((level["name"], ArrayColumn(level["start"] + level["step"] * np.arange(len(table)))))
    names = [name for name, _ in index]
    across = about["column_indexes"][0]["name"] if about.get("column_indexes") else None
    return replace(
        table,
        headers=[*(["u", "v"] if names == ["", ""] else names), *columns],
        columns=[*(column for _, column in index), *columns.values()],
        indexed=len(index) == 1,
        axes=(names[0] or "row", str(across)) if across and len(index) == 1 else None,
    )
