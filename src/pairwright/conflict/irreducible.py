"""Narrow the limits of an infeasible 0/1 program down to a few that cannot hold together."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import solve_mip
from pairwright.engine.highs.simplex import Simplex, Stopped
from pairwright.engine.program import Program
from pairwright.model.arrays import Ints
from pairwright.model.limits import UNLIMITED

# The search for an irreducible set asks no more than this many questions of the solver.
MOST_TESTS = 400
# An LP's prices leave little to drop, so a set larger than this that they single out is not searched.
_FEW = 60
# The answer is known already, so its explanation takes no longer than this, or than the solve did.
_SECONDS = 10.0


class LimitSet(NamedTuple):
    """The minimums of some rows and the maximums of others."""

    mins: Ints
    maxs: Ints


@dataclass(frozen=True, eq=False)
class Rows:
    """Row `i` counts between `lo[i]` and `hi[i]` chosen columns. Entry `k` puts `column[k]` in `row[k]`.

    The last `given` rows are no rules of the user's: they always hold, and are never blamed.
    """

    row: Ints
    column: Ints
    lo: Ints
    hi: Ints
    given: int = 0

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.row, minlength=len(self.lo))

    def hits(self, rows: Ints) -> Ints:
        """Count for each column how many of these rows hold it."""
        chosen = np.zeros(len(self.lo), bool)
        chosen[rows] = True
        return np.bincount(self.column[chosen[self.row]], minlength=self.column.max(initial=-1) + 1)

    def limits(self) -> LimitSet:
        """Return every minimum, and the maximums that can stand in their way."""
        mins = np.flatnonzero(self.lo > 0)
        return LimitSet(mins, self.against(mins))

    def against(self, mins: Ints) -> Ints:
        """Return the rows that the columns of these could overfill."""
        wanted = self.hits(mins) > 0
        maxs = np.flatnonzero(np.bincount(self.row[wanted[self.column]], minlength=len(self.lo)) > self.hi)
        return maxs[maxs < len(self.lo) - self.given]

    def program(self, limits: LimitSet) -> Program:
        """Return a program with a row for each limit, minimums first, on the columns that serve a minimum."""
        maxs = np.concatenate([limits.maxs, np.arange(len(self.lo) - self.given, len(self.lo))])
        wanted = self.hits(limits.mins) > 0
        rows, columns = [], []
        for first, chosen in ((0, limits.mins), (len(limits.mins), maxs)):
            place = np.full(len(self.lo), -1)
            place[chosen] = first + np.arange(len(chosen))
            kept = wanted[self.column] & (place[self.row] >= 0)
            rows.append(place[self.row[kept]])
            columns.append(self.column[kept])
        row, column = np.concatenate(rows), np.concatenate(columns)
        counts = np.bincount(column, minlength=len(wanted))[wanted]
        return Program(
            gain=np.zeros(len(counts)),
            start=np.concatenate([[0], np.cumsum(counts)]),
            row=row[np.argsort(column, kind="stable")],
            lo=np.concatenate([self.lo[limits.mins], np.zeros(len(maxs), np.int64)]),
            hi=np.concatenate([np.full(len(limits.mins), UNLIMITED), self.hi[maxs]]),
        )


def narrow(
    rows: Rows, control: Control, enough: Callable[[LimitSet], bool] | None = None
) -> tuple[LimitSet, bool]:
    """Return limits of infeasible rows that cannot hold together, and whether each was shown to be needed.

    The LP comes first, and the search by trial is spared if the LP's limits are `enough`.
    """
    control = control.inner(time_limit=max(_SECONDS, control.elapsed))
    limits = rows.limits()
    priced = priced_limits(rows, limits, control)
    if priced and (len(priced.mins) + len(priced.maxs) > _FEW or (enough and enough(priced))):
        return priced, False
    return irreducible(rows, priced or limits, control)


def priced_limits(rows: Rows, limits: LimitSet, control: Control) -> LimitSet | None:
    """Return limits that not even fractions of columns can keep, or None if they can or time runs out.

    The LP lowers all minimums by the same, least amount. Its basic prices single out one cause, not all at once.
    """
    program, mins = rows.program(limits), len(limits.mins)
    simplex = Simplex(np.where(program.lo > 0, program.lo, -np.inf), program.hi, control)
    simplex.add_columns(program.gain, program.start, program.row)
    simplex.add_columns(np.array([-1.0]), np.array([0, mins]), np.arange(mins), upper=np.inf)
    try:
        x, prices = simplex.solve("interior" if program.columns > 5000 else "dual")
    except Stopped:
        return None
    if x[-1] < 1e-6:
        return None
    priced = np.abs(prices) > 1e-10
    found = LimitSet(limits.mins[priced[:mins]], limits.maxs[priced[mins : mins + len(limits.maxs)]])
    # Prices too small to see may have been dropped, so what is left is tested again.
    same = len(found.mins) + len(found.maxs) == mins + len(limits.maxs)
    return limits if same else priced_limits(rows, found, control)


def irreducible(rows: Rows, limits: LimitSet, control: Control) -> tuple[LimitSet, bool]:
    """Drop from infeasible limits those that are not needed, first in large blocks and at last one by one.

    What is returned is always infeasible. The flag tells whether every limit left was shown to be needed.
    """
    total = len(rows.lo)

    def split(keys: Ints) -> LimitSet:
        return LimitSet(keys[keys < total], keys[keys >= total] - total)

    kept = np.concatenate([limits.mins, limits.maxs + total])
    block, tests = len(kept), 0
    while block > 1:
        block, at = (min(block, len(kept)) + 1) // 2, 0
        while at < len(kept):
            tests += 1
            rest = np.delete(kept, slice(at, at + block))
            hopeless = (
                tests <= MOST_TESTS and not control.expired and is_infeasible(rows, split(rest), control)
            )
            if hopeless:
                kept = rest
            elif tests > MOST_TESTS or control.expired:
                return split(kept), False
            else:
                at += block
    return split(kept), True


def is_infeasible(rows: Rows, limits: LimitSet, control: Control) -> bool:
    return len(limits.mins) > 0 and solve_mip(rows.program(limits), control.inner()).bound == -np.inf
