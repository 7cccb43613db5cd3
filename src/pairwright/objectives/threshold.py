"""The search for the highest floor that some solution reaches."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from pairwright.engine.control import Control
from pairwright.model.answers import Status
from pairwright.model.arrays import Ints
from pairwright.objectives.held import Held

# An attempt gets this share of the time left, until only attempts that ran out of it remain.
_SHARE = 1 / 3
# Among more floors than this, bisection is slow to see that the highest is reached, or that the lowest is the best.
_MANY = 64


class Floor(NamedTuple):
    """`held` has the solutions that reach `reached`. None passes `bound`."""

    held: Held
    reached: int
    bound: int
    is_finished: bool


def highest_floor(
    held: Held,
    floor_of: Callable[[Ints], int],
    above: Callable[[int], Held],
    bound: int,
    control: Control,
    is_close: Callable[[int, int], bool] = lambda reached, bound: reached >= bound,
) -> Floor:
    """Bisect between the best solution's floor and a `bound`. `above` gives the solutions that reach a floor."""
    best, reached = held.best, floor_of(held.best)
    hope, share, ends = bound, _SHARE, ["bound"]
    while not is_close(reached, bound) and not control.expired:
        if is_close(reached, hope):
            hope, share = bound, math.inf
        end = ends.pop() if ends and hope - reached > _MANY else None
        target = {"bound": hope, "next": reached + 1, None: (reached + hope + 1) // 2}[end]
        found = above(target).find(control.inner(time_limit=share * max(control.remaining, 1e-9)))
        if found.edges is not None:
            best, reached = found.edges, floor_of(found.edges)
            hope = max(hope, reached)
            continue
        hope = target - 1
        if found.status is Status.INFEASIBLE:
            bound = hope
        if end is None:
            ends.append("next")
    return Floor(replace(above(reached), best=best), reached, bound, is_close(reached, bound))
