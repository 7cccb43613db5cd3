"""Runs an exact method so that `optimal` is true, however far apart the weights are, and the answer has prices."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pairwright.driver.levels import Method, solve_in_order
from pairwright.driver.prices import certificate_for
from pairwright.driver.size import levels
from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Status
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.problems import Problem, exact_gain

# Returns a solution at least as good as the answer's, and whether it is proven the best in exact arithmetic.
Settler = Callable[[Any, Answer, Control], tuple[Answer, bool]]

# Within the default gap, the exact optimum is still sought where there are no more weights than this.
_CHEAP_WEIGHTS = 600


def drive(
    method: Method,
    problem: Problem,
    control: Control,
    start: Answer | None = None,
    settle: Settler | None = None,
) -> Answer:
    """Solve a problem with rules, level by level, by a method that knows only the total."""
    if levels(problem):
        return solve_in_order(partial(drive, method, settle=settle), problem, control, start)
    return exactly(method, problem, control, start, settle)


def exactly(
    method: Method,
    problem: Problem,
    control: Control,
    start: Answer | None = None,
    settle: Settler | None = None,
) -> Answer:
    """Return the method's answer, which it may prove only as finely as `control.precision` says.

    A problem without rules, or with risk, needs its own way to `settle` the scales.
    """
    control.precision = problem.scale.precision(exact=control.gap == 0)
    answer = None if control.precision.is_wide else method(problem, control, start)
    if answer is None or (answer.error or 0.0) > control.precision.resolution:
        answer = _on_wide_weights(method, problem, control, answer or start, settle or _settle_program)
    if answer.status is Status.OPTIMAL:
        answer = replace(answer, bound=answer.value)
    if answer.edges is None or answer.certificate or problem.rules is None or not control.wants_prices:
        return answer
    return replace(answer, certificate=certificate_for(problem, answer, control))


def _on_wide_weights(
    method: Method, problem: Problem, control: Control, start: Answer | None, settle: Settler
) -> Answer:
    from pairwright.driver.narrowing import Narrowed

    narrowed, sign = Narrowed(problem), problem.sign
    narrow, gap = narrowed.problem, control.gap
    while True:
        inner = control.inner(gap, as_own=narrowed.widened)
        inner.precision = precision = narrow.scale.precision(exact=gap == 0)
        inner.wants_prices = control.wants_prices
        found = method(narrow, inner, start)
        if found.edges is None:
            return Answer(found.status, conflict=found.conflict)
        hidden = 2 * precision.noise if found.error is None else found.error
        is_trusted = (found.error is None and not precision.is_wide) or hidden <= precision.resolution
        proven = found.status is Status.OPTIMAL and is_trusted
        is_cheap = gap <= DEFAULT_GAP and sum(map(np.size, problem.weight_arrays)) <= _CHEAP_WEIGHTS
        if not proven and (gap == 0 or is_cheap) and not control.expired:
            found, proven = (
                (found, True) if _is_fine_enough(narrow, found, hidden) else settle(narrow, found, control)
            )
        assert found.edges is not None
        value = float(exact_gain(problem, found.edges, found.later))
        bound = (
            math.inf
            if found.bound is None
            else narrowed.widened(sign * found.bound + (0 if is_trusted else hidden))
        )
        bound = value if proven else max(bound + 4 * math.ulp(bound), math.nextafter(value, math.inf))
        status = Status.OPTIMAL if proven else _unproven(found, value, bound, control)
        if status is not None:
            break
        gap, start = 0.0, found  # the narrowed problem's gap meant more in the original
    control.report(value, bound)
    return replace(
        found,
        status=status,
        value=sign * value + 0.0,
        bound=sign * bound + 0.0 if math.isfinite(bound) else None,
        prices=narrowed.prices(found.prices),
        certificate=narrowed.certificate(found.certificate),
    )


def _is_fine_enough(problem: Problem, answer: Answer, hidden: float) -> bool:
    """Whether a proof needs no more than to tell the small weights apart, as its total has too many steps."""
    assert answer.edges is not None
    scale, (weights, chances) = problem.scale, problem.weights(answer.edges, answer.later)
    is_too_long = np.abs(weights) @ chances > 2**53 * scale.weight_step > 0
    return bool(is_too_long) and answer.status is Status.OPTIMAL and hidden <= scale.resolution(exact=True)


def _unproven(found: Answer, value: float, bound: float, control: Control) -> Status | None:
    """Name the end of a solve that proved no optimum, or return None if it ought to go on."""
    if found.status is Status.OPTIMAL or (
        math.isfinite(bound) and bound - value <= control.gap * max(abs(bound), abs(value))
    ):
        return Status.WITHIN_GAP
    if found.status is Status.WITHIN_GAP:
        return control.status(value, math.inf) if control.expired else None
    return found.status


def _settle_program(problem: Problem, answer: Answer, control: Control) -> tuple[Answer, bool]:
    from pairwright.driver.programs import AsProgram
    from pairwright.driver.settling import Settling

    form = AsProgram(problem, answer)
    settling = Settling(
        form.program,
        form.columns,
        lambda columns: exact_gain(problem, *form.edges(columns)),
        problem.scale.step,
        control,
    )
    proven = settling.run()
    edges, later = form.edges(settling.best)
    return replace(answer, edges=edges, later=later), proven
