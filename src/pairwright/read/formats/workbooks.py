"""Workbooks."""

from typing import TYPE_CHECKING, Any

from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.formats.unpack import damaged, interruptibly
from pairwright.read.formats.xlsx import Sheet, inspect
from pairwright.read.labels import key, suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table.body import assemble
from pairwright.read.table.columns import Column, objects
from pairwright.read.table.headers import fold
from pairwright.read.table.layout import HEAD_ROWS, find_layout
from pairwright.read.table.table import Table

if TYPE_CHECKING:
    import polars as pl
    from fastexcel import ExcelReader

# The parser gives a date the time of midnight, and a time the day before the calendar's first.
_FILLER = r" 00:00:00$|^1899-12-31 "
_PREFACES = {"readme", "instructions", "notes", "about", "cover", "contents"}


def read_workbook(data: bytes, source: str, reading: Reading, role: str, sheet: str | int | None) -> Table:
    """Read one sheet: the one asked for, else the one named after its role, else the first with a table."""
    import fastexcel
    import polars as pl

    data, sheets = inspect(data, source)
    try:
        book = interruptibly(lambda: fastexcel.read_excel(data))
        k = interruptibly(lambda: _choose_sheet(book, source, reading, role, sheet))
        cells = interruptibly(lambda: _cells(book, k))
    except (fastexcel.FastExcelError, pl.exceptions.PanicException) as error:
        raise damaged(source, "workbook", error) from None
    if len(book.sheet_names) > 1:
        source = f"{source}, sheet {show(book.sheet_names[k])}"
    own = sheets.get(book.sheet_names[k], Sheet([], [], []))
    for names, what in (
        (own.errors, "an error, read as empty"),
        (own.uncalculated, "a formula never calculated"),
    ):
        if names:
            reading.warn(
                f"{source}: {counted(len(names), 'cell')} ({quoted(names, 5)}) with {what}. "
                "Correct and save the sheet in a spreadsheet program."
            )
    asked = int(reading.header or 0) if role == "edges" else 0
    head = list(zip(*(column[: 2 * HEAD_ROWS + asked] for column in cells), strict=True))
    layout = find_layout(head, source, reading, role)
    if filled := sum(_fill(cells, *area) for area in own.merged if area[0].start >= layout.start):
        reading.note(
            f"{source}: the value of {counted(filled, 'merged cell')} holds in each cell that it covers."
        )
    columns: list[Column] = [objects(column[layout.start :]) for column in cells]
    return assemble(source, layout, columns, reading)


def _cells(book: "ExcelReader", k: int) -> list[list[Any]]:
    """Return each column's cells as text, but fractions as numbers: as text they come cut to nine decimals."""

    def load(kind: Any) -> list["pl.Series"]:
        return book.load_sheet(k, header_row=None, skip_rows=0, dtypes=kind).to_polars().get_columns()

    texts = load("string")
    if any(text.str.contains(_FILLER).any() for text in texts):
        texts = list(map(_plain_times, texts, load("datetime")))
    return list(map(_exact, texts, load("float")))


def _plain_times(text: "pl.Series", times: "pl.Series") -> "pl.Series":
    """Write a date as 2026-01-31, and a time as 09:00, with its seconds if it has any."""
    plain = text.str.replace(r"^1899-12-31 (\d\d:\d\d):00$", "${1}").str.replace(_FILLER, "")
    return plain.zip_with(times.is_not_null(), text)


def _exact(text: "pl.Series", numbers: "pl.Series") -> list[Any]:
    """Text that only looks like a number, such as an id of many digits, is not what its number would show."""
    cells, rows = text.to_list(), (numbers != numbers.round()).arg_true()
    for row, number in zip(rows, numbers.gather(rows), strict=True):
        if f"{number:.9f}".rstrip("0").rstrip(".") == cells[row]:
            cells[row] = number
    return cells


def _fill(cells: list[list[Any]], rows: range, columns: range) -> bool:
    """Copy the value of a merged cell. One that runs across from the first column is a heading or a note."""
    if not (0 <= columns.start < len(cells) and rows.start < len(cells[0])) or (
        columns.start == 0 and len(columns) > 1
    ):
        return False
    value = cells[columns.start][rows.start]
    for column in cells[columns.start : columns.stop]:
        column[rows.start : rows.stop] = [value] * (min(rows.stop, len(column)) - rows.start)
    return value is not None


def _choose_sheet(
    book: "ExcelReader", source: str, reading: Reading, role: str, asked: str | int | None
) -> int:
    names = book.sheet_names
    if asked is not None:
        for form in (str, fold):
            if not isinstance(asked, int) and form(asked) in map(form, names):
                return [form(name) for name in names].index(form(asked))
        if key(asked).isdecimal() and 1 <= int(key(asked)[:9]) <= len(names):
            return int(key(asked)) - 1
        raise InputError(
            f"{source} has no sheet {show(asked)}.{suggestion(asked, names)} Its sheets are {quoted(names)}."
        )
    if len(names) == 1:
        return 0
    sheets = [book.load_sheet(k, header_row=None, dtypes="string") for k in range(len(names))]
    used = [k for k, sheet in enumerate(sheets) if sheet.height and sheet.visible == "visible"] or [0]
    tables = [k for k in used if sheets[k].width > 1 and fold(names[k]) not in _PREFACES] or used
    chosen = next((k for k in used if fold(names[k]) == role), tables[0])
    if len(used) > 1:
        how = option("sheet", "NAME") if role == "edges" else f"{source}:NAME"
        reading.note(
            f"{source}: the {role} table is read from sheet {show(names[chosen])}, one of "
            f"{quoted([names[k] for k in used])}. Choose another with {how}."
        )
    return chosen
