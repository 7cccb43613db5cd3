"""Row prices that nearly prove the linear relaxation's bound, by the method of multipliers."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.noise import scattered
from pairwright.engine.program import Program
from pairwright.model.arrays import Bools, Floats, Ints

# Price updates in each round. The first rounds are short, since their cores are chosen on poor prices.
_UPDATES = (6, 6, 8, 10, 12, 15)
# The columns of a core for each row, the first step, and the share of a typical gain that breaks ties.
# These did best on the families of the race.
_CORE_PER_ROW = 2.5
_FIRST_RHO = 0.6
_TIE_BREAK = 1e-6
# After so many rounds, each makes its updates once more.
_PATIENT_ROUNDS = 16
# A column counts as fractional unless it is this near 0 or 1.
_WHOLE = 0.01
_TINY = 1e-24


@dataclass(frozen=True, eq=False)
class Prices:
    """Prices for the rows, each column's `reduced_cost` under them, and the `bound` that they prove.

    `x` is a fractional solution that nearly keeps the rows, and `rho` the step with which to go on from it.
    """

    rows: Floats
    reduced_cost: Floats
    bound: float
    x: Floats
    rho: float = _FIRST_RHO

    @property
    def fractional(self) -> Bools:
        return np.abs(self.x - 0.5) < 0.5 - _WHOLE


def find_prices(program: Program, control: Control, *, rounds: int = 24) -> Prices:
    """Return the best prices of so many rounds. Their bound holds however early time runs out."""
    found = zip(range(rounds + 1), improve_prices(program, control), strict=False)
    return min((prices for _, prices in found), key=lambda prices: prices.bound)


def improve_prices(program: Program, control: Control, start: Prices | None = None) -> Iterator[Prices]:
    """Yield zero prices or the `start`, then those after each round, until time runs out. The bound may also rise.

    A round works on a core: the columns in use and the most promising others. Its step `rho` follows the ratio
    of how far the prices and the solution moved, as in PDLP (Applegate and others, 2021). Dear rows take longer
    steps, which copes with weights of very different sizes.
    """
    x, prices = (
        (start.x.copy(), start.rows.copy()) if start else (np.zeros(program.columns), np.zeros(program.rows))
    )
    scale, amount = program.typical_gain, program.typical_amount
    limit = np.maximum(np.abs(program.hi), amount) * amount
    noise = scattered(program.columns, control.seed)  # spreads a core evenly over ties
    noise *= _TIE_BREAK * scale
    rho = start.rho if start else _FIRST_RHO
    core: Ints = np.flatnonzero(x)
    for done in count(len(_UPDATES) if start else 0):
        reduced_cost = program.reduced_cost(prices)
        yield Prices(prices.copy(), reduced_cost, program.bound(prices, reduced_cost), x.copy(), rho)
        if control.expired:
            return
        rank = reduced_cost + noise if done else noise.copy()  # a random first core reaches every row
        used = core[x[core] > 0]
        rank[used] = np.inf
        core = largest(rank, int(_CORE_PER_ROW * program.rows) + len(used))
        size = np.abs(prices) * amount / scale + 1e-9
        stiffness = (0.5 + 0.5 * size * len(size) / (size.sum() or 1.0)) / limit
        old_x, old_prices = x[core], prices.copy()
        updates = _UPDATES[min(done, len(_UPDATES) - 1)] * (1 + done // _PATIENT_ROUNDS)
        program.kernel.update_multipliers(core, rho * scale * stiffness, x, prices, updates, control.stop)
        x_moved = float(np.square(x[core] - old_x).sum())
        prices_moved = float((np.square((prices - old_prices) / scale) / stiffness).sum())
        if prices_moved > _TINY:
            ratio = (prices_moved / max(x_moved, _TINY)) ** 0.5
            rho *= min(max((ratio / rho) ** 0.5, 0.5), 2.0)


def covering_prices(program: Program) -> Prices:
    """Return crude prices in one pass: each column shares its cost among its rows, and a row asks the largest share."""
    lengths, prices = np.diff(program.start), np.zeros(program.rows)
    shares = np.repeat(program.gain / np.maximum(lengths, 1), lengths) / np.abs(program.amounts)
    np.maximum.at(prices, program.row, shares)
    prices = np.minimum(prices, program.penalties)
    reduced_cost = program.reduced_cost(prices)
    return Prices(prices, reduced_cost, program.bound(prices, reduced_cost), np.zeros(program.columns))


def largest(values: Floats, count: int) -> Ints:
    """Return the positions, rising, of the `count` largest values; of ties, the first.

    >>> largest(np.array([1.0, 5.0, 1.0, 3.0]), 3)
    array([0, 1, 3])
    """
    if count >= len(values):
        return np.arange(len(values))
    if count <= 0:
        return np.arange(0)
    cutoff = np.partition(values, -count)[-count]
    chosen = values > cutoff
    chosen[np.flatnonzero(values == cutoff)[: count - np.count_nonzero(chosen)]] = True
    return np.flatnonzero(chosen)
