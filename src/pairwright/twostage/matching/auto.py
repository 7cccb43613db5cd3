"""The default method for two-stage matching.

The scenarios meet only in which vertices are matched now, so it branches on those. Quotas and capacities tie the
stages together in other ways too; such plans go to the engine as one program.
"""

import math

from pairwright.driver.prices import rough_certificate
from pairwright.engine.control import Control
from pairwright.formulation.plan import rules_of
from pairwright.model.answers import Answer
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx import potential
from pairwright.twostage.approx.approximation import best_plan
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.matching import bonus as matching_bonus
from pairwright.twostage.matching.bonus import Plain
from pairwright.twostage.matching.branching import NodeQueue
from pairwright.twostage.matching.diving import Diver
from pairwright.twostage.matching.relaxation import NodeRelaxation
from pairwright.twostage.oracles.matching import is_matching

# A weak bonus keeps the relaxation precise, so a stronger one is tried only after it has fallen short.
_BONUS_STRENGTHS = (1, 8, 64, 512)
# Within the default gap, a proof of the optimum is still worth this much work: about a tenth of a second.
_PROOF_WORK = 500_000
# Branching gives way to HiGHS, whose cuts can settle many separate doubts at once, if the program has at most so
# many columns, and after so many rounds or more a doubling of the work closes less than this share of the gap.
_HIGHS_COLUMNS = 60_000
_FIRST_REVIEW = 4000
_LEAST_PROGRESS = 0.15


def solve(problem: PlanProblem, control: Control, start: Answer | None = None) -> Answer:
    """Return the best plan found, with a bound on every plan that keeps the rules."""
    best = PlanIncumbent(problem, control, start)
    search(best)
    if not best.done:
        from pairwright.twostage.matching.extensive import close

        close(best)
    return best.answer()


def search(best: PlanIncumbent) -> None:
    """Do what needs no general program. For a matching without quotas or capacities, that is most often all."""
    problem, control = best.problem, best.control
    if not best.done:
        best.limit(problem.sign * rough_certificate(problem).bound)
    if not best.stages.worth_taking_now.any() and (is_matching(rules_of(problem)) or not control.gap):
        best.offer(best.stages.all_later)  # the scenarios are apart, and the oracle solves each
        if not control.expired:
            best.limit(best.gain)
    if is_matching(rules_of(problem)) and not best.done:
        best.offer(best.stages.on_means)
        best.offer(best_plan(potential.method(), best.stages))
    if matching_bonus.applies(best) and not best.done:
        for strength in _BONUS_STRENGTHS:
            if best.done:
                break
            relaxation = NodeRelaxation(best, Plain.of(best, strength))
            _branch(relaxation)
            if not relaxation.bonus_is_short:
                break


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
