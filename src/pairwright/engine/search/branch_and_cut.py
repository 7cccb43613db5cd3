"""Our own branch and cut, for a part with few rows. Zero-half cuts lower the relaxation's bound once, and then the
simplex method searches a tree on the columns that are still in doubt.

Until a good solution is known, nearly all are. So a tree looks only above a floor, which leaves few, and if it holds
no solution the next has a lower floor.
"""

import math
from functools import partial

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome
from pairwright.engine.noise import scattered
from pairwright.engine.prices import Prices, largest
from pairwright.engine.program import Program
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.proof import Cuts, Part, Proof
from pairwright.kernels._linear import SearchTree, cut
from pairwright.model.arrays import Floats, Ints

# A pivot takes time in proportion to the rows, and the simplex method holds amounts in single precision.
_MOST_ROWS, _LARGEST_AMOUNT = 1500, 2**20
# These did best on the flights and on the three-index assignment. Work counts the numbers that are touched.
_CUTTING_WORK, _WORK_FOR_A_TREE = 1_000_000_000, 2_000_000
# The first tree has so many columns for each row, and each later one this many times more.
_COLUMNS_PER_ROW, _MORE_COLUMNS = 2, 1.5
# Ties are broken by changing the gains by up to this share of a typical one.
_JITTER = 1e-8
# Moving a floor into a part's terms and a bound back costs at most this share of their sizes.
_ROUNDING = 1e-15
# Columns are told apart by sums of so many different numbers, before their entries are compared.
_SIGNATURES = 2**44


def is_small(program: Program) -> bool:
    """Whether the kernel takes this program."""
    has_small_amounts = np.abs(program.amounts).max(initial=0) <= _LARGEST_AMOUNT
    return bool(0 < program.rows <= _MOST_ROWS and program.penalty is None and has_small_amounts)


def _sorted_entries(program: Program) -> Floats:
    entries = np.stack([program.amounts, program.row, program.column])
    return entries[:, np.lexsort(entries)]


def _undominated(program: Program) -> Ints:
    """Return the columns but those that a better one with the same entries excludes, as parallel edges do."""
    signature = program.crossings((_SIGNATURES * scattered(program.rows)).astype(np.int64))
    order = np.lexsort((-program.gain, signature))
    is_exclusive = program.crossings((program.hi <= 1) & (program.least == 0)) > 0
    repeats = np.flatnonzero((np.diff(signature[order]) == 0) & is_exclusive[order[1:]])
    better, worse = order[repeats], order[repeats + 1]
    are_alike = np.array_equal(
        _sorted_entries(program.select(better)), _sorted_entries(program.select(worse))
    )
    return np.delete(np.arange(program.columns), worse if are_alike else [])


class BranchAndCut:
    """The search of one part, which goes on where it stood. `rank` says which of its columns to start with."""

    def __init__(self, incumbent: Incumbent, part: Part, rank: Floats) -> None:
        self._incumbent, self._part, self._kept = incumbent, part, _undominated(part.program)
        self._program, self._rank = part.program.select(self._kept).cut(), rank[self._kept]
        self._jitter = _JITTER * incumbent.program.typical_gain
        self._proof: Proof | None = None
        self._tree: _Tree | None = None
        self._is_last_tree = self._is_done = False
        self._bound = -math.inf if self._program.is_hopeless else math.inf  # of the part, in its own terms

    @property
    def is_spent(self) -> bool:
        """Whether only columns outside the part or exact sums can lower the bound, or the tree has no more memory."""
        is_full = self._tree is not None and self._tree.kernel.is_full
        return self._is_done or is_full or self._bound + self._part.base <= self._part.outside

    def prove(self, work: int, control: Control) -> Outcome:
        """Lower the bound until it is near enough to a solution, or the work is done."""
        incumbent, part, best = self._incumbent, self._part, Outcome()
        margin = incumbent.slack()
        enough = max(incumbent.value + margin, incumbent.floor)
        error = _ROUNDING * (abs(part.base) + abs(incumbent.bound))
        floor = enough - part.base - error
        while work > 0 and self._bound > floor and not (self.is_spent or control.expired):
            if self._proof is None:
                self._proof = self._cut(floor, control)
                self._bound = self._proof.prices.bound
                continue
            if self._tree is None:
                self._tree = self._next_tree(self._proof, floor)
                work -= _WORK_FOR_A_TREE
            columns, bound, spent = self._tree.grow(floor, margin, work, incumbent.control.threads, control)
            self._bound, work = min(self._bound, bound), work - spent
            if columns is not None:
                best.columns, floor = part.solution(self._kept[columns]), self._tree.floor
                best.value = incumbent.program.value(best.columns)
            if self._tree.is_exhausted:
                self._tree, self._is_done = None, self._is_last_tree
        self._is_done |= self._bound <= floor
        bound = enough if self._bound <= enough - part.base - error else self._bound + part.base + error
        best.bound = max(bound, part.outside)
        return Outcome(bound=-math.inf) if best.bound <= incumbent.floor else best

    def _cut(self, floor: float, control: Control) -> Proof:
        program = self._program
        awake = largest(self._rank, _COLUMNS_PER_ROW * program.rows)
        bound, price, lead, x, (row, column, amount, lo, hi) = cut(
            program.weighted_kernel, awake, floor, self._jitter, _CUTTING_WORK, control.stop
        )
        cuts = Cuts(row, column, lo, hi, price[program.rows :], amount)
        return Proof(Prices(price[: program.rows], lead, bound, x), partial(cuts.on, among=program.columns))

    def _next_tree(self, proof: Proof, floor: float) -> "_Tree":
        losses = np.sort(proof.loss)
        searched = np.searchsorted(losses, proof.prices.bound - self._bound, side="right")
        size = int(max(_COLUMNS_PER_ROW * self._program.rows, _MORE_COLUMNS * searched + 1))
        higher = proof.prices.bound - losses[size] if size < len(losses) else -math.inf
        self._is_last_tree = bool(higher <= floor)
        return _Tree(self._program, proof, max(floor, higher), self._jitter)


class _Tree:
    """The search for solutions above `floor`, which rises as they are found."""

    def __init__(self, program: Program, proof: Proof, floor: float, jitter: float) -> None:
        self._part = Part(program, proof, proof.loss <= proof.room(program, floor), floor)
        self._program, self.floor = self._part.program.cut(), floor
        self._error = _ROUNDING * (abs(self._part.base) + abs(proof.prices.bound) + abs(floor))
        self.is_exhausted = self._program.is_hopeless
        self.kernel = SearchTree(self._program.weighted_kernel, jitter)

    def grow(
        self, floor: float, margin: float, work: int, threads: int, control: Control
    ) -> tuple[Ints | None, float, int]:
        """Return a new best solution if there is one, a bound on the whole program, and the work spent."""
        self.floor, base = max(self.floor, floor), self._part.base
        if self.is_exhausted:
            return None, self.floor, 0
        found, columns, top, spent = self.kernel.run(
            self.floor - base - self._error, margin, work, threads, control.stop
        )
        self.is_exhausted = top == -math.inf
        if found:
            self.floor = max(self.floor, self._program.value(columns) + base + margin + self._error)
        return (
            self._part.solution(columns) if found else None,
            max(self.floor, top + base + self._error),
            spent,
        )
