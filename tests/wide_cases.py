"""Weights of very different sizes for any problem."""

import math
import random
from fractions import Fraction

import numpy as np


def wide_weights(rng):
    """Return a function that draws weights of one of several mixes."""
    small, huge = 10.0 ** rng.choice([-7, -7, -2, -1, 0]), rng.choice([1e6, 1e9, 999999999, 1e12, 1e15])

    def ordinary():
        return float(f"{rng.randint(-3, 30) * small:.9g}")

    others = rng.choice(
        [
            lambda: huge,
            lambda: rng.choice([huge, -huge]),
            lambda: rng.choice([1e15, 1e9, -1e12, 1e3]),
            lambda: huge + ordinary(),
            lambda: float(rng.randint(-int(huge), int(huge))),
            lambda: float(f"{rng.choice([1, 1, -1]) * 10 ** rng.uniform(-7, 15):.3g}"),
            lambda: rng.choice([1, 1, -1]) * 10 ** rng.uniform(-7, 15),
        ]
    )
    share = rng.choice([0.15, 0.4, 0.9])
    return lambda: min(others(), 1e15) if rng.random() < share else ordinary()


def redrawn(problem, seed):
    draw = np.vectorize(lambda weight, draw: weight * 0 + draw(), otypes=[float])
    weights = wide_weights(random.Random(seed))
    return problem.with_weights(lambda old: draw(old, weights))


def leeway(problem):
    """Nothing if the weights are written with 15 digits in all, or else a speck of the smallest weight."""
    weights = [abs(w) for part in problem.weight_arrays for w in np.ravel(part).tolist() if abs(w) > 0]
    step = Fraction(1, math.lcm(*(Fraction(repr(w)).denominator for w in weights)))
    return 0 if max(weights, default=0) < 1e15 * step else Fraction(min(weights)) / 10**4
