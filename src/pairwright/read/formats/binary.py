"""Workbooks and Parquet files."""

import io
import re
from typing import TYPE_CHECKING, Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.formats.unpack import reserve
from pairwright.read.labels import key, suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import Column, from_series, objects
from pairwright.read.table.headers import fold
from pairwright.read.table.layout import HEAD_ROWS, assemble, find_layout
from pairwright.read.table.table import Table, check_size

if TYPE_CHECKING:
    import polars as pl
    from fastexcel import ExcelReader

_MIDNIGHT = " 00:00:00"
_PREFACES = {"readme", "instructions", "notes", "about", "cover", "contents"}
_NO_RESULT = re.compile(
    rb'<c r="(\w+)"(?:[^>]* t="e"|(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>|</c>))'
)


def read_parquet(data: bytes, source: str, role: str) -> Table:
    import polars as pl

    try:
        names = list(pl.read_parquet_schema(io.BytesIO(data)))
        rows = pl.scan_parquet(io.BytesIO(data)).select(pl.len()).collect().item()
        is_edges = role == "edges" and "scenario" not in map(fold, names)
        check_size(source, edges=rows if is_edges else 0, cells=rows * max(1, len(names) - 3))
        reserve(16 * rows * len(names))
        frame = pl.read_parquet(io.BytesIO(data))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise _damaged(source, "Parquet file", error) from None
    if "__index_level_0__" in names:  # where pandas keeps the row labels
        frame = frame.select(pl.col("__index_level_0__").alias(""), pl.exclude("__index_level_0__"))
    lines = np.arange(1, rows + 1, dtype=np.int32)
    return Table(source, frame.columns, [from_series(series) for series in frame], True, lines)


def read_workbook(data: bytes, source: str, reading: Reading, role: str, sheet: str | int | None) -> Table:
    """Read one sheet: the one asked for, else the one named after its role, else the first with a table."""
    import fastexcel
    import polars as pl

    try:
        book = fastexcel.read_excel(data)
        cells_by_sheet = _sheet_xml(data, source)
        k = _choose_sheet(book, source, reading, role, sheet)
        text = book.load_sheet(k, header_row=None, skip_rows=0, dtypes="string").to_polars()
        numbers = book.load_sheet(k, header_row=None, skip_rows=0, dtypes="float").to_polars()
        if any(column.str.ends_with(_MIDNIGHT).any() for column in text):
            dates = book.load_sheet(k, header_row=None, skip_rows=0, dtypes="datetime").to_polars()
            text = pl.DataFrame(list(map(_plain_dates, text, dates)))
    except (fastexcel.FastExcelError, pl.exceptions.PanicException) as error:
        raise _damaged(source, "workbook", error) from None
    if len(book.sheet_names) > 1:
        source = f"{source}, sheet {show(book.sheet_names[k])}"
    if broken := [cell.decode() for cell in _NO_RESULT.findall(cells_by_sheet.get(k, b""))]:
        reading.warn(
            f"{source}: {counted(len(broken), 'cell')} ({quoted(broken, 5)}) with an error or a formula that "
            "was never calculated, read as empty. Correct and save the sheet in a spreadsheet program."
        )
    cells = [_exact(a, b) for a, b in zip(text, numbers, strict=True)]
    asked = int(reading.header or 0) if role == "edges" else 0
    head = list(zip(*(column[: 2 * HEAD_ROWS + asked] for column in cells), strict=True))
    layout = find_layout(head, source, reading, role)
    columns: list[Column] = [objects(column[layout.start :]) for column in cells]
    return assemble(source, layout, columns)


def _plain_dates(text: "pl.Series", dates: "pl.Series") -> "pl.Series":
    """Take from each date the time of midnight that the parser gives it."""
    return text.str.strip_suffix(_MIDNIGHT).zip_with(dates.is_not_null(), text)


def _exact(text: "pl.Series", numbers: "pl.Series") -> list[Any]:
    """Return a column's cells as text, but fractions as numbers: as text they come cut to nine decimals."""
    cells = text.to_list()
    shown = text.str.contains(r"^-?(0|[1-9]\d*)(\.\d*[1-9])?$")
    for row in (shown & (numbers != numbers.round())).arg_true():
        cells[row] = numbers[row]
    return cells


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


def _sheet_xml(data: bytes, source: str) -> dict[int, bytes]:
    """Return the XML of each sheet of an xlsx file, once it is known that its cells fit in memory."""
    if not data.startswith(b"PK"):
        return {}
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        found = (re.fullmatch(r"xl/worksheets/sheet(\d{1,9})\.xml", name) for name in archive.namelist())
        paths = sorted((int(match[1]), match[0]) for match in found if match)
        sheets = {k: archive.read(path) for k, (_, path) in enumerate(paths)}
    for xml in sheets.values():
        corner = re.search(rb'<dimension ref="(?:\w+:)?([A-Z]{1,3})(\d{1,7})"', xml[:4096])
        if corner:  # the parser holds the whole rectangle, empty cells too
            width = sum((letter - 64) * 26**k for k, letter in enumerate(reversed(corner[1])))
            check_size(source, cells=width * int(corner[2]))
        reserve(4 * len(xml))
    return sheets


def _damaged(source: str, kind: str, error: BaseException) -> InputError:
    cause = show(str(error).partition("\n")[0])
    return InputError(f"{source} cannot be read as a {kind}: {cause}. Save it again, without a password.")
