"""A problem with unlisted pairs is solved by pricing them, or else they are listed."""

from collections.abc import Callable
from dataclasses import replace

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.problems import MatchProblem, Problem


def listed(problem: Problem, cause: str) -> Problem:
    """Return the problem with an edge for every pair. If they are too many, refuse in the name of the `cause`."""
    if not isinstance(problem, MatchProblem) or problem.unlisted is None:
        return problem
    from pairwright.engine.neighbours import all_pairs

    return replace(problem.on_pairs(all_pairs(problem.unlisted.space, cause)), unlisted=None)


def solve_all_pairs(
    problem: Problem,
    name: str,
    features: frozenset[str],
    method: Callable[[Problem, Control], Answer],
    control: Control,
) -> tuple[Problem, Answer]:
    """Return the answer of the `method` of this name, and the problem whose edges it refers to."""
    cause = f"--method {name}"
    if isinstance(problem, MatchProblem) and problem.unlisted and name == "auto":
        from pairwright.matching.near import method as near

        others = sorted(features - near.TAKES)
        if not others and (solved := near.solve(problem, control)):
            return solved
        cause = f"The use of {others[0]}" if others else "A proof of how many pairs these rules allow"
    problem = listed(problem, cause)
    return problem, method(problem, control)
