"""Local search on the promising columns: annealing, then repair. The moves are in the kernels of those names."""

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.noise import scattered
from pairwright.engine.prices import Prices, largest
from pairwright.engine.program import Program
from pairwright.model.arrays import Ints, distinct

# These did best on the shapes of the race.
# A run cools slowly while limits may be broken, then doubles the penalty for breaking them.
_COOLING = np.linspace(0, 1, 20)
_HEAT = np.concatenate([1.5**-_COOLING, np.full(8, 1 / 1.5)])
_PENALTY = np.concatenate([3 * (5 / 4.5) ** _COOLING, 3.3 * 2.0 ** np.arange(1, 9)])
# A column below this value in the relaxation is fractional. So many rows count as tight for each column used.
_NEARLY_WHOLE, _TIGHT_PER_COLUMN = 0.9, 3
# Beside the columns used, so many take part for each tight row, more as the relaxation is fractional, and a few always.
_SPREAD, _FRACTIONAL_SPREAD, _LEAST_SPREAD = 1, 1.5, 50
# The heat is a share of the loss of the column that ranks so far down, for each tight row.
_FAR, _WHOLE_HEAT, _FRACTIONAL_HEAT = 1.5, 0.03, 0.4
# Losses below this share of a typical gain are ties. They count as the next share, and so many a row take part.
_TIE, _TIED_LOSS, _TIES_PER_ROW = 1e-3, 0.1, 8
# A run's moves, for each column of the spread and at least. Annealing's double up to a level, which also widens it.
_ANNEALING_MOVES, _LEAST_ANNEALING, _TOP_LEVEL, _WIDER_A_LEVEL = 2, 300, 12, 1 / 8
_REPAIR_MOVES, _LEAST_REPAIR, _REPAIR_WIDTH = 4, 1000, 4
# The repair's penalty rises in so many steps between these multiples of the heat, or of the dearest price or gain.
_REPAIR_STEPS, _FIRST_PENALTY, _LAST_PENALTY, _OVER_DEAREST = 8, 8, 6000, 10


class LocalSearch:
    """Runs on one program under one set of prices. A run ends early at a solution worth `enough`.

    The more of the relaxation's solution is fractional, the further the optimum is from it, so the more columns
    take part and the greater the `heat` is to begin with. Each `level` doubles the work of a run. A run returns the
    best solution that it met, or without one the columns where it ended.
    """

    def __init__(self, program: Program, prices: Prices, enough: float) -> None:
        self._program, self._prices, self._enough = program, prices, enough
        x = prices.x[prices.x > 0]
        fractional = float(x[x < _NEARLY_WHOLE].sum() / max(x.sum(), 1e-9))
        self._rank = np.where(prices.x > 0, np.maximum(prices.reduced_cost, 0), prices.reduced_cost)
        self._used = max(int(x.sum()), 1)
        tight = min(program.rows, _TIGHT_PER_COLUMN * self._used)
        self._spread: float = (_SPREAD + _FRACTIONAL_SPREAD * fractional) * tight + _LEAST_SPREAD
        far = -prices.reduced_cost[largest(self._rank, self._used + int(_FAR * tight))].min(initial=0.0)
        self.tied = bool(far < _TIE * program.typical_gain)
        if self.tied:  # the prices tell no columns apart, so any of them may be needed
            ties = int(np.count_nonzero(self._rank >= -_TIE * program.typical_gain))
            far = _TIED_LOSS * program.typical_gain
            self._spread = max(self._spread, min(ties, _TIES_PER_ROW * tight))
            # What is left of their reduced costs is the prices' error, and would favour a few rows.
            noise = _TIE * program.typical_gain * scattered(program.columns)
            self._rank = self._rank + np.where(prices.x > 0.5, noise.max(initial=0.0), noise)
        self.heat = float(far) * (_WHOLE_HEAT + _FRACTIONAL_HEAT * fractional)

    def anneal(self, start: Ints, heat: float, level: int, seed: int, control: Control) -> Ints:
        core, part, first = self._core(start, 1 + _WIDER_A_LEVEL * level)
        work = int(_ANNEALING_MOVES * self._spread + _LEAST_ANNEALING) * 2 ** min(level, _TOP_LEVEL)
        schedule = heat * _HEAT, heat * _PENALTY
        return core[
            part.kernel.anneal(self._prices.rows, first, *schedule, work, self._enough, seed, control.stop)
        ]

    def repair(self, start: Ints, level: int, control: Control) -> Ints:
        """Mend the limits that `start` breaks, if any, at rising penalties."""
        if self._program.allows(start):
            return start
        core, part, first = self._core(start, _REPAIR_WIDTH + level)
        work = int(_REPAIR_MOVES * self._spread + _LEAST_REPAIR) * (1 + level)
        dearest = max(np.abs(self._prices.rows).max(initial=0.0), np.abs(part.gain).max(initial=0.0))
        last = max(_LAST_PENALTY * self.heat, _OVER_DEAREST * dearest)
        penalty = np.geomspace(_FIRST_PENALTY * self.heat, last, _REPAIR_STEPS)
        return core[part.kernel.repair(self._prices.rows, first, penalty, work, self._enough, control.stop)]

    def _core(self, start: Ints, width: float) -> tuple[Ints, Program, Ints]:
        core = distinct(largest(self._rank, self._used + int(width * self._spread)), start)
        return core, self._program.select(core), np.searchsorted(core, start)
