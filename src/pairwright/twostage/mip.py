"""The baseline for plans: the whole extensive form, handed to HiGHS."""

from pairwright.engine.control import Budget
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem


def solve(problem: PlanProblem, budget: Budget) -> Answer:
    if problem.is_tree:
        from pairwright.twostage.tree import mip as tree_mip

        return tree_mip.solve(problem, budget)
    from pairwright.twostage.matching import mip as matching_mip

    return matching_mip.solve(problem, budget)
