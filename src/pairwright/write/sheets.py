"""An answer as CSV or Parquet. The user's text stays text: no cell becomes a formula."""

import re
from collections.abc import Iterable
from functools import cache, partial
from io import BytesIO
from numbers import Number
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pairwright.model.errors import InputError
from pairwright.record import tables
from pairwright.record.frames import frame
from pairwright.record.record import Record
from pairwright.saved.formulas import guarded
from pairwright.saved.values import number

if TYPE_CHECKING:
    import polars as pl

_NEEDS_CARE = re.compile(r'[,;"\t\r\n=@+-]')
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


def write_csv(path: Path, record: Record) -> None:
    columns = (
        [_csv_cell(name, place == 0), *_csv_cells(values, place == 0)]
        for place, (name, values) in enumerate(tables.pairs(record).items())
    )
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.writelines(",".join(row) + "\r\n" for row in zip(*columns, strict=True))


def _csv_cells(values: list[Any], opens_line: bool) -> Iterable[str]:
    """Look at a column as a whole first, which is several times faster."""
    kinds = set(map(type, values))
    if kinds == {int} or (kinds == {str} and not _NEEDS_CARE.search("".join(values))):
        return map(str, values)
    spell = partial(_csv_cell, opens_line=opens_line)
    return map(cache(spell) if kinds in ({str}, {float}) else spell, values)


def _csv_cell(value: Any, opens_line: bool) -> str:
    """The csv module would not quote a semicolon or a tab."""
    value = number(value) if isinstance(value, float) else value
    if value is None or isinstance(value, Number):
        return "" if value is None else str(value)
    text = guarded(str(value), opens_line=opens_line)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_parquet(path: Path, record: Record) -> None:
    path.write_bytes(parquet_bytes(frame(tables.pairs(record))))


def parquet_bytes(table: "pl.DataFrame") -> bytes:
    """Polars would hide a full disk in an error of its own, so it is not given the file."""
    from polars.exceptions import PolarsError

    content = BytesIO()
    try:
        table.write_parquet(content)
    except PolarsError as error:
        raise InputError(f"Parquet cannot hold these columns: {error}. Write a .csv file instead.") from None
    return content.getvalue()
