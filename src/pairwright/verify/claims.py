"""Whether an answer's value, bound, status and guarantee are what it says."""

import math

import numpy as np

from pairwright.model.answers import Answer, Status, relative_gap
from pairwright.model.limits import TOLERANCE
from pairwright.model.problems import MatchProblem, Problem
from pairwright.verify.bounds import prove
from pairwright.verify.report import Report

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
    apart = not abs(bound - value) <= TOLERANCE * max(abs(bound), abs(value)) + error
    if apart and keeps_rules and not problem.sign * bound >= problem.sign * value:
        report.faults.append(f"the stated bound is {bound:.12g}, but the answer itself reaches {value:.12g}")
    elif apart and answer.status is Status.OPTIMAL:
        report.faults.append(
            f"the status is optimal, but the value {value:.12g} is not the bound {bound:.12g} "
            f"(a gap of {relative_gap(value, bound):.3g})"
        )
    _check_bound(problem, answer, bound, magnitude, report)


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
    report.proven_bound = proven = sign * proof.bound + 0.0
    slack = TOLERANCE * abs(proven) + error
    if not proof.bound <= sign * certificate.bound + _LP_TOLERANCE * abs(proven) + error:
        report.faults.append(
            f"the prices are said to prove {certificate.bound:.12g}, but prove only {proven:.12g}"
        )
    elif proof.bound <= sign * bound + slack:
        report.notes.append(f"The bound {bound:.12g} is checked: it follows from the answer's prices.")
    elif (steps := _steps(problem)) and math.floor(
        (proof.bound + error) * steps
    ) / steps <= sign * bound + slack:
        report.proven_bound = bound
        report.notes.append(
            f"The bound {bound:.12g} is checked: the answer's prices prove {proven:.12g}, and the weights are "
            "whole numbers."
        )
    else:
        report.notes.append(
            f"The bound is checked as far as {proven:.12g}, which the answer's prices prove. The rest of the way "
            f"to {bound:.12g} rests on the solver's search and is not checked."
        )


def _steps(problem: Problem) -> int:
    """Return a number that makes every solution's value whole when multiplied by it, or 0 if none is known."""
    if isinstance(problem, MatchProblem):
        return int((problem.weight == np.rint(problem.weight)).all())
    whole = all(np.array_equal(w, np.rint(w), equal_nan=True) for w in (problem.now, *problem.later))
    return problem.r if whole and (problem.probabilities == problem.probabilities[0]).all() else 0
