"""Finds how many edges a plan must hold under size `max`."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.formulation.plan import Sizes, build
from pairwright.model.problems import PlanProblem
from pairwright.twostage.stages import Policy, Stages


class Largest(NamedTuple):
    """A plan with the most edges, and those sizes as a rule. Unless `proven`, time ran out first."""

    plan: Policy | None
    sizes: Sizes | None
    proven: bool


def largest_plan(problem: PlanProblem, stages: Stages, control: Control) -> Largest:
    """Count each scenario's largest solution, and solve a program only if no simple plan has them all."""
    counting = replace(stages, now=stages.now * 0 + 1, later=stages.later * 0 + 1)
    if counting.foresight is None:
        return Largest(None, None, not control.expired)
    most = np.array([len(edges) for edges in counting.foresight.later])
    plan = stages.all_later
    if control.expired or (plan is not None and plan.size == most.sum()):
        return Largest(plan, Sizes(most), not control.expired)

    from pairwright.engine.highs.mip import solve_mip

    form = build(problem)
    start = None if plan is None else form.columns(plan.now, plan.later)
    counts = np.where(form.stage == 0, float(problem.r), 1.0)
    best = solve_mip(form.program.with_gain(counts), control.inner(), start=start)
    plan = None if best.columns is None else stages.plan(*form.edges(best.columns))
    sizes = None if plan is None else Sizes(most, int(most.sum()) - plan.size)
    return Largest(plan, sizes, best.bound <= best.value)
