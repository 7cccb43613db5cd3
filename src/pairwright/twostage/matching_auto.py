"""The default method for two-stage matching."""

import math

import numpy as np

from pairwright.engine.budget import Budget
from pairwright.engine.steps import common_step
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage import matching_bonus, potential
from pairwright.twostage.approximation import best_plan
from pairwright.twostage.incumbent import Incumbent
from pairwright.twostage.matching_bonus import Plain
from pairwright.twostage.matching_branching import Tree
from pairwright.twostage.matching_oracle import is_matching
from pairwright.twostage.matching_relaxation import Relaxation
from pairwright.twostage.program import rules_of

_BONUS_STRENGTHS = (1, 8, 64, 512)
# Within the default gap, a proof of the optimum is still worth half as much work again, and this much more.
_PROOF_WORK = 300_000


def solve(problem: PlanProblem, budget: Budget) -> Answer:
    """Return the best plan found, with a bound on every plan that keeps the rules."""
    best = Incumbent(problem, budget)
    if is_matching(rules_of(problem)) and not best.done:
        best.offer(best.stages.on_means)
        best.offer(best_plan(potential.method(), best.stages))
    if matching_bonus.applies(best) and not best.done:
        budget.step = _step(problem, best.gain)
        for strength in _BONUS_STRENGTHS:
            relaxation = Relaxation(best, Plain.of(best, strength))
            _branch(relaxation)
            if best.done or not relaxation.is_precise:
                break
    if not best.done:
        from pairwright.twostage.matching_closing import close

        close(best)
    return best.answer()


def _step(problem: PlanProblem, gain: float) -> float:
    """Return a number that divides every plan's gain and is well above its rounding error, or 0."""
    odds = problem.probabilities
    share = 1 / problem.r if (odds == odds[0]).all() else common_step(np.append(odds, 1.0))
    if not share or not common_step(np.nan_to_num(problem.now)):
        return 0.0
    step = share * common_step(np.nan_to_num(np.append(problem.now, problem.later), copy=False))
    return step if step > 1e-12 * abs(gain) else 0.0


def _branch(relaxation: Relaxation) -> None:
    best, budget = relaxation.best, relaxation.budget
    root = relaxation.root()
    tree = Tree(relaxation, root)
    limit = math.inf
    while not (budget.expired or relaxation.bonus_is_short) and relaxation.is_precise:
        best.limit(tree.bound)
        if best.done:
            limit = min(limit, 1.5 * relaxation.work + _PROOF_WORK if budget.gap <= 1e-4 else 0)
        if tree.bound == -math.inf or relaxation.work >= limit:
            break
        tree.grow(
            -math.inf
            if budget.gap <= 1e-4
            else best.gain + 0.99 * budget.gap * abs(best.gain) / (1 + budget.gap)
        )
