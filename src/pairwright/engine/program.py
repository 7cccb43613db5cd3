"""The one program type: max gain·x with lo ≤ Ax ≤ hi and x binary, where a row may be broken at a penalty."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwright.kernels._engine import Columns
from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints, freeze
from pairwright.model.ragged import spans, starts
from pairwright.model.rules import Entries
from pairwright.model.scale import Scale, typical_size

# The rounding error of a bound, as a share of the total size of its terms.
_BOUND_ERROR = 4e-15


@dataclass(frozen=True, eq=False)
class Program:
    """Column `j` has the entries from `start[j]` to `start[j + 1]`, each an `amount` in a `row`.

    Amounts and limits are whole numbers, and a search needs the limits finite: see `cut`. Without `amount`, all
    are 1. Row `i` may be passed at `penalty[i]` a unit, which is infinite for a hard row; without it, all are hard.
    A solution is an array of the columns at 1. Prices are positive on a row's maximum, negative on its minimum.
    """

    gain: Floats
    start: Ints
    row: Ints
    lo: Floats
    hi: Floats
    amount: Floats | None = None
    penalty: Floats | None = None

    def __post_init__(self) -> None:
        if self.amount is not None and (self.amount == 1).all():
            object.__setattr__(self, "amount", None)
        if self.penalty is not None and (self.penalty == np.inf).all():
            object.__setattr__(self, "penalty", None)
        for field in ("gain", "lo", "hi", "amount", "penalty"):
            if getattr(self, field) is not None:
                freeze(self, field, np.float64)
        freeze(self, "start", np.int64)
        freeze(self, "row", np.int32)

    @classmethod
    def from_table(cls, gain: Floats, rows: Ints, lo: Floats, hi: Floats) -> "Program":
        """Make a program whose column `j` counts 1 in the rows `rows[j]`, with -1 for none."""
        present = rows >= 0
        if present.all():
            return cls(gain, np.arange(len(rows) + 1) * rows.shape[1], rows.ravel(), lo, hi)
        return cls(gain, starts(present.sum(axis=1)), rows[present], lo, hi)

    @property
    def columns(self) -> int:
        return len(self.gain)

    @property
    def rows(self) -> int:
        return len(self.lo)

    @property
    def column(self) -> Ints:
        """The column of each entry."""
        return np.repeat(np.arange(self.columns), np.diff(self.start))

    @property
    def amounts(self) -> Floats:
        return np.ones(len(self.row)) if self.amount is None else self.amount

    @property
    def penalties(self) -> Floats:
        return np.full(self.rows, np.inf) if self.penalty is None else self.penalty

    @property
    def is_counting(self) -> bool:
        """Whether every row counts its columns, and must hold."""
        return self.amount is None and self.penalty is None

    @property
    def is_packing(self) -> bool:
        """Whether dropping a column never breaks a limit."""
        return not (self.lo > 0).any() and not self.least.any()

    @cached_property
    def least(self) -> Floats:
        """The lowest load that each row can have."""
        return (
            np.zeros(self.rows) if self.amount is None else self._sums(self.row, np.minimum(self.amount, 0))
        )

    @cached_property
    def most(self) -> Floats:
        """The highest load that each row can have."""
        return self._sums(self.row, self.amount) - self.least

    @cached_property
    def typical_amount(self) -> Floats:
        """The mean size of each row's amounts."""
        if self.amount is None:
            return np.ones(self.rows)
        return np.maximum((self.most - self.least) / np.maximum(self._sums(self.row, None), 1), 1)

    @cached_property
    def typical_gain(self) -> float:
        return typical_size(self.gain)

    @cached_property
    def scale(self) -> Scale:
        if self.penalty is None:
            return Scale([self.gain], self.columns)
        soft = np.isfinite(self.penalty)
        return Scale([self.gain], self.columns, 1.0, self.penalty[soft], self.dearest_penalties[soft])

    @property
    def dearest_penalties(self) -> Floats:
        """The most that each soft row can cost, and 0 for a hard one."""
        worst = np.maximum(self.excess(self.least), self.excess(self.most))
        return np.nan_to_num(self.penalties, posinf=0) * worst

    @cached_property
    def kernel(self) -> Columns:
        if self.is_counting:
            return Columns(self.gain, self.start, self.row, self.lo, self.hi, *np.empty((3, 0)))
        return self.weighted_kernel

    @cached_property
    def weighted_kernel(self) -> Columns:
        weighted = self.amounts, self.penalties, self.typical_amount
        return Columns(self.gain, self.start, self.row, self.lo, self.hi, *weighted)

    def _sums(self, row: Ints, amount: Floats | None) -> Floats:
        return np.bincount(row, amount, self.rows).astype(float, copy=False)

    def entries(self, columns: Ints) -> tuple[Ints, Ints, Floats | None]:
        """Return `start`, `row` and `amount` for these columns alone."""
        start, items = spans(self.start, columns)
        return start, self.row[items], None if self.amount is None else self.amount[items]

    def load(self, columns: Ints) -> Floats:
        """Sum these columns in each row."""
        return self._sums(*self.entries(columns)[1:])

    def excess(self, load: Floats) -> Floats:
        """Return how far each row's load is past its limits."""
        return np.maximum(load - self.hi, 0) + np.maximum(self.lo - load, 0)

    def allows(self, columns: Ints) -> bool:
        return not self.excess(self.load(columns))[self.penalties == np.inf].any()

    @property
    def is_hopeless(self) -> bool:
        """Whether some row cannot hold even alone."""
        return bool(
            (
                (np.maximum(self.lo, self.least) > np.minimum(self.hi, self.most))
                & (self.penalties == np.inf)
            ).any()
        )

    def gain_of(self, columns: Ints) -> float:
        return math.fsum(self.gain[columns].tolist())

    def value(self, columns: Ints) -> float:
        """Return the gain of these columns, less their penalties."""
        if self.penalty is None:
            return self.gain_of(columns)
        paid = np.nan_to_num(self.penalty, posinf=0) * self.excess(self.load(columns))
        return math.fsum([*self.gain[columns].tolist(), *(-paid[paid > 0]).tolist()])

    def reduced_cost(self, prices: Floats) -> Floats:
        """Return each column's gain less what it pays to its rows."""
        return self.kernel.reduced_cost(prices)

    def worth(self, prices: Floats) -> float:
        """Return what the limits are worth at these prices. With every positive reduced cost added, it is a bound."""
        return float((prices * np.where(prices > 0, self.hi, self.lo)).sum())

    def bound(self, prices: Floats, reduced_cost: Floats) -> float:
        """Return the bound that prices prove, with a margin for rounding. None may exceed its row's penalty."""
        positive = float(np.maximum(reduced_cost, 0).sum())
        return self.worth(prices) + positive * (1 + _BOUND_ERROR) + self.rounding_error(prices)

    def rounding_error(self, prices: Floats) -> float:
        """Return the most by which rounding moves what a solution pays at these prices."""
        reach = self.hi if self.is_counting else np.abs(self.hi) + np.abs(self.lo) - 2 * self.least
        return _BOUND_ERROR * float(np.abs(prices) @ reach)

    @property
    def bans(self) -> Bools:
        """Marks the rows that no column may enter."""
        return (self.hi <= 0) & (self.least == 0) & (self.penalties == np.inf)

    def with_bans_priced(self, prices: Floats, payers: Ints | int = 1) -> Floats:
        """Return the prices with each ban asking what its best column would gain. That is free.

        A column may split its reduced cost among several `payers`, if it lies in at least so many bans.
        """
        if not (bans := self.bans).any():
            return prices
        prices, banning = np.where(bans, 0.0, prices), bans[self.row]
        owed = np.repeat(self.reduced_cost(prices) / payers, np.diff(self.start))
        np.maximum.at(prices, self.row[banning], (owed / self.amounts)[banning] * (1 + _BOUND_ERROR))
        return prices

    def fitting(self) -> Ints:
        """Return the columns that lie in no ban."""
        bans = self.bans
        return np.flatnonzero(self.crossings(bans) == 0) if bans.any() else np.arange(self.columns)

    def crossings(self, rows: Bools | Ints) -> Floats:
        """Sum for each column its amounts in these rows, or in all rows times these numbers."""
        return self.with_gain(np.zeros(self.columns)).reduced_cost(-rows.astype(float))

    def cut(self) -> "Program":
        """Return the program with no limit further out than its row's load can go."""
        return self._with_limits(np.maximum(self.lo, self.least), np.minimum(self.hi, self.most))

    def _with_limits(self, lo: Floats, hi: Floats) -> "Program":
        """Take these limits. Those of a soft row stay in order, as its load may pass them."""
        if self.penalty is not None:
            crossed = (lo > hi) & np.isfinite(self.penalty)
            lo, hi = (
                np.where(crossed, np.minimum(lo, self.hi), lo),
                np.where(crossed, np.maximum(hi, self.lo), hi),
            )
        return replace(self, lo=lo, hi=hi)

    def select(self, columns: Ints, fixed: Ints = NO_EDGES) -> "Program":
        """Return the program on these columns, with the room left by the `fixed` ones. Rows keep their places.

        A solution is worth its value here, plus the gain of the fixed columns.
        """
        start, row, amount = self.entries(columns)
        part = Program(self.gain[columns], start, row, self.lo, self.hi, amount, self.penalty)
        if not len(fixed):
            return part
        used = self.load(fixed)
        part = replace(part, lo=self.lo - used, hi=self.hi - used)
        return part._with_limits(np.maximum(part.lo, part.least), part.hi)

    def select_rows(self, kept: Bools) -> "Program":
        present = kept[self.row]
        start, row = starts(present)[self.start], (np.cumsum(kept) - 1)[self.row[present]]
        amount = None if self.amount is None else self.amount[present]
        return Program(self.gain, start, row, self.lo[kept], self.hi[kept], amount, self.penalties[kept])

    def without_idle_rows(self) -> "Program":
        """Return the program without the rows that no choice of columns can break."""
        return self.select_rows((self.lo > self.least) | (self.hi < self.most))

    def with_gain(self, gain: Floats) -> "Program":
        return replace(self, gain=gain)

    def with_entries(self, entries: Entries) -> "Program":
        column = np.concatenate([self.column, entries.column])
        order = np.argsort(column, kind="stable")
        row, amount = np.concatenate([self.row, entries.row]), np.concatenate([self.amounts, entries.amount])
        start = starts(np.bincount(column, minlength=self.columns))
        return replace(self, start=start, row=row[order], amount=amount[order])

    def with_rows(
        self, row: Ints, column: Ints, lo: Floats, hi: Floats, amount: Floats | None = None
    ) -> "Program":
        """Return the program with more hard rows, given as entries; the new rows count from 0."""
        penalty = np.append(self.penalties, np.full(len(lo), np.inf))
        longer = replace(self, lo=np.append(self.lo, lo), hi=np.append(self.hi, hi), penalty=penalty)
        return longer.with_entries(
            Entries(row + self.rows, column, np.ones(len(row)) if amount is None else amount)
        )

    def excluding(self, taken: Ints, among: Ints | None = None) -> "Program":
        """Return the program without the solutions that hold just `taken` of the columns `among`, or of all."""
        among = np.arange(self.columns) if among is None else among
        amount = np.where(np.isin(among, taken), 1.0, -1.0)
        limits = np.array([len(taken) - len(among)], float), np.array([len(taken) - 1.0])
        return self.with_rows(np.zeros(len(among), np.int32), among, *limits, amount)
