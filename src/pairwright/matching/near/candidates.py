"""The pairs that are listed so far, and the searches that add to them."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.neighbours import Found, Neighbours
from pairwright.matching import auto
from pairwright.matching.near.nearest import find_nearest
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import NO_EDGES, Floats, Ints, distinct
from pairwright.model.certificates import OddSets
from pairwright.model.problems import MatchProblem

# A search gives a seeker so many pairs, and two more for each further place that it has.
_WIDTH = 8
# A partner is found at most so many times for each of its places.
_POPULARITY = 12
# The first search gives a seeker at most so many pairs, and turns rough after this share of the time.
_MOST_WIDTH, _FIRST_SHARE = 64, 0.5


class Candidates:
    """The `numbers` of the listed pairs, which only grow. The side with fewer places does the seeking.

    It starts with its `nearest` partners, whose search takes so many `seconds`.
    """

    def __init__(self, problem: MatchProblem, control: Control) -> None:
        assert problem.unlisted is not None
        self.space = space = problem.unlisted.space
        places = np.clip(problem.rules.hi, 1, space.n)
        first, second = (places[side.start : side.stop].sum() for side in space.sides)
        end, started = 0 if first <= second else 1, control.elapsed
        self.neighbours = Neighbours(space, end)
        self.numbers = self._seen = NO_EDGES
        self._wants, self._room = _WIDTH + 2 * (places - 1), _POPULARITY * places
        width = min(int(self._wants[self.neighbours.seekers].mean()), _MOST_WIDTH)
        self.nearest = find_nearest(
            space, end, width, control.inner(time_limit=_FIRST_SHARE * control.remaining)
        )
        self.seconds = control.elapsed - started
        self.add(self._allowed(self.nearest.seekers, self.nearest.partners))

    def add(self, numbers: Ints) -> None:
        self.numbers, self._seen = distinct(self.numbers, numbers), distinct(self._seen, numbers)

    def add_best(
        self, reach: Floats, odd_sets: OddSets | None, control: Control, margin: float = 0.0
    ) -> float:
        """List the best pairs whose reduced cost exceeds minus `margin`, and return the greatest of those costs.

        It is positive unless it is certain that no unlisted pair's is.
        """
        farthest = reach + reach[self.neighbours.partners].max()
        found = self.neighbours.within(
            reach + margin / 2,
            control,
            odd_sets=odd_sets,
            known=self._seen,
            wants=np.where(farthest > self.nearest.horizon, self._wants, 0),
            room=self._room,
        )
        if found is None:
            return math.inf
        greatest = float(found.reduced_costs.max(initial=0.0)) - margin
        if greatest > 0:
            self._add_found(found)
        elif (np.bincount(found.partners, minlength=self.space.n) >= self._room).any():
            return self.add_best(reach, odd_sets, control)  # those who dropped out may be missed
        return greatest

    def add_all(self, reach: Floats, odd_sets: OddSets | None, control: Control) -> int | None:
        """List and count all pairs with a positive reduced cost, unless they are too many for the limit or the time."""
        found = self.neighbours.within(reach, control, odd_sets=odd_sets, known=self._seen)
        if found is None:
            return None
        self._add_found(found)
        return len(found.seekers)

    def between(self, places: Ints, known: Ints, control: Control) -> Ints:
        """Return the numbers of near pairs, not `known`, between vertices that have these `places` left."""
        reach = np.where(places > 0, self.space.diameter, -np.inf)
        found = self.neighbours.within(reach, control, known=known, wants=places, room=np.maximum(places, 1))
        return NO_EDGES if found is None else self._allowed(found.seekers, found.partners)

    def _allowed(self, a: Ints, b: Ints) -> Ints:
        """Return the numbers of those of these pairs that exist."""
        return self.space.numbers(a, b)[self.space.allows(np.minimum(a, b), np.maximum(a, b))]

    def _add_found(self, found: Found) -> None:
        """A pair that is beyond the caliper by a rounding is seen, so that it is not found again."""
        self._seen = distinct(self._seen, self.space.numbers(found.seekers, found.partners))
        self.numbers = distinct(self.numbers, self._allowed(found.seekers, found.partners))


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
