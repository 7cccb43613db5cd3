"""The checker's own value of a matching on each objective. It shares no code with `pairwright.objectives`."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np

from pairwright.checker.report import Report
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Ints
from pairwright.model.objectives import Level, Objective, Value, spelled
from pairwright.model.problems import MatchProblem

# How far two sums may differ by their order and by being written with 15 digits, as a share of their terms' size.
_ROUNDING = 2.0**-46


def _weights_at(problem: MatchProblem, objective: Objective, edges: Ints) -> list[list[float]]:
    graph, weights = problem.graph, defaultdict(list)
    for ends in (graph.u, graph.v):
        for vertex, weight in zip(ends[edges].tolist(), problem.weight[edges].tolist(), strict=True):
            weights[vertex].append(weight)
    return [weights[vertex] for vertex in graph.vertices_at(objective.end).tolist()]


def _worst(problem: MatchProblem, numbers: list[float], default: float | None = None) -> float | None:
    return (max if problem.minimize else min)(numbers, default=default)


def _profile(problem: MatchProblem, objective: Objective, edges: Ints) -> Value:
    is_falling = problem.minimize == (objective.name == "fewest-worst")
    return dict(sorted(Counter(problem.weight[edges].tolist()).items(), reverse=is_falling))


VALUES: dict[str, Callable[[MatchProblem, Objective, Ints], Value]] = {
    "total": lambda problem, _, edges: problem.value(edges),
    "worst": lambda problem, _, edges: _worst(problem, problem.weight[edges].tolist()),
    "fair": lambda problem, *rest: _worst(problem, [*map(math.fsum, _weights_at(problem, *rest))], 0.0),
    "even": lambda problem, *rest: float(sum(len(own) ** 2 for own in _weights_at(problem, *rest))),
    "most-best": _profile,
    "fewest-worst": _profile,
}
# On any other objective that is a number, better is as for the weights.
LESS_IS_BETTER = {"even"}


def check_levels(problem: MatchProblem, answer: Answer, edges: Ints, report: Report) -> None:
    """Recompute the value on each objective, and compare it with what the answer claims."""
    wanted, stated = [*map(str, problem.objectives)], [level.objective for level in answer.levels]
    if stated != wanted and (stated or answer.bound is not None):
        report.faults.append(
            f"the answer is for the objective {','.join(stated) or 'total'}, but the problem has "
            f"{','.join(wanted) or 'total'}"
        )
    for place, objective in enumerate(problem.objectives):
        value = VALUES[objective.name](problem, objective, edges)
        if stated == wanted:
            report.faults += _faults(problem, objective, answer.levels[place], value, answer, edges)
        if objective.name != "total":
            claim = " That no solution does better is not checked." if stated else ""
            report.notes.append(f"The value on {objective} is {spelled(value)}.{claim}")


def _faults(
    problem: MatchProblem, objective: Objective, level: Level, value: Value, answer: Answer, edges: Ints
) -> list[str]:
    is_sum = objective.name in ("total", "fair")
    slack = _ROUNDING * (np.abs(problem.weight[edges]).sum() + problem.penalties.of(edges)) if is_sum else 0.0

    def is_value(claim: Value) -> bool:
        if isinstance(claim, float) and isinstance(value, float):
            return bool(abs(claim - value) <= slack)
        return claim == value

    if not is_value(level.value):
        return [
            f"the stated value on {objective} is {spelled(level.value)}, but the edges give {spelled(value)}"
        ]
    if is_value(level.bound):
        return []
    if answer.status is Status.OPTIMAL:
        return [f"the status is optimal, but the value on {objective} is not its bound"]
    sign = -1.0 if objective.name in LESS_IS_BETTER else problem.sign
    if isinstance(level.bound, float) and isinstance(value, float) and sign * level.bound < sign * value:
        return [
            f"the stated bound on {objective} is {spelled(level.bound)}, but the answer reaches {spelled(value)}"
        ]
    return []
