"""Odd-set rows: an odd set S of vertices holds at most (|S| - 1) / 2 edges of a matching."""

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.simplex import LpAlgorithm, NumericalError, compressed, poll
from pairwright.engine.program import Program
from pairwright.kernels._rounding import edges_inside, odd_cuts
from pairwright.matching.approx.lp import BasicLP, Duals, fractional
from pairwright.matching.blossom import best_matching
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import OddSets


def violated_sets(n: int, u: Ints, v: Ints, x: Floats, control: Control) -> list[Ints]:
    """Return odd sets that the fractional matching `x` overfills by more than 5e-7: none only if there are none.

    >>> violated_sets(4, np.array([0, 1, 2]), np.array([1, 2, 0]), np.full(3, 0.5), Control())
    [array([0, 1, 2], dtype=int32)]
    """
    edges = fractional(x)
    start, members = odd_cuts(n, u[edges], v[edges], x[edges], control.stop)
    poll(control)
    return [np.sort(members) for members in _split(start, members)]


class OddSetLP(BasicLP):
    """The relaxation with every odd-set row. Column `e` is the edge `u[e]`-`v[e]`; the first `n` rows are vertices.

    Rows are added as they are violated. The bound is a blossom solve on the costs less the other rows' prices,
    which holds all odd-set rows at once. Its sets become rows too: separation alone would chase a short odd cycle
    around the graph for many rounds before it found a large set.
    """

    name = "LP_odd"

    def __init__(self, program: Program, n: int, u: Ints, v: Ints, control: Control) -> None:
        super().__init__(program, control)
        self.n, self.u, self.v = n, u, v
        self.sets: list[Ints] = []
        self._known: set[bytes] = set()

    def _grow(self, prices: Floats) -> LpAlgorithm | None:
        if algorithm := super()._grow(prices):
            return algorithm
        violated = violated_sets(self.n, self.u, self.v, self.x, self.control)
        if not violated:
            return None
        if not self._add_rows(violated):
            raise NumericalError("the LP solution violates one of its own odd-set rows")
        if self.proof.odd_sets is not None and self.value > self.proof.bound * (1 + 1e-9):
            self._add_rows(_priced_sets(self.proof.odd_sets))
        return "dual"

    def _add_rows(self, sets: list[Ints]) -> bool:
        """Add a row for each set that has none yet, and return whether there was any."""
        sets = [members for members in sets if members.tobytes() not in self._known]
        self._known.update(members.tobytes() for members in sets)
        self.sets += sets
        hi = np.array([len(members) // 2 for members in sets], float)
        entries = compressed(*self._inside(sets, self._core), len(sets))
        self._simplex.add_rows(np.full(len(sets), -np.inf), hi, *entries)
        return bool(sets)

    def _inside(self, sets: list[Ints], edges: Ints | slice) -> tuple[Ints, Ints]:
        """Pair each set with each of these edges that lies inside it, both by their positions."""
        start = np.cumsum([0, *map(len, sets)])
        members = np.concatenate([np.zeros(0, np.int32), *sets])
        return edges_inside(self.n, self.u[edges], self.v[edges], start, members)

    def _entries(self, columns: Ints) -> tuple[Ints, Ints]:
        start, row, _ = self.program.entries(columns)
        owner = np.repeat(np.arange(len(columns)), np.diff(start))
        odd_set, column = self._inside(self.sets, columns)
        rows = np.concatenate([row, self.program.rows + odd_set])
        return compressed(np.concatenate([owner, column]), rows, len(columns))

    def _surplus(self, prices: Floats) -> Floats:
        own, odd = np.split(prices, [self.program.rows])
        reduced_cost, priced = self.program.reduced_cost(own), np.flatnonzero(odd > 0)
        gaining = np.flatnonzero(reduced_cost > 0)
        odd_set, edge = self._inside([self.sets[k] for k in priced], gaining)
        reduced_cost[gaining] -= np.bincount(edge, odd[priced[odd_set]], len(gaining))
        return reduced_cost

    def _prove(self, prices: Floats) -> Duals:
        others = np.concatenate([np.zeros(self.n), prices[self.n :]])
        plain = best_matching(self.n, self.u, self.v, self.program.reduced_cost(others), self.control)
        prices = np.concatenate([plain.vertex, prices[self.n :]])
        return Duals(plain.bound + self.program.worth(others), prices, plain.odd_sets)


def _priced_sets(sets: OddSets) -> list[Ints]:
    """List the members, rising, of each nested set that has a price."""
    vertex = np.flatnonzero(sets.home >= 0).astype(np.int32)
    around = sets.home[vertex]
    owners, members = [around[:0]], [vertex[:0]]
    while len(vertex):
        priced = sets.price[around] > 0
        owners.append(around[priced])
        members.append(vertex[priced])
        around = sets.parent[around]
        vertex, around = vertex[around >= 0], around[around >= 0]
    lists = _split(*compressed(np.concatenate(owners), np.concatenate(members), len(sets.price)))
    return [np.sort(members) for members in lists if len(members)]


def _split(start: Ints, members: Ints) -> list[Ints]:
    return np.split(members, start[1:])[:-1]
