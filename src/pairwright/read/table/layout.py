"""Where the table starts among the rows of a file: after any titles, and with or without a header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.read.labels import keys_of
from pairwright.read.notes import option, quoted
from pairwright.read.reading import Reading
from pairwright.read.table.headers import (
    CHOICES,
    FORM,
    KNOWN,
    fold,
    known_count,
    name_things,
    one_kind,
    thing,
)
from pairwright.read.table.numbers import has_no_value, is_number
from pairwright.read.table.ranks import rank_in_header

# The layout is told from this corner of a file. Titles take a few rows, and a matrix shows in a few labelled ones.
HEAD_ROWS, _HEAD_COLUMNS = 60, 40
_TITLE_ROWS, _LABELLED_ROWS = 12, 5


@dataclass(frozen=True)
class Layout:
    """The data starts at row `start`, counted from 0, under `headers` if the table has any."""

    start: int
    headers: list[str] | None


class _Head:
    """The first rows of a file, as text."""

    def __init__(self, rows: Sequence[Sequence[Any]], expected: set[str]) -> None:
        cut = [keys_of(row[:_HEAD_COLUMNS]) for row in rows]
        self.width = max(map(len, cut), default=0)
        self.rows = [row + [""] * (self.width - len(row)) for row in cut]
        self.filled = [sum(map(bool, row)) for row in self.rows]
        self.values = np.array([[not has_no_value(c) for c in row] for row in self.rows], bool)
        self.numbers = np.array([[is_number(cell) for cell in row] for row in self.rows], bool)
        self.expected = expected
        self.wide = [r for r, filled in enumerate(self.filled) if filled > 1]

    def below(self, r: int) -> list[int]:
        return [k for k in self.wide if k > r]

    def numeric_columns(self, r: int) -> list[int]:
        """Return the columns that hold mostly numbers below row `r`."""
        below = self.below(r)
        numbers, values = self.numbers[below].sum(0), self.values[below].sum(0)
        return np.flatnonzero(2 * numbers >= np.maximum(1, values)).tolist()

    def known(self, r: int) -> int:
        words = [fold(cell) for cell in self.rows[r]]
        return (
            known_count(words)
            + len(self.expected.intersection(words) - KNOWN)
            + (2 if self.heads_wishes(r) else 0)
        )

    def heads_wishes(self, r: int) -> bool:
        """Whether this row has a form's headers, or the only cells like `1st choice` in their columns."""
        if not (FORM | CHOICES).isdisjoint(map(fold, self.rows[r])):
            return True
        ranked = [c for c, cell in enumerate(self.rows[r]) if not self.numbers[r, c] and rank_in_header(cell)]
        return len(ranked) > 1 and not any(
            rank_in_header(row[c]) for row in self.rows if row != self.rows[r] for c in ranked
        )

    def numbers_columns(self, r: int) -> bool:
        """Whether this row is like `Worker,1,2,3`: what the rows are, and a number for each column."""
        corner, *labels = filter(None, self.rows[r])
        if not labels or not all(label.isdecimal() for label in labels):
            return False
        return (
            fold(corner) == "name" or (thing(fold(corner)) is not None and corner.isalpha()) or "\\" in corner
        )

    def text_over_numbers(self, r: int) -> bool:
        return any(not self.numbers[r][c] and self.values[r, c] for c in self.numeric_columns(r))

    def text_over_dates(self, r: int) -> bool:
        """Whether the first cell has no digit, and those below it are dates, as in a form's export."""
        is_text = not any(map(str.isdigit, self.rows[r][0]))
        return is_text and all(re.match(r"\d+[-./]\d+[-./]\d+", self.rows[k][0]) for k in self.below(r))

    def has_corner(self, r: int) -> bool:
        """Whether this row starts as a matrix does, with an empty cell over the row labels."""
        first = next(c for c, cell in enumerate(self.rows[r]) if cell)
        below = self.below(r)
        return first > 0 and bool(below) and all(self.rows[k][first - 1] for k in below[:_LABELLED_ROWS])

    def spans(self, r: int) -> bool:
        """Whether this row has a cell over each column in common use below it."""
        below = self.below(r)
        used = [c for c in range(self.width) if 2 * sum(bool(self.rows[k][c]) for k in below) > len(below)]
        return all(self.rows[r][c] for c in used[1:])

    def is_comment(self, r: int) -> bool:
        return bool(re.match(r"[#%]+ ", self.rows[r][0]))

    def may_skip(self, r: int, header: int) -> bool:
        """Whether row `r` can be a title, if the header is further down."""
        apart = any(not filled for filled in self.filled[r:header])
        numeric = self.numeric_columns(header)
        like_data = any(self.numbers[r][c] for c in numeric) or not numeric
        return self.is_comment(r) or apart or self.filled[r] < self.filled[header] or not like_data

    def first_row(self) -> int | None:
        """Return the row where the table starts: the best header among the first rows, if there is one."""
        if not self.wide:
            return next((r for r, filled in enumerate(self.filled) if filled), None)
        best, best_score = next((r for r in self.wide if not self.is_comment(r)), self.wide[0]), (0, False)
        for r in self.wide[:_TITLE_ROWS]:
            if not self.spans(r):
                continue
            known = min(self.known(r), 2)
            first = r == self.wide[0]
            looks = self.text_over_numbers(r) or self.has_corner(r)
            if not (looks or known == 2 or (known and first)) or (self.is_comment(r) and known < 2):
                continue
            score = (known if looks or first or not any(self.numbers[r]) else 0, True)
            if score > best_score and all(self.may_skip(k, r) for k in self.wide if k < r):
                best, best_score = r, score
                if known == 2:
                    break
        return best

    def is_header(self, r: int, spaced: bool) -> bool | None:
        """Tell whether a table's first row is its header. None if nothing shows."""
        row, below = self.rows[r], self.below(r)
        numeric = self.numeric_columns(r)
        if self.text_over_numbers(r) or self.has_corner(r) or self.numbers_columns(r):
            return True
        if self.known(r) > (1 if any(self.numbers[r]) and "now" not in map(fold, row) else 0):
            return True
        if below and self.text_over_dates(r):
            return True
        if any(self.numbers[r][c] for c in numeric) or (not below and any(self.numbers[r])):
            return False
        cells = [c for c, cell in enumerate(row) if cell]
        if len(cells) > 1 and name_things(fold(row[cells[0]]), fold(row[cells[1]])) and row[0].isalpha():
            return True
        if spaced or any(row[c] in self.rows[k] for c in cells[:2] for k in below):
            return False
        shape = [re.sub(r"\d+", "0", cell) for cell in row]
        alike = [k for k in below if [re.sub(r"\d+", "0", cell) for cell in self.rows[k]] == shape]
        if alike and all("0" in shape[c] for c in cells[:2]):
            return False
        return True if len(cells) > 1 and one_kind(fold(row[cells[0]]), fold(row[cells[1]])) else None


def find_layout(
    rows: Sequence[Sequence[Any]], source: str, reading: Reading, role: str, delimiter: str | None = None
) -> Layout:
    """Find the header among the first rows of a file. Only the edges obey the `header` option.

    In a table of groups, only the ids can tell a header, so the first row is left as data.
    """
    named = (reading.u, reading.v, reading.weight, reading.color, reading.now)
    head = _Head(rows, {fold(name) for name in named if isinstance(name, str)} - {"", "none"})
    asked = reading.header if role == "edges" else False if role in ("together", "apart") else None
    if asked and asked is not True:
        if asked > len(rows) or not head.filled[asked - 1]:
            raise InputError(f"{source}: row {asked} is empty. Check {option('header', 'ROW')}.")
        return Layout(asked, keys_of(rows[asked - 1]))
    if asked is None and len(rows) > 2 and head.rows[2][0].startswith('{"ImportId"'):
        return Layout(3, keys_of(rows[1]))  # Qualtrics writes a code, the question and an id over each column
    r = head.first_row()
    if r is None:
        raise InputError(f"{source} is empty. A table needs at least its header.")
    if asked is False:
        r = next((k for k in head.wide if not head.is_comment(k)), r)
    titles = [next(filter(None, head.rows[k])) for k in range(r) if head.filled[k] and not head.is_comment(k)]
    if titles:
        reading.note(f"{source}: the table starts in row {r + 1}; {quoted(titles, 3)} above it is skipped.")
    is_header = asked if asked is not None else role == "join" or head.is_header(r, delimiter == " ")
    if is_header is False and asked is None and role == "edges" and reading.matrix:
        is_header = len(head.numeric_columns(r)) < head.filled[r]  # labelled rows have labelled columns
    cells = [cell for cell in head.rows[r] if cell]
    if is_header is None and role == "edges":
        is_header = _heads_choices(cells, head.rows[r + 1 :], reading)
    if is_header is None and len(cells) == 2 and role == "edges":
        reading.warn(
            f"{source}: row {r + 1} ({quoted(cells)}) is taken as the header. "
            "If it is data, use --header 0 (header=0)."
        )
    if is_header is False:
        return Layout(r, None)
    corner = [""] if _lacks_corner(rows[r], rows[r + 1 :], delimiter) else []
    return Layout(r + 1, corner + keys_of(rows[r]))


def _heads_choices(cells: list[str], below: list[list[str]], reading: Reading) -> bool | None:
    """Tell a header from a first person's choices, which others have too, or which are asked for by position."""
    if fold(cells[0]) == "name" or thing(fold(cells[0])):
        return True if len(cells) > 2 else None
    by_position = re.fullmatch(r"[\d.,\[\] ]+", str(reading.choices))
    return False if by_position or any(cell in row[1:] for row in below for cell in cells[1:]) else None


def _lacks_corner(header: Sequence[Any], below: Sequence[Sequence[Any]], delimiter: str | None) -> bool:
    """R writes no header over the names of the rows. Between commas, an extra cell is rather a decimal's half."""
    rows = [row for row in below if row]
    if delimiter not in (" ", "\t") or not all(header) or not all(row[-1] for row in rows):
        return False
    is_list = fold(header[-1]) in CHOICES or (
        thing(fold(header[0])) and not all(row[0].isdecimal() for row in rows)
    )
    is_longer = {len(row) for row in rows} == {len(header) + 1}
    return is_longer and not is_list and len({row[0] for row in rows}) == len(rows)
