"""The numbers that a bound is recomputed in: floating point, or fractions where that cannot decide."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pairwright.model.scale import as_chance, as_written

# Edges a step: few enough that every temporary array stays in the cache.
BLOCK = 1 << 16


class Arithmetic(NamedTuple):
    """Converts arrays of each kind, and sums a list. One operation is off by at most `rounding` of its result."""

    price: Callable[[Any], Any]
    weight: Callable[[Any], Any]
    chance: Callable[[Any], Any]
    total: Callable[[list[Any]], Any]
    rounding: float


def _each(convert: Callable[[float], Fraction]) -> Callable[[Any], Any]:
    return lambda numbers: np.frompyfunc(convert, 1, 1)(np.nan_to_num(numbers))


FLOATS = Arithmetic(np.asarray, np.asarray, np.asarray, math.fsum, 2.0**-53)
FRACTIONS = Arithmetic(_each(Fraction), _each(as_written), _each(as_chance), sum, 0.0)
