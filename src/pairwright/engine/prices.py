"""Row prices that nearly prove the linear relaxation's bound, by the method of multipliers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pairwright.engine.budget import Budget
from pairwright.engine.program import Program
from pairwright.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Prices:
    """Prices for the rows, each column's `surplus` under them, and the `bound` that they prove.

    `x` is a fractional solution that nearly keeps the rows.
    """

    rows: Floats
    surplus: Floats
    bound: float
    x: Floats


def find_prices(program: Program, budget: Budget, *, rounds: int = 24) -> Prices:
    """Return the best prices of so many rounds. Their bound holds however early the budget ends."""
    found = zip(range(rounds + 1), improve_prices(program, budget), strict=False)
    best = min((prices for _, prices in found), key=lambda prices: prices.bound)
    return best


def improve_prices(
    program: Program,
    budget: Budget,
    *,
    first: float = 0.1,
    shrink: float = 0.8,
    updates: int = 25,
    wide: int = 3,
) -> Iterator[Prices]:
    """Yield zero prices, then those after each round, until the budget ends. The bound need not fall each time."""
    x, prices = np.zeros(program.columns), np.zeros(program.rows)
    size = wide * program.rows
    noise = np.random.default_rng(budget.seed).random(program.columns)
    scale = _typical_cost(program)
    noise *= 1e-6 * scale  # spreads the core evenly over ties
    rho = first * scale / np.maximum(program.hi, 1)
    while True:
        surplus = program.surplus(prices)
        yield Prices(
            prices.copy(), surplus, program.worth(prices) + float(surplus[surplus > 0].sum()), x.copy()
        )
        if budget.expired:
            return
        rank = surplus + noise
        used = x > 0
        rank[used] = np.inf
        core = largest(rank, size + int(used.sum()))
        program.kernel.update_multipliers(core, rho, x, prices, updates, budget.stop)
        rho *= shrink


def largest(values: Floats, count: int) -> Ints:
    """Return the positions, rising, of the `count` largest values; of ties, the first."""
    if count >= len(values):
        return np.arange(len(values))
    if count <= 0:
        return np.arange(0)
    cutoff = np.partition(values, -count)[-count]
    chosen = values > cutoff
    chosen[np.flatnonzero(values == cutoff)[: count - np.count_nonzero(chosen)]] = True
    return np.flatnonzero(chosen)


def _typical_cost(program: Program) -> float:
    sizes = np.abs(program.cost[:: 1 + program.columns // 4096])
    return 2 * float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0
