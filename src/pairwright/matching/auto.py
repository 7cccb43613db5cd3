"""The default method: the first of the exact methods that takes the problem."""

from pairwright.driver.exactly import exactly
from pairwright.driver.levels import solve_in_order
from pairwright.driver.size import levels
from pairwright.engine.control import Control
from pairwright.matching import plain
from pairwright.matching.flow import assignment, nested
from pairwright.model.answers import Answer, Status
from pairwright.model.problems import MatchProblem

# Each solves its problems outright, `--size max` included, unless rounding is in its way. The quickest is first.
_POLYNOMIAL = (assignment, nested, plain)


def solve(problem: MatchProblem, control: Control, start: Answer | None = None) -> Answer:
    """Return the best matching found, with a bound on every matching that keeps the rules."""
    for module in _POLYNOMIAL:
        if method := module.method_for(problem):
            start = exactly(method, problem, control, start)
            if start.status in (Status.OPTIMAL, Status.WITHIN_GAP, Status.INFEASIBLE):
                return start
            if control.expired:
                return start
    return _solve_with_engine(problem, control, start)


def _solve_with_engine(problem: MatchProblem, control: Control, start: Answer | None) -> Answer:
    from pairwright.matching import priced

    if levels(problem):
        return solve_in_order(solve, problem, control, start)
    return exactly(priced.solve, problem, control, start)
