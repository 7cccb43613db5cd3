"""Small assignments, which a tracker solves for every frame. Their time would go on all that is around the solve."""

import math

import numpy as np

from pairwright.checker.assignments import most_missed
from pairwright.engine.control import Control
from pairwright.matching.flow.assignment import assign, is_assignment
from pairwright.model.answers import Answer, Status
from pairwright.model.certificates import Certificate, RulePrices
from pairwright.model.limits import TOLERANCE
from pairwright.model.problems import MatchProblem, Problem

# So many cells take about a millisecond at worst, so Ctrl-C can wait.
_MOST_CELLS = 10_000
# What rounding hides may be this share of a whole unit, of the least weight, and of the spread of the weights.
_FINENESS = 1e-7


def solve_if_small(problem: Problem, control: Control) -> Answer | None:
    """Return a checked optimum, or None if the problem is not small or its weights need more care."""
    if not isinstance(problem, MatchProblem) or problem.graph.m > _MOST_CELLS or control.gap == 0:
        return None
    if not is_assignment(problem):
        return None
    _, edges, prices = assign(problem, control)
    missed, value, sizes = most_missed(problem, edges, prices), problem.value(edges), np.abs(problem.weight)
    largest = sizes.max()
    least = sizes.min()
    scales = 1.0, least or sizes.min(initial=largest, where=sizes > 0), largest - least
    if not missed <= min(TOLERANCE * abs(value) or math.inf, _FINENESS * min(filter(None, scales))):
        return None
    control.report(problem.sign * value, problem.sign * value)
    certificate = Certificate(
        value + problem.sign * missed, (RulePrices(prices[:-1], (), float(prices[-1])),)
    )
    return Answer(Status.OPTIMAL, value + 0.0, value + 0.0, edges, certificate=certificate, method="auto")
