"""Close the gap of a search, in rounds of growing work.

Each round has two lanes. The first always looks for a better solution. The second does too, unless few columns are in
doubt or looking has stopped paying: then it runs HiGHS on a core.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import count

from pairwright.engine.control import Budget
from pairwright.engine.highs.mip import Outcome
from pairwright.engine.search.core import Core, Proof
from pairwright.engine.search.incumbent import Search
from pairwright.engine.search.local_search import LocalSearch
from pairwright.engine.search.minimums import PartSolver, meet_minimums
from pairwright.engine.search.race import Lane, race
from pairwright.engine.search.relaxation import Relaxation
from pairwright.model.arrays import Ints
from pairwright.model.limits import DEFAULT_GAP

# Looks for a solution, given the round's level and a seed. What it returns may break a few limits.
Finder = Callable[[int, int, Budget], Ints]

PART_ROUNDS = 6
_SMALL_CORE = 600
_FIRST_NODES = 200
_MANY_FRACTIONAL = 600


def relax(search: Search) -> Relaxation:
    """Find a first solution, if there are no minimums, and prices about as precise as the budget's gap needs."""
    relaxation = Relaxation(search)
    search.offer(relaxation.rounded())
    relaxation.improve(0.2 * max(search.budget.gap, 1e-5))
    return relaxation


def _solve_part(_: Ints, search: Search) -> None:
    Closing(search, relax(search)).run(rounds=PART_ROUNDS)


class Closing:
    """The rounds of one search. A `proof` stronger than the relaxation's and a `finder` of its own are optional.

    No column may lie in a row with a maximum of 0.

    >>> import numpy as np
    >>> from pairwright.engine.program import Program
    >>> triangle = np.array([[0, 1], [1, 2], [0, 2]])
    >>> search = Search(Program.from_table(np.array([3, 5, 4.0]), triangle, np.zeros(3), np.ones(3)), Budget())
    >>> proof = Closing(search, relax(search)).run()
    >>> search.columns.tolist(), search.bound
    ([1], 5.0)
    """

    def __init__(
        self, search: Search, relaxation: Relaxation, proof: Proof | None = None, finder: Finder | None = None
    ) -> None:
        self._search, self._relaxation, self._given, self._finder = search, relaxation, proof, finder
        self._warmth = 1.0  # the heat that did best, as a multiple of the first guess
        self._level = self._stalls = self._core_runs = self._full_runs = 0
        self._finder_is_next = True  # it takes turns with annealing, and a turn lasts while it pays

    @property
    def proof(self) -> Proof:
        own = Proof(self._relaxation.best)
        return self._given if self._given and self._given.prices.bound <= own.prices.bound else own

    def run(self, rounds: float = math.inf, solve_part: PartSolver = _solve_part) -> Proof:
        """Work until the search is over, and return the best prices."""
        search = self._search
        for number in count():
            if search.over or number >= rounds:
                break
            if number == 1 and search.columns is None:
                meet_minimums(search, solve_part)
            if number:
                self._relaxation.improve(0.02 * self._open_share())
            if not search.over:
                self._round(number)
        if search.columns is not None and 0 < search.budget.gap <= DEFAULT_GAP:
            self._prove_if_cheap()
        return self.proof

    def _round(self, number: int) -> None:
        search = self._search
        value, missing = search.value, search.enough - search.value
        at_once = search.program.columns <= _SMALL_CORE and search.columns is not None
        exact = self._core_lane() if number or at_once else None
        warmths = self._warmth, self._warmth * (0.6 if number % 2 else 1.7)
        local = LocalSearch(search.program, self._relaxation.best, search.enough)
        finder = self._finder if self._finder_is_next and not local.tied else None
        start = search.columns if number and search.columns is not None else self._relaxation.rounded()

        def look(lane: int, level: int, budget: Budget) -> Outcome:
            seed = (budget.seed * 1009 + 64 * number + 2 * level + lane) % 2**63
            if finder:
                columns = finder(level, seed, budget)
            else:
                columns = local.anneal(
                    start, max(local.heat, self._least_heat) * warmths[lane], level, seed, budget
                )
            columns = local.repair(columns, level, budget)
            return (
                Outcome(columns, search.program.value(columns))
                if search.program.allows(columns)
                else Outcome()
            )

        if exact:
            spares = (partial(look, 0, level) for level in count(self._level + 1))
            race(search, partial(look, 0, self._level), exact, spares)
        else:
            first, second = race(search, partial(look, 0, self._level), partial(look, 1, self._level))
            self._warmth = warmths[not finder and second.value > first.value]
            self._level += 1
        paid = search.value > value and search.value - value >= 0.1 * missing
        self._stalls = 0 if paid and not exact else self._stalls + 1
        self._finder_is_next ^= not paid

    @property
    def _least_heat(self) -> float:
        """A wide gap shows that the relaxation is loose, and that its surpluses understate what a move costs."""
        search = self._search
        return (
            0.0
            if search.columns is None
            else 0.3 * (search.bound - search.value) / max(len(search.columns), 1)
        )

    def _open_share(self) -> float:
        search = self._search
        if search.columns is None:
            return 1e-5
        return (search.bound - search.value) / max(abs(search.bound), search.program.typical_cost)

    def _core_lane(self) -> Lane | None:
        """Return a run of HiGHS if its turn has come. The harder the core looks, the more stalls that takes."""
        core = Core(self._search, self.proof, self._search.budget.gap)
        hard = core.fractional > _MANY_FRACTIONAL
        if core.size > _SMALL_CORE * 2**self._core_runs and self._stalls < (
            1 if core.is_easy else 4 if hard else 2
        ):
            return None
        size = (
            max(_SMALL_CORE, 2 * min(self._search.program.rows, 2000)) * (2 if hard else 4) ** self._core_runs
        )
        self._core_runs += 1
        self._stalls -= 2 * hard
        if size < core.size and not core.is_easy:
            return partial(core.solve, size, _FIRST_NODES)
        self._full_runs += 1
        return partial(core.solve, core.size, min(10 * _FIRST_NODES * 50 ** (self._full_runs - 1), 2**31 - 1))

    def _prove_if_cheap(self) -> None:
        """Within the gap is enough, but a proven optimum is better where few columns are left in doubt."""
        search = self._search
        if search.value < search.bound and not search.budget.expired:
            core = Core(search, self.proof, 0.0)
            if core.size <= _SMALL_CORE or core.is_easy:
                outcome = core.solve(core.size, _FIRST_NODES, search.budget.inner())
                search.offer(outcome.columns)
                search.prove(outcome.bound)
