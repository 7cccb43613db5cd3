"""Narrow the limits of an infeasible 0/1 program down to a few that cannot hold together."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import solve_mip
from pairwright.engine.highs.simplex import NumericalError, Simplex, Stopped
from pairwright.engine.program import Program
from pairwright.model.arrays import Bools, Ints

# The search for an irreducible set asks no more than this many questions of the solver.
MOST_TESTS = 400
# An LP's prices leave little to drop, so a set larger than this that they single out is not searched.
_FEW = 60
# The answer is known already, so its explanation takes no longer than this, or than the solve did.
_SECONDS = 10.0
# Above this size the interior-point method was the quicker.
_INTERIOR_COLUMNS = 5000
# Anything less is taken for the LP's rounding.
_LEAST_SHORTFALL, _LEAST_PRICE = 1e-6, 1e-10


class LimitSet(NamedTuple):
    """The minimums of some rows and the maximums of others."""

    mins: Ints
    maxs: Ints


class Rows:
    """A program with its limits as stated. The `given` rows always hold and are never blamed, nor are soft ones."""

    def __init__(self, stated: Program, given: Bools) -> None:
        self._stated, self._is_hard = stated, stated.penalties == np.inf
        self._given = np.flatnonzero(given & self._is_hard)
        self._may_blame = self._is_hard & ~given
        self.row, self.column, self.lo, self.hi = stated.row, stated.column, stated.lo, stated.hi
        # Whether a column that serves no minimum is of no use.
        self.is_monotone = (
            not stated.least.any() and (stated.hi >= 0).all() and not (stated.lo[self._given] > 0).any()
        )

    def hits(self, rows: Ints) -> Ints:
        """Count for each column how many of these rows hold it."""
        chosen = np.zeros(len(self.lo), bool)
        chosen[rows] = True
        return np.bincount(self.column[chosen[self.row]], minlength=self._stated.columns)

    def _wanted(self, mins: Ints) -> Bools:
        return self.hits(mins) > 0 if self.is_monotone else np.ones(self._stated.columns, bool)

    def limits(self) -> LimitSet:
        """Return every minimum, and the maximums that can stand in their way."""
        mins = np.flatnonzero((self.lo > self._stated.least) & self._may_blame)
        return LimitSet(mins, self.against(mins))

    def against(self, mins: Ints) -> Ints:
        """Return the rows that the columns of these could overfill."""
        return np.flatnonzero(
            (self._stated.select(np.flatnonzero(self._wanted(mins))).most > self.hi) & self._may_blame
        )

    def program(self, limits: LimitSet) -> Program:
        """Return a program with a row for each limit, minimums first, and then the given rows. Each is rising."""
        part = self._stated.select(np.flatnonzero(self._wanted(limits.mins)))
        mins, maxs, given = (
            part.select_rows(np.isin(np.arange(part.rows), rows)) for rows in (*limits, self._given)
        )
        program = replace(mins, gain=0 * mins.gain, hi=np.full(mins.rows, np.inf))
        program = program.with_rows(maxs.row, maxs.column, np.full(maxs.rows, -np.inf), maxs.hi, maxs.amount)
        return program.with_rows(given.row, given.column, given.lo, given.hi, given.amount)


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
    simplex = Simplex(program.lo, program.hi, control)
    simplex.add_columns(program.gain, program.start, program.row, program.amount)
    simplex.add_columns(
        np.array([-1.0]), np.array([0, mins]), np.arange(mins), program.typical_amount[:mins], np.inf
    )
    try:
        x, prices = simplex.solve("interior" if program.columns > _INTERIOR_COLUMNS else "dual")
    except (Stopped, NumericalError):
        return None
    if x[-1] < _LEAST_SHORTFALL:
        return None
    priced = np.abs(prices) > _LEAST_PRICE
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
    return solve_mip(rows.program(limits).cut(), control.inner()).bound == -np.inf
