"""Explain an infeasible two-stage matching.

Mostly one scenario is to blame: no choice among the edges it has, now or later, keeps the rules. Otherwise some
edges can only be taken now, and no first stage suits every scenario.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from pairwright.conflict.counting import Counting
from pairwright.conflict.irreducible import Rows, is_infeasible, narrow
from pairwright.conflict.matching import by_counting, by_solver, together
from pairwright.engine.control import Control
from pairwright.formulation.plan import PlanFormulation
from pairwright.model.answers import Conflict, ConflictRule
from pairwright.model.problems import PlanProblem
from pairwright.model.words import listing


def explain(problem: PlanProblem, control: Control) -> Conflict:
    """Say why a two-stage matching that is known to be infeasible has no plan."""
    available = ~np.isnan(problem.now) | ~np.isnan(problem.later)
    alike: dict[bytes, list[int]] = {}
    for scenario, edges in enumerate(available):
        alike.setdefault(np.packbits(edges).tobytes(), []).append(scenario)

    def cases() -> Iterator[tuple[list[int], Counting]]:
        assert problem.rules is not None
        for number, scenarios in enumerate(alike.values()):
            if number and control.expired:
                return
            edges = np.flatnonzero(available[scenarios[0]])
            yield scenarios, Counting(problem.graph.select(edges), problem.rules.select(edges))

    for scenarios, counting in cases():
        if conflict := by_counting(counting, control):
            return _in_scenarios(problem, scenarios, conflict)
    for scenarios, counting in cases():
        # If all scenarios have the same edges, taking them wherever they are offered would suit them all.
        if len(alike) == 1 or is_infeasible(counting.rows, counting.rows.limits(), control):
            return _in_scenarios(problem, scenarios, by_solver(counting, control))
    return _across_scenarios(problem, control)


def _in_scenarios(problem: PlanProblem, scenarios: list[int], conflict: Conflict) -> Conflict:
    if len(scenarios) == problem.r:
        return conflict
    names = [problem.scenarios[s] for s in scenarios]
    return Conflict(
        f"With the edges available in scenario{'s' * (len(names) > 1)} {listing(names)}: {conflict.message}",
        tuple(_placed(rule, names[0]) for rule in conflict.rules),
    )


def _across_scenarios(problem: PlanProblem, control: Control) -> Conflict:
    form = PlanFormulation(problem, every_edge=True)
    given = np.append(np.tile(form.each.given, problem.r), np.ones(len(form.once), bool))
    limits, smallest = narrow(Rows(form.stated, given), control)
    each = form.each.rows

    def named(row: int, side: Literal["min", "max"]) -> ConflictRule:
        return _placed(form.each.rule(row % each, side), problem.scenarios[row // each])

    rules = [named(row, "min") for row in limits.mins.tolist()]
    rules += [named(row, "max") for row in limits.maxs.tolist()]
    conflict = together(rules, smallest)
    return replace(conflict, message=f"No first stage suits every scenario. {conflict.message}")


def _placed(rule: ConflictRule, scenario: str) -> ConflictRule:
    return replace(rule, name=f"{rule.name} in scenario {scenario}")
