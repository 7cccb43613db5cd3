"""A measure of risk ignores the scenarios outside its tail, but each is still owed its best completion."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Status
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.problems import PlanProblem
from pairwright.model.ragged import Ragged
from pairwright.twostage.completion import complete_all, has_kernel
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.oracles.tree import disconnection
from pairwright.twostage.stages import Policy
from pairwright.twostage.workers import THIS_THREAD

# The share of the time that is kept for the last completion: by a kernel, and by a search for each scenario.
_KEPT_FOR_KERNEL, _KEPT_FOR_SEARCH = 0.02, 0.15


def solve_by(
    search: Callable[[PlanIncumbent], None], problem: PlanProblem, control: Control, start: Answer | None
) -> Answer:
    """Return the best plan that `search` finds, with every scenario completed at its best.

    If the search ends in time but short of the gap, rounding is to blame, and the answer's `error` says how much.
    """
    if problem.is_tree and (conflict := disconnection(problem)):
        return Answer(Status.INFEASIBLE, conflict=conflict)
    kept = _KEPT_FOR_KERNEL if has_kernel(problem) else _KEPT_FOR_SEARCH
    inner = control.inner(control.gap, time_limit=(1 - kept) * control.remaining, as_own=float)
    inner.precision = control.precision
    best = PlanIncumbent(problem, inner, start)
    search(best)
    is_blurred = not best.done
    if best.plan is not None:
        best.adopt(completed(best, best.plan, control.inner(min(control.gap, DEFAULT_GAP))))
    answer = best.answer()
    if is_blurred and answer.status is Status.TIME_LIMIT:
        return replace(answer, status=Status.OPTIMAL, bound=answer.value, error=best.bound - best.gain)
    return answer


def completed(best: PlanIncumbent, plan: Policy, control: Control) -> Policy:
    """Return the plan with each scenario's edges replaced, where better ones are found in time."""
    stages, done = best.stages, complete_all(best.problem, plan.now, THIS_THREAD, control)
    found = Ragged.of([old if new is None else new for old, new in zip(plan.later, done.later, strict=True)])
    is_better = stages.later_gains(plan.now, found) >= stages.later_gains(plan.now, plan.later)
    if stages.largest_first:
        is_better = np.where(
            found.lengths == plan.later.lengths, is_better, found.lengths > plan.later.lengths
        )
    mixed = found.where(is_better[found.owner]).joined(plan.later.where(~is_better[plan.later.owner]))
    return stages.plan(plan.now, mixed)
