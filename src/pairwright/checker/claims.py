"""Whether an answer's value, bound, status and guarantee are what it says."""

import math

import numpy as np

from pairwright.checker.bounds import BLOCK, prove
from pairwright.checker.report import Report
from pairwright.model.answers import Answer, Status, relative_gap
from pairwright.model.arrays import Floats
from pairwright.model.limits import TOLERANCE
from pairwright.model.problems import MatchProblem, Problem

# Guarantees and prices come from linear programs, which are solved to about this share.
_LP_TOLERANCE = 1e-6
# The rounding error of a sum, as a share of the total size of its terms.
_ROUNDING = 1e-13


def check_claims(problem: Problem, answer: Answer, value: float, magnitude: float, report: Report) -> None:
    """Add to `report` what is wrong or unchecked. The weights behind `value` have the total size `magnitude`."""
    error = _ROUNDING * magnitude
    keeps_rules = not report.faults and not report.violations
    if answer.value is not None and not abs(answer.value - value) <= TOLERANCE * abs(value) + error:
        report.faults.append(f"the stated value is {answer.value:.12g}, but the edges are worth {value:.12g}")
    _check_guarantee(problem, answer, value, report)
    if answer.status in (Status.INFEASIBLE, Status.UNKNOWN):
        report.faults.append(f"the status is {answer.status}, but the answer holds a solution")
    if problem.rules is not None and problem.rules.size == "max":
        report.notes.append("That no solution has more pairs is not checked.")

    bound = answer.bound
    if bound is None:
        if answer.status in (Status.OPTIMAL, Status.WITHIN_GAP):
            report.faults.append(f"the status is {answer.status}, but the answer has no bound")
        return
    apart = not abs(bound - value) <= TOLERANCE * max(abs(bound), abs(value)) + error < math.inf
    if apart and keeps_rules and not problem.sign * bound >= problem.sign * value:
        report.faults.append(f"the stated bound is {bound:.12g}, but the answer itself reaches {value:.12g}")
    elif apart and answer.status is Status.OPTIMAL:
        report.faults.append(
            f"the status is optimal, but the value {value:.12g} is not the bound {bound:.12g} "
            f"(a gap of {relative_gap(value, bound):.3g})"
        )
    _check_bound(problem, answer, bound, magnitude, report)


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


def _check_bound(problem: Problem, answer: Answer, bound: float, magnitude: float, report: Report) -> None:
    certificate = answer.certificate
    if certificate is None:
        report.notes.append(f"The bound {bound:.12g} is not checked: the answer carries no prices for it.")
        return
    proof = prove(problem, answer, certificate)
    if proof is None:
        report.faults.append("the prices behind the bound do not fit this problem")
        return
    sign, error = problem.sign, _ROUNDING * (proof.magnitude + magnitude)
    if error > _LP_TOLERANCE * magnitude and error > _LP_TOLERANCE * _largest_weight(problem) > 0:
        report.notes.append(
            f"The bound {bound:.12g} is not checked: its prices are too large to sum precisely."
        )
        return
    report.proven_bound = proven = sign * proof.bound + 0.0
    slack = TOLERANCE * abs(proven) + error
    if not proof.bound <= sign * certificate.bound + _LP_TOLERANCE * abs(proven) + error:
        report.faults.append(
            f"the prices are said to prove {certificate.bound:.12g}, but prove only {proven:.12g}"
        )
    elif proof.bound <= sign * bound + slack:
        report.notes.append(f"The bound {bound:.12g} is checked: it follows from the answer's prices.")
    elif (step := _step(problem)) and math.floor((proof.bound + error) / step) * step <= sign * bound + slack:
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


def _largest_weight(problem: Problem) -> float:
    parts = [problem.weight] if isinstance(problem, MatchProblem) else [problem.now, problem.later]
    return max(float(np.fmax.reduce(np.abs(part), axis=None, initial=0.0)) for part in parts)


def _step(problem: Problem) -> float:
    """Return a number of which every solution's value is a multiple, or 0 if none is known."""
    if isinstance(problem, MatchProblem):
        return _common_divisor([problem.weight])
    equally_likely = (problem.probabilities == problem.probabilities[0]).all()
    return _common_divisor([problem.now, *problem.later]) / problem.r if equally_likely else 0.0


def _common_divisor(parts: list[Floats]) -> float:
    """Return the greatest common divisor of numbers that have a few decimals at most, or else 0.

    >>> _common_divisor([np.array([1.5, np.nan, -2.25])]), _common_divisor([np.array([1 / 3])])
    (0.75, 0.0)
    """
    blocks = [part[start : start + BLOCK] for part in parts for start in range(0, len(part), BLOCK)]
    for scale in (1, 10**2, 10**4, 10**6):
        divisor = 0
        for block in blocks:
            whole = np.rint(block * scale)
            if ((np.abs(whole / scale - block) > 0) | (np.abs(whole) > 2**53)).any():
                break
            if divisor != 1:
                divisor = math.gcd(divisor, int(np.gcd.reduce(np.nan_to_num(whole).astype(np.int64))))
        else:
            return divisor / scale
    return 0.0
