"""Columns as the caller's own type of table."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pairwright.record.pairs import Columns

if TYPE_CHECKING:
    import polars as pl


def table_like(library: str | None, columns: Mapping[str, Sequence[Any]]) -> Any:
    """Return these columns as a table of the given library, or else as a list of rows."""
    lists = {
        name: cells.tolist() if isinstance(cells, np.ndarray) else cells for name, cells in columns.items()
    }
    if library not in ("pandas", "polars", "pyarrow"):
        return list(zip(*lists.values(), strict=True))
    if library == "polars":
        return frame({name: list(cells) for name, cells in lists.items()})
    import narwhals

    return narwhals.from_dict(lists, backend="pandas" if library == "pandas" else "pyarrow").to_native()


def frame(columns: Columns) -> "pl.DataFrame":
    """Return a Polars frame. A column of mixed or unusual types becomes text."""
    import polars as pl

    def series(name: str, values: list[Any]) -> pl.Series:
        kinds = set(map(type, values)) - {type(None)}
        if kinds == {int, float}:
            return pl.Series(name, values, pl.Float64)
        if len(kinds) <= 1 and tuple not in kinds:
            try:
                column = pl.Series(name, values)
                if column.dtype != pl.Object:
                    return column
            except (TypeError, OverflowError):
                pass
        return pl.Series(name, [None if value is None else str(value) for value in values], pl.String)

    return pl.DataFrame([series(str(name), values) for name, values in columns.items()])
