"""The baseline: the whole textbook program, handed to HiGHS."""

import numpy as np

from pairwright.driver.exactly import drive
from pairwright.engine.control import Control
from pairwright.engine.greedy import greedy
from pairwright.engine.highs.mip import solve_mip
from pairwright.formulation.matching import Formulation
from pairwright.model.answers import Answer, Status
from pairwright.model.problems import MatchProblem


def solve(problem: MatchProblem, control: Control, start: Answer | None = None) -> Answer:
    """Solve with HiGHS, from a greedy matching unless there is a `start`."""
    return drive(_solve_total, problem, control, start)


def _solve_total(problem: MatchProblem, control: Control, start: Answer | None) -> Answer:
    form = Formulation(problem.graph, problem.rules)
    program = form.program(problem.gain)
    if (first := form.solution(start.edges if start else None)) is None:
        gaining = np.flatnonzero(program.gain > 0)
        first = greedy(program, gaining[np.argsort(-program.gain[gaining])])
    best = solve_mip(
        program, control, start=first, on_news=lambda news: control.report(news.value, news.bound)
    )
    status = control.status(best.value, best.bound)
    bound = None if status == Status.INFEASIBLE else problem.sign * best.bound + 0.0
    if best.columns is None:
        return Answer(status, bound=bound)
    edges = form.edges(best.columns)
    return Answer(status, problem.value(edges), bound, edges)
