"""A bound that holds every odd-set row: price the quotas, and solve the plain matching that is left."""

from dataclasses import dataclass

import numpy as np

from pairwright.engine.budget import Budget
from pairwright.engine.matching import PlainMatching, best_matching, odd_set_prices, odd_set_worth
from pairwright.engine.prices import Prices, largest
from pairwright.engine.program import Program
from pairwright.model.arrays import Floats, Ints
from pairwright.model.graph import Graph

_ROUNDS = 60
_CORE_PER_VERTEX = 2


@dataclass(frozen=True, eq=False)
class Tightened:
    """The best matching under priced quotas. The `prices` prove their bound together with its odd sets."""

    matching: PlainMatching
    prices: Prices


def match_at(
    graph: Graph, program: Program, prices: Prices, budget: Budget, start: Ints | None = None
) -> Tightened:
    """Keep the prices of all rows but the vertices', whose capacities must be 1, and make the rest optimal."""
    rows = prices.rows.copy()
    bonus = _bonus(graph.n, program, rows)
    rows[: graph.n] = 0
    gain = program.surplus(rows)
    guess = prices.rows[: graph.n]
    found = best_matching(graph.n, graph.u, graph.v, gain, budget, bonus=bonus, prices=guess, start=start)
    rows[: graph.n] = found.vertex
    surplus = program.surplus(rows) - odd_set_prices(found.odd_sets, graph.u, graph.v)
    bound = program.bound(rows, surplus) + odd_set_worth(found.odd_sets)
    return Tightened(found, Prices(rows, surplus, bound, prices.x))


def tune(graph: Graph, program: Program, first: Tightened, shortfall: float, budget: Budget) -> Tightened:
    """Move the quotas' prices from where the plain relaxation put them to where the odd sets want them.

    `shortfall` is what the odd sets took off the bound, and sizes the first steps. Each price has its own step,
    which grows while its quota is missed on the same side and halves otherwise (Rprop; Riedmiller and Braun, 1993).
    """
    n, rank = graph.n, first.prices.surplus.copy()
    rank[first.matching.edges] = np.inf
    core = largest(rank, _CORE_PER_VERTEX * n + len(first.matching.edges))
    part, ends = program.select(core), graph.select(core)
    lo, hi = program.lo[n:], program.hi[n:]
    step = np.full(len(lo), shortfall / max(len(first.matching.edges), 1))
    trend = np.zeros(len(lo))
    best = latest = match_at(ends, part, first.prices, budget, np.searchsorted(core, first.matching.edges))
    for _ in range(_ROUNDS):
        rows, load = latest.prices.rows.copy(), part.load(latest.matching.edges)[n:]
        price = rows[n:]
        miss = load - np.where(price > 0, hi, np.where(price < 0, lo, np.clip(load, lo, hi)))
        step *= np.where(miss * trend > 0, 1.3, np.where(miss * trend < 0, 0.5, 1.0))
        trend = np.where(miss * trend < 0, 0, np.sign(miss))
        if budget.expired or np.abs(miss) @ step <= 0.1 * max(budget.gap, 1e-6) * abs(best.prices.bound):
            break
        moved = price + np.sign(miss) * step
        rows[n:] = np.where((moved * price < 0) | ((moved < 0) & (lo == 0)), 0, moved)
        guess = Prices(rows, latest.prices.surplus, np.inf, first.prices.x)
        latest = match_at(ends, part, guess, budget, latest.matching.edges)
        best = min(best, latest, key=lambda found: found.prices.bound)
    whole = match_at(graph, program, best.prices, budget, core[best.matching.edges])
    return min(first, whole, key=lambda found: found.prices.bound)


def _bonus(n: int, program: Program, prices: Floats) -> Floats:
    """Reward covering the vertices that must be covered. Any reward gives a bound, and a large one the best."""
    needed = program.lo[:n] > 0
    return needed * (4 * np.abs(prices[:n]).max(initial=0.0) if needed.any() else 0.0)
