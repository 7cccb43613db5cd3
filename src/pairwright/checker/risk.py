"""A plan's measure of risk, and the reweightings that bound it, worked out apart from the methods' own."""

import math

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.statistics.risk import WORST, Risk

# A part of the tail this small is what rounding leaves of a sum of probabilities.
_ROUNDING = 1e-12
# A reweighting may stray this far from the allowed ones by rounding.
_MOST_STRAY = 1e-9


def measure_weights(risk: Risk, gains: Floats, probabilities: Floats) -> Floats:
    """Return how much each scenario counts in the measure, by filling the tail from the worst one up."""
    likely = np.flatnonzero(probabilities > 0)
    ranked, tail = likely[np.argsort(gains[likely], kind="stable")], np.zeros(len(gains))
    if risk.share != WORST:
        whole = np.searchsorted(np.cumsum(probabilities[ranked[:-1]]), risk.share * (1 - _ROUNDING))
        tail[ranked[:whole]] = probabilities[ranked[:whole]] / risk.share
        ranked = ranked[whole:]
    tail[ranked[0]] = 1 - math.fsum(tail.tolist())
    return (1 - risk.aversion) * probabilities + risk.aversion * tail


def stray(risk: Risk | None, reweighting: Floats, probabilities: Floats) -> float | None:
    """Return how far a reweighting may be from an allowed one, summed over the scenarios, or None if it is far."""
    if risk is None or reweighting.shape != probabilities.shape:
        return None
    tail = reweighting - (1 - risk.aversion) * probabilities
    most = np.where(probabilities > 0, 1.0, 0.0) if risk.share == WORST else probabilities / risk.share
    outside = float(np.abs(tail - tail.clip(0, risk.aversion * most)).sum())
    if not outside <= _MOST_STRAY or (reweighting < 0).any():
        return None
    distance = 2 * outside + abs(math.fsum(reweighting.tolist()) - 1) + 4 * math.ulp(1.0)
    return distance if distance <= _MOST_STRAY else None
