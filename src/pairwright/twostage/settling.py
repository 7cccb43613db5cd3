"""The exact optimum of a small plan, whatever the sizes of its weights, where no one 0/1 program has its value.

Let each scenario still choose the stage of every undecided edge. Summed in fractions, that bounds the mean and any
measure of risk. This branches on the edges that the scenarios would take now.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import NO_EDGES, Floats, Ints, distinct
from pairwright.model.problems import PlanProblem, exact_gain
from pairwright.model.ragged import Ragged
from pairwright.twostage.oracles.completion import Completed
from pairwright.twostage.oracles.matching import Remainder
from pairwright.twostage.stages import oracle_for

# The search is given up after looking at so many weights, which takes a few seconds. A node counts as at least 50,
# and each matching in it as 250 more.
_MOST_WORK, _LEAST_NODE, _MATCHING = 500_000, 50, 250


class _UnprovenError(Exception):
    """A scenario's best solution could not be told from the next."""


def settle(problem: PlanProblem, answer: Answer, control: Control) -> tuple[Answer, bool]:
    """Return a plan at least as good as the answer's, and whether it is proven the best."""
    assert answer.edges is not None
    best = _rank(problem, answer.edges, Ragged.of(answer.later))
    nodes = [(NO_EDGES, problem.gain_now)]  # the edges taken now, and the gains now of those still undecided
    work = max(problem.later.size, _LEAST_NODE) + (0 if problem.is_tree else _MATCHING * problem.r)
    for _ in range(_MOST_WORK // work):
        if not nodes or control.expired:
            break
        taken, undecided = nodes.pop()
        gains = np.fmax(undecided, problem.gain_later)
        try:
            later, found = _further(problem, gains, taken, control)
        except _UnprovenError:
            return answer, False
        if (
            not found.all()
            or (bound := _rank(replace(problem, later=problem.sign * gains), taken, later)) <= best
        ):
            continue
        wanted = later.flat[~(later.lookup(problem.gain_later) >= later.lookup(gains))]
        if not len(wanted):
            answer, best = replace(answer, edges=taken, later=later), bound
            continue
        edge = wanted[np.abs(undecided[wanted]).argmax()]
        rest = np.where(np.arange(len(undecided)) == edge, np.nan, undecided)
        nodes += [(taken, rest), (distinct(taken, edge), rest)]
    return answer, not nodes and not control.expired


def _rank(problem: PlanProblem, now: Ints, later: Ragged) -> tuple[int, Fraction]:
    """Return what plans are compared by: their size, if that comes first, and their gain."""
    is_counted = problem.rules is not None and problem.rules.size == "max"
    return len(now) * problem.r + len(later.flat) if is_counted else 0, exact_gain(problem, now, later)


def _further(problem: PlanProblem, gains: Floats, taken: Ints, control: Control) -> Completed:
    """Complete each scenario exactly. A heaviest tree needs only comparisons, but a matching needs a proof."""
    if problem.rules is None:
        return oracle_for(problem, control).further(gains, taken)
    rest = Remainder.of(problem.graph, problem.rules, taken)
    if rest is None:
        return Completed.none(len(gains))
    answers = [rest.solve(row, control.inner()) for row in gains]
    if any(answer.status not in (Status.OPTIMAL, Status.INFEASIBLE) for answer in answers):
        raise _UnprovenError
    return Completed.of([answer.edges for answer in answers])
