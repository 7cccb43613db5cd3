"""CSV and its kin: commas, semicolons, tabs, bars or spaces between the cells."""

import csv
import io
import re
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from pairwright.kernels import _cells
from pairwright.model.errors import InputError
from pairwright.read.notes import option
from pairwright.read.reading import Reading
from pairwright.read.table.body import assemble
from pairwright.read.table.columns import Column, FileColumn, objects
from pairwright.read.table.headers import fold, known_count
from pairwright.read.table.layout import HEAD_ROWS, Layout, find_layout
from pairwright.read.table.numbers import is_number
from pairwright.read.table.table import Table, check_size

_DELIMITERS = "\t;|,"
# Lines such as `Ann: Art, Band`.
_NAMED_LISTS = re.compile(
    rb'(?:\n*+[^:,;\t\n"#{]++:(?: [^:,;\t\n]++(?:, [^:,;\t\n]++)*+| *+)(?:\n++|\Z)){2,}+'
)
# The delimiter is told from this much of a file.
SNIFFED_LINES, SNIFFED_BYTES = 200, 200_000
# Every row is padded to the header's width, so a small file of short rows could fill the memory.
_FREE_CELLS, _CELLS_PER_BYTE = 20_000_000, 10


def read_delimited(data: bytes, source: str, reading: Reading, role: str) -> Table:
    """Read UTF-8 text with plain line ends."""
    delimiter = reading.delimiter if role == "edges" else None
    if declared := re.match(rb'"?sep=([\t -~])"?[,;\t]*\n', data, re.IGNORECASE):
        delimiter, data = delimiter or declared[1].decode(), data[declared.end() - 1 :]
    if delimiter is None and role == "edges" and reading.header is None and _NAMED_LISTS.fullmatch(data):
        lists = re.sub(rb"(?m)^([^:\n]*):", rb"\1,", data)
        return assemble(
            source, Layout(0, ["person", "choices"]), split(lists, ",", source, 0, 0, 2), reading, ","
        )
    delimiter = delimiter or _find_delimiter(data)
    if delimiter == " ":
        data = single_spaced(data)
    elif delimiter == "|":
        data = re.sub(rb"(?m)^[ |:]*--[-|: ]*$", b"", data)  # the rule under a Markdown header
    if b'"' in data and b'" ' in data and delimiter != " ":
        quoted = rb'((?:^|%s) *"(?:[^"]|"")*+") *' % re.escape(delimiter.encode())
        data = re.sub(quoted, rb"\1", data, flags=re.MULTILINE)  # spaces after a closing quote
    asked = int(reading.header or 0) if role == "edges" else 0
    head, lines_read = _first_rows(data, delimiter, source, HEAD_ROWS + asked)
    layout = find_layout(head, source, reading, role, delimiter)
    width = max(map(len, [layout.headers or [""], *head[layout.start :]]))
    columns = split(data, delimiter, source, layout.start, lines_read[layout.start], width)
    return assemble(source, layout, columns, reading, delimiter)


def read_spaced(data: bytes, source: str, skip: int, width: int) -> Table:
    """Read the lines after the first `skip` as cells between spaces, with no header."""
    return assemble(source, Layout(skip, None), split(data, " ", source, skip, skip, width), Reading(), " ")


def _find_delimiter(data: bytes) -> str:
    start = b"".join(islice(io.BytesIO(data), SNIFFED_LINES))[:SNIFFED_BYTES].decode(errors="ignore")
    start = re.sub(r'(?<![^\n,;| \t])"(?:[^"]|"")*+"', "x", start)  # what is in quotes says nothing
    lines = [line for line in start.split("\n") if line.strip()]
    lines = [line for line in lines if not re.match(r"[#%]+(\s|$)|%%|```", line)] or lines
    if lines and all(re.fullmatch(r"\s*\d+[ \t]+\d+([ \t]+[-+\d.,eE]+)?\s*", line) for line in lines):
        return " " if any(" " in line for line in lines) else "\t"
    counts = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS}
    best = max(counts, key=counts.__getitem__)
    if 2 * counts[best] > len(lines) or (lines and best in lines[-1]):
        return best
    spaced = sum(len(line.split()) > 1 for line in lines)
    if len(lines) > 1 and all(is_number(line.strip()) for line in lines[1:]) and spaced == 1:
        return best  # one column of numbers, under a header of several words
    return " " if spaced > counts[best] and not any(best in line for line in lines[:1]) else best


def single_spaced(data: bytes) -> bytes:
    """Leave one space between cells, and empty the comment lines. One that names the columns is kept."""
    if b"{" in data:  # NetworkX writes `u v {'weight': 3}`
        data = re.sub(rb"\{(?:'weight': ([^,}]+))?\}", rb"\1", data)
    data = data.replace(b"\t", b" ")
    while b"  " in data:
        data = data.replace(b"  ", b" ")
    data = data.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")
    if b"#" in data or b"%" in data:
        top = re.match(rb"(?:[#%][^\n]*\n)*", data)
        comments = top[0].splitlines() if top else []
        names = comments[-1].lstrip(b"#% ") if comments else b""
        start = top.end() if top else 0
        fits = names.count(b" ") == data[start : start + 10_000].split(b"\n")[0].count(b" ")
        if fits and known_count([fold(name) for name in names.decode().split()]) > 1:
            data = b"\n" * (len(comments) - 1) + names + data[start - 1 :]
        data = re.sub(rb"(?m)^(?:%|#(?!\d+ )).*", b"", data)
    return data


def _records(data: bytes, delimiter: str) -> Any:
    text = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="\n")
    return csv.reader(text, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True)


def _first_rows(data: bytes, delimiter: str, source: str, most: int) -> tuple[list[list[str]], list[int]]:
    """Return the first rows, and how many lines come before each: a quoted cell may span several."""
    records = _records(data, delimiter)
    rows: list[list[str]] = []
    lines = [0]
    try:
        for row in records:
            rows.append(row)
            lines.append(records.line_num)
            most -= any(row)
            if not most:
                break
    except csv.Error as error:
        raise _bad_quotes(source, len(rows) + 1, error) from None
    return rows, lines


def split(data: bytes, delimiter: str, source: str, skip: int, skip_lines: int, width: int) -> list[Column]:
    """Return at least `width` columns of the rows after the first `skip`, which take `skip_lines` lines."""
    start = sum(map(len, islice(io.BytesIO(data), skip_lines)))
    lines = int(np.count_nonzero(np.frombuffer(data, np.uint8)[start:] == ord("\n"))) + (data[-1:] != b"\n")
    check_size(source, edges=0 if b"scenario" in data[:start].lower() else lines, cells=lines * (width - 3))
    check_size(source, cells=lines)
    _check_padding(source, lines, width, len(data))
    places = np.empty((width, lines), np.uint64)
    if (height := _cells.split(data, start, delimiter, places)) is not None:
        return [FileColumn(data, column) for column in places[:, :height]]
    del places
    # Uneven rows or stray quotes. Python's parser copes with them, or names the row.
    rows: list[list[str]] = []
    try:
        rows.extend(islice(_records(data, delimiter), skip, None))
    except csv.Error as error:
        raise _bad_quotes(source, skip + len(rows) + 1, error) from None
    check_size(source, cells=len(rows) * max(map(len, rows), default=0))
    _check_padding(source, len(rows), max(map(len, rows), default=0), len(data))
    columns: list[Column] = [objects(cells) for cells in zip_longest(*rows, fillvalue="")]
    return columns + [objects([""] * len(rows))] * (width - len(columns))


def _check_padding(source: str, rows: int, width: int, size: int) -> None:
    if rows * width > max(_FREE_CELLS, _CELLS_PER_BYTE * size):
        raise InputError(
            f"{source} has {rows:,} rows and {width:,} columns, but most rows are far shorter. "
            "Remove the empty rows, or the cells of the longest."
        )


def _bad_quotes(source: str, row: int, error: csv.Error) -> InputError:
    if "field limit" in str(error):
        cause = "a cell is over 131,072 characters long, perhaps because a quote is never closed"
    else:
        cause = 'a quote (") is not closed where its cell ends'
    return InputError(
        f'{source}, row {row}: {cause}. Close it, and write a quote inside quotes twice (""). '
        f"If the cells were split at the wrong mark, use {option('delimiter', 'MARK')}."
    )
