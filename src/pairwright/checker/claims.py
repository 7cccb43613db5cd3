"""Whether an answer's value, bound, status and guarantee are what it says."""

import math
from fractions import Fraction

import numpy as np

from pairwright.checker.arithmetic import FRACTIONS
from pairwright.checker.bounds import prove
from pairwright.checker.report import Report
from pairwright.model.answers import Answer, Status, relative_gap
from pairwright.model.limits import TOLERANCE
from pairwright.model.problems import Problem
from pairwright.model.scale import as_written

# Guarantees come from linear programs, which are solved to about this share.
_LP_TOLERANCE = 1e-6
# How far two sums of a solution's weights may differ by their order, as a share of the total size of the terms.
_ROUNDING = 2.0**-48
# So many weights take about a tenth of a second in fractions.
_MOST_FRACTIONS = 5000


def check_claims(problem: Problem, answer: Answer, value: float, magnitude: float, report: Report) -> None:
    """Add to `report` what is wrong or unchecked. The weights behind `value` have the total size `magnitude`."""
    resolution = problem.scale.precision().resolution
    slack = _slack(problem, value, magnitude)
    keeps_rules = not report.faults and not report.violations
    check_stated("value", answer.value, value, magnitude, problem, report)
    _check_guarantee(problem, answer, value, report)
    if answer.status in (Status.INFEASIBLE, Status.UNKNOWN):
        report.faults.append(f"the status is {answer.status}, but the answer holds a solution")
    if problem.rules is not None and problem.rules.size == "max":
        where = ", in any scenario," if len(answer.later) else ""
        report.notes.append(f"That no solution has more pairs{where} is not checked.")

    bound = answer.bound
    if bound is None:
        if answer.status in (Status.OPTIMAL, Status.WITHIN_GAP):
            report.faults.append(f"the status is {answer.status}, but the answer has no bound")
        return
    apart = not abs(bound - value) <= slack
    if apart and keeps_rules and not problem.sign * bound >= problem.sign * value:
        report.faults.append(f"the stated bound is {bound:.15g}, but the answer itself reaches {value:.15g}")
    elif apart and answer.status is Status.OPTIMAL:
        report.faults.append(
            f"the status is optimal, but the value {value:.15g} is not the bound {bound:.15g} "
            f"(a gap of {relative_gap(value, bound):.3g})"
        )
    _check_bound(problem, answer, bound, resolution, report)


def check_stated(
    name: str, stated: float | None, value: float, magnitude: float, problem: Problem, report: Report
) -> None:
    if stated is not None and not abs(stated - value) <= _slack(problem, value, magnitude):
        report.faults.append(f"the stated {name} is {stated:.15g}, but the edges are worth {value:.15g}")


def _slack(problem: Problem, value: float, magnitude: float) -> float:
    return min(TOLERANCE * abs(value), problem.scale.precision().resolution) + _ROUNDING * magnitude


def gap_faults(answer: Answer, stated: object) -> list[str]:
    """Compare the gap that a saved answer states with that of its own value and bound."""
    gap = answer.gap
    if gap is None or not isinstance(stated, int | float) or stated >= gap * (1 - _LP_TOLERANCE) - TOLERANCE:
        return []
    return [f"the stated gap is {stated}, but the stated value and bound are {gap:.3g} apart"]


def _check_guarantee(problem: Problem, answer: Answer, value: float, report: Report) -> None:
    guarantee = answer.guarantee
    if guarantee is None or guarantee.ratio is None or problem.minimize:
        return
    # The optimum is seldom known, but whatever is promised against it follows from the same ratio to the bound.
    reference = answer.bound if guarantee.reference is None else guarantee.reference
    promise = f"at least {guarantee.ratio:.4g} of the {guarantee.against}"
    if reference is not None and value >= guarantee.ratio * reference - _LP_TOLERANCE * abs(reference):
        report.notes.append(f"The guarantee holds: {promise}, which is stated as at most {reference:.12g}.")
    elif guarantee.reference is None:
        report.notes.append(f"The guarantee, {promise}, is not checked: the optimum is not known.")
    else:
        report.faults.append(f"the guarantee is {promise} of {reference:.12g}, but the value is {value:.12g}")


def _check_bound(problem: Problem, answer: Answer, bound: float, resolution: float, report: Report) -> None:
    """Whatever rounding may have done counts against the claim, so large prices gain it nothing."""
    certificate, sign = answer.certificate, problem.sign
    if certificate is None:
        report.notes.append(f"The bound {bound:.12g} is not checked: the answer carries no prices for it.")
        return
    proof = prove(problem, answer, certificate)
    is_small = not problem.unlisted and sum(map(np.size, problem.weight_arrays)) <= _MOST_FRACTIONS
    if proof and proof.error > resolution and is_small:
        proof = prove(problem, answer, certificate, FRACTIONS)
    if proof is None:
        report.faults.append("the prices behind the bound do not fit this problem")
        return
    most, claim, step = Fraction(proof.bound) + Fraction(proof.error), sign * bound, problem.scale.step
    report.proven_bound = proven = (
        sign * float(proof.bound if proof.error <= _ROUNDING * abs(most) else most) + 0.0
    )
    beyond = float(most - as_written(claim))
    is_near = beyond <= min(resolution, TOLERANCE * abs(claim) + 2 * proof.error)
    if not proof.bound - proof.error <= sign * certificate.bound + resolution + 4 * math.ulp(proven):
        report.faults.append(
            f"the prices are said to prove {certificate.bound:.15g}, but prove only {proven:.15g}"
        )
    elif is_near:
        within = f" to within {beyond:.1g}" if 0 < step <= beyond else ""
        report.notes.append(
            f"The bound {bound:.12g} is checked{within}: it follows from the answer's prices."
        )
    elif step > 8 * math.ulp(claim) and _steps(float(most), step) <= _steps(claim, step):
        report.proven_bound = bound
        report.notes.append(
            f"The bound {bound:.12g} is checked: the answer's prices prove {proven:.12g}, and every solution's "
            f"value is a multiple of {step:.12g}."
        )
    else:
        report.notes.append(
            f"The bound is checked as far as {proven:.12g}, which the answer's prices prove. The rest of the way "
            f"to {bound:.12g} rests on the solver's search and is not checked."
        )


def _steps(gain: float, step: float) -> int:
    """Count the whole steps in a gain, which may be a rounding or two short of one more."""
    return math.floor(gain / step + 4 * math.ulp(gain / step))
