"""`fair:END`: the highest floor under the totals of some vertices."""

import math
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import relative_gap
from pairwright.model.arrays import Ints
from pairwright.model.objectives import Objective
from pairwright.model.problems import MatchProblem
from pairwright.objectives.criterion import Criterion, Settled
from pairwright.objectives.floors import Reach, Totals
from pairwright.objectives.held import Held
from pairwright.objectives.market import Market
from pairwright.objectives.rows import Rows
from pairwright.objectives.threshold import Attempt, Floor, highest_floor
from pairwright.objectives.units import Units

# The share of the time for the floor, where the market needs the rest for the total.
_SEARCH_SHARE = 0.8


class Fair(Criterion):
    def __init__(self, problem: MatchProblem, objective: Objective) -> None:
        super().__init__(problem, objective)
        self._units = Units(replace(problem, rules=problem.rules.hard_part()))
        self._totals = Totals(problem.graph, problem.graph.vertices_at(objective.end), str(objective))
        most = np.minimum(problem.rules.hi, problem.graph.degrees())[self._totals.vertices].max(initial=0)
        self._error = math.ceil(self._units.error * most)

    def _gains(self, edges: Ints) -> list[float]:
        """Return the vertices' totals as gains, the worst first."""
        gains = self._totals.of(edges, self.problem.gain)
        return np.sort(gains).tolist() or [0.0]

    def _as_weight(self, gain: float) -> float:
        return self.problem.sign * float(f"{gain:.15g}") + 0.0

    def value(self, edges: Ints) -> float:
        return self._as_weight(self._gains(edges)[0])

    def figures(self, *solutions: Ints) -> dict[str, list[float]]:
        who, gains = self.objective.header or "vertex", [*map(self._gains, solutions)]
        shares = {"at the worst tenth": 0.1, "at the median": 0.5, "at best": 1}
        return {
            f"{who} total {name}": [self._as_weight(own[int(share * (len(own) - 1))]) for own in gains]
            for name, share in shares.items()
        }

    def _floor_of(self, edges: Ints) -> int:
        return int(min(self._totals.of(edges, self._units.amount).tolist(), default=0))

    def settle(self, held: Held, control: Control) -> Settled:
        units, error = self._units, self._error
        reach = Reach(held, self._totals, units.amount)
        market = Market.of(reach)
        search = control.inner(time_limit=_SEARCH_SHARE * control.remaining) if market else control

        def is_close(reached: int, bound: int) -> bool:
            return (
                reached + error >= bound
                or relative_gap(units.gain(reached), units.gain(bound)) <= control.gap
            )

        def attempt(floor: int, effort: int) -> Attempt:
            """The method comes in only where the market leaves a doubt twice."""
            tried = market.attempt(floor, effort, search) if market else Attempt(None)
            if tried.edges is not None or tried.is_impossible or (market and not effort):
                return tried
            return Attempt.on(reach.above(floor), effort, search)

        first = Floor(held.best, self._floor_of(held.best), reach.bound)
        best, reached, bound = highest_floor(first, self._floor_of, attempt, search, is_close)
        kept = reached - 2 * error
        held = replace(reach.above(kept), best=best)
        if market and held.others:  # under a row for each vertex, the method is slow on the total
            ceiling = float(np.floor(market.ceiling(kept, control) + units.error * self.problem.most_pairs))
            best = market.polished(best, reached, control)
            held = replace(held, best=best, ceiling=min(held.ceiling, units.gain(ceiling)))
        proven = reached + error >= bound and units.fine
        return Settled(held, proven, is_close(reached, bound), self._as_weight(units.gain(bound + error)))

    def rows(self, edges: Ints) -> Rows:
        floor = np.full(len(self._totals.vertices), self._floor_of(edges) - 2.0 * self._error)
        return self._totals.rows(self._units.amount, floor)
