"""When each response was sent."""

import re
from itertools import pairwise

from pairwright.read.table.columns import Column
from pairwright.read.table.headers import FORM, ROW_ID
from pairwright.read.table.numbers import sample
from pairwright.read.table.table import Table

_HEADERS = re.compile(
    "|".join([*FORM, r"submitted(at)?|(date|time)submitted|submission(date|time)|recordeddate"])
)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = re.compile(rf"\b({'|'.join(_MONTHS)})[a-z]*\.?")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?:([ap])\.? ?m\b)?")

Moment = tuple[float, ...]


def timestamp_column(table: Table, free: list[int]) -> int | None:
    """Return the free column that says when a response was sent, by its header or by its cells."""
    named = [k for k in free if _HEADERS.fullmatch(table.words[k])]
    return next(iter(named or [k for k in free if holds_moments(table, k)]), None)


def is_form(table: Table) -> bool:
    """Tell a form's export by its first times, which follow at most a response's number.

    Under an unknown header they must be odd, unlike a timetable's.
    """
    is_numbered = table.is_unnamed(0) or table.words[0] in ROW_ID | {"response"}
    k = 1 if is_numbered and len(table.columns) > 1 else 0
    if _HEADERS.fullmatch(table.words[k]):
        return k == 0 or holds_moments(table, k)
    moments = _moments(table.columns[k])
    is_named = bool(moments) and not FORM.isdisjoint(table.words[k : k + 2])
    return is_named or any(minute % 5 or second for *_, minute, second in moments)


def holds_moments(table: Table, k: int) -> bool:
    return bool(_moments(table.columns[k]))


def _moments(column: Column) -> list[Moment]:
    """Return a few of a column's cells, if they are all dates with a time of day."""
    cells = [str(cell) for cell in sample(column, 5)]
    moments = [_moment(cell, day_first=True) if " " in cell or ":" in cell else () for cell in cells]
    return moments if all(len(moment) > 3 for moment in moments) else []


def in_order_of_time(table: Table, k: int) -> list[int]:
    """Return the rows from the earliest to the latest. If a time cannot be read, they stay in the table's order.

    Where 1/2 could be either of two days, it is the one by which the table is more nearly sorted.
    """
    cells = [str(cell) for cell in table.columns[k].cells()]
    readings = ([_moment(cell, day_first) for cell in cells] for day_first in (True, False))
    valid = [moments for moments in readings if all(moments)]
    if not valid:
        return list(range(len(cells)))
    moments = min(valid, key=lambda moments: sum(a > b for a, b in pairwise(moments)))
    return sorted(range(len(cells)), key=moments.__getitem__)


def _moment(text: str, day_first: bool) -> Moment:
    """Return the year, month, day, hour, minute and second, or nothing if this is no date.

    >>> _moment("1/5/2026 9:01:11 PM", False), _moment("Monday, 5 January 2026, 12:30 AM", False)
    ((2026, 1, 5, 21, 1, 11.0), (2026, 1, 5, 0, 30, 0.0))
    """
    text = re.sub(r"(?<=\d) (\d\d?)\.(\d\d)\.(\d\d)\b", r" \1:\2:\3", text[:100].lower())
    clock, name = _CLOCK.search(text), _MONTH.search(text)
    date = [int(number) for number in re.findall(r"\d+", text[: clock.start()] if clock else text)]
    if name and len(date) == 2:
        day, month, year = date[0], _MONTHS.index(name[1]) + 1, date[1]
    elif len(date) != 3:
        return ()
    elif date[0] > 31:
        year, month, day = date
    else:
        day, month, year = date if day_first else (date[1], date[0], date[2])
    if month > 12:
        return ()
    if clock is None:
        return year, month, day
    hour = int(clock[1]) if clock[4] is None else int(clock[1]) % 12 + (12 if clock[4] == "p" else 0)
    return year, month, day, hour, int(clock[2]), float(clock[3] or 0)
