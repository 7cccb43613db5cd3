"""The general two-stage methods, for a structure that the caller brings as a completion oracle."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pairwright.api.settings import method_parameters
from pairwright.engine.control import Control
from pairwright.model.answers import Status
from pairwright.model.arrays import Floats, Ints, distinct
from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_WEIGHT
from pairwright.twostage.approx import apx, myopic, potential, refined
from pairwright.twostage.approx.approximation import Algorithm, run
from pairwright.twostage.oracles.completion import OneByOne, Oracle
from pairwright.twostage.stages import Stages


@dataclass(frozen=True)
class Approximation:
    """A plan on a structure of your own: the elements to take `now`, and those to add `later` in each scenario.

    `bound` is the value of knowing the scenario in advance. `ratio` is the share of the optimum that the method
    promises, or None, and `guarantee` says why. Unless `status` is `approximate`, there is no plan.
    """

    status: Status
    value: float | None
    bound: float | None
    now: list[int] | None
    later: list[list[int]]
    ratio: float | None
    guarantee: str | None


def approximate(
    oracle: Oracle,
    now: ArrayLike,
    later: ArrayLike,
    *,
    probabilities: ArrayLike | None = None,
    method: str = "potential",
    alpha: float | None = None,
    ends: Sequence[tuple[Hashable, Hashable]] | None = None,
    minimize: bool = False,
) -> Approximation:
    """Plan in two stages over any family of sets, with at most 4r + 2 calls of its oracle for r scenarios.

    Parameters
    ----------
    oracle
        An object with the method `complete` of `pw.Oracle`. It always maximises: costs reach it negated.
    now, later
        `now[e]` and `later[s][e]` are the weights of element e, NaN where it is not available.
    probabilities
        One for each scenario; all equal by default.
    method
        `myopic`, `apx`, `refined` or `potential`, which takes `alpha`.
    ends
        For `potential`, the two vertices of each element. Without them every element has a vertex to itself.

    Examples
    --------
    Hire two of three people. The first is worth 6 now, and whoever turns out better of the others 8 later.

    >>> import pairwright as pw
    >>> class AnyTwo:
    ...     def complete(self, weights, fixed):
    ...         others = [e for e in (-weights).argsort() if e not in fixed]
    ...         return [*fixed, *others][:2]
    >>> plan = pw.approximate(AnyTwo(), now=[6, 3, 3], later=[[1, 8, 0], [1, 0, 8]])
    >>> plan.value, plan.now, plan.later
    (14.0, [0], [[1], [2]])
    """
    chosen = _method(method, method_parameters(alpha=alpha))
    first, second = _numbers("now", now, 1), _numbers("later", later, 2)
    r, m = second.shape
    if m != len(first) or not r:
        raise InputError(
            f"later is {r} by {m}. Give one row for each scenario, with {len(first)} weights as in now."
        )
    sign = -1.0 if minimize else 1.0
    gains = sign * first, sign * second
    stages = Stages(OneByOne(_Checked(oracle)), *gains, _probabilities(probabilities, r), _ends(ends, m))
    answer = run(chosen, stages, chosen.ratio(r, None), sign, Control(sign=sign))
    return Approximation(
        answer.status,
        answer.value,
        answer.bound,
        None if answer.edges is None else answer.edges.tolist(),
        [elements.tolist() for elements in answer.later],
        answer.guarantee.ratio if answer.guarantee else None,
        answer.guarantee.text if answer.guarantee else None,
    )


class _Checked:
    """A caller's oracle, held to the parts of its contract that can be seen."""

    def __init__(self, oracle: Oracle) -> None:
        if not callable(getattr(oracle, "complete", None)):
            raise InputError("The oracle needs a method complete(weights, fixed). See pw.Oracle.")
        self._oracle = oracle

    def complete(self, weights: Floats, fixed: Ints) -> Ints | None:
        found: Any = self._oracle.complete(weights.copy(), fixed.copy())
        if found is None:
            return None
        elements = np.array(list(found))
        if elements.ndim != 1 or (len(elements) and elements.dtype.kind not in "iu"):
            raise InputError("The oracle must return the numbers of the chosen elements, or None.")
        elements = np.sort(elements.astype(np.int64))
        available = distinct(np.flatnonzero(~np.isnan(weights)), fixed)
        faults = {
            "returned element {} twice": elements[1:][elements[1:] == elements[:-1]],
            "left out the fixed element {}": np.setdiff1d(fixed, elements),
            "returned element {}, which is not available": np.setdiff1d(elements, available),
        }
        for fault, culprits in faults.items():
            if len(culprits):
                raise InputError(
                    f"The oracle {fault.format(culprits[0])}. See pw.Oracle for what it must return."
                )
        return elements


def _method(name: str, parameters: dict[str, float]) -> Algorithm:
    if name == "potential":
        return potential.method(**parameters)
    methods = {"myopic": myopic.METHOD, "apx": apx.METHOD, "refined": refined.METHOD}
    if name not in methods:
        raise InputError(
            f'The method "{name}" takes no oracle. Choose one of: {", ".join(methods)}, potential.'
        )
    if parameters:
        raise InputError(f"The method {name} takes no alpha. Use the method potential, or leave it out.")
    return methods[name]


def _numbers(name: str, values: ArrayLike, dimensions: int) -> Floats:
    wanted = f"{name} must be {'a list' if dimensions == 1 else 'rows of equal length'} of numbers"
    try:
        numbers = np.asarray(values, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{wanted}: {error}") from None
    if numbers.ndim != dimensions:
        raise InputError(f"{wanted}, but has the shape {numbers.shape}.")
    if len(huge := np.argwhere(abs(numbers) > MAX_WEIGHT)):
        raise InputError(
            f"{name}{huge[0].tolist()} is beyond {MAX_WEIGHT:g}. Use NaN for what is not available."
        )
    return numbers


def _probabilities(given: ArrayLike | None, r: int) -> Floats:
    chances = np.full(r, 1 / r) if given is None else _numbers("probabilities", given, 1)
    if len(chances) != r or not (chances >= 0).all():
        raise InputError(f"probabilities needs a number of at least 0 for each of the {r} scenarios.")
    if abs(chances.sum() - 1) > 1e-6:
        raise InputError(f"The probabilities sum to {chances.sum():g}. Make them sum to 1.")
    return chances / chances.sum()


def _ends(given: Sequence[tuple[Hashable, Hashable]] | None, m: int) -> tuple[Ints, Ints]:
    if given is None:
        return np.arange(m), np.arange(m)
    if len(given) != m or any(len(pair) != 2 for pair in given):
        raise InputError(f"ends needs a pair of vertices for each of the {m} elements.")
    number: dict[Hashable, int] = {}
    u, v = np.array([number.setdefault(x, len(number)) for pair in given for x in pair], int).reshape(m, 2).T
    return u, v
