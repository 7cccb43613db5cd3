"""The scale of the weights: their typical size, and a step that divides them all and so rounds bounds down."""

import math

import numpy as np

from pairwright.model.arrays import Floats


def typical_size(weights: Floats) -> float:
    """Return the median size of the weights that are not 0, from a sample. Without any, return 1."""
    sizes = np.abs(weights[:: 1 + len(weights) // 4099])
    sizes = np.sort(sizes[sizes > 0] if sizes.any() else np.abs(weights[weights != 0]))
    return float(sizes[len(sizes) // 2]) if len(sizes) else 1.0


def common_step(weights: Floats) -> float:
    """Return the largest step that divides every weight, as whole numbers or short decimals, or 0.

    >>> common_step(np.array([4.0, -6.0])), common_step(np.array([0.5, 1.25])), common_step(np.array([math.pi]))
    (2.0, 0.25, 0.0)
    """
    largest = max(weights.max(initial=0.0), -weights.min(initial=0.0))
    if not 1e-280 < largest <= 2**53:
        return 0.0
    for factor in (1.0, 10.0 ** (8 - math.floor(math.log10(largest)))):
        divisor = 0
        for first in range(0, len(weights), 1 << 15):  # a piece at a time stays in the cache
            scaled = weights[first : first + (1 << 15)] * factor
            whole = np.rint(scaled)
            noise = 0.0 if factor == 1 else 1e-15 * np.abs(scaled)
            if not ((scaled == whole).all() or (np.abs(scaled - whole) <= noise).all()):
                break
            if divisor != 1 and (not divisor or (np.rint(whole / divisor) * divisor != whole).any()):
                divisor = int(np.gcd.reduce(whole.astype(np.int64), initial=divisor))
        else:
            return divisor / factor
    return 0.0


def round_down(bound: float, step: float) -> float:
    """Return the largest multiple of `step` that a bound allows, with room for its rounding error.

    >>> round_down(7.9, 2.0), round_down(7.9999999999, 2.0), round_down(7.9, 0.0)
    (6.0, 8.0, 7.9)
    """
    if not step or not math.isfinite(bound):
        return bound
    steps = bound / step
    room = 1e-6 + 1e-11 * abs(steps)
    return math.floor(steps + room) * step if room < 0.5 else bound
