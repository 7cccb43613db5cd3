"""Every answer is rechecked before anyone sees it."""

import math
from dataclasses import replace

from pairwright.checker.answers import check
from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Status
from pairwright.model.errors import VerificationError
from pairwright.model.problems import PlanProblem, Problem

# The check of a bound gets this long, even when the solve took the whole time limit.
_GRACE = 0.3
# How fast a plan's prices are summed, in edges times scenarios.
_CELLS_A_SECOND = 4e6


def verified(problem: Problem, answer: Answer, control: Control | None = None) -> Answer:
    """Return the answer with its value recomputed, or raise `VerificationError` if anything in it is wrong.

    The prices behind a large plan's bound are left to `verify` if summing them would overrun the deadline.
    """
    cells = problem.later.size if isinstance(problem, PlanProblem) else 0
    seconds = math.inf if control is None else _GRACE + (0 if control.expired else control.remaining)
    report = check(
        problem, answer if cells < seconds * _CELLS_A_SECOND else replace(answer, certificate=None)
    )
    if not report:
        raise VerificationError(
            f"The answer of the method {answer.method} failed its check and is withheld. This is a fault in "
            f"pairwright; please report it with the input. It found: {'; '.join(report.faults[:5])}."
        )
    if report.value is None:
        return answer
    bound = answer.bound
    # The check has shown that what separates these from the value is rounding error.
    if bound is not None and not report.violations:
        beaten = problem.sign * bound < problem.sign * report.value
        bound = report.value if beaten or answer.status is Status.OPTIMAL else bound
    bound = None if bound is None else float(bound) + 0.0
    return replace(answer, value=report.value + 0.0, bound=bound, expected=report.expected)
