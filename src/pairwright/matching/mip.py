"""The baseline: the whole textbook program, handed to HiGHS."""

import math

import numpy as np

from pairwright.engine.control import Budget
from pairwright.engine.greedy import greedy
from pairwright.engine.highs.mip import solve_mip
from pairwright.formulation.matching import build
from pairwright.model.answers import Answer, Status
from pairwright.model.problems import MatchProblem


def solve(problem: MatchProblem, budget: Budget) -> Answer:
    """Solve with HiGHS, from a greedy matching. Under size `max`, a first run finds the size."""
    program = build(problem)
    gaining = np.flatnonzero(program.cost > 0)
    start = greedy(program, gaining[np.argsort(-program.cost[gaining])])
    size_is_proven = True
    if problem.rules.size == "max":
        most = solve_mip(program.with_cost(np.ones(program.columns)), budget.inner(), start=start)
        if most.columns is None:
            return Answer(budget.status(most.value, most.bound))
        start, size_is_proven = most.columns, most.bound <= most.value
        program = build(problem, at_least=len(start))
    budget.step = program.step
    best = solve_mip(program, budget, start=start, on_news=lambda news: budget.report(news.value, news.bound))
    status = budget.status(best.value, best.bound if size_is_proven else math.inf)
    bound = None if status == Status.INFEASIBLE else problem.sign * best.bound + 0.0
    return Answer(status, None if best.columns is None else problem.value(best.columns), bound, best.columns)
