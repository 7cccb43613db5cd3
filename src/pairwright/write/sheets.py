"""An answer as CSV, Parquet or a workbook. The user's text stays text: no cell becomes a formula."""

import re
from functools import partial
from io import BytesIO
from numbers import Number
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pairwright.model.errors import InputError
from pairwright.record import tables
from pairwright.record.frames import frame
from pairwright.record.record import Columns, Record
from pairwright.saved.formulas import guarded
from pairwright.saved.values import number, plain

if TYPE_CHECKING:
    import polars as pl

_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')
_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767


def write_csv(path: Path, record: Record) -> None:
    columns = (
        map(partial(_csv_cell, opens_line=place == 0), [name, *values])
        for place, (name, values) in enumerate(tables.pairs(record).items())
    )
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.writelines(",".join(row) + "\r\n" for row in zip(*columns, strict=True))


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


def write_xlsx(path: Path, record: Record) -> None:
    from xlsxwriter import Workbook

    sheets = {"pairs": tables.pairs(record)}
    if record.kind != "two-stage-tree":
        sheets |= {"quotas": tables.quotas(record), "unmatched": tables.unmatched(record)}
    if record.is_plan:
        sheets["scenarios"] = tables.scenarios(record)
    sheets["summary"] = _summary(record)

    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, columns in sheets.items():
            _fill(book.add_worksheet(name), columns, bold)
    path.write_bytes(content.getvalue())


def _summary(record: Record) -> Columns:
    answer = record.answer
    rows = {
        "status": answer.status.value,
        "sense": "min" if record.minimize else "max",
        "value": answer.value,
        "bound": answer.bound,
        "gap": answer.gap,
        "method": answer.method,
        "seconds": round(answer.seconds, 3),
        "guarantee": answer.guarantee and answer.guarantee.text,
        "conflict": answer.conflict and answer.conflict.message,
    }
    for name, figure in (answer.figures or {}).items():
        rows[name if figure.kind == "exact" else f"{name} ({figure.kind})"] = figure.value
    rows = {name: value for name, value in rows.items() if value is not None}
    return {"item": list(rows), "value": list(rows.values())}


def _fill(sheet: Any, columns: Columns, bold: Any) -> None:
    for column, (name, values) in enumerate(columns.items()):
        if len(values) >= _SHEET_ROWS:
            raise InputError(
                f"The sheet {sheet.name} would have {len(values):,} rows, more than Excel holds. "
                "Write a .csv or .parquet file instead."
            )
        sheet.write_string(0, column, str(name), bold)
        width = max(len(str(value)) for value in (name, *values[:200]))
        sheet.set_column(column, column, min(width, 60) + 3)
        for row, value in enumerate(map(plain, values), 1):
            # Excel keeps 15 digits, so a longer id goes in as text.
            if type(value) in (float, bool) or (type(value) is int and abs(value) < 10**15):
                sheet.write(row, column, value)
            elif value is not None:
                if len(text := str(value)) > _CELL_CHARACTERS:
                    raise InputError(
                        f'A cell of "{name}" is longer than Excel holds. Write a .csv file instead.'
                    )
                sheet.write_string(row, column, text)
    sheet.freeze_panes(1, 0)
