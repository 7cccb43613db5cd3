"""How finely the totals of some weights must be told apart, and how finely floating point can."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from pairwright.model.arrays import Floats, distinct
from pairwright.model.limits import TOLERANCE

# What rounding may hide in a method's bound, as a share of the largest possible total: a thousand times the
# rounding of one sum, which also covers HiGHS's tolerances.
NOISE = 2.0**-43
# Without a step, totals are told apart to this share of a small weight for each edge.
_FINENESS = 1e-6
# Weights this many powers of two apart, with none between, are on different scales.
_JUMP = 10
# Among many weights on one scale, those this many powers of two below its top are only its tail.
_TAIL, _MANY = 20, 1000
# Weights further below the largest than 1e-7 is below 1e15, with some room, count as 0.
_NEGLIGIBLE = 80
# Probabilities with a larger denominator count as real numbers.
_LARGEST_DENOMINATOR = 10**6
# Weights a pass: few enough to stay in the cache.
_PIECE = 1 << 15
_SAMPLE = 4099


class Precision(NamedTuple):
    """What a proof must settle. Every value is a multiple of `step`, unless that is 0.

    Values that differ by more than `resolution` must be told apart, but rounding may hide `noise`.
    """

    step: float = 0.0
    resolution: float = math.inf
    noise: float = 0.0

    @property
    def is_wide(self) -> bool:
        """Whether the weights differ too much in size for one solve in floating point."""
        return self.noise > self.resolution

    def tolerance(self, value: float) -> float:
        """Return how far above a value a bound may lie, and still show that no solution is better."""
        if self.step:
            return 0.99 * (1 - _room(value / self.step)) * self.step
        return self.noise if self.is_wide else min(self.resolution, TOLERANCE * abs(value))

    def round_down(self, bound: float) -> float:
        """Return the largest multiple of the step that a bound allows, with room for its rounding error.

        >>> Precision(2.0).round_down(7.9), Precision(2.0).round_down(7.9999999999), Precision().round_down(7.9)
        (6.0, 8.0, 7.9)
        """
        if not self.step or not math.isfinite(bound):
            return bound
        steps = bound / self.step
        return math.floor(steps + _room(steps)) * self.step


def _room(steps: float) -> float:
    """Return the share of a step by which a bound of so many steps may be off."""
    return min(1e-6 + 1e-11 * abs(steps), 0.25)


@dataclass(frozen=True, eq=False)
class Scale:
    """Totals of at most `terms` of the `weights`, which may hold NaN.

    In a plan each weight counts with a probability that is a multiple of `share`, which is 0 if there is none.
    Each soft row adds a multiple of its `rates`, and no more than its `dearest`.
    """

    weights: Sequence[Floats]
    terms: int
    share: float = 1.0
    rates: Floats = field(default_factory=lambda: np.zeros(0))
    dearest: Floats = field(default_factory=lambda: np.zeros(0))

    @cached_property
    def largest(self) -> float:
        ends = (end.reduce(part, None, initial=0.0) for part in self.weights for end in (np.fmin, np.fmax))
        return float(max(map(abs, ends), default=0.0))

    @cached_property
    def weight_step(self) -> float:
        """The largest number that divides every weight, as whole numbers or decimals of up to 15 digits, or 0.

        >>> [Scale([np.array(w)], 1).weight_step for w in ([4.0, -6.0], [0.5, np.nan, 1.25], [math.pi])]
        [2.0, 0.25, 0.0]
        """
        if len(self.rates):
            return Scale([*self.weights, self.rates], 1).weight_step
        if not 1e-280 < self.largest <= 2**53:
            return 0.0
        digits = math.floor(math.log10(self.largest)) + 1
        # Short decimals may be a product's rounding away from a multiple. Long ones must be written so.
        tries = (1.0, 0.0), (10.0 ** (9 - digits), 1e-15), (10.0 ** min(15 - digits, 22), 0.0)
        return next(filter(None, (self._divisor(*both) for both in tries)), 0.0)

    @property
    def step(self) -> float:
        """A number that divides every total, or 0."""
        return self.share and self.share * self.weight_step

    @property
    def reach(self) -> float:
        """A size that no total exceeds."""
        return self.largest * self.terms + float(self.dearest.sum())

    @property
    def noise(self) -> float:
        return NOISE * self.reach

    @property
    def safe_step(self) -> float:
        """The step if rounding cannot blur it, or else 0."""
        return self.step if self.step > 4 * self.noise else 0.0

    def precision(self, *, exact: bool = False) -> Precision:
        """Return what a proof must settle. If it is to be `exact`, that is any step, however fine."""
        if self.safe_step or (exact and self.step):
            return Precision(self.safe_step, self.step / 4, self.noise)
        return Precision(0.0, self.resolution(exact=exact), self.noise)

    def resolution(self, *, exact: bool = False) -> float:
        """Return the differences between totals that matter whatever the step: those of the small weights."""
        small = min(
            self._small(exact), self._spread, self.dearest.min(initial=math.inf, where=self.dearest > 0)
        )
        return max(_FINENESS * max(self.terms, 1) * small, self.step / 4)

    def _pieces(self) -> Iterator[Floats]:
        for part in map(np.ravel, self.weights):
            yield from (part[first : first + _PIECE] for first in range(0, len(part), _PIECE))

    def _divisor(self, factor: float, blur: float) -> float:
        divisor = 0
        for piece in self._pieces():
            if divisor and _are_multiples(piece, divisor, factor):
                continue
            whole = np.rint(piece * factor)
            if (np.abs(whole / factor - piece) > (blur * np.abs(piece) if blur else 0.0)).any():
                return 0.0
            if divisor != 1 and (
                not divisor or (np.abs(np.rint(whole / divisor) * divisor - whole) > 0).any()
            ):
                divisor = int(np.gcd.reduce(np.nan_to_num(whole).astype(np.int64), initial=divisor))
        return divisor / factor

    @cached_property
    def _powers(self) -> np.ndarray:
        """Count the weights of each binary exponent, as it is stored. The ends hold 0 and NaN."""
        counts = np.zeros(2048, np.int64)
        for piece in self._pieces():
            counts += np.bincount((piece.view(np.int64) >> 52) & 2047, minlength=2048)
        counts[: max(math.frexp(self.largest)[1] + 1023 - _NEGLIGIBLE, 1)] = 0
        return counts[:-1]

    def _small(self, exact: bool) -> float:
        """Return the size of the small weights: the first percentile of those on the lowest scale."""
        present = np.flatnonzero(self._powers)
        if not len(present):
            return math.inf
        top = present[np.append(np.diff(present) > _JUMP, True).argmax()]
        below = np.cumsum(self._powers[: top + 1])
        power = int(np.searchsorted(below, below[-1] / 100, side="right"))
        return math.ldexp(1.0, int(power if exact or below[-1] <= _MANY else max(power, top - _TAIL)) - 1023)

    @cached_property
    def _spread(self) -> float:
        """How far apart the weights typically lie. It is the lesser if they are all near a few large numbers."""
        sample = np.concatenate([_sample(np.ravel(part)) for part in self.weights])
        gaps = np.diff(np.sort(sample))
        gaps = np.sort(gaps[gaps > 2.0**-51 * self.largest])
        return float(gaps[len(gaps) // 2] * len(gaps)) if len(gaps) else math.inf


def _are_multiples(weights: Floats, divisor: int, factor: float) -> bool:
    """A quick test for multiples of `divisor / factor`. It fails on NaN, and on any blur."""
    if divisor == factor:
        return bool((np.rint(weights) == weights).all())
    nearest = weights * (factor / divisor)
    np.rint(nearest, out=nearest)
    nearest *= divisor
    nearest /= factor
    return bool((nearest == weights).all())


def _sample(weights: Floats) -> Floats:
    return weights[:: 1 + len(weights) // _SAMPLE]


def typical_size(weights: Floats) -> float:
    """Return the median size of the weights that are not 0, from a sample. Without any, return 1."""
    sizes = np.abs(_sample(weights))
    sizes = np.sort(sizes[sizes > 0] if sizes.any() else np.abs(weights[weights != 0]))
    return float(sizes[len(sizes) // 2]) if len(sizes) else 1.0


def as_written(number: float) -> Fraction:
    """Return the shortest decimal that reads as this number."""
    return Fraction(repr(float(number)))


@lru_cache(1024)
def as_chance(probability: float) -> Fraction:
    """Return the simple fraction that a probability stands for, if any, or else its own value.

    >>> as_chance(1 / 3), as_chance(0.1 + 0.2)
    (Fraction(1, 3), Fraction(3, 10))
    """
    simple = Fraction(probability).limit_denominator(_LARGEST_DENOMINATOR)
    return simple if abs(simple - probability) <= 1e-15 * probability else Fraction(probability)


def common_share(probabilities: Floats) -> float:
    """Return the largest number that divides 1 and all the probabilities, or 0 if that is tiny."""
    denominator = 1
    for probability in distinct(probabilities).tolist():
        denominator = math.lcm(denominator, as_chance(probability).denominator)
        if denominator > _LARGEST_DENOMINATOR:
            return 0.0
    return 1 / denominator
