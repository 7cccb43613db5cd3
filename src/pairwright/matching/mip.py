"""The baseline: the whole textbook program, handed to HiGHS."""

import math

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.greedy import greedy
from pairwright.engine.highs.mip import solve_mip
from pairwright.formulation.matching import build
from pairwright.model.answers import Answer, Status
from pairwright.model.problems import MatchProblem


def solve(problem: MatchProblem, control: Control) -> Answer:
    """Solve with HiGHS, from a greedy matching. Under size `max`, a first run finds the size."""
    program = build(problem)
    gaining = np.flatnonzero(program.gain > 0)
    start = greedy(program, gaining[np.argsort(-program.gain[gaining])])
    size_is_proven = True
    if problem.rules.size == "max":
        most = solve_mip(program.with_gain(np.ones(program.columns)), control.inner(), start=start)
        if most.columns is None:
            return Answer(control.status(most.value, most.bound))
        start, size_is_proven = most.columns, most.bound <= most.value
        program = build(problem, at_least=len(start))
    control.step = program.step
    best = solve_mip(
        program, control, start=start, on_news=lambda news: control.report(news.value, news.bound)
    )
    status = control.status(best.value, best.bound if size_is_proven else math.inf)
    bound = None if status == Status.INFEASIBLE else problem.sign * best.bound + 0.0
    return Answer(status, None if best.columns is None else problem.value(best.columns), bound, best.columns)
