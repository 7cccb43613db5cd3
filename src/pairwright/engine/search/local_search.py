"""Local search on the promising columns: annealing, then repair. The moves are in the kernels of those names."""

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.prices import Prices, largest
from pairwright.engine.program import Program
from pairwright.model.arrays import Ints

# A run cools slowly while limits may be broken, then doubles the penalty for breaking them.
_COOLING = np.linspace(0, 1, 20)
_HEAT = np.concatenate([1.5**-_COOLING, np.full(8, 1 / 1.5)])
_PENALTY = np.concatenate([3 * (5 / 4.5) ** _COOLING, 3.3 * 2.0 ** np.arange(1, 9)])


class LocalSearch:
    """Runs on one program under one set of prices. A run ends early at a solution worth `enough`.

    The more of the relaxation's solution is fractional, the further the optimum is from it, so the more columns
    take part and the greater the `heat` is to begin with. Each `level` doubles the work of a run. A run returns the
    best solution that it met, or without one the columns where it ended.
    """

    def __init__(self, program: Program, prices: Prices, enough: float) -> None:
        self._program, self._prices, self._enough = program, prices, enough
        x = prices.x[prices.x > 0]
        fractional = float(x[x < 0.9].sum() / max(x.sum(), 1e-9))
        self._rank = np.where(prices.x > 0, np.maximum(prices.reduced_cost, 0), prices.reduced_cost)
        self._used = max(int(x.sum()), 1)
        tight = min(program.rows, 3 * self._used)
        self._spread: float = (1 + 1.5 * fractional) * tight + 50
        far = -prices.reduced_cost[largest(self._rank, self._used + 3 * tight // 2)].min(initial=0.0)
        self.tied = bool(far < 1e-3 * program.typical_gain)
        if self.tied:  # the prices tell no columns apart, so any of them may be needed
            ties = int(np.count_nonzero(self._rank >= -1e-3 * program.typical_gain))
            far, self._spread = 0.1 * program.typical_gain, max(self._spread, min(ties, 8 * tight))
            # What is left of their reduced costs is the prices' error, and would favour a few rows.
            noise = 1e-3 * program.typical_gain * np.random.default_rng(0).random(program.columns)
            self._rank = self._rank + np.where(prices.x > 0.5, noise.max(initial=0.0), noise)
        self.heat = float(far) * (0.03 + 0.4 * fractional)

    def anneal(self, start: Ints, heat: float, level: int, seed: int, control: Control) -> Ints:
        core, part, first = self._core(start, 1 + level / 8)
        work = int(2 * self._spread + 300) * 2 ** min(level, 12)
        schedule = heat * _HEAT, heat * _PENALTY
        return core[
            part.kernel.anneal(self._prices.rows, first, *schedule, work, self._enough, seed, control.stop)
        ]

    def repair(self, start: Ints, level: int, control: Control) -> Ints:
        """Mend the limits that `start` breaks, if any, at rising penalties."""
        if self._program.allows(start):
            return start
        core, part, first = self._core(start, 4 + level)
        work = int(4 * self._spread + 1000) * (1 + level)
        dearest = max(np.abs(self._prices.rows).max(initial=0.0), np.abs(part.gain).max(initial=0.0))
        penalty = np.geomspace(8 * self.heat, max(6000 * self.heat, 10 * dearest), 8)
        return core[part.kernel.repair(self._prices.rows, first, penalty, work, self._enough, control.stop)]

    def _core(self, start: Ints, width: float) -> tuple[Ints, Program, Ints]:
        core = np.union1d(largest(self._rank, self._used + int(width * self._spread)), start)
        return core, self._program.select(core), np.searchsorted(core, start)
