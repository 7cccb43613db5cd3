"""The baseline for plans: the whole extensive form, handed to HiGHS."""

from pairwright.engine.budget import Budget
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage import matching_mip, tree_mip


def solve(problem: PlanProblem, budget: Budget) -> Answer:
    return (tree_mip if problem.is_tree else matching_mip).solve(problem, budget)
