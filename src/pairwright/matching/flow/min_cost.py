"""The best flow in a network, with the prices that prove it."""

import math
from dataclasses import dataclass

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels._flow import min_cost_flow
from pairwright.matching.flow.network import Network
from pairwright.model.arrays import NO_EDGES, Floats, Ints

# The kernel adds up whole gains along a path, and needs the sums below this.
_LONGEST_PATH = 2.0**57
# Up to so many steps, a weight divided by its step is nearest to the right whole number.
_MOST_STEPS = 2.0**50
# A flow that should be large starts with a bonus on every edge: the least gain then is so many times their spread.
_BONUS = 2


@dataclass(frozen=True, eq=False)
class Flow:
    """Chosen edges, and a price for each rule of the network. Rounding may hide a gain of at most `error`.

    Unless it is `optimal`, the edges may break rules, but the prices still prove a bound. If there is no solution,
    `cut` is 1 for maximums and -1 for minimums that cannot hold together; otherwise it is empty.
    """

    edges: Ints
    prices: Floats
    optimal: bool
    cut: Ints
    error: float = 0.0


def best_flow(
    network: Network,
    weight: Floats,
    control: Control,
    *,
    sign: float = 1.0,
    step: float = 0.0,
    largest: bool = False,
    prices: Floats | None = None,
    start: Ints = NO_EDGES,
) -> Flow:
    """Return the edges with the best total of `sign * weight`, among the `largest` solutions if that is asked.

    Weights that are all multiples of `step` are not rounded, unless they are huge. The `prices` and the edges to
    `start` from may be those of a like problem, with other weights or fewer edges; they only save time.
    """
    rules = len(network.lo)
    if (crossed := network.lo > network.hi).any():
        return Flow(NO_EDGES, np.zeros(rules), False, -crossed.astype(int))
    low, high = sorted((sign * weight.min(), sign * weight.max())) if len(weight) else (0.0, 0.0)
    bonus = max(_BONUS * (high - low or abs(low)) - low, 0.0) if largest or network.is_mostly_filled else 0.0
    longest = (max(-low, high) + abs(bonus)) * min(len(weight), rules)
    if longest > step * _LONGEST_PATH > 0 and (total := np.abs(weight).sum()) < longest:
        bonus, longest = 0.0, total
    is_exact = step > 0 and longest <= step * _LONGEST_PATH and max(-low, high) <= step * _MOST_STEPS
    unit = step if is_exact else math.ldexp(1.0, math.frexp(max(longest / _LONGEST_PATH, 1e-300))[1])
    whole_bonus = round(bonus / unit) if prices is None else 0
    guess = np.zeros(rules) if prices is None else np.clip(prices, -longest, longest) / unit
    arrays = network.parent, network.lo, network.hi, network.tail, network.head, weight
    rounding = (
        sign / unit,
        0.5 if is_exact else 0.0,
    )  # to the nearest, or else up, so that prices stay a bound
    optimal, edges, whole, cut = min_cost_flow(
        *arrays, *rounding, whole_bonus, largest, np.rint(guess).astype(np.int64), start, control.stop
    )
    whole[-1] -= whole_bonus
    is_idle = ((whole < 0) & (network.lo == 0)) | network.absent
    is_idle[-1] &= not largest
    whole[is_idle] = 0
    gains = sign * weight[edges] / unit
    error = 0.0 if is_exact else float((np.ceil(gains) - gains).sum()) * unit
    return Flow(edges.astype(np.int64), whole.astype(float) * unit, optimal, cut, error)


def any_flow(network: Network, control: Control, start: Ints = NO_EDGES, *, largest: bool = False) -> Flow:
    """Return a flow that keeps the rules and much of `start`, or the cut that shows that there is none."""
    return best_flow(network, np.zeros(len(network.tail)), control, step=1.0, largest=largest, start=start)
