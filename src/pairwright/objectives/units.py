"""Weights as whole numbers, which a rule on their sums needs."""

import math

import numpy as np

from pairwright.driver.narrowing import Narrowed
from pairwright.model.arrays import Floats
from pairwright.model.problems import MatchProblem

# Weights of more steps than this, or whose totals have more than floating point holds, are rounded.
_MOST_STEPS, _MOST_TOTAL = 1e13, 2.0**52
# That is to this share of the largest, or finer if the small weights need it.
_ROUNDED_TO = 1e-9


class Units:
    """`amount` has each edge's gain as a whole number, which may be off by `error`.

    They are `fine` if that hides no more than a proof of the total may.
    """

    def __init__(self, problem: MatchProblem) -> None:
        self._narrowed = Narrowed(problem)
        narrow = self._narrowed.problem
        scale, terms = narrow.scale, max(narrow.most_pairs, 1)
        finest = scale.largest / min(_MOST_STEPS, _MOST_TOTAL / terms)
        if scale.weight_step >= finest:
            self._unit, self.error, self.fine = scale.weight_step or 1.0, 0.0, True
        else:
            needed = scale.resolution() / terms / 4
            self._unit = max(min(_ROUNDED_TO * scale.largest, needed), finest, math.ulp(0.0))
            self.error, self.fine = 0.5, self._unit <= needed
        self.amount = self.whole(narrow.sign * narrow.weight_arrays[0])

    def whole(self, gain: Floats) -> Floats:
        return np.rint(gain / self._unit)

    def gain(self, amount: float) -> float:
        """Return what a total of amounts, or a bound on one, is as a gain."""
        return float(f"{self._narrowed.widened(amount * self._unit):.15g}")
