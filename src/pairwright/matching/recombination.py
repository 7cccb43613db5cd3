"""Matchings at nearly the best quota prices agree on most edges. Fix those, and search among the others."""

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.local_search import LocalSearch
from pairwright.engine.search.relaxation import Relaxation
from pairwright.matching.lagrangian import Lagrangian, Neighborhood, odd_set_cuts
from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph

_EDGES_PER_QUOTA = 30
_MOST_PAIRS = 12


class Recombination:
    """A finder for searches with few quotas, whose vertices all have capacity 1."""

    def __init__(self, graph: Graph, incumbent: Incumbent, center: Lagrangian) -> None:
        self._graph, self._incumbent, self._center, self._n = graph, incumbent, center, graph.n
        self._near = Neighborhood(graph, incumbent.program, center)
        load = incumbent.program.load(center.matching.edges)
        self._misses = (load - np.clip(load, incumbent.program.lo, incumbent.program.hi))[graph.n :]

    def __call__(self, level: int, seed: int, control: Control) -> Ints:
        program, center = self._incumbent.program, self._center
        priced = np.count_nonzero(center.prices.rows[self._n :])
        wanted = (_EDGES_PER_QUOTA * priced + 10 * np.abs(self._misses).sum() + 100) * 1.3**level
        rng = np.random.default_rng(seed)
        free, fixed = self._disagreement(wanted, rng, control)
        rest = program.select(free, fixed)
        if len(free) > 5 * wanted or (rest.hi < 0).any():  # ties make the matchings differ anywhere
            return center.matching.edges
        both = np.concatenate([free, fixed])
        cut = odd_set_cuts(self._graph, center.matching.odd_sets, both).added_to(program.select(both))
        rest = cut.select(np.arange(len(free)), np.arange(len(free), len(both)))
        fitting = rest.fitting()
        free, part = free[fitting], Incumbent(rest.select(fitting).without_idle_rows(), control)
        relaxation = Relaxation(part)
        relaxation.improve(1e-6)
        local = LocalSearch(part.program, relaxation.best, self._incumbent.enough - program.gain_of(fixed))
        found = local.anneal(
            relaxation.rounded(), local.heat * rng.uniform(0.6, 1.5), 3 + level, seed, control
        )
        return np.union1d(fixed, free[found])

    def _disagreement(self, wanted: float, rng: np.random.Generator, control: Control) -> tuple[Ints, Ints]:
        """Return the edges of some and of all of several matchings. Prices are shaken harder until enough differ."""
        program, center = self._incumbent.program, self._center
        price, miss = center.prices.rows[self._n :], self._misses
        pool = [center.matching.edges]
        size = 5e-4 * program.typical_gain
        for pair in range(_MOST_PAIRS):
            shake = size * rng.normal(size=len(price))
            for shaken in (price + shake + size * np.sign(miss), price - shake):
                pool.append(
                    self._near.match(np.concatenate([center.prices.rows[: self._n], shaken]), control)
                )
            edges, times = np.unique(np.concatenate(pool), return_counts=True)
            differing = int(np.count_nonzero(times < len(pool)))
            if control.expired or (pair >= 1 and differing >= wanted):
                break
            size *= min(max(0.7 * wanted / max(differing, 1), 1.0), 4.0)
        return edges[times < len(pool)], edges[times == len(pool)]
