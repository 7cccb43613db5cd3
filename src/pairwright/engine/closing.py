"""Close the gap of a search, in rounds of growing work.

Each round has two lanes that start from the same state and are read in a fixed order, so the number of threads does
not change the answer. The first lane always looks for a better solution. The second does too, unless few columns
are in doubt or looking has stopped paying: then it runs HiGHS on a core.
"""

import operator
from collections.abc import Callable
from functools import partial
from itertools import count

from pairwright.engine.budget import Budget
from pairwright.engine.core import Core, Proof
from pairwright.engine.highs import Outcome
from pairwright.engine.local_search import LocalSearch
from pairwright.engine.program import Program
from pairwright.engine.relaxation import Relaxation
from pairwright.engine.search import Search
from pairwright.model.arrays import Ints

# Looks for a solution, given the round's level and a seed. What it returns may break a few limits.
Finder = Callable[[int, int, Budget], Ints]
Lane = Callable[[Budget], Outcome]

_SMALL_CORE = 600
_FIRST_NODES = 200


def solve_program(program: Program, budget: Budget, start: Ints | None = None) -> tuple[Search, Proof]:
    """Solve to the budget's gap, or until it ends, and report to it. No column may lie in a row with a maximum of 0.

    >>> import numpy as np
    >>> triangle = np.array([[0, 1], [1, 2], [0, 2]])
    >>> program = Program.from_table(np.array([3, 5, 4.0]), triangle, np.zeros(3), np.ones(3))
    >>> search, _ = solve_program(program, Budget())
    >>> search.columns.tolist(), search.bound
    ([1], 5.0)
    """
    search = Search(program, budget)
    search.offer(start)
    relaxation = relax(search)
    return search, Closing(search, relaxation).run()


def relax(search: Search) -> Relaxation:
    """Find a first solution, if there are no minimums, and prices about as precise as the budget's gap needs."""
    relaxation = Relaxation(search)
    search.offer(relaxation.rounded())
    relaxation.improve(0.2 * max(search.budget.gap, 1e-5))
    return relaxation


class Closing:
    """The rounds of one search. A `proof` stronger than the relaxation's and a `finder` of its own are optional."""

    def __init__(
        self, search: Search, relaxation: Relaxation, proof: Proof | None = None, finder: Finder | None = None
    ) -> None:
        self._search, self._relaxation, self._given, self._finder = search, relaxation, proof, finder
        self._warmth = 1.0  # the heat that did best, as a multiple of the first guess
        self._stalls = self._core_runs = 0
        self._finder_is_next = True  # it takes turns with annealing, and a turn lasts while it pays

    @property
    def proof(self) -> Proof:
        own = Proof(self._relaxation.best)
        return self._given if self._given and self._given.prices.bound <= own.prices.bound else own

    def run(self) -> Proof:
        """Work until the search is over, and return the best prices."""
        search = self._search
        for level in count():
            if search.over:
                break
            self._round(level)
        if search.columns is not None and 0 < search.budget.gap <= 1e-4:
            self._prove_if_cheap()
        return self.proof

    def _round(self, level: int) -> None:
        search = self._search
        value = search.value
        if level:
            self._relaxation.improve(0.02 * self._open_share())
            if search.over:
                return
        exact = self._core_lane(level)
        local = LocalSearch(search.program, self._relaxation.best, search.enough)
        seeds = [(search.budget.seed * 1009 + 2 * level + lane) % 2**63 for lane in (0, 1)]
        warmths = self._warmth, self._warmth * (0.6 if level % 2 else 1.7)
        if self._finder and self._finder_is_next and not local.tied:
            finds, warmths = [partial(self._finder, level, seed) for seed in seeds], (self._warmth,) * 2
        else:
            start = self._relaxation.rounded() if search.columns is None else search.columns
            finds = [partial(local.anneal, start, local.heat * warmths[k], level, seeds[k]) for k in (0, 1)]
        lanes = [partial(self._find, find, local, level) for find in finds]
        first, second = self._race(lanes[0], exact or lanes[1])
        if not exact and second.value > first.value:
            self._warmth = warmths[1]
        self._stalls = 0 if search.value > value else self._stalls + 1
        self._finder_is_next ^= search.value <= value or search.value - value < 0.1 * (search.bound - value)

    def _open_share(self) -> float:
        search = self._search
        if search.columns is None:
            return 1e-5
        return (search.bound - search.value) / max(abs(search.bound), search.program.typical_cost)

    def _core_lane(self, level: int) -> Lane | None:
        if level == 0 and self._search.program.columns > _SMALL_CORE:
            return None
        core = Core(self._search, self.proof, self._search.budget.gap)
        size = _SMALL_CORE * 2**self._core_runs
        if core.size > size and self._stalls < (1 if core.is_easy else 2):
            return None
        size = (
            core.size
            if core.is_easy
            else max(size, 2 * min(self._search.program.rows, 2000) * 2**self._core_runs)
        )
        nodes = min(_FIRST_NODES * 30**self._core_runs, 2**31 - 1)
        self._core_runs += 1
        return partial(core.solve, size, nodes)

    def _find(
        self, find: Callable[[Budget], Ints], local: LocalSearch, level: int, budget: Budget
    ) -> Outcome:
        program = self._search.program
        columns = local.repair(find(budget), level, budget)
        return Outcome(columns, program.value(columns)) if program.allows(columns) else Outcome()

    def _race(self, first: Lane, second: Lane) -> list[Outcome]:
        """Run both lanes and take in what they find. If the first ends the search, the second does not count."""
        search, budget = self._search, self._search.budget
        own = budget.inner(threads=1), budget.inner(threads=1)

        def leading() -> Outcome:
            found = first(own[0])
            if budget.closed(found.value, search.bound):
                own[1].stop.expire()
            return found

        def following() -> Outcome:
            return Outcome() if own[1].expired else second(own[1])

        found = budget.map(operator.call, [leading, following])
        for outcome in found:
            if not search.closed:
                search.offer(outcome.columns)
                search.prove(outcome.bound)
        return found

    def _prove_if_cheap(self) -> None:
        """Within the gap is enough, but a proven optimum is better where few columns are left in doubt."""
        search = self._search
        if search.value < search.bound and not search.budget.expired:
            core = Core(search, self.proof, 0.0)
            if core.size <= _SMALL_CORE or core.is_easy:
                outcome = core.solve(core.size, _FIRST_NODES, search.budget.inner())
                search.offer(outcome.columns)
                search.prove(outcome.bound)
