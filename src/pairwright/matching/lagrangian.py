"""A bound that holds every odd-set row: price the quotas, and solve the plain matching that is left."""

from dataclasses import dataclass

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.prices import Prices, largest
from pairwright.engine.program import Program
from pairwright.engine.search.core import Cuts
from pairwright.matching.blossom import (
    PlainMatching,
    best_matching,
    odd_set_prices,
    odd_set_sizes,
    odd_set_worth,
)
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import OddSets
from pairwright.model.graph import Graph

_ROUNDS = 60
_CORE_PER_VERTEX = 2
_LARGEST_CUT = 101  # vertices; larger odd sets slow HiGHS more than they help it


@dataclass(frozen=True, eq=False)
class Lagrangian:
    """The best matching under priced quotas. The `prices` prove their bound together with its odd sets."""

    matching: PlainMatching
    prices: Prices


def match_at(
    graph: Graph, program: Program, prices: Prices, control: Control, start: Ints | None = None
) -> Lagrangian:
    """Keep the prices of all rows but the vertices', whose capacities must be 1, and make the rest optimal."""
    found = _match(graph, program, prices.rows, start, control)
    rows = np.concatenate([found.vertex, prices.rows[graph.n :]])
    reduced_cost = program.reduced_cost(rows) - odd_set_prices(found.odd_sets, graph.u, graph.v)
    bound = program.bound(rows, reduced_cost) + odd_set_worth(found.odd_sets) * (1 + 4e-15)
    return Lagrangian(found, Prices(rows, reduced_cost, bound, prices.x))


def _match(
    graph: Graph, program: Program, prices: Floats, start: Ints | None, control: Control
) -> PlainMatching:
    guess, quotas = prices[: graph.n], np.concatenate([np.zeros(graph.n), prices[graph.n :]])
    # Any reward for the vertices that must be covered gives a bound, and a large one the best.
    bonus = (program.lo[: graph.n] > 0) * (4 * max(-guess.min(initial=0.0), program.typical_gain))
    gain = program.reduced_cost(quotas)
    return best_matching(graph.n, graph.u, graph.v, gain, control, bonus=bonus, prices=guess, start=start)


class Neighborhood:
    """The edges that are nearly as good as those of one matching. Matching on them alone is quick."""

    def __init__(self, graph: Graph, program: Program, center: Lagrangian) -> None:
        rank = center.prices.reduced_cost.copy()
        rank[center.matching.edges] = np.inf
        self.edges = largest(rank, _CORE_PER_VERTEX * graph.n + len(center.matching.edges))
        self.graph, self.program = graph.select(self.edges), program.select(self.edges)
        self.start = np.searchsorted(self.edges, center.matching.edges)

    def match(self, prices: Floats, control: Control) -> Ints:
        """Return the best matching under these prices on the quotas, as edges of the whole graph."""
        return self.edges[_match(self.graph, self.program, prices, self.start, control).edges]


def tune(graph: Graph, program: Program, first: Lagrangian, shortfall: float, control: Control) -> Lagrangian:
    """Move the quotas' prices from where the plain relaxation put them to where the odd sets want them.

    `shortfall` is what the odd sets took off the bound, and sizes the first steps. Each price has its own step,
    which grows while its quota is missed on the same side and halves otherwise (Rprop; Riedmiller and Braun, 1993).
    """
    n, near = graph.n, Neighborhood(graph, program, first)
    lo, hi = program.lo[n:], program.hi[n:]
    step = np.full(len(lo), shortfall / max(len(near.start), 1))
    trend = np.zeros(len(lo))
    best = latest = match_at(near.graph, near.program, first.prices, control, near.start)
    for _ in range(_ROUNDS):
        rows, load = latest.prices.rows.copy(), near.program.load(latest.matching.edges)[n:]
        price = rows[n:]
        miss = load - np.where(price > 0, hi, np.where(price < 0, lo, np.clip(load, lo, hi)))
        step *= np.where(miss * trend > 0, 1.3, np.where(miss * trend < 0, 0.5, 1.0))
        trend = np.where(miss * trend < 0, 0, np.sign(miss))
        if control.expired or (np.abs(miss) * step).sum() <= 0.1 * max(control.gap, 1e-7) * abs(
            best.prices.bound
        ):
            break
        moved = price + np.sign(miss) * step
        rows[n:] = np.where((moved * price < 0) | ((moved < 0) & (lo == 0)), 0, moved)
        guess = Prices(rows, latest.prices.reduced_cost, np.inf, first.prices.x)
        latest = match_at(near.graph, near.program, guess, control, latest.matching.edges)
        best = min(best, latest, key=lambda found: found.prices.bound)
    whole = match_at(graph, program, best.prices, control, near.edges[best.matching.edges])
    return min(first, whole, key=lambda found: found.prices.bound)


def odd_set_cuts(graph: Graph, sets: OddSets, edges: Ints) -> Cuts:
    """Return the rows of the smaller odd sets, on these edges."""
    sizes = odd_set_sizes(sets)
    small = np.append(sizes <= _LARGEST_CUT, False)  # set -1 is none
    parent = np.append(sets.parent, -1)
    rows, columns = [np.arange(0)], [np.arange(0)]
    column, a, b = np.arange(len(edges)), sets.home[graph.u[edges]], sets.home[graph.v[edges]]
    while (
        inside := small[a] & small[b]
    ).any():  # a parent comes before its children, so the later set climbs
        column, a, b = column[inside], a[inside], b[inside]
        rows.append(a[a == b])
        columns.append(column[a == b])
        a, b = np.where(a >= b, parent[a], a), np.where(b >= a, parent[b], b)
    number = np.cumsum(small) - 1
    kept = small[:-1]
    return Cuts(
        number[np.concatenate(rows)], np.concatenate(columns), sizes[kept] // 2 * 1.0, sets.price[kept]
    )
