"""Prices for a search: improved for as long as that pays, and rounded to solutions on the way."""

import numpy as np

from pairwright.engine.greedy import greedy, greedy_order
from pairwright.engine.prices import Prices, covering_prices, improve_prices
from pairwright.engine.search.incumbent import Incumbent
from pairwright.model.arrays import Ints

_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 40
# Above this wanted gap a rounded solution may well be enough, so one is tried after every round.
_LOOSE_GAP = 1e-3
# Rounding takes the columns of which the relaxation holds this much, then sorts so many others for each row.
_IN_USE, _SORTED_PER_ROW = 1e-3, 4


class Relaxation:
    """`best` holds the prices with the lowest bound so far."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._rounds = improve_prices(incumbent.program, incumbent.control)
        self.best = next(self._rounds)
        self._bounds = [self.best.bound]
        incumbent.prove(self.best.bound)

    def improve(self, precision: float) -> None:
        """Run rounds until two of them lower the bound by less than this share of it."""
        incumbent, bounds, before = self._incumbent, self._bounds, self.best
        last = len(bounds) + _MOST_ROUNDS
        while len(bounds) < last and not incumbent.over and not self._settled(precision):
            prices = next(self._rounds, self.best)
            bounds.append(prices.bound)
            self._consider(prices)
            if len(bounds) > _FEWEST_ROUNDS and incumbent.control.gap > _LOOSE_GAP:
                incumbent.offer(self.rounded())
        if len(bounds) <= _FEWEST_ROUNDS and incumbent.control.expired:
            self._consider(covering_prices(incumbent.program))
        elif self.best is not before:
            incumbent.offer(self.rounded())

    def _consider(self, prices: Prices) -> None:
        if prices.bound <= self.best.bound:
            self.best = prices
            self._incumbent.prove(prices.bound)

    def _settled(self, precision: float) -> bool:
        recent = self._bounds[-3:]
        size = max(abs(recent[-1]), self._incumbent.program.typical_gain)
        return len(self._bounds) > _FEWEST_ROUNDS and max(recent) - min(recent) <= precision * size

    def rounded(self) -> Ints:
        """Take columns by falling x, then those that gain by falling reduced cost. Minimums may be left short."""
        program, x = self._incumbent.program, self.best.x
        used = np.flatnonzero(x > _IN_USE)
        others = greedy_order(program, self.best.reduced_cost, _SORTED_PER_ROW * program.rows + len(used))
        return greedy(program, np.concatenate([used[np.argsort(-x[used], kind="stable")], others]))
