"""`apx` with its first stage completed afresh in each scenario (Escoffier et al., 2010: R-2StageApx)."""

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx.approximation import Algorithm, mean_plan_ratio, solve_with
from pairwright.twostage.stages import Policy, Stages


def plans(stages: Stages) -> list[Policy | None]:
    # The unrefined plan costs one solve, and is the answer if time runs out during the others.
    return [stages.on_means, stages.on_means_refined, stages.all_later]


METHOD = Algorithm(plans, mean_plan_ratio)


def solve(problem: PlanProblem, control: Control) -> Answer:
    return solve_with(METHOD, problem, control)
