"""Columns as the caller's own type of table."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from pairwright.record.pairs import Columns

if TYPE_CHECKING:
    import polars as pl


def table_like(library: str | None, columns: Mapping[str, Sequence[Any]], types: Mapping[str, Any]) -> Any:
    """Return these columns as a table of the given library, or else as a list of rows.

    A column has its type in `types`, unless that does not hold its values.
    """
    lists = {
        name: cells.tolist() if isinstance(cells, np.ndarray) else list(cells)
        for name, cells in columns.items()
    }
    if library is None or library not in _BUILDERS:
        return list(zip(*lists.values(), strict=True))
    module, build = import_module(library), _BUILDERS[library]
    typed = {}
    for name, values in lists.items():
        try:
            typed[name] = build(module, values, types.get(name))
        except _errors(library):
            typed[name] = build(module, values, None)
    return module.table(typed) if library == "pyarrow" else module.DataFrame(typed)


def column_types(library: str | None, table: Any) -> dict[str, Any]:
    """Return the type of each column of the caller's table, those of its index too."""
    if library == "pandas" and hasattr(table, "iloc"):
        levels = {name: table.index.get_level_values(k).dtype for k, name in enumerate(table.index.names)}
        return {
            str(name): kind
            for name, kind in (levels | (table.dtypes.to_dict() if table.ndim > 1 else {})).items()
        }
    if library == "polars" and hasattr(table, "collect_schema"):
        return dict(table.collect_schema())
    return {field.name: field.type for field in getattr(table, "schema", ())} if library == "pyarrow" else {}


def _pandas_column(pandas: Any, values: list[Any], kind: Any) -> Any:
    if kind is None:
        return pandas.Series(values)
    categories = getattr(kind, "categories", None)
    if categories is not None and not set(values) - {None} <= set(categories):
        raise ValueError("a value is none of the categories")
    return pandas.Series(values, dtype=kind)


def _polars_column(polars: Any, values: list[Any], kind: Any) -> Any:
    column = _series(values)
    return (
        column
        if kind is None or (column.dtype.is_float() != kind.is_float() and len(column))
        else column.cast(kind)
    )


def _arrow_column(arrow: Any, values: list[Any], kind: Any) -> Any:
    is_time = any(isinstance(value, np.datetime64) for value in values)  # which is in UTC, but has no zone
    return arrow.array(values).cast(kind) if is_time and kind is not None else arrow.array(values, kind)


_BUILDERS = {"pandas": _pandas_column, "polars": _polars_column, "pyarrow": _arrow_column}


def _errors(library: str) -> tuple[type[Exception], ...]:
    own = [import_module("polars").exceptions.PolarsError] if library == "polars" else []
    return TypeError, ValueError, OverflowError, NotImplementedError, *own


def frame(columns: Columns) -> "pl.DataFrame":
    """Return a Polars frame. A column of mixed or unusual types becomes text."""
    import polars as pl

    return pl.DataFrame({str(name): _series(values) for name, values in columns.items()})


def _series(values: list[Any]) -> "pl.Series":
    import polars as pl

    kinds = set(map(type, values)) - {type(None)}
    if kinds == {int, float}:
        return pl.Series(values, dtype=pl.Float64)
    if kinds in ({np.datetime64}, {np.timedelta64}):
        kind = next(value.dtype for value in values if value is not None)
        return pl.Series(np.array(["NaT" if value is None else value for value in values], kind))
    if len(kinds) <= 1 and tuple not in kinds:
        with suppress(TypeError, OverflowError):
            is_huge = kinds == {int} and max(value or 0 for value in values) >= 2**63
            column = pl.Series(values, dtype=pl.UInt64 if is_huge else None)
            if column.dtype != pl.Object:
                return column
    return pl.Series([None if value is None else str(value) for value in values], dtype=pl.String)
