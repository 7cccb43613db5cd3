"""The baseline for plans: the whole extensive form, handed to HiGHS."""

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem


def solve(problem: PlanProblem, control: Control) -> Answer:
    if problem.is_tree:
        from pairwright.twostage.tree import mip as tree_mip

        return tree_mip.solve(problem, control)
    from pairwright.twostage.matching import mip as matching_mip

    return matching_mip.solve(problem, control)
