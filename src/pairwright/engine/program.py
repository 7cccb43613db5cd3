"""The one program type: max gain·x with lo ≤ Ax ≤ hi, x binary, and A all zeros and ones."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwright.engine.steps import common_step, typical_size
from pairwright.kernels._engine import Columns
from pairwright.model.arrays import Bools, Floats, Ints, freeze


@dataclass(frozen=True, eq=False)
class Program:
    """Column `j` has its ones in rows `row[start[j]:start[j + 1]]`. The limits are finite whole numbers.

    A solution is an array of the columns at 1. Prices are positive on a row's maximum, negative on its minimum.
    """

    gain: Floats
    start: Ints
    row: Ints
    lo: Floats
    hi: Floats

    def __post_init__(self) -> None:
        for field in ("gain", "lo", "hi"):
            freeze(self, field, np.float64)
        freeze(self, "start", np.int64)
        freeze(self, "row", np.int32)

    @classmethod
    def from_table(cls, gain: Floats, rows: Ints, lo: Floats | Ints, hi: Floats | Ints) -> "Program":
        """Make a program whose column `j` lies in the rows `rows[j]`, with -1 for none.

        A maximum is cut down to the number of columns in its row.
        """
        present = rows >= 0
        if present.all():
            start, row = np.arange(len(rows) + 1) * rows.shape[1], rows.ravel()
        else:
            start, row = np.concatenate([[0], np.cumsum(present.sum(axis=1))]), rows[present]
        most = np.minimum(hi, np.bincount(row, minlength=len(lo)))
        return cls(gain, start, row, lo.astype(np.float64), most.astype(np.float64))

    @property
    def columns(self) -> int:
        return len(self.gain)

    @property
    def rows(self) -> int:
        return len(self.lo)

    @cached_property
    def kernel(self) -> Columns:
        return Columns(self.gain, self.start, self.row, self.lo, self.hi)

    @cached_property
    def step(self) -> float:
        """A number that divides every solution's value, or 0."""
        return common_step(self.gain)

    @cached_property
    def typical_gain(self) -> float:
        return typical_size(self.gain)

    def entries(self, columns: Ints) -> tuple[Ints, Ints]:
        """Return `start` and `row` for these columns alone."""
        lengths = self.start[columns + 1] - self.start[columns]
        start = np.concatenate([[0], np.cumsum(lengths)])
        return start, self.row[np.repeat(self.start[columns] - start[:-1], lengths) + np.arange(start[-1])]

    def load(self, columns: Ints) -> Ints:
        """Count these columns in each row."""
        return np.bincount(self.entries(columns)[1], minlength=self.rows)

    def allows(self, columns: Ints) -> bool:
        load = self.load(columns)
        return bool(((self.lo <= load) & (load <= self.hi)).all())

    def value(self, columns: Ints) -> float:
        return math.fsum(self.gain[columns].tolist())

    def reduced_cost(self, prices: Floats) -> Floats:
        """Return each column's cost less the prices of its rows: its reduced cost."""
        return self.kernel.reduced_cost(prices)

    def worth(self, prices: Floats) -> float:
        """Return what the limits are worth at these prices. With every positive reduced cost added, it is a bound."""
        return float((prices * np.where(prices > 0, self.hi, self.lo)).sum())

    def bound(self, prices: Floats, reduced_cost: Floats) -> float:
        """Return the bound that prices prove, with a margin for the rounding of its sums."""
        positive = float(np.maximum(reduced_cost, 0).sum())
        return self.worth(prices) + positive + 4e-15 * (positive + float((np.abs(prices) * self.hi).sum()))

    def with_bans_priced(self, prices: Floats, payers: Ints | int = 1) -> Floats:
        """Return the prices with each row that holds nothing asking what its best column would gain. That is free.

        A column may split its reduced cost among several `payers`, if it lies in at least so many such rows.
        """
        is_ban = self.hi < 1
        prices = np.where(is_ban, 0.0, prices)
        banning = is_ban[self.row]
        owed = np.repeat(self.reduced_cost(prices) / payers, np.diff(self.start))
        np.maximum.at(prices, self.row[banning], owed[banning])
        return prices

    def select(self, columns: Ints, fixed: Ints | None = None) -> "Program":
        """Return the program on these columns, with the room left by the `fixed` ones. Rows keep their places."""
        start, row = self.entries(columns)
        used = 0 if fixed is None else self.load(fixed)
        return Program(self.gain[columns], start, row, np.maximum(self.lo - used, 0), self.hi - used)

    def without_idle_rows(self) -> "Program":
        """Return the program without the rows that no choice of columns can break."""
        kept = (self.lo > 0) | (self.hi < np.bincount(self.row, minlength=self.rows))
        present = kept[self.row]
        start = np.concatenate([[0], np.cumsum(present)])[self.start]
        return Program(
            self.gain, start, (np.cumsum(kept) - 1)[self.row[present]], self.lo[kept], self.hi[kept]
        )

    def fitting(self) -> Ints:
        """Return the columns that lie in no row with a maximum of 0."""
        return np.flatnonzero(self.crossings(self.hi < 1) == 0)

    def crossings(self, rows: Bools) -> Floats:
        """Count for each column how many of these rows it lies in."""
        return self.with_gain(np.zeros(self.columns)).reduced_cost(-rows.astype(float))

    def with_gain(self, gain: Floats) -> "Program":
        return replace(self, gain=gain)

    def with_rows(self, row: Ints, column: Ints, lo: Floats, hi: Floats) -> "Program":
        """Return the program with more rows, given as entries; the new rows count from 0."""
        owner = np.concatenate([np.repeat(np.arange(self.columns), np.diff(self.start)), column])
        rows = np.concatenate([self.row, row + self.rows])[np.argsort(owner, kind="stable")]
        start = np.concatenate([[0], np.cumsum(np.bincount(owner, minlength=self.columns))])
        return Program(self.gain, start, rows, np.concatenate([self.lo, lo]), np.concatenate([self.hi, hi]))
