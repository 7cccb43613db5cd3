"""Prices for a search: improved for as long as that pays, and rounded to solutions on the way."""

import numpy as np

from pairwright.engine.greedy import greedy
from pairwright.engine.prices import Prices, improve_prices, largest
from pairwright.engine.search import Search
from pairwright.model.arrays import Ints

_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 40


class Relaxation:
    """`best` holds the prices with the lowest bound so far."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._rounds = improve_prices(search.program, search.budget)
        self.best = next(self._rounds)
        self._bounds = [self.best.bound]
        search.prove(self.best.bound)

    def improve(self, precision: float) -> None:
        """Run rounds until two of them lower the bound by less than this share of it."""
        search, bounds = self._search, self._bounds
        last = len(bounds) + _MOST_ROUNDS
        while len(bounds) < last and not search.over and not self._settled(precision):
            prices = next(self._rounds, self.best)
            bounds.append(prices.bound)
            if prices.bound <= self.best.bound:
                self.best = prices
                search.prove(prices.bound)
            if len(bounds) > _FEWEST_ROUNDS and search.budget.gap > 1e-3:
                search.offer(self.rounded())
        search.offer(self.rounded())

    def _settled(self, precision: float) -> bool:
        recent = self._bounds[-3:]
        size = max(abs(recent[-1]), self._search.program.typical_cost)
        return len(self._bounds) > _FEWEST_ROUNDS and max(recent) - min(recent) <= precision * size

    def rounded(self, start: Ints | None = None) -> Ints:
        return round_greedily(self._search, self.best, start)


def round_greedily(search: Search, prices: Prices, start: Ints | None = None) -> Ints:
    """Add columns by falling x, then those that gain by falling surplus. Minimums may be left short."""
    program = search.program
    used = np.flatnonzero(prices.x > 1e-3)
    likely = largest(prices.surplus, 4 * program.rows + len(used))
    likely = likely[np.argsort(-prices.surplus[likely], kind="stable")]
    order = [used[np.argsort(-prices.x[used], kind="stable")], likely[program.cost[likely] > 0]]
    return greedy(program, np.concatenate([*order, np.flatnonzero(program.cost > 0)]), start)
