"""The pairs that are listed so far, and the searches that add to them."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.neighbours import Found, Neighbours
from pairwright.matching import auto
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import NO_EDGES, Floats, Ints
from pairwright.model.certificates import OddSets
from pairwright.model.problems import MatchProblem

# A search gives a seeker so many pairs, and two more for each further place that it has.
_WIDTH = 8
# A partner is found at most so many times for each of its places.
_POPULARITY = 12


class Candidates:
    """The `numbers` of the listed pairs, which only grow. The side with fewer places does the seeking."""

    def __init__(self, problem: MatchProblem) -> None:
        assert problem.unlisted is not None
        self.space = space = problem.unlisted.space
        places = np.clip(problem.rules.hi, 1, space.n)
        first, second = (places[side].sum() for side in space.sides)
        self.neighbours = Neighbours(space, end=0 if first <= second else 1)
        self.numbers = self._seen = NO_EDGES
        self._wants, self._room = _WIDTH + 2 * (places - 1), _POPULARITY * places

    def add_best(
        self, reach: Floats, odd_sets: OddSets | None, control: Control, margin: float = 0.0
    ) -> float:
        """List the best pairs whose reduced cost exceeds minus `margin`, and return the greatest of those costs.

        It is positive unless it is certain that no unlisted pair's is.
        """
        found = self.neighbours.within(
            reach + margin / 2,
            control,
            odd_sets=odd_sets,
            known=self._seen,
            wants=self._wants,
            room=self._room,
        )
        if found is None:
            return math.inf
        greatest = float(found.reduced_costs.max(initial=0.0)) - margin
        if greatest > 0:
            self._add(found)
        elif (np.bincount(found.partners, minlength=self.space.n) >= self._room).any():
            return self.add_best(reach, odd_sets, control)  # those who dropped out may be missed
        return greatest

    def add_all(self, reach: Floats, odd_sets: OddSets | None, control: Control) -> int | None:
        """List and count all pairs with a positive reduced cost, unless they are too many for the limit or the time."""
        found = self.neighbours.within(reach, control, odd_sets=odd_sets, known=self._seen)
        if found is None:
            return None
        self._add(found)
        return len(found.seekers)

    def _add(self, found: Found) -> None:
        numbers = self.space.numbers(found.seekers, found.partners)
        self._seen = _union(self._seen, numbers)
        self.numbers = _union(self.numbers, numbers[self.space.allows(*self.space.ends(numbers))])


def _union(first: Ints, second: Ints) -> Ints:
    """`np.union1d` hashes, which takes ten times as long."""
    numbers = np.sort(np.append(first, second))
    return numbers[np.diff(numbers, prepend=-1) > 0]


def solve_listed(problem: MatchProblem, chosen: Ints | None, control: Control, gap: float = 0.0) -> Answer:
    """Solve on the listed pairs alone, from the `chosen` ones. Those and the answer's edges go by their numbers."""
    start = None if chosen is None else Answer(Status.UNKNOWN, edges=problem.graph.edges_at(chosen))
    inner = control.inner(gap)
    inner.wants_prices = True
    return renumbered(auto.solve(replace(problem, unlisted=None), inner, start), problem.graph.rows)


def renumbered(answer: Answer, rename: Callable[[Ints], Ints]) -> Answer:
    edges = None if answer.edges is None else rename(answer.edges)
    return replace(
        answer, edges=edges, certificate=answer.certificate and answer.certificate.renumbered(rename)
    )
