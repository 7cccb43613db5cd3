"""The better of taking everything now and taking everything later (Kong and Schaefer)."""

from fractions import Fraction

from pairwright.engine.control import Budget
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx.approximation import Method, Ratio, solve_with

METHOD = Method(
    plans=lambda stages: [stages.all_now, stages.all_later],
    ratio=lambda r, graph: Ratio(Fraction(1, 2), "one of the optimum's two stages holds half of it"),
)


def solve(problem: PlanProblem, budget: Budget) -> Answer:
    return solve_with(METHOD, problem, budget)
