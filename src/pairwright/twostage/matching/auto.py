"""The default method for two-stage matching.

The scenarios meet only in which vertices are matched now, so it branches on those. Quotas and capacities tie the
stages together in other ways too; such plans go to the engine as one program.
"""

import math

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.steps import common_step
from pairwright.formulation.plan import rules_of
from pairwright.model.answers import Answer
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx import potential
from pairwright.twostage.approx.approximation import best_plan
from pairwright.twostage.matching import bonus as matching_bonus
from pairwright.twostage.matching.bonus import Plain
from pairwright.twostage.matching.branching import NodeQueue
from pairwright.twostage.matching.diving import Diver
from pairwright.twostage.matching.incumbent import PlanIncumbent
from pairwright.twostage.matching.relaxation import NodeRelaxation
from pairwright.twostage.oracles.matching import is_matching

_BONUS_STRENGTHS = (1, 8, 64, 512)
# Within the default gap, a proof of the optimum is still worth this much work: about a tenth of a second.
_PROOF_WORK = 500_000
# Branching gives way to HiGHS, whose cuts can settle many separate doubts at once, if the program has at most so
# many columns, and after so many rounds or more a doubling of the work closes less than this share of the gap.
_HIGHS_COLUMNS = 60_000
_FIRST_REVIEW = 4000
_LEAST_PROGRESS = 0.15
# With more weights than this, looking for their common step would hold up the deadline.
_STEP_CELLS = 10_000_000


def solve(problem: PlanProblem, control: Control) -> Answer:
    """Return the best plan found, with a bound on every plan that keeps the rules."""
    best = PlanIncumbent(problem, control)
    if not best.done:
        best.limit(_rough_bound(problem))
    if is_matching(rules_of(problem)) and not best.done:
        best.offer(best.stages.on_means)
        best.offer(best_plan(potential.method(), best.stages))
    if matching_bonus.applies(best) and not best.done:
        control.step = _step(problem, best.gain)
        for strength in _BONUS_STRENGTHS:
            if best.done:
                break
            relaxation = NodeRelaxation(best, Plain.of(best, strength))
            _branch(relaxation)
            if not relaxation.bonus_is_short:
                break
    if not best.done:
        from pairwright.twostage.matching.extensive import close

        close(best)
    return best.answer()


def _rough_bound(problem: PlanProblem) -> float:
    """Return a bound that takes one look at the weights: each vertex is full of its heaviest edge."""
    graph = problem.graph
    heaviest = np.fmax(problem.gain_now, np.fmax.reduce(problem.gain_later, axis=0, initial=0.0))
    top = np.zeros(graph.n)
    for ends in (graph.u, graph.v):
        np.maximum.at(top, ends, heaviest)
    return float((top * np.minimum(rules_of(problem).hi, graph.degrees())).sum()) * (0.5 + 1e-14)


def _step(problem: PlanProblem, gain: float) -> float:
    """Return a number that divides every plan's gain and is well above its rounding error, or 0."""
    odds = problem.probabilities
    share = 1 / problem.r if (odds == odds[0]).all() else common_step(np.append(odds, 1.0))
    if not share or problem.later.size > _STEP_CELLS or not common_step(np.nan_to_num(problem.now)):
        return 0.0
    step = share * common_step(np.nan_to_num(np.append(problem.now, problem.later), copy=False))
    return step if step > 1e-12 * abs(gain) else 0.0


def _branch(relaxation: NodeRelaxation) -> None:
    """Dive and branch until the gap is closed, time runs out, or this relaxation cannot get there."""
    best, control = relaxation.best, relaxation.control
    root = relaxation.root()
    tree, diver = NodeQueue(relaxation, root), Diver(relaxation, root)
    limit, review, last_gap = math.inf, _FIRST_REVIEW * relaxation.rows, math.inf
    while not (control.expired or relaxation.bonus_is_short) and relaxation.is_precise:
        best.limit(tree.bound)
        if best.done:
            limit = min(limit, relaxation.work + _PROOF_WORK if control.gap <= DEFAULT_GAP else 0)
        if tree.bound == -math.inf or relaxation.work >= limit:
            return
        if relaxation.work >= review and relaxation.columns <= _HIGHS_COLUMNS:
            if best.bound - best.gain > (1 - _LEAST_PROGRESS) * last_gap:
                return
            review, last_gap = 2 * review, best.bound - best.gain
        if diver.is_due:
            diver.dive(tree.best_node)
        else:
            tree.grow()
