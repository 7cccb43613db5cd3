"""`apx` with its first stage completed afresh in each scenario (Escoffier et al., 2010: R-2StageApx)."""

from pairwright.engine.control import Budget
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx.approximation import Method, mean_plan_ratio, solve_with
from pairwright.twostage.stages import Plan, Stages


def plans(stages: Stages) -> list[Plan | None]:
    # The unrefined plan costs one solve, and is the answer if time runs out during the others.
    return [stages.on_means, stages.on_means_refined, stages.all_later]


METHOD = Method(plans, mean_plan_ratio)


def solve(problem: PlanProblem, budget: Budget) -> Answer:
    return solve_with(METHOD, problem, budget)
