"""Close the gap of a search, in rounds of growing work.

A round's tasks look for a better solution. One of them proves instead if that promises more: by branching on
knapsacks where they lower the bound, by our own branch and cut where few rows are in doubt, or by HiGHS on a core if
few columns are in doubt or looking has stopped paying.
Late rounds have more tasks in place of longer ones, and so use more threads.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import NamedTuple

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome
from pairwright.engine.search.branch_and_cut import BranchAndCut, is_small
from pairwright.engine.search.core import Core
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.knapsacks import Knapsacks, kept_rows
from pairwright.engine.search.local_search import LocalSearch
from pairwright.engine.search.minimums import PartSolver, meet_minimums
from pairwright.engine.search.proof import Proof
from pairwright.engine.search.race import Task, race
from pairwright.engine.search.relaxation import Relaxation
from pairwright.model.arrays import Ints
from pairwright.model.limits import DEFAULT_GAP

# Looks for a solution, given the round's level and a seed. What it returns may break a few limits.
Finder = Callable[[int, int, Control], Ints]

# These did best on the shapes of the race.
PART_ROUNDS = 6
# HiGHS gets at once a core of up to this size, at first with so many nodes.
_SMALL_CORE, _FIRST_NODES = 600, 200
# On all the columns in doubt it gets so many nodes, and this many times more each time.
_FULL_NODES, _MORE_NODES = 2000, 50
# A first core of a large program has this many columns for each row, counting at most so many rows.
_CORE_PER_ROW, _MOST_ROWS = 2, 2000
# A relaxation with more fractional columns is hard for HiGHS, and beyond our branch and cut unless the gap is no
# more than so many typical gains.
_MANY_FRACTIONAL, _NEAR_GAINS = 600, 1.5
# Our own branching takes a program of few rows, or a larger one whose knapsacks lower the bound by so much of a gain.
_FEW_ROWS, _KNAPSACK_ROWS, _TIGHTER = 300, 20_000, 1e-3
# It prices so many columns in its first turn.
_FIRST_WORK = 1_000_000
# Branch and cut does so much work in its first turn, on a part of at most so many columns.
_TREE_WORK, _TREE_COLUMNS = 100_000_000, 30_000
# Both add their rounding to every bound, so neither can close a gap below this share of a typical gain.
_MERE_ROUNDING = 1e-13
# Each has so many turns before HiGHS has one.
_OWN_TURNS = 9
# In one round of so many, annealing looks in place of its dives, at a level this much higher.
_ANNEALING_TURN, _LEVELS_AHEAD = 4, 3
# A round pays if it finds this share of what was missing.
_PAYS = 0.1
# From this level on, the number of tasks doubles with each level, up to the most.
_LONGEST_LEVEL, _MOST_TASKS = 10, 32
# The prices are made precise to these shares of the wanted gap, at first, and of the open gap, later.
_FIRST_PRECISION, _LATER_PRECISION, _FINEST_GAP = 0.2, 0.02, 1e-5
# The second heat that a round tries, as a multiple of the best so far, in even and in odd rounds.
_OTHER_WARMTH = (1.7, 0.6)
# The heat is at least this share of the gap for each column.
_GAP_HEAT = 0.3


class _Difficulty(NamedTuple):
    """HiGHS waits for `patience` stalls, and `rest` more after each run. Its cores grow by the factor `growth`."""

    patience: int
    rest: int
    growth: int


_EASY, _USUAL, _HARD = _Difficulty(1, 0, 4), _Difficulty(2, 0, 4), _Difficulty(4, 2, 2)


def relax(incumbent: Incumbent) -> Relaxation:
    """Find a first solution, if there are no minimums, and prices about as precise as the wanted gap needs."""
    relaxation = Relaxation(incumbent)
    incumbent.offer(relaxation.rounded())
    relaxation.improve(_FIRST_PRECISION * max(incumbent.control.gap, _FINEST_GAP))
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
        self._knapsacks: Knapsacks | None = None
        self._tree: BranchAndCut | None = None
        self._knapsacks_pay = False
        self._branchings = self._cuttings = 0
        self._proving_pays = True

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
            if number and not self._knapsacks:
                self._relaxation.improve(_LATER_PRECISION * self._open_share())
            if number == 1 and not incumbent.over:
                self._decompose()
            if not incumbent.over:
                self._round(number)
        if incumbent.columns is not None and 0 < incumbent.control.gap <= DEFAULT_GAP:
            self._prove_if_cheap()
        return self.proof

    def _decompose(self) -> None:
        """Turn to our own branching if the rows are very few, or if knapsacks lower the bound."""
        incumbent, prices = self._incumbent, self._relaxation.best
        program = incumbent.program
        has_better_proof = prices.bound - self.proof.prices.bound > _PAYS * (prices.bound - incumbent.value)
        if has_better_proof or program.rows > (_FEW_ROWS if program.amount is None else _KNAPSACK_ROWS):
            return
        kept = kept_rows(program, prices)
        if program.rows <= _FEW_ROWS or (program.typical_amount[kept] > 1).any():
            knapsacks = Knapsacks(incumbent, prices, kept)
            is_tighter = prices.bound - knapsacks.bound > _TIGHTER * program.typical_gain
            incumbent.prove(knapsacks.bound)
            self._knapsacks_pay = is_tighter
            self._knapsacks = knapsacks if is_tighter or program.rows <= _FEW_ROWS else None

    def _round(self, number: int) -> None:
        incumbent, level = self._incumbent, min(self._level, _LONGEST_LEVEL)
        value, bound, missing = incumbent.value, incumbent.bound, incumbent.enough - incumbent.value
        at_once = incumbent.program.columns <= _SMALL_CORE and incumbent.columns is not None
        cuttings = self._cuttings
        proving = self._proving_task() if number or at_once else None
        is_cutting = self._cuttings > cuttings  # a tree uses all threads, and leaves none for spares
        warmths = self._warmth, self._warmth * _OTHER_WARMTH[number % 2]
        look, anneals = self._looking(number, warmths)
        width = min(2 ** (1 + self._level - level), _MOST_TASKS)
        spares = (partial(look, task, level + 1) for task in count(width))
        if proving:
            looks: list[Task] = [partial(look, task, level) for task in range(width - 1)]
            tasks = [proving, *looks] if self._knapsacks else [looks[0], proving, *looks[1:]]
            race(incumbent, tasks, iter(()) if is_cutting else spares)
        else:
            first, second, *_ = race(incumbent, [partial(look, task, level) for task in range(width)], spares)
            self._warmth = warmths[anneals and second.value > first.value]
        if self._knapsacks or is_cutting or not proving:
            self._level += 1
        paid = incumbent.value > value and incumbent.value - value >= _PAYS * missing
        self._stalls = 0 if paid and not proving else self._stalls + 1
        self._finder_is_next ^= not paid
        self._proving_pays = not proving or bound - incumbent.bound >= _PAYS * (bound - incumbent.value)

    def _looking(
        self, number: int, warmths: tuple[float, float]
    ) -> tuple[Callable[[int, int, Control], Outcome], bool]:
        """Return this round's way to look for a solution, given a task's place and level, and whether it anneals."""
        incumbent, program = self._incumbent, self._incumbent.program
        local = LocalSearch(program, self._relaxation.best, incumbent.enough)
        finder = self._finder if self._finder_is_next and not local.tied else None
        diver = self._knapsacks if number % _ANNEALING_TURN else None
        start = incumbent.columns if number and incumbent.columns is not None else self._relaxation.rounded()

        def look(task: int, level: int, control: Control) -> Outcome:
            seed = (control.seed * 1009 + 64 * number + 2 * level + task % 2 + 2**32 * (task // 2)) % 2**63
            if diver:
                return diver.improve(
                    _FIRST_WORK * 2 ** (level - 1), seed, control, afresh=number == 1 or task % 2 == 1
                )
            level += _LEVELS_AHEAD if self._knapsacks else 0
            if finder:
                columns = finder(level, seed, control)
            else:
                columns = local.anneal(
                    start, max(local.heat, self._least_heat) * warmths[task % 2], level, seed, control
                )
            columns = local.repair(columns, level, control)
            return Outcome(columns, program.value(columns)) if program.allows(columns) else Outcome()

        return look, not (finder or diver)

    def _proving_task(self) -> Task | None:
        """Our own branching goes first, and rests for a round if it did not pay. Later HiGHS has every other turn."""
        incumbent = self._incumbent
        if incumbent.bound - incumbent.value <= _MERE_ROUNDING * incumbent.program.typical_gain:
            return self._core_task()
        may_cut = not self._knapsacks_pay and self._cuttings < _OWN_TURNS + self._core_runs
        if may_cut and (tree := self._planted()):
            self._cuttings += 1
            return partial(tree.prove, _TREE_WORK * 2 ** min(self._cuttings - 1, _LONGEST_LEVEL))
        if not self._knapsacks or self._branchings >= _OWN_TURNS + self._core_runs:
            return self._core_task()
        self._branchings += 1
        work = _FIRST_WORK * 2 ** min(self._branchings - 1, _LONGEST_LEVEL)
        return partial(self._knapsacks.prove, work) if self._proving_pays else None

    def _planted(self) -> BranchAndCut | None:
        """Return the branch and cut that is under way, or a new one if the rows in doubt are few."""
        incumbent = self._incumbent
        if self._tree is None:
            core = Core(incumbent, self.proof, incumbent.control.gap)
            is_near = incumbent.bound - incumbent.value <= _NEAR_GAINS * incumbent.program.typical_gain
            part = core.part(_TREE_COLUMNS) if is_near or core.fractional <= _MANY_FRACTIONAL else None
            if part and is_small(part.program):
                self._tree = BranchAndCut(incumbent, part, self.proof.prices.reduced_cost[part.free])
        return None if self._tree is None or self._tree.is_spent else self._tree

    @property
    def _least_heat(self) -> float:
        """A wide gap shows that the relaxation is loose, and that its reduced costs understate what a move costs."""
        incumbent = self._incumbent
        return (
            0.0
            if incumbent.columns is None
            else _GAP_HEAT * (incumbent.bound - incumbent.value) / max(len(incumbent.columns), 1)
        )

    def _open_share(self) -> float:
        incumbent = self._incumbent
        if incumbent.columns is None:
            return _FINEST_GAP
        return (incumbent.bound - incumbent.value) / max(abs(incumbent.bound), incumbent.program.typical_gain)

    def _core_task(self) -> Task | None:
        """Return a run of HiGHS if its turn has come. The harder the core looks, the more stalls that takes."""
        core = Core(self._incumbent, self.proof, self._incumbent.control.gap)
        difficulty = _EASY if core.is_easy else _HARD if core.fractional > _MANY_FRACTIONAL else _USUAL
        is_small = core.size <= _SMALL_CORE * 2**self._core_runs
        if not is_small and self._stalls < difficulty.patience:
            return None
        size = max(_SMALL_CORE, _CORE_PER_ROW * min(self._incumbent.program.rows, _MOST_ROWS))
        size *= difficulty.growth**self._core_runs
        self._core_runs += 1
        self._stalls -= difficulty.rest
        if size < core.size and not core.is_easy:
            return partial(core.solve, size, _FIRST_NODES)
        self._full_runs += 1
        return partial(
            core.solve, core.size, min(_FULL_NODES * _MORE_NODES ** (self._full_runs - 1), 2**31 - 1)
        )

    def _prove_if_cheap(self) -> None:
        """Within the gap is enough, but a proven optimum is better where few columns are left in doubt."""
        incumbent = self._incumbent
        if incumbent.value >= incumbent.bound or incumbent.control.expired:
            return
        if self._knapsacks:
            outcome = self._knapsacks.prove(_FIRST_WORK, incumbent.control, gap=0.0)
        elif (core := Core(incumbent, self.proof, 0.0)).size <= _SMALL_CORE or core.is_easy:
            outcome = core.solve(core.size, _FIRST_NODES, incumbent.control.inner())
        else:
            return
        incumbent.offer(outcome.columns)
        incumbent.prove(outcome.bound)
