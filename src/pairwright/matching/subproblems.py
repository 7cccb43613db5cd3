"""The part of a program that is solved outright once its other rows are priced: a matching or a flow."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.program import Program
from pairwright.matching.blossom import best_matching
from pairwright.matching.capacities.b_matching import best_b_matching
from pairwright.matching.flow.min_cost import best_flow
from pairwright.matching.flow.network import Network, find_network
from pairwright.matching.plain import Degrees
from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.certificates import OddSets
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Rules

# Any reward for meeting a minimum gives a bound, and a large one the best: this many times its likely price.
_REWARD = 4


class Solved(NamedTuple):
    """The best edges under priced side rows, and the prices of all rows and odd sets that show it.

    Where summing those is not simple, `best` is what the subproblem gains at most: -inf if it has no solution.
    """

    edges: Ints
    prices: Floats
    odd_sets: OddSets | None = None
    best: float | None = None


@dataclass(frozen=True, eq=False)
class Subproblem:
    """It keeps the rows of the `network`, or without one those of the vertices. The others are its `side` rows."""

    graph: Graph
    program: Program
    network: Network | None = None

    @classmethod
    def of(cls, graph: Graph, rules: Rules, program: Program) -> Self:
        """A flow is used where it keeps more than the blossom method does on two sides."""
        network = find_network(graph, rules)
        if network is None:
            return cls(graph, program)
        quotas = np.count_nonzero(~network.absent[graph.n : -1])
        is_richer = (rules.hi > 1).any() or quotas > np.count_nonzero(network.crossing)
        return cls(graph, program, network if is_richer else None)

    @cached_property
    def side(self) -> Bools:
        rows = self.program.rows
        return np.arange(rows) >= self.graph.n if self.network is None else self.network.absent[:rows]

    @cached_property
    def has_teeth(self) -> bool:
        """Whether it is a b-matching, whose odd sets are no rows on the edges inside them alone."""
        return self.network is None and bool((self.program.hi[: self.graph.n] > 1).any())

    def select(self, edges: Ints, program: Program | None = None) -> Self:
        """Return it on these edges alone. Their `program` may have other limits."""
        graph, network = self.graph.select(edges), self.network and self.network.select(edges)
        return replace(self, graph=graph, program=program or self.program.select(edges), network=network)

    def solve(self, prices: Floats, start: Ints | None, control: Control) -> Solved:
        """Keep the prices of the side rows. The others are a guess, and with the edges to `start` from save time."""
        gain = self.program.reduced_cost(np.where(self.side, prices, 0.0))
        if self.network is None:
            return self._match(gain, prices, start, control)
        network, rows = self.network, self.program.rows
        lo, hi, guess = network.lo.copy(), network.hi.copy(), np.zeros(len(network.lo))
        kept = np.flatnonzero(~self.side)
        lo[kept], hi[kept] = (limit[kept] for limit in self._limits)
        guess[kept] = prices[kept]
        start = NO_EDGES if start is None else start
        flow = best_flow(replace(network, lo=lo, hi=hi), gain, control, prices=guess, start=start)
        best = -math.inf if len(flow.cut) else None
        return Solved(flow.edges, np.where(self.side, prices, flow.prices[:rows]), best=best)

    def is_hopeless(self, edges: Ints, control: Control) -> bool:
        """Whether these edges miss a vertex's minimum because all matchings do."""
        lo, hi = (limit[: self.graph.n] for limit in self._limits)
        degrees = Degrees(self.graph, lo, hi, control)
        if self.network is not None or degrees.are_kept(edges):
            return False
        return degrees.extreme(1).optimal and degrees.known is None

    @cached_property
    def _limits(self) -> tuple[Ints, Ints]:
        lo, hi = (
            np.clip(limit, 0, UNLIMITED).astype(np.int64) for limit in (self.program.lo, self.program.hi)
        )
        return lo, hi

    def _match(self, gain: Floats, prices: Floats, start: Ints | None, control: Control) -> Solved:
        graph, (guess, side) = self.graph, np.split(prices, [self.graph.n])
        lo, hi = (limit[: graph.n] for limit in self._limits)
        bonus, best = _REWARD * max(-guess.min(initial=0.0), self.program.typical_gain), None
        if self.has_teeth:
            found = best_b_matching(graph, lo, hi, gain, bonus, control)
            short = int(np.maximum(lo - graph.degrees(found.edges), 0).sum())
            best = (
                math.fsum(gain[found.edges].tolist()) - bonus * short + found.error if found.optimal else None
            )
        else:
            reward = np.where(lo > 0, bonus, 0.0)
            found = best_matching(
                graph.n, graph.u, graph.v, gain, control, bonus=reward, prices=guess, start=start
            )
        return Solved(found.edges, np.append(found.vertex, side), found.odd_sets, best)
