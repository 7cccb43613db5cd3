"""The better of taking everything now and taking everything later (Kong and Schaefer)."""

from fractions import Fraction

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx.approximation import Algorithm, Ratio, solve_with

METHOD = Algorithm(
    plans=lambda stages: [stages.all_now, stages.all_later],
    ratio=lambda r, graph: Ratio(Fraction(1, 2), "one of the optimum's two stages holds half of it"),
)


def solve(problem: PlanProblem, control: Control) -> Answer:
    return solve_with(METHOD, problem, control)
