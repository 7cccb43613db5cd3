"""`worst`, `most-best` and `fewest-worst`, which look only at the order of the weights."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Status
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.objectives import Objective
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Block
from pairwright.objectives.criterion import Criterion, Settled
from pairwright.objectives.faces import face_of, on_face
from pairwright.objectives.held import Held
from pairwright.objectives.rows import Rows
from pairwright.objectives.threshold import Attempt, Floor, highest_floor

# One solve settles as many grades as fit into gains up to this, which every method tells apart with ease.
_LARGEST_GAIN = 2**20
# With more grades than this, it pays to search for the next that must be used. Up to it, reports list them.
_FEW = 16


class _Graded(Criterion):
    """Edge `e` has the weight `weights[grade[e]]`. The grades run from the worst up, or from the best down."""

    from_best: ClassVar[bool] = False

    def __init__(self, problem: MatchProblem, objective: Objective) -> None:
        super().__init__(problem, objective)
        sign = -problem.sign if self.from_best else problem.sign
        keys, self.grade = np.unique(sign * problem.weight, return_inverse=True)
        self.weights: list[float] = (sign * keys + 0.0).tolist()

    def counts(self, edges: Ints) -> Ints:
        return np.bincount(self.grade[edges], minlength=len(self.weights))

    def figures(self, *solutions: Ints) -> dict[str, list[float]]:
        """Wishes are shown by rank in any case."""
        counts = np.array([self.counts(edges) for edges in solutions])
        used = np.flatnonzero(counts.any(axis=0))[:: 1 if self.from_best else -1]
        if self.problem.graph.ranks is not None or len(used) > _FEW:
            return {}
        name = self.problem.graph.weight_name
        return {f"pairs of {name} {self.weights[grade]:.10g}": counts[:, grade].tolist() for grade in used}

    def _lowest(self, held: Held, counts: Bools, control: Control) -> tuple[Held, Floor]:
        """Find the highest grade below which no edge that `counts` need be used, and drop those."""
        top = len(self.weights)
        grade = np.where(counts, self.grade, top)

        def floor_of(edges: Ints) -> int:
            return int(grade[edges].min(initial=top))

        def attempt(floor: int, effort: int) -> Attempt:
            return Attempt.on(held.without(grade < floor), effort, control)

        floor = highest_floor(
            Floor(held.best, floor_of(held.best), floor_of(held.fixed)), floor_of, attempt, control
        )
        return replace(held.without(grade < floor.reached), best=floor.best), floor


class Worst(_Graded):
    def value(self, edges: Ints) -> float | None:
        return self.weights[self.grade[edges].min()] if len(edges) else None

    def settle(self, held: Held, control: Control) -> Settled:
        held, floor = self._lowest(held, np.ones(len(self.grade), bool), control)
        proven = floor.reached >= floor.bound
        return Settled(held, proven, proven, [*self.weights, None][floor.bound])

    def rows(self, edges: Ints) -> Rows:
        is_worse = self.grade < self.grade[edges].min(initial=len(self.weights))
        block = Block(np.zeros(1), np.zeros(1), lambda _: "worst", (np.where(is_worse, 0, -1),))
        return Rows(block, self.problem.graph.m)


class _Profile(_Graded):
    """The most, or the fewest, pairs of the first grade, then of the second, and so on."""

    def value(self, edges: Ints) -> dict[float, int]:
        return {
            self.weights[grade]: count for grade, count in enumerate(self.counts(edges).tolist()) if count
        }

    def settle(self, held: Held, control: Control) -> Settled:
        first = 0
        while not control.expired:
            if not self.from_best:
                held, is_finished = self._without_needless(held, first, control)
                if not is_finished:
                    break
            worth = self._worth(held, first)
            if not worth.any():
                return Settled(held, True, True)
            found = held.maximise((worth if self.from_best else -worth)[self.grade], control)
            face = face_of(held, found)
            held = on_face(held, face)
            if found.status is not Status.OPTIMAL:
                break
            if not face.is_exact:
                held = self._keeping(held, worth > 0)
            first = int(np.flatnonzero(worth)[-1]) + 1
        return Settled(self._keeping(held, np.arange(len(self.weights)) >= first), False, False)

    def _without_needless(self, held: Held, first: int, control: Control) -> tuple[Held, bool]:
        """Drop the next grades that a solution can do without, and say whether time allowed that."""
        counts = self.grade >= first
        counts[held.fixed] = False
        if np.count_nonzero(self.counts(held.free)[first:]) > _FEW:
            held, floor = self._lowest(held, counts, control)
            return held, floor.reached >= floor.bound
        lowest = self.grade[held.best[counts[held.best]]].min(initial=len(self.weights))
        return held.without(counts & (self.grade < lowest)), True

    def _worth(self, held: Held, first: int) -> Floats:
        """Weigh the next grades with free edges, so that one pair of each outweighs all pairs of the later ones."""
        most = np.minimum(self.counts(held.free), self.problem.most_pairs - len(held.fixed))
        worth, reach = np.zeros(len(most)), 0
        for grade in first + np.flatnonzero(most[first:]):
            if reach * (most[grade] + 1) > _LARGEST_GAIN:
                break
            worth[first:grade] *= most[grade] + 1
            worth[grade], reach = 1, worth[first : grade + 1].max() or 1
        return worth

    def _keeping(self, held: Held, is_kept: Bools) -> Held:
        """Keep the best solution's number of pairs of these grades."""
        is_used = self.counts(held.best) > 0
        held = held.without((is_kept & ~is_used)[self.grade])
        return held.under(self._rows(held.best, is_kept & is_used)) if (is_kept & is_used).any() else held

    def _rows(self, edges: Ints, is_kept: Bools) -> Rows:
        grades = np.flatnonzero(is_kept)
        counts, row = self.counts(edges)[grades].astype(float), np.where(is_kept, np.cumsum(is_kept) - 1, -1)
        block = Block(
            counts, counts, lambda k: f"{self.objective} {self.weights[grades[k]]:.15g}", (row[self.grade],)
        )
        return Rows(block, self.problem.graph.m)

    def rows(self, edges: Ints) -> Rows:
        return self._rows(edges, np.ones(len(self.weights), bool))


class MostBest(_Profile):
    from_best = True


class FewestWorst(_Profile):
    pass
