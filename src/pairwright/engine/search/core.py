"""HiGHS on the columns that the prices leave in doubt.

A solution falls short of the prices' bound by at least the size of the reduced cost of each column where it goes
against that sign, and by the price of each unit that it leaves between a row's load and its priced limit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome, solve_mip
from pairwright.engine.prices import Prices, largest
from pairwright.engine.program import Program
from pairwright.engine.search.incumbent import Incumbent
from pairwright.model.arrays import Floats, Ints

# HiGHS took under a second on cores up to this size, if no more of their columns than this were fractional.
_EASY_SIZE, _EASY_FRACTIONAL = 12_000, 100
# The room is widened by these shares of itself or a typical gain, and of the bound, against rounding.
_MARGIN, _BOUND_MARGIN = 1e-9, 1e-13


@dataclass(frozen=True, eq=False)
class Cuts:
    """More rows that every solution keeps, as entries: `column[k]` lies in `row[k]`."""

    row: Ints
    column: Ints
    hi: Floats
    price: Floats

    def added_to(self, program: Program) -> Program:
        return program.with_rows(self.row, self.column, np.zeros(len(self.hi)), self.hi)


@dataclass(frozen=True, eq=False)
class Proof:
    """Prices and their bound. If it rests on further rows, `cuts` returns some of those for the columns given."""

    prices: Prices
    cuts: Callable[[Ints], Cuts] | None = None


class Core:
    """The columns in doubt, if the search is to end within `gap`. It remembers the search as it stands now."""

    def __init__(self, incumbent: Incumbent, proof: Proof, gap: float) -> None:
        self._program, self._proof, self._start = incumbent.program, proof, incumbent.columns
        self._slack, self._precision = incumbent.slack(gap), incumbent.control.precision
        self._enough = incumbent.bound - self._slack if gap else math.inf
        self._room = max(proof.prices.bound - max(incumbent.value, incumbent.floor), 0.0) * (1 + _MARGIN)
        self._room += _MARGIN * incumbent.program.typical_gain + _BOUND_MARGIN * abs(proof.prices.bound)
        self._loss = np.abs(proof.prices.reduced_cost)
        self._split = proof.prices.fractional
        self.fractional = int(np.count_nonzero(self._split))
        better_by = 0.0 if incumbent.columns is None else self._slack
        self.size = int(np.count_nonzero(self._loss <= self._room - better_by))

    @property
    def is_easy(self) -> bool:
        """Whether HiGHS should make short work of all the columns in doubt, as the relaxation is nearly whole."""
        return self.size <= _EASY_SIZE and self.fractional <= _EASY_FRACTIONAL

    def solve(self, size: int, nodes: int, control: Control) -> Outcome:
        """Search among at most `size` of the columns in doubt. The outcome's bound holds for the whole program."""
        prices = self._proof.prices
        doubt = np.zeros(self._program.columns, bool)
        rank = -self._loss
        if size < self.size:
            rank[self._split] = np.inf
        doubt[largest(rank, min(size, self.size))] = True
        taken = prices.reduced_cost > 0
        if self._start is not None:
            against = taken.copy()
            against[self._start] ^= True
            doubt |= against
        free, fixed = np.flatnonzero(doubt), np.flatnonzero(taken & ~doubt)
        base = self._program.gain_of(fixed)
        control.precision = self._precision
        found = solve_mip(
            self._part(free, fixed),
            control,
            start=None if self._start is None else np.searchsorted(free, self._start[doubt[self._start]]),
            options={"mip_max_nodes": nodes},
            enough=self._enough - base,
            slack=self._slack,
        )
        bound = max(found.bound + base, prices.bound - float(self._loss[~doubt].min(initial=math.inf)))
        if found.columns is None:
            return Outcome(bound=bound)
        columns = np.union1d(fixed, free[found.columns])
        value = self._program.value(columns)
        return Outcome(columns, value, bound if bound > found.value + base else value)

    def _part(self, free: Ints, fixed: Ints) -> Program:
        """Return the program on the free columns, with every hard row held as near its priced limit as it must be."""
        program, price = self._program.select(np.concatenate([free, fixed])), self._proof.prices.rows
        if self._proof.cuts:
            cuts = self._proof.cuts(np.concatenate([free, fixed]))
            program = cuts.added_to(program)
            price = np.concatenate([price, cuts.price])
        with np.errstate(all="ignore"):
            spare = np.where(program.penalties == np.inf, np.floor(self._room / np.abs(price)), np.inf)
        lo = np.where(price > 0, np.maximum(program.lo, program.hi - spare), program.lo)
        hi = np.where(price < 0, np.minimum(program.hi, program.lo + spare), program.hi)
        held = replace(program, lo=lo, hi=hi)
        return held.select(np.arange(len(free)), np.arange(len(free), held.columns)).without_idle_rows()
