"""Finds good plans under any rules: fix the clearest first-stage edges, price again, and complete what comes out.

Annealing seldom changes a first stage, since each of its edges lies in the rows of every scenario.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.greedy import greedy
from pairwright.engine.prices import Prices, improve_prices, largest
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.relaxation import Relaxation
from pairwright.model.arrays import NO_EDGES, Bools, Ints

# These did best on the plans with quotas and with capacities.
# A call makes so many dives, and twice as many with each level. One in so many starts afresh.
_DIVES, _AFRESH = 6, 4
# The others keep this share of the best first stage.
_KEPT = 0.6
# Beside the columns in use, a dive has so many for each unit of the relaxation's solution.
_SPARE_COLUMNS = 4
# A step fixes this share of the edges that are not so near to whole, the clearest first, give or take some noise.
_SHARE_FIXED, _CLEAR, _NOISE = 0.2, 0.05, 0.15


class FirstStages:
    """A finder. `is_first` marks the columns of the first stage, and `complete` makes a solution of some, if it can."""

    def __init__(
        self,
        incumbent: Incumbent,
        relaxation: Relaxation,
        is_first: Bools,
        complete: Callable[[Ints, Control], Ints | None],
    ) -> None:
        self._incumbent, self._relaxation = incumbent, relaxation
        self._is_first, self._complete = is_first, complete

    def __call__(self, level: int, seed: int, control: Control) -> Ints:
        incumbent, rng, tried = self._incumbent, np.random.default_rng(seed), set()
        best, value = NO_EDGES if incumbent.columns is None else incumbent.columns, incumbent.value
        for dive in range(_DIVES * 2**level):
            if control.expired or value >= incumbent.enough:
                break
            first = best[self._is_first[best]]
            kept = first[rng.random(len(first)) < _KEPT] if dive % _AFRESH else NO_EDGES
            stage = self._dive(kept, value, rng, control)
            if stage is None or stage.tobytes() in tried:
                continue
            tried.add(stage.tobytes())
            found = self._complete(stage, control)
            if found is not None and (worth := incumbent.program.value(found)) > value:
                best, value = found, worth
        return best

    def _dive(self, fixed: Ints, floor: float, rng: np.random.Generator, control: Control) -> Ints | None:
        """Return a first stage that has the `fixed` columns, unless it is seen to be worth no more than `floor`."""
        program, root = self._incumbent.program, self._relaxation.best
        count = int(np.count_nonzero(root.x) + _SPARE_COLUMNS * root.x.sum())
        free = np.setdiff1d(largest(np.where(root.x > 0, np.inf, root.reduced_cost), count), fixed, True)
        prices = replace(root, x=root.x[free])
        while True:
            free, prices = self._priced(free, fixed, prices, control)
            if control.expired or prices.bound + program.gain_of(fixed) <= floor:
                return None
            is_first, lean = self._is_first[free], prices.x - 0.5
            doubtful = np.flatnonzero(is_first & (np.abs(lean) < 0.5 - _CLEAR))
            if not len(doubtful):
                return greedy(program, np.concatenate([fixed, free[is_first & (lean > 0)]]))
            lean[doubtful] += rng.uniform(-_NOISE, _NOISE, len(doubtful))
            chosen = doubtful[largest(np.abs(lean[doubtful]), math.ceil(_SHARE_FIXED * len(doubtful)))]
            fixed = greedy(program, np.concatenate([fixed, free[chosen[lean[chosen] > 0]]]))
            free, prices = np.delete(free, chosen), replace(prices, x=np.delete(prices.x, chosen))

    def _priced(self, free: Ints, fixed: Ints, start: Prices, control: Control) -> tuple[Ints, Prices]:
        """Return the free columns that still fit, and their prices after one more round."""
        rest = self._incumbent.program.select(free, fixed)
        fitting = rest.fitting()
        rounds = improve_prices(rest.select(fitting), control, replace(start, x=start.x[fitting]))
        *_, prices = islice(rounds, 2)
        return free[fitting], prices
