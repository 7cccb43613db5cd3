"""What comes before the total. An objective finds its best, and then turns that into a rule."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np

from pairwright.model.answers import Answer, Status
from pairwright.model.problems import MatchProblem, PlanProblem, Problem
from pairwright.model.ragged import Ragged
from pairwright.model.rules import Reached

# Solves for the best total, from the solution of an earlier answer if one is given.
Solver = Callable[[Problem, Answer | None], Answer]


class Settled(NamedTuple):
    """The best `answer` on one level, whether that is `proven`, and the problem that is `held` to it."""

    answer: Answer
    proven: bool
    held: Problem


class Objective(ABC):
    """One level. `name` is what messages call it."""

    name: ClassVar[str]

    @abstractmethod
    def settle(self, problem: Problem, solve: Solver, start: Answer | None) -> Settled:
        """Find the best on this level. An answer without a solution says why, and leaves the problem as it is."""


class MostPairs(Objective):
    """`--size max`. In a plan the pairs are counted in every scenario, however unlikely."""

    name = "the most pairs"

    def settle(self, problem: Problem, solve: Solver, start: Answer | None) -> Settled:
        assert problem.rules is not None
        counting = replace(problem, rules=replace(problem.rules.hard_part(), size="any"), minimize=False)
        counting = counting.with_weights(lambda weights: 0 * weights + 1)
        if isinstance(counting, PlanProblem):
            counting = counting.reweighted(np.full(counting.r, 1 / counting.r))
        answer = solve(counting, start)
        if answer.edges is None:
            return Settled(answer, False, problem)
        is_even = isinstance(counting, PlanProblem) and _all_are_full(counting, answer, solve)
        return Settled(answer, answer.status is Status.OPTIMAL, held_to_size(problem, answer, each=is_even))


def _all_are_full(counting: PlanProblem, answer: Answer, solve: Solver) -> bool:
    """Whether each scenario has as many pairs as it could if it were known in advance."""
    later = np.fmax(counting.now, counting.later)
    if answer.status is not Status.OPTIMAL or np.array_equal(later, counting.later, equal_nan=True):
        return answer.status is Status.OPTIMAL
    apart = solve(replace(counting, now=counting.now * np.nan, later=later), None)
    return apart.status is Status.OPTIMAL and pair_counts(apart).sum() == pair_counts(answer).sum()


def pair_counts(answer: Answer) -> np.ndarray:
    """Count the pairs of a matching, or of a plan in each scenario."""
    assert answer.edges is not None
    return len(answer.edges) + (Ragged.of(answer.later).lengths if len(answer.later) else np.zeros(1, int))


def held_to_size(problem: Problem, answer: Answer, *, each: bool = False) -> Problem:
    """Return the problem with size `max`, if it has that and no number yet, held to this answer's."""
    if not levels(problem) or problem.rules is None:
        return problem
    counts = pair_counts(answer)
    reached = Reached(int(counts.sum()), counts if each and not isinstance(problem, MatchProblem) else None)
    return replace(problem, rules=replace(problem.rules, reached=reached))


def levels(problem: Problem) -> list[Objective]:
    """Return the objectives that are still to be settled before the total, most important first."""
    rules = problem.rules
    return [MostPairs()] if rules is not None and rules.size == "max" and rules.reached is None else []
