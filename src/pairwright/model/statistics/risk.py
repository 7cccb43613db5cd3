"""What a cautious plan optimises in place of the mean: the conditional value at risk (Rockafellar and Uryasev, 2000).

It is the lowest mean under any *reweighting* of the probabilities that stays within `Risk.limits`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.scale import as_chance, common_share

# The `share` of the worst scenario alone.
WORST = 0.0
# A sum of probabilities that falls short of the tail's share by this part of it does so only by rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Risk:
    """`aversion` times the mean of the worst `share` of outcomes, plus the rest times the mean of all.

    The methods take gains, with the scenarios along the first axis. A scenario of probability 0 never counts.

    >>> gains, probabilities = np.array([8.0, 2.0, 4.0]), np.array([0.5, 0.25, 0.25])
    >>> [float(risk.measure(gains, probabilities)) for risk in (Risk(0.5), Risk(0.5, 0.5), Risk(WORST))]
    [3.0, 4.25, 2.0]
    """

    share: float
    aversion: float = 1.0

    @property
    def meaning(self) -> str:
        """
        >>> Risk(0.05).meaning, Risk(WORST, 0.25).meaning
        ('the mean of the worst 5% of outcomes', '0.75 × the mean + 0.25 × the worst outcome')
        """
        tail = "the worst outcome"
        if self.share != WORST:
            tail = f"the mean of the worst {100 * self.share:.10g}% of outcomes"
        return (
            tail
            if self.aversion == 1
            else f"{1 - self.aversion:.10g} × the mean + {self.aversion:.10g} × {tail}"
        )

    def limits(self, probabilities: Floats) -> tuple[Floats, Floats]:
        """Return the least and the most that each scenario may weigh in a reweighting."""
        low = (1 - self.aversion) * probabilities
        return low, low + self.aversion * self._room(probabilities)

    def _room(self, probabilities: Floats) -> Floats:
        """Return the most of the tail that each scenario can fill."""
        if self.share == WORST:
            return np.sign(probabilities)
        return np.minimum(probabilities, self.share) / self.share

    def step(self, probabilities: Floats) -> float:
        """Return a number that divides 1 and all the limits, and so every extreme reweighting, or 0."""
        return common_share(np.concatenate(self.limits(probabilities)))

    def cutoff(self, gains: Floats, probabilities: Floats) -> Any:
        """Return the best gain in the tail: the value at risk."""
        order = np.argsort(gains, axis=0)
        last = (np.cumsum(self._room(probabilities)[order], axis=0) < 1 - _ROUNDING).sum(
            axis=0, keepdims=True
        )
        return np.take_along_axis(gains, np.take_along_axis(order, last.clip(max=len(gains) - 1), 0), 0)[0]

    def measure(self, gains: Floats, probabilities: Floats) -> Any:
        cutoff = self.cutoff(gains, probabilities)
        tail = cutoff + self._room(probabilities) @ np.minimum(gains - cutoff, 0)
        return self.aversion * tail + (1 - self.aversion) * (probabilities @ gains)

    def exact_measure(self, gains: Sequence[Fraction], probabilities: Floats) -> Fraction:
        """Return the measure with no rounding, for the fractions that the probabilities and options stand for."""
        share, aversion = as_chance(self.share), as_chance(self.aversion)
        total, left = Fraction(), Fraction(1)
        for gain, chance in sorted(zip(gains, map(as_chance, probabilities.tolist()), strict=True)):
            part = min(left, chance / share if share else math.ceil(chance))
            total += (aversion * part + (1 - aversion) * chance) * gain
            left -= part
        return total

    def reweighting(self, gains: Floats, probabilities: Floats) -> Floats:
        """Return the reweighting under which one plan's gains have their lowest mean."""
        order, tail = np.argsort(gains, kind="stable"), np.empty(len(gains))
        tail[order] = np.diff(np.minimum(np.cumsum(self._room(probabilities)[order]), 1), prepend=0)
        return self.aversion * tail + (1 - self.aversion) * probabilities

    def terms(self, gains: Floats, probabilities: Floats) -> Floats:
        """Return a number for each scenario, whose mean is the measure. The share must be above 0."""
        cutoff = self.cutoff(gains, probabilities)
        return (
            self.aversion * (cutoff + np.minimum(gains - cutoff, 0) / self.share)
            + (1 - self.aversion) * gains
        )


# The measure of a plan without risk.
MEAN = Risk(1.0, 0.0)
