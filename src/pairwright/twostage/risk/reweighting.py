"""Bounds a measure of risk by the best mean under reweighted probabilities, and moves those to lower the bound.

The best mean is convex in the reweighting, and each plan's totals give a plane below it. This is the proximal
bundle method (Kiwiel, 1990) on those planes. Every plan that it meets is a candidate too.
"""

from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels._plans import Reweightings
from pairwright.model.answers import Answer, Status, relative_gap
from pairwright.model.arrays import Floats
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.matching import auto as matching_auto
from pairwright.twostage.risk.completion import completed
from pairwright.twostage.tree import auto as tree_auto

# One solve for the mean gets this share of the time that is left, once there is a plan.
_TIME_SHARE = 0.1
# It may leave open this share of the gap between the best plan and the bound, and no more than `_WIDEST_GAP`.
_GAP_SHARE, _WIDEST_GAP = 0.1, 0.01
# The method ends once the planes promise to close less than this share of that gap.
_LEAST_PROMISE = 0.03
# The step grows by this factor after it has lowered the mean, and shrinks by it otherwise.
_STEP_FACTOR = 1.5
# The rounds of Frank and Wolfe's method that find the next reweighting, in about a millisecond.
_MIXING_ROUNDS = 100


def descend(best: PlanIncumbent, most_solves: int) -> None:
    """Improve the best plan and its bound, until that no longer pays."""
    problem = best.problem
    assert problem.risk
    allowed = Reweightings(*problem.risk.limits(problem.probabilities))
    centre = trial = problem.probabilities
    planes, length = np.empty((0, problem.r)), 0.0
    for _ in range(most_solves):
        if best.done or (totals := _best_mean(best, trial)) is None:
            return
        planes = np.vstack([planes, totals])
        if not length:
            length = 1 / (float(totals.std()) or 1.0)
        elif (planes @ trial).max() < (planes @ centre).max():
            centre, length = trial, length * _STEP_FACTOR
        else:
            length /= _STEP_FACTOR
        trial = _next(allowed, planes, centre, length)
        promise = (planes @ centre).max() - (planes @ trial).max()
        if promise < _LEAST_PROMISE * (best.bound - best.gain):
            return


def _next(allowed: Reweightings, planes: Floats, centre: Floats, length: float) -> Floats:
    """Return the reweighting near `centre` under which the best of the known plans does worst."""
    mixture = planes[-1]
    for step in range(_MIXING_ROUNDS):
        highest = planes[(planes @ allowed.descend(centre, mixture, length)).argmax()]
        mixture = mixture + (highest - mixture) * 2 / (step + 2)
    return allowed.descend(centre, mixture, length)


def _best_mean(best: PlanIncumbent, reweighting: Floats) -> Floats | None:
    """Solve for the mean, hand `best` what that finds, and return the plan's total gain in each scenario."""
    problem, stages = best.problem, best.stages
    control = _share(best)
    start = best.plan and Answer(Status.APPROXIMATE, edges=best.plan.now, later=best.plan.later)
    answer = (tree_auto if problem.is_tree else matching_auto).solve(
        problem.reweighted(reweighting), control, start
    )
    if answer.status is Status.INFEASIBLE:
        best.limit(-np.inf)
    if answer.edges is None:
        return None
    plan = stages.plan(answer.edges, answer.later)
    plan = plan if problem.is_tree else completed(best, plan, _share(best))
    best.offer(plan)
    if answer.certificate:
        best.certify(replace(answer.certificate, reweighting=reweighting))
    if answer.bound is not None:
        # An optimum's bound is its value, which may lie a tolerance below the next multiple of the step.
        room = control.precision.tolerance(answer.bound) if best.control.precision.step else 0.0
        best.limit(problem.sign * answer.bound + room)
    return stages.now[plan.now].sum() + stages.later_gains(plan.now, plan.later)


def _share(best: PlanIncumbent) -> Control:
    """Return the limits of one solve."""
    control = best.control
    gap = _GAP_SHARE * relative_gap(best.gain, best.bound) if np.isfinite(best.bound - best.gain) else 1.0
    seconds = _TIME_SHARE * control.remaining if best.plan else np.inf
    inner = control.inner(min(gap, _WIDEST_GAP), time_limit=seconds)
    inner.precision = control.precision._replace(step=0.0)
    return inner
