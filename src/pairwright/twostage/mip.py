"""The baseline for plans: the whole extensive form, handed to HiGHS."""

from pairwright.engine.budget import Budget
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem


def solve(problem: PlanProblem, budget: Budget) -> Answer:
    if problem.is_tree:
        from pairwright.twostage import tree_mip

        return tree_mip.solve(problem, budget)
    from pairwright.twostage import matching_mip

    return matching_mip.solve(problem, budget)
