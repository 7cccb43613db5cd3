"""Weights on several scales, brought as close together as leaves the order of all solutions as it is.

Let every weight be `a * H + b` with whole `a`. If no total of the `b` reaches half of `H`, solutions rank by their
total of `a` first and of `b` second. They do so for any other such `H`, and the smallest needs the fewest digits.
"""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.certificates import Certificate
from pairwright.model.problems import Problem

# A scale is brought closer only if that saves at least this factor.
_WORTH_IT = 10
# The digits that a weight is taken to be written with.
_DIGITS = 15
# Most scales are ruled out by so many weights.
_GLANCE = 1000


class _Shift(NamedTuple):
    """`H` went from `old` to `new`. Both are multiplied by the share of a plan's probabilities."""

    old: float
    new: float

    def undo(self, gain: float) -> float:
        return gain + (self.old - self.new) * math.floor(gain / self.new + 0.5)


class Narrowed:
    """`problem` ranks the solutions as the one given does. If its weights have a step, that is 1."""

    def __init__(self, problem: Problem) -> None:
        self._original, self.problem = problem, problem
        self._shifts: list[_Shift] = []
        self._unit = 1.0
        if problem.penalties:  # they would have to move along
            return
        while problem.scale.share and not self.problem.scale.safe_step and self._shift():
            pass
        if step := self.problem.scale.weight_step:
            self._unit = step
            self.problem = self.problem.with_weights(lambda weights: np.rint(weights / step))

    def _shift(self) -> bool:
        scale = self.problem.scale
        sizes = np.abs(np.concatenate([np.ravel(part) for part in scale.weights]))
        sizes = sizes[sizes > 0]
        if not len(sizes):
            return False
        reach = 2.5 * max(scale.terms, 1) / scale.share
        powers = range(math.floor(math.log10(scale.largest)) + 1, math.floor(math.log10(sizes.min())), -1)
        for old in (scale.largest, *(10.0**power for power in powers)):
            if np.abs(_rest(sizes[:_GLANCE], old)).max() * reach > old:
                continue
            if not (rest := float(np.abs(_rest(sizes, old)).max())):
                continue
            new = 10.0 ** math.ceil(math.log10(reach * rest))
            if new * _WORTH_IT <= old and scale.largest > old / 2:
                self.problem = self.problem.with_weights(partial(_moved, old, new))
                self._shifts.append(_Shift(old * scale.share, new * scale.share))
                return True
        return False

    def widened(self, gain: float) -> float:
        """Return what a value, or a bound, of the narrowed problem's gains is in the original."""
        gain *= self._unit
        for shift in reversed(self._shifts if math.isfinite(gain) else ()):
            gain = shift.undo(gain)
        return gain

    def certificate(self, found: Certificate | None) -> Certificate | None:
        """Return the same prices for the original, if they prove as much there: narrowing only raised gains."""
        sign, unit = self._original.sign, self._unit
        pairs = zip(self._original.weight_arrays, self.problem.weight_arrays, strict=True)
        if found is None or any(
            (sign * (old - unit * new) > 1e-15 * np.abs(old)).any() for old, new in pairs
        ):
            return None
        bound = unit * (found.bound + sign * self.problem.scale.noise)
        if abs(self.widened(sign * found.bound) - sign * bound) > 2 * unit * self.problem.scale.noise:
            return None
        shares = None if found.shares is None else unit * found.shares
        return replace(
            found, bound=bound, rules=tuple(prices.times(unit) for prices in found.rules), shares=shares
        )

    def prices(self, prices: tuple[Floats, ...]) -> tuple[Floats, ...]:
        """Return the quotas' prices for the original. Each is a difference of gains, and widens as those do."""
        return tuple(np.array([self.widened(price) for price in part.tolist()]) for part in prices)


def _moved(old: float, new: float, weights: Floats) -> Floats:
    return np.rint(weights / old) * new + _rest(weights, old)


def _rest(weights: Floats, scale: float) -> Floats:
    """Return what is left of the weights, as they are written, beside the nearest multiples of `scale`."""
    whole = np.rint(weights / scale) * scale
    with np.errstate(all="ignore"):
        factor = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(np.abs(weights))))
        written = np.rint((weights - whole) * factor) / factor
    return np.where(
        (whole != 0) & (np.abs(whole + written - weights) <= np.spacing(np.abs(weights)) / 2),
        written,
        weights - whole,
    )
