"""Ordered objectives: settle a level, hold the problem to its best, and pass the answer on as a start."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pairwright.driver.size import Settled, levels
from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Status
from pairwright.model.problems import Problem

# An exact method: it takes a problem, a control, and perhaps an answer whose solution keeps the rules.
Method = Callable[[Any, Control, Answer | None], Answer]

# A level may take this share of the time that is left, unless no solution is known by then.
_LEVEL_SHARE = 0.7


def solve_in_order(method: Method, problem: Problem, control: Control, start: Answer | None = None) -> Answer:
    """Return the best total among the solutions that are best on the problem's levels, of which it has some."""
    settled = settle_levels(method, problem, control, start)
    if settled.answer.edges is None:
        return Answer(settled.answer.status)
    answer = method(settled.held, control, settled.answer)
    if answer.edges is None:  # time ran out before the method had taken in its start
        edges, later = settled.answer.edges, settled.answer.later
        answer = Answer(answer.status, problem.value(edges, later), None, edges, later)
    elif settled.proven:
        return answer
    return replace(answer, status=control.status(0.0, math.inf))


def settle_levels(method: Method, problem: Problem, control: Control, start: Answer | None = None) -> Settled:
    """Return the problem held to the best on all its levels, and a solution of that."""
    settled = Settled(start or Answer(Status.UNKNOWN), True, problem)
    for objective in levels(problem):
        for share in (_LEVEL_SHARE, 1.0):
            level = control.inner(time_limit=share * control.remaining)

            def solve(part: Problem, first: Answer | None, level: Control = level) -> Answer:
                return method(part, level.inner(), first)

            found = objective.settle(settled.held, solve, start)
            if found.answer.status is not Status.UNKNOWN:
                break
        if found.answer.edges is None:
            return found
        start, settled = found.answer, found._replace(proven=found.proven and settled.proven)
    return settled
