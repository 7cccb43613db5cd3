"""A mixed-integer program with names, and its restatement in the terms that all solvers read alike."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints

# CBC takes names of 100 characters. Ours keep this many at either end, which leaves room to number repeats.
_NAME_ENDS = 44
# Of one label, so that a long one leaves room for the others in its name.
_LONGEST_WORD = 60


@dataclass(frozen=True, eq=False)
class NamedProgram:
    """Optimise `cost` times the columns, plus `constant`, with each row `i` between `lo[i]` and `hi[i]`.

    Attributes
    ----------
    columns, rows
        Names, each a noun of ours and then what `word` gives. They may be long, and need not differ.
    row, column, value
        Entry `k` puts `value[k]` times `column[k]` in `row[k]`. Entries at one place add up.
    column_lo, column_hi, integer
        The bounds and kind of each column, or of all. Any bound or limit may be infinite.
    """

    columns: Sequence[str]
    cost: Floats
    rows: Sequence[str]
    lo: Floats | Ints
    hi: Floats | Ints
    row: Ints
    column: Ints
    value: Floats
    minimize: bool
    constant: float = 0.0
    column_lo: Floats | float = 0.0
    column_hi: Floats | float = 1.0
    integer: Bools | bool = True

    def with_row(self, name: str, values: Floats, lo: float, hi: float = np.inf) -> "NamedProgram":
        """Add a row that has a value for each column."""
        return replace(
            self,
            rows=[*self.rows, name],
            lo=np.append(self.lo, lo),
            hi=np.append(self.hi, hi),
            row=np.append(self.row, np.full(len(values), len(self.rows))),
            column=np.append(self.column, np.arange(len(values))),
            value=np.append(self.value, values),
        )


class PortableProgram:
    """The same program without what solvers refuse or disagree on.

    A row has one limit, `rhs`, and a `sense` of `=`, `>=` or `<=`. A limit that the bounds imply has no row. The
    entries are in the order of the rows, one to a place. A column `one`, which a row fixes at 1, carries the
    constant, and stands in where there would be no column or no row. Names are short and differ.
    """

    columns: list[str]
    rows: list[str]

    def __init__(self, program: NamedProgram) -> None:
        self.minimize = program.minimize
        self._take_columns(program)
        self._take_rows(program)
        if program.constant or not self.columns or not self.rows:
            self._add_one(program.constant)
        self.columns, self.rows = distinct(map(_short, self.columns)), distinct(map(_short, self.rows))

    def _take_columns(self, program: NamedProgram) -> None:
        self.columns, self.cost = list(program.columns), program.cost
        self.integer = np.broadcast_to(program.integer, len(self.columns))
        self.lo = np.where(self.integer, np.ceil(program.column_lo), program.column_lo)
        self.hi = np.where(self.integer, np.floor(program.column_hi), program.column_hi)

    def _take_rows(self, program: NamedProgram) -> None:
        places, place = np.unique(program.row.astype(np.int64) << 32 | program.column, return_inverse=True)
        value = np.bincount(place, program.value)
        (row, column), value = np.divmod(places[value != 0], 1 << 32), value[value != 0]
        extremes = value * self.lo[column], value * self.hi[column]
        has_min = program.lo > np.bincount(row, np.minimum(*extremes), len(program.rows))
        has_max = program.hi < np.bincount(row, np.maximum(*extremes), len(program.rows))
        exact = has_min & (program.lo == program.hi)

        kept = np.array([exact, has_min & ~exact, has_max & ~exact])
        side, source = np.nonzero(kept)
        endings = np.array(["", "_min", "_max"])[side].tolist()
        self.rows = [program.rows[i] + ending for i, ending in zip(source.tolist(), endings, strict=True)]
        self.sense: list[str] = np.array(["=", ">=", "<="])[side].tolist()
        self.rhs = np.array([program.lo, program.lo, program.hi], float)[kept]
        entry_side, entry = np.nonzero(kept[:, row])
        self.row = (np.cumsum(kept) - 1).reshape(kept.shape)[entry_side, row[entry]]
        self.column, self.value = column[entry], value[entry]

    def _add_one(self, cost: float) -> None:
        self.row = np.append(self.row, len(self.rows))
        self.column = np.append(self.column, len(self.columns))
        self.value, self.rhs = np.append(self.value, 1.0), np.append(self.rhs, 1.0)
        self.lo, self.hi = np.append(self.lo, 0.0), np.append(self.hi, 1.0)
        self.cost, self.integer = np.append(self.cost, cost), np.append(self.integer, True)
        self.columns.append("one")
        self.rows.append("one_is_1")
        self.sense.append("=")


def word(label: object) -> str:
    """Spell a label in the characters that every solver reads.

    >>> word("Zoë O'Neil, Jr."), word(-1.5), word("東京")
    ('Zoe_O_Neil_Jr', '1_5', 'u6771u4eac')
    """
    text = str(label)
    if not text.isascii():
        letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = "".join(c if c.isascii() else f"u{ord(c):04x}" for c in letters)
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:_LONGEST_WORD]


def distinct(words: Iterable[str]) -> list[str]:
    """Number the repeats, in a way that no word can imitate.

    >>> distinct(["a", "b", "a"])
    ['a', 'b', 'a.2']
    """
    seen: dict[str, int] = {}
    numbered = []
    for text in words:
        seen[text] = count = seen.get(text, 0) + 1
        numbered.append(text if count == 1 else f"{text}.{count}")
    return numbered


def _short(name: str) -> str:
    """Cut out the middle: the start says which edge or rule it is, and the end which scenario."""
    return name if len(name) <= 2 * _NAME_ENDS + 2 else f"{name[:_NAME_ENDS]}__{name[-_NAME_ENDS:]}"
