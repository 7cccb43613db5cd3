"""Numbers as people write them: decimal commas, thousands separators, currency, accountants' minus."""

import re
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import lru_cache

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.errors import InputError
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import Column, concatenated, is_blank
from pairwright.read.table.table import Table

# What stands in a cell of a workbook whose formula has no result yet.
UNCALCULATED = "#UNCALCULATED"
_NO_VALUE = frozenset({"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "<na>", "-", "–", "—"})
_PLAIN_FORMS = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), ord(" "))
    | dict.fromkeys(map(ord, "−–"), ord("-"))
    | {ord("’"): ord("'")}
    | dict.fromkeys([0, 0x200B, 0x200E, 0xFEFF])
)
_DURATION = re.compile(r"(\d{1,6}):([0-5]\d(?:\.\d+)?)(?::([0-5]\d(?:\.\d+)?))?")
# So many cells are read at once: enough to hide the cost of a call, and few enough to stay in the cache.
_BATCH = 4096
# What a column holds is told from this many of its cells, or from a few if those are all plain numbers.
_SAMPLE, _FEW = 200, 20
_SWAP_MARKS = str.maketrans(".,", ",.")
_UNIT = re.compile(r"(?:R|US|[AC])?[$€£¥₹₩₽₺₪%]|\b(?:USD|EUR|GBP|CHF)\b")
_NUMBER = re.compile(
    r"""[+-]? (?: [1-9]\d{0,2} ([, ']) \d{3} (?:\1\d{3})*   # groups of three
                | [1-9]\d? (?:,\d\d)+ ,\d{3}                # lakhs and crores
                | \d+ | (?=\.\d) )
        (?:\.\d*)? (?:[eE][+-]?\d+)?""",
    re.VERBOSE,
)


@lru_cache(maxsize=4096)
def parse(text: str, mark: str) -> tuple[float, str] | None:
    """Return the number that this text is under the given decimal mark, and its unit.

    >>> parse("1.234,5 €", ","), parse("(1,200)", "."), parse("4,5", "."), parse("25%", ".")
    ((1234.5, '€'), (-1200.0, ''), None, (0.25, '%'))
    """
    text = text.translate(_PLAIN_FORMS)
    unit = _UNIT.search(text)
    text = _UNIT.sub("", text, count=1).strip()
    if text[:1] + text[-1:] == "()":
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):
        text = "-" + text[:-1].strip()
    elif text.startswith("- "):
        text = "-" + text[1:].strip()
    if mark == ",":
        text = text.translate(_SWAP_MARKS)
    if not _NUMBER.fullmatch(text):
        return None
    value, symbol = float(re.sub("[, ']", "", text)), unit[0] if unit else ""
    return value / 100 if symbol == "%" else value, symbol


def has_no_value(cell: object) -> bool:
    """Tell whether a cell in a column of numbers is empty or says so."""
    return cell.strip().lower() in _NO_VALUE if isinstance(cell, str) else is_blank(cell)


def is_number(cell: object) -> bool:
    if not isinstance(cell, str):
        return not is_blank(cell) and hasattr(cell, "__float__")
    return (
        cell.isdecimal()
        or cell == UNCALCULATED
        or bool(parse(cell, ".") or parse(cell, ","))
        or cell.strip().lower().lstrip("+-") == "inf"
    )


def seconds(cell: object, in_workbook: bool = True) -> float | None:
    """Return the length of a duration. A bare `1:05` may be hours or minutes, unless a workbook says which.

    >>> seconds("0:01:05"), seconds("1:05.25"), seconds("01:05"), seconds("1:05", in_workbook=False)
    (65.0, 65.25, 3900.0, None)
    """
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    found = _DURATION.fullmatch(str(cell).strip())
    if found is None or not (found[3] or "." in found[2] or in_workbook):
        return None
    if "." in found[2]:
        return None if found[3] else 60 * int(found[1]) + float(found[2])
    return 3600 * int(found[1]) + 60 * int(found[2]) + float(found[3] or 0)


def holds_durations(column: Column) -> bool:
    cells = sample(column, _FEW)
    return bool(cells) and all(seconds(cell) is not None for cell in cells)


def sample(column: Column, size: int = _SAMPLE) -> list[object]:
    """Return some of a column's cells that hold a value, from all over it."""
    rows = np.arange(0, len(column), len(column) // size + 1)
    cells = [cell for cell in column.take(rows).cells() if not has_no_value(cell)]
    if not cells and len(rows) < len(column):
        rows = np.flatnonzero(~column.blank())[:size]
        cells = [cell for cell in column.take(rows).cells() if not has_no_value(cell)]
    return cells


def numeric_share(column: Column) -> float | None:
    """Estimate the share of a column's values that are numbers. None if it has no values."""
    if not len(column):
        return None
    if column.typed:
        first = column.cell(0)
        return 0.0 if isinstance(first, bool) else None if first != first and column.blank().all() else 1.0
    if np.isfinite(column.take(np.arange(0, len(column), len(column) // _FEW + 1)).floats()).all():
        return 0.0 if isinstance(column.cell(0), bool) else 1.0
    cells = sample(column)
    return sum(map(is_number, cells)) / len(cells) if cells else None


def plainly_numeric(table: Table, which: Sequence[int]) -> Bools:
    """Tell for many columns at once are short and hold only plain numbers, and so need no closer look."""
    if len(table) > _FEW or not len(table):
        return np.zeros(len(which), bool)
    values = np.empty((len(which), len(table)))
    _fill(values, table, which, comma=False)
    return np.asarray(np.isfinite(values).all(1))


def is_numeric(column: Column) -> bool:
    """Tell whether a column is meant as numbers. A few bad cells do not change that: they are errors."""
    return (numeric_share(column) or 0) >= 0.5


def read_numbers(table: Table, which: Sequence[int], reading: Reading, *, side: bool = False) -> Floats:
    """Return one row of numbers for each of these columns, NaN where a cell has no value.

    The columns share one decimal mark. In a `side` table the `decimal` option only settles what the table
    itself leaves open, since it may have been saved in another way than the edges.
    """
    values = np.empty((len(which), len(table)))
    _fill(values, table, which, comma=False)
    mark = None if side else reading.decimal
    if mark is None:
        commas = table.delimiter == ";" or reading.decimal == ","
        commas = commas or any(
            isinstance(cell, str) and ("," in cell or cell.count(".") > 1 or _is_money_in_thousands(cell))
            for i in _unfinished(values, table, which)
            for _, cell in _unread(table.columns[which[i]], values[i])
        )
        mark = _find_mark(table, which, values, reading) if commas else "."
    if mark == ",":
        _fill(values, table, which, comma=True)
    for i in _unfinished(values, table, which):
        _read_the_rest(table, which[i], values[i], mark, reading, side)
    return values


def _fill(values: Floats, table: Table, which: Sequence[int], comma: bool) -> None:
    """Read the plainly written numbers, of many short columns at a time."""
    step = _BATCH // max(len(table), 1) + 1
    for start in range(0, len(which), step):
        cells = concatenated([table.columns[k] for k in which[start : start + step]])
        part = values[start : start + step]
        part[:] = cells.floats(comma).reshape(part.shape)


def _unfinished(values: Floats, table: Table, which: Sequence[int]) -> list[int]:
    """Return the rows of `values` whose column has text that is not read yet."""
    return [i for i in np.flatnonzero(np.isnan(values).any(1)).tolist() if not table.columns[which[i]].typed]


def _is_money_in_thousands(cell: str) -> bool:
    """Money has two decimals, so `€1.250` is no plain 1.25."""
    number = parse(cell, ",") if "." in cell else None
    return number is not None and number[1] not in ("", "%")


def _cells(column: Column, rows: Ints) -> Iterator[tuple[int, object]]:
    for start in range(0, len(rows), _BATCH):
        part = rows[start : start + _BATCH]
        yield from zip(part.tolist(), column.take(part).cells(), strict=True)


def _unread(column: Column, values: Floats) -> Iterator[tuple[int, object]]:
    """Yield the rows and cells that are neither empty nor plain numbers."""
    rows = np.isnan(values).nonzero()[0]
    return _cells(column, rows[~column.take(rows).blank()] if len(rows) else rows)


def _find_mark(table: Table, which: Sequence[int], by_point: Floats, reading: Reading) -> str:
    """Return the decimal mark that the first cell with only one reading shows."""
    doubt, by_comma = None, np.empty_like(by_point)
    _fill(by_comma, table, which, comma=True)
    unlike = by_point != by_comma
    for i in np.flatnonzero(unlike.any(1)).tolist():
        k = which[i]
        for row, cell in _cells(table.columns[k], np.flatnonzero(unlike[i])):
            if not isinstance(cell, str):
                continue
            point, comma = parse(cell, "."), parse(cell, ",")
            if point and comma and point != comma:
                doubt = doubt or (row, k, cell, point[0], comma[0])
            elif point and not comma:
                return "."
            elif comma and not point:
                if table.delimiter != ";":
                    reading.note(f"{table.source}: commas are read as decimal marks, as in {show(cell)}.")
                return ","
    if doubt and reading.decimal is None:
        row, k, cell, as_point, as_comma = doubt
        raise InputError(
            f"{table.place(row)}: {table.names[k]} {show(cell)} is ambiguous, and no other value settles it. "
            f"Use {option('decimal', '.')} if it means {as_point:.15g}, "
            f"or {option('decimal', ',')} if it means {as_comma:.15g}."
        )
    return reading.decimal or "."


def _read_the_rest(table: Table, k: int, values: Floats, mark: str, reading: Reading, side: bool) -> None:
    """Fill in the numbers that are not plainly written, and refuse what is no number."""
    name, units = table.names[k], dict[str, tuple[int, object]]()
    has_bare = bool(np.nan_to_num(values).any())
    for row, cell in _unread(table.columns[k], values):
        if has_no_value(cell) or (cell == UNCALCULATED and reading.missing != "error"):
            continue
        number = parse(cell, mark) if isinstance(cell, str) else None
        if number is None and (length := seconds(cell, table.delimiter is None)) is not None:
            number = length, "s"
        if number is None:
            raise InputError(
                f"{table.place(row)}: {name} {show(cell)} is not a number. {_advice(cell, mark, side)}"
            )
        values[row] = number[0]
        if number[1]:
            units.setdefault(number[1], (row, cell))
        has_bare = has_bare or (not number[1] and number[0] != 0)
    if len(units) > 1 or (units.keys() & {"%", "s"} and has_bare):
        row, cell = list(units.values())[-1]
        raise InputError(
            f"{table.place(row)}: {name} {show(cell)} has another unit than other values in its column. "
            "Write them all in one unit."
        )
    if "%" in units:
        reading.note(f"{table.source}: percentages are read as fractions, so 50% is 0.5.")
    if "s" in units:
        reading.note(f"{table.source}: times are read as seconds.")


def _advice(cell: object, mark: str, side: bool) -> str:
    if cell == UNCALCULATED:
        return "Its formula was never calculated: open the workbook in a spreadsheet program, and save it."
    if isinstance(cell, str) and is_number(cell):
        own = "point" if mark == "." else "comma"
        return f"Decimals are read with a {own} here: write all of them that way, as in 4{mark}5."
    if seconds(cell) is not None:
        return "Write a time with its hours, minutes and seconds, as in 0:01:05."
    if side:
        return "Write a number there, or remove the row."
    return f"Write a number there, or give each word a weight with {option('scores', 'WORD=N,...')}."
