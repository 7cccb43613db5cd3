"""The baseline for plans: the whole extensive form, handed to HiGHS."""

from pairwright.driver.exactly import drive, exactly
from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage.matching import mip as matching_mip
from pairwright.twostage.risk import mip as risk_mip
from pairwright.twostage.settling import settle
from pairwright.twostage.tree import mip as tree_mip


def solve(problem: PlanProblem, control: Control, start: Answer | None = None) -> Answer:
    if problem.risk:
        return drive(risk_mip.solve, problem, control, start, settle)
    if problem.is_tree:
        return exactly(tree_mip.solve, problem, control, start, settle)
    return drive(matching_mip.solve, problem, control, start)
