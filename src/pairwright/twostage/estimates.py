"""Statistics of values over scenarios that need not be equally likely."""

import math

import numpy as np

from pairwright.model.answers import Spread
from pairwright.model.arrays import Floats

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
BINS = 30


def spread(
    values: Floats,
    weights: Floats,
    *,
    total: int | None,
    failed: int = 0,
    sign: float,
    names: tuple[str, str],
) -> Spread:
    """Summarise at least one value. `names` are the worst scenario's and the best's.

    >>> s = spread(np.array([1.0, 3.0]), np.ones(2), total=2, sign=1, names=("dry", "wet"))
    >>> s.mean, s.standard_error, s.worst
    (2.0, 1.0, 1.0)
    """
    shares = _shares(weights)
    mean = float(shares @ values)
    low, high = float(values.min()), float(values.max())
    return Spread(
        total=total,
        valued=len(values),
        failed=failed,
        mean=min(max(mean, low), high),
        deviation=math.sqrt(shares @ (values - mean) ** 2),
        standard_error=standard_error(values, shares),
        quantiles=dict(zip(LEVELS, quantiles(values, shares, LEVELS), strict=True)),
        worst=low if sign > 0 else high,
        worst_scenario=names[0],
        best=high if sign > 0 else low,
        best_scenario=names[1],
        histogram=histogram(values, shares),
    )


def quantiles(values: Floats, weights: Floats, levels: tuple[float, ...]) -> list[float]:
    """For each level, return the smallest value at or below which that much probability lies."""
    order = np.argsort(values)
    reached = np.cumsum(_shares(weights)[order])
    return values[order[np.searchsorted(reached, np.array(levels) - 1e-9)]].tolist()


def histogram(values: Floats, weights: Floats) -> tuple[tuple[float, float, float], ...]:
    """Return bins of equal width as (from, to, probability)."""
    low, high = float(values.min()), float(values.max())
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        return ((low, high, 1.0),)
    count = min(BINS, math.ceil(2 * len(values) ** 0.4))
    if high - low < 4 * BINS and (values == np.rint(values)).all():  # each bin gets as many whole numbers
        width = math.ceil((high - low + 1) / count)
        count = math.ceil((high - low + 1) / width)
        low, high = low - 0.5, low - 0.5 + count * width
    mass, borders = np.histogram(values, count, (low, high), weights=_shares(weights))
    return tuple(zip(borders[:-1].tolist(), borders[1:].tolist(), mass.tolist(), strict=True))


def standard_error(values: Floats, weights: Floats) -> float | None:
    """Return the jackknife's standard error of the weighted mean; None if one scenario has all the weight.

    With equal weights this is the usual s / sqrt(n).
    """
    shares = _shares(weights)
    values, shares = values[shares > 0], shares[shares > 0]
    if shares.max() > 1 - 1e-12:
        return None
    shifts = shares * (values - shares @ values) / (1 - shares)  # of the mean, as each scenario is left out
    return math.sqrt((len(values) - 1) * shifts.var())


def margin(values: Floats, weights: Floats, level: float) -> float:
    """Return how far the true mean may lie above the weighted mean, with confidence `level`.

    Unequal weights cost degrees of freedom: the variance rests mostly on the few heaviest scenarios.
    """
    error = standard_error(values, weights)
    if error is None:
        return math.inf
    squares = _shares(weights) ** 2
    return error * student(level, max(1.0, squares.sum() ** 2 / (squares @ squares) - 1))


def student(level: float, freedom: float) -> float:
    """Return a quantile of Student's t above the median.

    With t = sqrt(freedom) tan(a), the angle a has a density in proportion to cos(a) ** (freedom - 1).

    >>> round(student(0.975, 1), 2), round(student(0.975, 1e6), 2)
    (12.71, 1.96)
    """
    angles = np.linspace(0, min(math.pi / 2, 8 / math.sqrt(freedom)), 2001)
    mass = np.append(0, np.cumsum(np.cos((angles[1:] + angles[:-1]) / 2) ** (freedom - 1)))
    return math.sqrt(freedom) * math.tan(np.interp((2 * level - 1) * mass[-1], mass, angles))


def _shares(weights: Floats) -> Floats:
    total = weights.sum()
    return weights / total if total > 0 else np.full(len(weights), 1 / len(weights))
