"""Statistics of values over scenarios that need not be equally likely."""

import math
from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from pairwright.model.answers import Spread
from pairwright.model.arrays import Floats

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
# The most bins of a histogram that can be read at the report's width.
BINS = 30
# How many values stand for all those counted so far, once there are twice as many.
KEPT = 32_768
# A share this small is the rounding error of a sum.
_NOISE = 1e-12
# The same for a running sum of up to `2 * KEPT` probabilities.
_SUMMED_NOISE = 1e-9


class Tally:
    """The spread of ever more values, in fixed memory.

    The mean, the deviations and the extremes are exact. So are the quantiles, up to `2 * KEPT` values.

    >>> tally = Tally(sign=1)
    >>> tally.add(np.array([1.0, 3.0]), np.ones(2), ["dry", "wet"])
    >>> spread = tally.spread(total=2)
    >>> spread.mean, spread.standard_error, spread.worst_scenario
    (2.0, 1.0, 'dry')
    """

    def __init__(self, sign: float) -> None:
        self.count = 0
        self._sign = sign
        self._low, self._high = (math.inf, ""), (-math.inf, "")
        self._values, self._weights = np.zeros(0), np.zeros(0)
        # `_sums[j, k]` adds up weight ** (j + 1) * (value - centre) ** k. A centre near the mean keeps the digits.
        self._centre, self._sums = 0.0, np.zeros((2, 3))

    def add(self, values: Floats, weights: Floats, names: Sequence[str]) -> None:
        """Count scenarios with these values, weights and names."""
        if not len(values):
            return
        if not self._sums[0, 0]:
            self._centre = float(_shares(weights) @ values)
        self.count += len(values)
        self._sums += np.array([weights, weights**2]) @ np.vander(values - self._centre, 3, increasing=True)
        self._low = min(self._low, (float(values.min()), names[int(values.argmin())]), key=itemgetter(0))
        self._high = max(self._high, (float(values.max()), names[int(values.argmax())]), key=itemgetter(0))
        self._values, self._weights = np.append(self._values, values), np.append(self._weights, weights)
        if len(self._values) > 2 * KEPT:
            self._values = quantiles(self._values, self._weights, (np.arange(KEPT) + 0.5) / KEPT)
            self._weights = np.full(KEPT, self._sums[0, 0] / KEPT)

    @property
    def mean(self) -> float | None:
        mass, first, _ = self._sums[0].tolist()
        return min(max(self._centre + first / mass, self._low[0]), self._high[0]) if mass else None

    def spread(self, total: int | None, failed: int = 0) -> Spread | None:
        """Summarise what was added, unless none of it has any weight."""
        (mass, first, second), squares = self._sums.tolist()
        if self.mean is None:
            return None
        shift = first / mass
        # The variance of a weighted mean. With equal weights it is the usual s^2 / n.
        scatter = max(0.0, squares[2] - 2 * shift * squares[1] + shift**2 * squares[0]) / mass**2
        freedom = 1 - squares[0] / mass**2
        worst, best = (self._low, self._high) if self._sign > 0 else (self._high, self._low)
        levels = quantiles(self._values, self._weights, np.array(LEVELS)).tolist()
        return Spread(
            total=total,
            valued=self.count,
            failed=failed,
            mean=self.mean,
            deviation=math.sqrt(max(0.0, second / mass - shift**2)),
            standard_error=math.sqrt(scatter / freedom) if freedom > _NOISE else None,
            quantiles=dict(zip(LEVELS, levels, strict=True)),
            worst=worst[0],
            worst_scenario=worst[1],
            best=best[0],
            best_scenario=best[1],
            histogram=histogram(self._values, self._weights),
        )


def quantiles(values: Floats, weights: Floats, levels: Floats) -> Floats:
    """For each level, return the smallest value at or below which that much probability lies."""
    order = np.argsort(values)
    reached = np.cumsum(_shares(weights)[order])
    return values[order[np.searchsorted(reached, levels - _SUMMED_NOISE)]]


def histogram(values: Floats, weights: Floats) -> tuple[tuple[float, float, float], ...]:
    """Return bins of equal width as (from, to, probability)."""
    low, high = float(values.min()), float(values.max())
    if high - low <= _NOISE * max(abs(low), abs(high)):
        return ((low, high, 1.0),)
    count = min(BINS, math.ceil(2 * len(values) ** 0.4))  # Mann and Wald's rule
    if high - low < 4 * BINS and (values == np.rint(values)).all():  # each bin gets as many whole numbers
        width = math.ceil((high - low + 1) / count)
        count = math.ceil((high - low + 1) / width)
        low, high = low - 0.5, low - 0.5 + count * width
    mass, borders = np.histogram(values, count, (low, high), weights=_shares(weights))
    return tuple(zip(borders[:-1].tolist(), borders[1:].tolist(), mass.tolist(), strict=True))


def _shares(weights: Floats) -> Floats:
    total = weights.sum()
    return weights / total if total > 0 else np.full(len(weights), 1 / len(weights))
