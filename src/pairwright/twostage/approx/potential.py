"""`refined`, plus a plan that leaves vertices with better prospects free (Escoffier et al., 2010: 2StageHeur)."""

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx import refined
from pairwright.twostage.approx.approximation import Algorithm, mean_plan_ratio, solve_with
from pairwright.twostage.stages import Policy, Stages

ALPHA = 0.8


def solve(problem: PlanProblem, control: Control, alpha: float = ALPHA) -> Answer:
    return solve_with(method(alpha), problem, control)


def method(alpha: float = ALPHA) -> Algorithm:
    if not 0 <= alpha <= 1:
        raise InputError(
            f"--alpha is {alpha:g}, but method potential needs a number from 0 to 1, such as {ALPHA}."
        )
    return Algorithm(lambda stages: [*refined.plans(stages), _patient(stages, alpha)], mean_plan_ratio)


def _patient(stages: Stages, alpha: float) -> Policy | None:
    """Keep the first-stage edges whose two ends gain at least `alpha` times what waiting would bring them."""
    if stages.on_means is None or stages.all_later is None:
        return None
    first, (u, v) = stages.on_means.now, stages.ends
    by_edge = np.zeros((2, len(u)))
    by_edge[0, first] = stages.now[first]
    later = stages.all_later.later
    by_edge[1] = np.bincount(
        later.flat, stages.probabilities[later.owner] * later.lookup(stages.later), len(u)
    )
    acting, waiting = (np.bincount(np.r_[u, v], np.tile(gain, 2)) for gain in by_edge)
    # For costs the same test reads: alpha times the cost of acting is at most that of waiting.
    is_content = np.where(waiting >= 0, acting >= alpha * waiting, alpha * acting >= waiting)
    kept = first[is_content[u[first]] & is_content[v[first]]]
    return stages.complete(kept) if 0 < len(kept) < len(first) else None
