"""Basic optima of a packing program's linear relaxation, for the methods that round them.

The simplex method never sees all of a large program. The engine's prices pick a core, and every other column is
priced against the core's optimum until none would improve it. A vertex of the core is a vertex of the whole.
"""

from typing import Literal, NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.simplex import LpAlgorithm, Simplex, poll
from pairwright.engine.prices import find_prices, largest
from pairwright.engine.program import Program
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import OddSets

# A value this close to 0 or 1 is whole, and a row this close to its limit is tight.
ZERO = 1e-7
TIGHT = 1e-6

# Up to this many columns are solved at once by the simplex method.
SMALL = 1000

# The core starts with this many columns for each row. A basis has one.
_CORE_PER_ROW = 1.5


def support(x: Floats) -> Ints:
    return np.flatnonzero(x > ZERO)


def falling(x: Floats) -> Ints:
    """Return the support by falling `x`. Of values that differ by rounding error alone, the first comes first."""
    live = support(x)
    return live[np.argsort(-x[live].round(9), kind="stable")]


def ones(x: Floats) -> Ints:
    return np.flatnonzero(x >= 1 - ZERO)


def fractional(x: Floats) -> Ints:
    return np.flatnonzero((x > ZERO) & (x < 1 - ZERO))


class Duals(NamedTuple):
    """A bound on the relaxation, and the prices of the program's rows and of odd sets that prove it."""

    bound: float
    prices: Floats
    odd_sets: OddSets | None = None


def proof_from(program: Program, prices: Floats) -> Duals:
    reduced_cost = program.reduced_cost(prices)
    return Duals(program.worth(prices) + float(reduced_cost[reduced_cost > 0].sum()), prices)


class BasicLP:
    """The relaxation of a program with positive costs and no minimums. Every solve may raise `Stopped`.

    Attributes
    ----------
    x
        The current basic solution, over all columns.
    proof
        The best bound so far on the program as it was given. `keep` and `limit` leave it alone.
    """

    name: Literal["LP", "LP_odd"] = "LP"

    def __init__(self, program: Program, control: Control) -> None:
        self.program, self.control = program, control
        self.x: Floats = np.zeros(program.columns)
        self.proof = proof_from(program, np.zeros(program.rows))
        self._scale = float(program.gain.max(initial=0.0))
        self._core: Ints = np.arange(0)
        self._simplex: Simplex

    @property
    def value(self) -> float:
        return float((self.program.gain * self.x).sum())

    @property
    def is_optimal(self) -> bool:
        return self.value >= self.proof.bound * (1 - 1e-9)

    def consider(self, prices: Floats) -> None:
        """Keep the bound that these row prices lead to, if it is the best so far."""
        proof = self._prove(np.maximum(prices, 0))
        if proof.bound <= self.proof.bound:
            self.proof = proof
            self.control.report(bound=proof.bound)

    def optimize(self, start: Ints) -> None:
        """Find a basic optimum. If the 0/1 solution `start` meets the bound, it is one, and no simplex is made."""
        program = self.program
        self.x[start] = 1
        if self.is_optimal:
            return
        poll(self.control)
        core = self._first_core(start)
        if self.is_optimal:  # the engine's prices have lowered the bound
            return
        self._simplex = Simplex(np.full(program.rows, -np.inf), program.hi, self.control)
        self._add_columns(core)
        algorithm: LpAlgorithm | None = "interior" if len(core) > SMALL else "dual"
        while algorithm:
            prices = self.solve(algorithm)
            self.consider(prices[: program.rows])
            algorithm = self._grow(prices)

    def solve(self, algorithm: LpAlgorithm = "dual") -> Floats:
        """Set `x` to a basic optimum over the core, from the last basis, and return the prices."""
        x, prices = self._simplex.solve(algorithm)
        self.x = np.zeros(self.program.columns)
        self.x[self._core] = np.clip(x, 0, 1)
        return prices * self._scale

    def keep(self, columns: Ints, fixed: Ints | None = None) -> None:
        """Delete all but these columns, which must have been in a support, and fix some of them at 1."""
        lower = np.isin(self._core, [] if fixed is None else fixed)
        self._simplex.bound_columns(lower.astype(float), np.isin(self._core, columns).astype(float))

    def limit(self, rows: Ints, hi: Floats | float) -> None:
        """Give these rows new maximums. An infinite one retires its row."""
        self._simplex.limit_rows(rows, np.full(len(rows), hi))

    def _first_core(self, start: Ints) -> Ints:
        program = self.program
        size = int(_CORE_PER_ROW * program.rows)
        if program.columns <= max(size, SMALL):
            return np.arange(program.columns)
        guess = find_prices(program, self.control)
        self.consider(guess.rows)
        rank = np.where(guess.x > 0, 1 + guess.x, guess.reduced_cost / self._scale)
        # Where many columns tie, the prices say little, and a good solution is the better guide.
        crowded = np.count_nonzero(guess.x) > program.rows
        rank[start if crowded else start[:0]] = np.inf
        return self._best(rank, size)

    def _grow(self, prices: Floats) -> LpAlgorithm | None:
        """Add the columns that would improve the optimum, and return how to go on: None if there are none."""
        if self.is_optimal:
            return None
        rank = self._surplus(prices) / self._scale
        rank[self._core] = 0
        wanted = np.flatnonzero(rank > 1e-9)
        if not len(wanted):
            return None
        self._add_columns(wanted[self._best(rank[wanted], self.program.rows)])
        return "interior" if len(wanted) > max(SMALL, self.program.rows // 2) else "primal"

    def _best(self, rank: Floats, count: int) -> Ints:
        """Break ties at random, so that the chosen columns spread over all rows."""
        return largest(rank + 1e-9 * np.random.default_rng(self.control.seed).random(len(rank)), count)

    def _add_columns(self, columns: Ints) -> None:
        self._simplex.add_columns(self.program.gain[columns] / self._scale, *self._entries(columns))
        self._core = np.concatenate([self._core, columns])

    # A subclass with rows of its own replaces these three.

    def _entries(self, columns: Ints) -> tuple[Ints, Ints]:
        return self.program.entries(columns)[:2]

    def _surplus(self, prices: Floats) -> Floats:
        return self.program.reduced_cost(prices)

    def _prove(self, prices: Floats) -> Duals:
        return proof_from(self.program, prices)
