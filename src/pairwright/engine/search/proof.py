"""Prices with their bound, and the part of a program that they leave in doubt.

A solution falls short of the prices' bound by at least the size of the reduced cost of each column where it goes
against that sign, and by the price of each unit that it leaves between a row's load and its priced limit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwright.engine.prices import Prices
from pairwright.engine.program import Program
from pairwright.model.arrays import Bools, Floats, Ints, distinct

# The room is widened by these shares of itself or a typical gain, and of the bound, against rounding.
_MARGIN, _BOUND_MARGIN = 1e-9, 1e-13


@dataclass(frozen=True, eq=False)
class Cuts:
    """More rows that every solution keeps, as entries: `column[k]` lies in `row[k]`, with `amount[k]` or 1."""

    row: Ints
    column: Ints
    lo: Floats
    hi: Floats
    price: Floats
    amount: Floats | None = None

    def added_to(self, program: Program) -> Program:
        return program.with_rows(self.row, self.column, self.lo, self.hi, self.amount)

    def on(self, columns: Ints, among: int) -> "Cuts":
        """Return the cuts on these columns of so many, numbered by their places."""
        place = np.full(among, -1)
        place[columns] = np.arange(len(columns))
        kept = place[self.column] >= 0
        amount = None if self.amount is None else self.amount[kept]
        return replace(self, row=self.row[kept], column=place[self.column[kept]], amount=amount)


@dataclass(frozen=True, eq=False)
class Proof:
    """Prices and their bound. If it rests on further rows, `cuts` returns some of those for the columns given."""

    prices: Prices
    cuts: Callable[[Ints], Cuts] | None = None

    @cached_property
    def loss(self) -> Floats:
        """How far the bound falls if a column goes against the sign of its reduced cost."""
        return np.abs(self.prices.reduced_cost)

    def room(self, program: Program, floor: float) -> float:
        """Return the most that a solution worth `floor` or more can lose."""
        bound = self.prices.bound
        margin = _MARGIN * program.typical_gain + _BOUND_MARGIN * abs(bound)
        return max(bound - floor, 0.0) * (1 + _MARGIN) + margin


class Part:
    """The solutions from `floor` up that go against a proof's prices only in the columns in `doubt`.

    They are worth `base` more than in `program`, which has the `free` columns, and every hard row held as near its
    priced limit as it must be. No other solution from the floor up is worth more than `outside`.
    """

    def __init__(self, whole: Program, proof: Proof, doubt: Bools, floor: float) -> None:
        self.free = np.flatnonzero(doubt)
        self._fixed = np.flatnonzero((proof.prices.reduced_cost > 0) & ~doubt)
        self.base = whole.gain_of(self._fixed)
        self.outside = proof.prices.bound - float(proof.loss[~doubt].min(initial=math.inf))
        columns = np.concatenate([self.free, self._fixed])
        program, price = whole.select(columns), proof.prices.rows
        if proof.cuts:
            cuts = proof.cuts(columns)
            program = cuts.added_to(program)
            price = np.concatenate([price, cuts.price])
        with np.errstate(all="ignore"):
            spare = np.floor(proof.room(whole, floor) / np.abs(price))
        spare[program.penalties < np.inf] = np.inf
        lo = np.where(price > 0, np.maximum(program.lo, program.hi - spare), program.lo)
        hi = np.where(price < 0, np.minimum(program.hi, program.lo + spare), program.hi)
        places = np.arange(len(columns))
        held = replace(program, lo=lo, hi=hi).select(places[: len(self.free)], places[len(self.free) :])
        self.program = held.without_idle_rows()

    def solution(self, columns: Ints) -> Ints:
        """Return the whole program's solution for one of `program`."""
        return distinct(self._fixed, self.free[columns])
