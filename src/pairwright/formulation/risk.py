"""A plan's measure of risk as the objective of a linear program (Rockafellar and Uryasev, 2000)."""

import numpy as np

from pairwright.engine.linear import Linear
from pairwright.model.arrays import Floats, Ints
from pairwright.model.ragged import starts
from pairwright.model.statistics.risk import Risk


class RiskFormulation:
    """Adds a row for each scenario: its later gain and its *shortfall* together reach the *cutoff*.

    The columns of `linear` are those given, the cutoff, and a shortfall for each scenario. The mean of the tail is
    the most that the cutoff can be, less each shortfall times the part of the tail that its scenario can fill.
    """

    def __init__(self, plain: Linear, stage: Ints, probabilities: Floats, risk: Risk) -> None:
        """Column `j` of `plain` has its whole gain, in `stage[j]`: 0 is now, and `s + 1` scenario `s`."""
        self._gain, self._stage, self._probabilities, self._risk = plain.gain, stage, probabilities, risk
        r, count, (low, high) = len(probabilities), len(plain.gain), risk.limits(probabilities)
        later, new = np.flatnonzero((stage > 0) & (plain.gain != 0)), np.arange(r)
        given = np.repeat(np.arange(count), np.diff(plain.start))
        column = np.concatenate([given, later, np.full(r, count), count + 1 + new])
        row = np.append(plain.row, len(plain.lo) + np.concatenate([stage[later] - 1, new, new]))
        amount = np.concatenate([plain.amount, plain.gain[later], -np.ones(r), np.ones(r)])
        order = np.argsort(column, kind="stable")
        self.linear = Linear(
            np.concatenate([plain.gain * np.append(1, low)[stage], [risk.aversion], low - high]),
            np.concatenate([plain.lower, [-np.inf], np.zeros(r)]),
            np.append(plain.upper, np.full(r + 1, np.inf)),
            starts(np.bincount(column)).astype(np.int32),
            row[order].astype(np.int32),
            amount[order],
            np.append(plain.lo, np.zeros(r)),
            np.append(plain.hi, np.full(r, np.inf)),
        )

    def point(self, plain: Floats) -> Floats:
        """Return the value of every column, given those of the plain ones."""
        gains = np.bincount(self._stage, self._gain * plain, len(self._probabilities) + 1)[1:].astype(float)
        cutoff = self._risk.cutoff(gains, self._probabilities)
        return np.concatenate([plain, [cutoff], np.maximum(cutoff - gains, 0)])
