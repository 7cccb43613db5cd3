"""Numbers that look random, for breaking ties. `numpy.random` takes longer to import than many solves."""

import numpy as np

from pairwright.model.arrays import Floats

# Those of SplitMix64 (Steele, Lea and Flood, 2014).
_STRIDE, _MIXES = 0x9E3779B97F4A7C15, ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB))


def scattered(count: int, seed: int = 0) -> Floats:
    """Return numbers that are spread evenly from 0 to 1.

    >>> np.histogram(scattered(40_000, seed=3), 4, (0, 1))[0].round(-3).tolist()
    [10000, 10000, 10000, 10000]
    """
    state = np.arange(1, count + 1, dtype=np.uint64)
    state *= _STRIDE
    state += seed % 2**64
    for shift, factor in _MIXES:
        state ^= state >> shift
        state *= factor
    return state.view(np.int64) * 2.0**-64 + 0.5
