"""Local search by simulated annealing on the promising columns. The moves are in kernels/annealing.hpp."""

import numpy as np

from pairwright.engine.budget import Budget
from pairwright.engine.prices import Prices, largest
from pairwright.engine.search import Search
from pairwright.model.arrays import Ints

# A run cools slowly while limits may be broken, then doubles the penalty for breaking them until none is.
_COOLING = np.linspace(0, 1, 20)
_HEAT = np.concatenate([1.5**-_COOLING, np.full(12, 1 / 1.5)])
_PENALTY = np.concatenate([3 * (5 / 4.5) ** _COOLING, 3.3 * 2.0 ** np.arange(1, 13)])


class Annealing:
    """Runs for one search under one set of prices, from the columns `start`, which may break limits.

    The more of the relaxation's solution is fractional, the further the optimum is from it, so the more columns
    take part and the greater the `heat` is to begin with.
    """

    def __init__(self, search: Search, prices: Prices, start: Ints) -> None:
        self._search, self._prices, self._start = search, prices, start
        program, x = search.program, prices.x[prices.x > 0]
        fractional = float(x[x < 0.9].sum() / max(x.sum(), 1e-9))
        self._rank = np.where(prices.x > 0, np.maximum(prices.surplus, 0), prices.surplus)
        self._used = max(len(start), int(x.sum()), 1)
        tight = min(program.rows, 3 * self._used)
        self._spread: float = (1 + 1.5 * fractional) * tight + 50
        far = -prices.surplus[largest(self._rank, self._used + 3 * tight // 2)].min(initial=0.0)
        if (
            far < 1e-3 * program.typical_cost
        ):  # the prices tell no columns apart, so any of them may be needed
            ties = int(np.count_nonzero(self._rank >= -1e-3 * program.typical_cost))
            far, self._spread = 0.1 * program.typical_cost, max(self._spread, min(ties, 30 * tight))
        self.heat = far * (0.03 + 0.4 * fractional)

    def run(self, heat: float, level: int, seed: int, budget: Budget) -> Ints | None:
        """Return the best solution that one run meets, if any. Each level doubles the work."""
        search = self._search
        core = largest(self._rank, self._used + int(self._spread * (1 + level / 8)))
        core = np.union1d(core, self._start)
        part = search.program.select(core)
        work = (2 * self._spread + 300) * 2 ** min(level, 12)
        start = np.searchsorted(core, self._start)
        best = part.kernel.anneal(
            self._prices.rows,
            start,
            heat * _HEAT,
            heat * _PENALTY,
            int(work),
            search.enough,
            seed,
            budget.stop,
        )
        return core[best] if part.allows(best) else None
