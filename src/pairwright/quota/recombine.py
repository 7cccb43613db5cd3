"""Matchings at nearly the best quota prices agree on most edges. Fix those, and search among the others."""

import numpy as np

from pairwright.engine.budget import Budget
from pairwright.engine.closing import Closing
from pairwright.engine.relaxation import Relaxation
from pairwright.engine.search import Search
from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph
from pairwright.quota.tighten import Neighborhood, Tightened

_EDGES_PER_QUOTA = 30
_MOST_PAIRS = 12


class Recombination:
    """A finder for searches with few quotas, whose vertices all have capacity 1."""

    def __init__(self, graph: Graph, search: Search, center: Tightened) -> None:
        self._search, self._center, self._n = search, center, graph.n
        self._near = Neighborhood(graph, search.program, center)

    def __call__(self, level: int, seed: int, budget: Budget) -> Ints | None:
        program = self._search.program
        free, fixed = self._disagreement(level, np.random.default_rng(seed), budget)
        rest = program.select(free, fixed)
        if (rest.hi < 0).any():
            return None
        free = free[rest.fitting()]
        budget.seed = seed
        part = Search(program.select(free, fixed).without_idle_rows(), budget)
        part.aim_at(self._search.enough - program.value(fixed))
        relaxation = Relaxation(part)
        relaxation.improve(1e-6)
        Closing(part, relaxation).look(3 + level)
        return None if part.columns is None else np.union1d(fixed, free[part.columns])

    def _disagreement(self, level: int, rng: np.random.Generator, budget: Budget) -> tuple[Ints, Ints]:
        """Return the edges of some and of all of several matchings. Prices are shaken harder until enough differ."""
        program, center = self._search.program, self._center
        price = center.prices.rows[self._n :]
        miss = self._misses(center.matching.edges)
        wanted = (_EDGES_PER_QUOTA * np.count_nonzero(price) + 10 * np.abs(miss).sum() + 100) * 1.3**level
        pool = [center.matching.edges]
        size = 5e-4 * program.typical_cost
        for pair in range(_MOST_PAIRS):
            shake = size * rng.normal(size=len(price))
            for shaken in (price + shake + size * np.sign(miss), price - shake):
                pool.append(self._near.match(np.concatenate([center.prices.rows[: self._n], shaken]), budget))
            edges, times = np.unique(np.concatenate(pool), return_counts=True)
            differing = np.count_nonzero(times < len(pool))
            if budget.expired or (pair >= 1 and differing >= wanted):
                break
            size *= min(max(0.7 * wanted / max(differing, 1), 1.0), 4.0)
        return edges[times < len(pool)], edges[times == len(pool)]

    def _misses(self, edges: Ints) -> Ints:
        program = self._search.program
        load = program.load(edges)
        return (load - np.clip(load, program.lo, program.hi))[self._n :]
