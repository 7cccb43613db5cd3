"""The better of planning on mean weights and taking everything later (Escoffier et al., 2010: 2StageApx)."""

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx.approximation import Algorithm, mean_plan_ratio, solve_with

METHOD = Algorithm(plans=lambda stages: [stages.on_means, stages.all_later], ratio=mean_plan_ratio)


def solve(problem: PlanProblem, control: Control) -> Answer:
    return solve_with(METHOD, problem, control)
