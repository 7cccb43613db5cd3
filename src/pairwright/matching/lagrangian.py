"""A bound that holds every odd-set row: price the side rules, and solve the matching or the flow that is left."""

from dataclasses import dataclass, replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.prices import Prices, largest
from pairwright.engine.search.proof import Cuts
from pairwright.matching.blossom import odd_set_prices, odd_set_sizes, odd_set_worth
from pairwright.matching.subproblems import Subproblem
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import OddSets
from pairwright.model.graph import Graph

# These did best on the shapes of the race. Tuning ends once its steps could move the bound by only a share of the gap.
_ROUNDS, _LONGER_STEP, _SHORTER_STEP, _GAP_SHARE, _FINEST_GAP = 60, 1.3, 0.5, 0.1, 1e-7
_CORE_PER_VERTEX = 2
_LARGEST_CUT = 101  # vertices; larger odd sets slow HiGHS more than they help it


@dataclass(frozen=True, eq=False)
class Lagrangian:
    """The best edges under priced side rules. The `prices` prove their bound together with the odd sets."""

    edges: Ints
    prices: Prices
    odd_sets: OddSets | None


def match_at(part: Subproblem, prices: Prices, control: Control, start: Ints | None = None) -> Lagrangian:
    """Keep the prices of the side rows, and make the rest optimal."""
    graph, program = part.graph, part.program
    edges, rows, sets, best = part.solve(prices.rows, start, control)
    reduced_cost = program.reduced_cost(rows) - (odd_set_prices(sets, graph.u, graph.v) if sets else 0.0)
    if best is None:
        bound = program.bound(rows, reduced_cost) + (odd_set_worth(sets) * (1 + 4e-15) if sets else 0.0)
    else:
        bound = best + program.bound(np.where(part.side, rows, 0.0), np.zeros(program.columns))
    return Lagrangian(edges, Prices(rows, reduced_cost, bound, prices.x), sets)


class Neighborhood:
    """The edges that are nearly as good as those of one matching. Matching on them alone is quick."""

    def __init__(self, whole: Subproblem, center: Lagrangian) -> None:
        rank = center.prices.reduced_cost.copy()
        rank[center.edges] = np.inf
        self.edges = largest(rank, _CORE_PER_VERTEX * whole.graph.n + len(center.edges))
        self.part, self.start = whole.select(self.edges), np.searchsorted(self.edges, center.edges)

    def match(self, prices: Floats, control: Control) -> Ints:
        """Return the best matching under these prices on the side rows, as edges of the whole graph."""
        return self.edges[self.part.solve(prices, self.start, control).edges]


def tune(part: Subproblem, first: Lagrangian, shortfall: float, control: Control) -> Lagrangian:
    """Move the side rows' prices from where the plain relaxation put them to where the subproblem wants them.

    `shortfall` is what the subproblem took off the bound, and sizes the first steps. Each price has its own step,
    which grows while its quota is missed on the same side and halves otherwise (Rprop; Riedmiller and Braun, 1993).
    """
    side, near = part.side, Neighborhood(part, first)
    lo, hi = part.program.lo[side], part.program.hi[side]
    step = np.full(len(lo), shortfall / max(len(near.start), 1))
    trend = np.zeros(len(lo))
    best = latest = match_at(near.part, first.prices, control, near.start)
    for _ in range(_ROUNDS):
        rows, load = latest.prices.rows.copy(), near.part.program.load(latest.edges)[side]
        price = rows[side]
        miss = load - np.where(price > 0, hi, np.where(price < 0, lo, np.clip(load, lo, hi)))
        step *= np.where(miss * trend > 0, _LONGER_STEP, np.where(miss * trend < 0, _SHORTER_STEP, 1.0))
        trend = np.where(miss * trend < 0, 0, np.sign(miss))
        negligible = _GAP_SHARE * max(control.gap, _FINEST_GAP) * abs(best.prices.bound)
        if control.expired or (np.abs(miss) * step).sum() <= negligible:
            break
        moved = price + np.sign(miss) * step
        rows[side] = np.where((moved * price < 0) | ((moved < 0) & (lo == 0)), 0, moved)
        latest = match_at(near.part, replace(latest.prices, rows=rows), control, latest.edges)
        best = min(best, latest, key=lambda found: found.prices.bound)
    whole = match_at(part, best.prices, control, near.edges[best.edges])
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
    most = sizes[kept] // 2 * 1.0
    return Cuts(number[np.concatenate(rows)], np.concatenate(columns), 0 * most, most, sets.price[kept])
