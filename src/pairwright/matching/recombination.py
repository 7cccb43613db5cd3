"""Matchings at nearly the best quota prices agree on most edges. Fix those, and search among the others."""

import random

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.local_search import LocalSearch
from pairwright.engine.search.relaxation import Relaxation
from pairwright.matching.lagrangian import Lagrangian, Neighborhood, odd_set_cuts
from pairwright.matching.subproblems import Subproblem
from pairwright.model.arrays import Ints, distinct

# These did best on the shapes of the race.
# So many edges should be free for each priced quota, for each unit by which one is missed, and at least.
_EDGES_PER_QUOTA, _EDGES_PER_MISS, _LEAST_EDGES = 30, 10, 100
# That grows by a factor with each level. So many times more than wanted are too many.
_MORE_A_LEVEL, _TOO_MANY = 1.3, 5
# Prices are shaken in pairs of opposite ways, first by a share of a typical gain. Each aims at a share of those wanted.
_MOST_PAIRS, _FIRST_SHAKE, _AIM, _MOST_GROWTH = 12, 5e-4, 0.7, 4.0
# The search among the free edges has prices of this precision, a heat within these factors, and a higher level.
_PRECISION, _WARMTHS, _LEVELS_AHEAD = 1e-6, (0.6, 1.5), 3


class Recombination:
    """A finder for searches with few side rules."""

    def __init__(self, part: Subproblem, incumbent: Incumbent, center: Lagrangian) -> None:
        self._part, self._incumbent, self._center = part, incumbent, center
        self._near = Neighborhood(part, center)
        load = incumbent.program.load(center.edges)
        self._misses = (load - np.clip(load, incumbent.program.lo, incumbent.program.hi))[part.side]

    def __call__(self, level: int, seed: int, control: Control) -> Ints:
        program, center = self._incumbent.program, self._center
        priced = np.count_nonzero(center.prices.rows[self._part.side])
        wanted = _EDGES_PER_QUOTA * priced + _EDGES_PER_MISS * np.abs(self._misses).sum() + _LEAST_EDGES
        wanted *= _MORE_A_LEVEL**level
        rng = random.Random(seed)
        free, fixed = self._disagreement(wanted, rng, control)
        rest = program.select(free, fixed)
        if len(free) > _TOO_MANY * wanted or (rest.hi < 0).any():  # ties make the matchings differ anywhere
            return center.edges
        both = np.concatenate([free, fixed])
        cut = program.select(both)
        if center.odd_sets and not self._part.has_teeth:
            cut = odd_set_cuts(self._part.graph, center.odd_sets, both).added_to(cut)
        rest = cut.select(np.arange(len(free)), np.arange(len(free), len(both)))
        fitting = rest.fitting()
        free, part = free[fitting], Incumbent(rest.select(fitting).without_idle_rows(), control)
        relaxation = Relaxation(part)
        relaxation.improve(_PRECISION)
        local = LocalSearch(part.program, relaxation.best, self._incumbent.enough - program.gain_of(fixed))
        found = local.anneal(
            relaxation.rounded(), local.heat * rng.uniform(*_WARMTHS), _LEVELS_AHEAD + level, seed, control
        )
        return distinct(fixed, free[found])

    def _disagreement(self, wanted: float, rng: random.Random, control: Control) -> tuple[Ints, Ints]:
        """Return the edges of some and of all of several matchings. Prices are shaken harder until enough differ."""
        program, center = self._incumbent.program, self._center
        rows, side = center.prices.rows.copy(), self._part.side
        price, miss = rows[side], self._misses
        pool = [center.edges]
        size = _FIRST_SHAKE * program.typical_gain
        for pair in range(_MOST_PAIRS):
            shake = size * np.array([rng.gauss() for _ in price])
            for shaken in (price + shake + size * np.sign(miss), price - shake):
                rows[side] = shaken
                pool.append(self._near.match(rows, control))
            edges, times = np.unique(np.concatenate(pool), return_counts=True)
            differing = int(np.count_nonzero(times < len(pool)))
            if control.expired or (pair >= 1 and differing >= wanted):
                break
            size *= min(max(_AIM * wanted / max(differing, 1), 1.0), _MOST_GROWTH)
        return edges[times < len(pool)], edges[times == len(pool)]
