"""Confidence intervals for a mean."""

import math

import numpy as np

from pairwright.model.arrays import Floats

# Student's density is summed in this many steps, out to this many standard deviations: good to three digits.
_STEPS, _REACH = 2000, 8


def margin(values: Floats, level: float) -> float:
    """Return how far the true mean may lie above the mean of two or more draws, with confidence `level`."""
    return float(values.std(ddof=1)) / math.sqrt(len(values)) * student(level, len(values) - 1)


def student(level: float, freedom: float) -> float:
    """Return a quantile of Student's t above the median.

    With t = sqrt(freedom) tan(a), the angle a has a density in proportion to cos(a) ** (freedom - 1).

    >>> round(student(0.975, 1), 2), round(student(0.975, 1e6), 2)
    (12.71, 1.96)
    """
    angles = np.linspace(0, min(math.pi / 2, _REACH / math.sqrt(freedom)), _STEPS + 1)
    mass = np.append(0, np.cumsum(np.cos((angles[1:] + angles[:-1]) / 2) ** (freedom - 1)))
    return math.sqrt(freedom) * math.tan(np.interp((2 * level - 1) * mass[-1], mass, angles))
