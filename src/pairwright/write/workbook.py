"""An answer as a workbook, with a sheet for each section of the report. No cell becomes a formula."""

from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from pairwright.model.errors import InputError
from pairwright.record import tables
from pairwright.record.pairs import Columns
from pairwright.record.record import Record
from pairwright.report.section import Section
from pairwright.report.sections import sections
from pairwright.report.text import Number, safe
from pairwright.saved.values import plain

# Excel's limits. It keeps 15 digits, so a longer id goes in as text.
_SHEET_ROWS, _CELL_CHARACTERS, _EXACT_BELOW = 1_048_576, 32_767, 10**15
# A column is as wide as its first rows need, up to this many characters. Longer text wraps.
_MEASURED_ROWS, _WIDEST = 200, 60
# The line that says what was read, in pixels.
_BANNER_HEIGHT, _HEADER_HEIGHT = 44, 20
_BANNER = {
    "width": 700,
    "height": _BANNER_HEIGHT,
    "line": {"none": True},
    "fill": {"color": "#f6f8fa"},
    "object_position": 3,
}


def write_xlsx(path: Path, record: Record) -> None:
    """The pairs come first and start in the first cell, since that is where programs look."""
    ordered = sorted(sections(record), key=lambda section: section.name != "pairs")
    sheets = {section.name: _table(section) for section in ordered if section.sheet}
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        for name, columns in (sheets | {"summary": tables.summary(record)}).items():
            sheet = book.add_worksheet(name)
            _fill(book, sheet, columns)
            if record.description and name in ("pairs", "members"):
                sheet.set_row_pixels(0, _BANNER_HEIGHT + _HEADER_HEIGHT)
                sheet.insert_textbox(0, 0, safe(record.description), _BANNER)
    path.write_bytes(content.getvalue())


def _table(section: Section) -> Columns:
    if callable(section.sheet):
        return section.sheet()
    return {name: [*map(_shown, cells)] for name, cells in section.rows().items()}


def _shown(value: Any) -> Any:
    """Make a number of what was formatted as a plain one, and cut what a cell cannot hold."""
    if isinstance(value, Number):
        with suppress(ValueError):
            return float(value)
    return value[:_CELL_CHARACTERS] if isinstance(value, str) else value


def _fill(book: Any, sheet: Any, columns: Columns) -> None:
    """All stands to the left, since a number to the right would run into the text beside it."""
    header = book.add_format({"bold": True})
    for column, (name, values) in enumerate(columns.items()):
        if len(values) >= _SHEET_ROWS:
            raise InputError(
                f"The sheet {sheet.name} would have {len(values):,} rows, more than Excel holds. "
                "Write a .csv or .parquet file instead."
            )
        sheet.write_string(0, column, str(name), header)
        width = max(len(str(value)) for value in (name, *values[:_MEASURED_ROWS]))
        wraps = width > _WIDEST and sheet.name != "pairs"
        style = book.add_format({"align": "left", "valign": "top", "text_wrap": wraps})
        sheet.set_column(column, column, min(width, _WIDEST) + 3, style)
        for row, value in enumerate(map(plain, values), 1):
            if type(value) is float or (type(value) is int and abs(value) < _EXACT_BELOW):
                sheet.write_number(row, column, value)
            elif type(value) is bool:
                sheet.write_boolean(row, column, value)
            elif value is not None:
                if len(text := str(value)) > _CELL_CHARACTERS:
                    raise InputError(
                        f'A cell of "{name}" is longer than Excel holds. Write a .csv file instead.'
                    )
                sheet.write_string(row, column, text)
    sheet.freeze_panes(1, 0)
    sheet.fit_to_pages(1, 0)
