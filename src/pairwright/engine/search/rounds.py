"""Close the gap of a search, in rounds of growing work.

Each round has two tasks. The first always looks for a better solution. The second does too, unless few columns are in
doubt or looking has stopped paying: then it runs HiGHS on a core.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import count

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome
from pairwright.engine.search.core import Core, Proof
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.local_search import LocalSearch
from pairwright.engine.search.minimums import PartSolver, meet_minimums
from pairwright.engine.search.race import Task, race
from pairwright.engine.search.relaxation import Relaxation
from pairwright.model.arrays import Ints
from pairwright.model.limits import DEFAULT_GAP

# Looks for a solution, given the round's level and a seed. What it returns may break a few limits.
Finder = Callable[[int, int, Control], Ints]

PART_ROUNDS = 6
_SMALL_CORE = 600
_FIRST_NODES = 200
_MANY_FRACTIONAL = 600


def relax(incumbent: Incumbent) -> Relaxation:
    """Find a first solution, if there are no minimums, and prices about as precise as the wanted gap needs."""
    relaxation = Relaxation(incumbent)
    incumbent.offer(relaxation.rounded())
    relaxation.improve(0.2 * max(incumbent.control.gap, 1e-5))
    return relaxation


def _solve_part(_: Ints, incumbent: Incumbent) -> None:
    Rounds(incumbent, relax(incumbent)).run(rounds=PART_ROUNDS)


class Rounds:
    """The rounds of one search. A `proof` stronger than the relaxation's and a `finder` of its own are optional.

    No column may lie in a row with a maximum of 0.

    >>> import numpy as np
    >>> from pairwright.engine.program import Program
    >>> triangle = np.array([[0, 1], [1, 2], [0, 2]])
    >>> incumbent = Incumbent(Program.from_table(np.array([3, 5, 4.0]), triangle, np.zeros(3), np.ones(3)), Control())
    >>> proof = Rounds(incumbent, relax(incumbent)).run()
    >>> incumbent.columns.tolist(), incumbent.bound
    ([1], 5.0)
    """

    def __init__(
        self,
        incumbent: Incumbent,
        relaxation: Relaxation,
        proof: Proof | None = None,
        finder: Finder | None = None,
    ) -> None:
        self._incumbent, self._relaxation, self._given, self._finder = incumbent, relaxation, proof, finder
        self._warmth = 1.0  # the heat that did best, as a multiple of the first guess
        self._level = self._stalls = self._core_runs = self._full_runs = 0
        self._finder_is_next = True  # it takes turns with annealing, and a turn lasts while it pays

    @property
    def proof(self) -> Proof:
        own = Proof(self._relaxation.best)
        return self._given if self._given and self._given.prices.bound <= own.prices.bound else own

    def run(self, rounds: float = math.inf, solve_part: PartSolver = _solve_part) -> Proof:
        """Work until the search is over, and return the best prices."""
        incumbent = self._incumbent
        for number in count():
            if incumbent.over or number >= rounds:
                break
            if number == 1 and incumbent.columns is None:
                meet_minimums(incumbent, solve_part)
            if number:
                self._relaxation.improve(0.02 * self._open_share())
            if not incumbent.over:
                self._round(number)
        if incumbent.columns is not None and 0 < incumbent.control.gap <= DEFAULT_GAP:
            self._prove_if_cheap()
        return self.proof

    def _round(self, number: int) -> None:
        incumbent = self._incumbent
        value, missing = incumbent.value, incumbent.enough - incumbent.value
        at_once = incumbent.program.columns <= _SMALL_CORE and incumbent.columns is not None
        exact = self._core_task() if number or at_once else None
        warmths = self._warmth, self._warmth * (0.6 if number % 2 else 1.7)
        local = LocalSearch(incumbent.program, self._relaxation.best, incumbent.enough)
        finder = self._finder if self._finder_is_next and not local.tied else None
        start = incumbent.columns if number and incumbent.columns is not None else self._relaxation.rounded()

        def look(task: int, level: int, control: Control) -> Outcome:
            seed = (control.seed * 1009 + 64 * number + 2 * level + task) % 2**63
            if finder:
                columns = finder(level, seed, control)
            else:
                columns = local.anneal(
                    start, max(local.heat, self._least_heat) * warmths[task], level, seed, control
                )
            columns = local.repair(columns, level, control)
            return (
                Outcome(columns, incumbent.program.value(columns))
                if incumbent.program.allows(columns)
                else Outcome()
            )

        if exact:
            spares = (partial(look, 0, level) for level in count(self._level + 1))
            race(incumbent, partial(look, 0, self._level), exact, spares)
        else:
            first, second = race(incumbent, partial(look, 0, self._level), partial(look, 1, self._level))
            self._warmth = warmths[not finder and second.value > first.value]
            self._level += 1
        paid = incumbent.value > value and incumbent.value - value >= 0.1 * missing
        self._stalls = 0 if paid and not exact else self._stalls + 1
        self._finder_is_next ^= not paid

    @property
    def _least_heat(self) -> float:
        """A wide gap shows that the relaxation is loose, and that its reduced costs understate what a move costs."""
        incumbent = self._incumbent
        return (
            0.0
            if incumbent.columns is None
            else 0.3 * (incumbent.bound - incumbent.value) / max(len(incumbent.columns), 1)
        )

    def _open_share(self) -> float:
        incumbent = self._incumbent
        if incumbent.columns is None:
            return 1e-5
        return (incumbent.bound - incumbent.value) / max(abs(incumbent.bound), incumbent.program.typical_gain)

    def _core_task(self) -> Task | None:
        """Return a run of HiGHS if its turn has come. The harder the core looks, the more stalls that takes."""
        core = Core(self._incumbent, self.proof, self._incumbent.control.gap)
        hard = core.fractional > _MANY_FRACTIONAL
        if core.size > _SMALL_CORE * 2**self._core_runs and self._stalls < (
            1 if core.is_easy else 4 if hard else 2
        ):
            return None
        size = (
            max(_SMALL_CORE, 2 * min(self._incumbent.program.rows, 2000))
            * (2 if hard else 4) ** self._core_runs
        )
        self._core_runs += 1
        self._stalls -= 2 * hard
        if size < core.size and not core.is_easy:
            return partial(core.solve, size, _FIRST_NODES)
        self._full_runs += 1
        return partial(core.solve, core.size, min(10 * _FIRST_NODES * 50 ** (self._full_runs - 1), 2**31 - 1))

    def _prove_if_cheap(self) -> None:
        """Within the gap is enough, but a proven optimum is better where few columns are left in doubt."""
        incumbent = self._incumbent
        if incumbent.value < incumbent.bound and not incumbent.control.expired:
            core = Core(incumbent, self.proof, 0.0)
            if core.size <= _SMALL_CORE or core.is_easy:
                outcome = core.solve(core.size, _FIRST_NODES, incumbent.control.inner())
                incumbent.offer(outcome.columns)
                incumbent.prove(outcome.bound)
