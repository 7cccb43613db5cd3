"""The search for the highest floor that some solution reaches."""

import math
from collections.abc import Callable
from typing import NamedTuple

from pairwright.engine.control import Control
from pairwright.model.answers import Status
from pairwright.model.arrays import Ints
from pairwright.objectives.held import Held

# The share of the time left that an attempt gets, for each effort. Any greater effort gets all of it.
_SHARES = (1 / 3, 1 / 3)
# Among more floors than this, bisection is slow to see that the highest is reached, or that the lowest is the best.
_MANY = 64
# The latter is tried after so many floors in a row were impossible.
_REFUSALS = 2
# The effort rises once the floors that it may still decide are this share of those in question.
_LITTLE = 1 / 8


class Attempt(NamedTuple):
    """A solution that reaches a floor, or else whether there is proven to be none."""

    edges: Ints | None
    is_impossible: bool = False

    @classmethod
    def on(cls, held: Held, effort: int, control: Control) -> "Attempt":
        """Let the method look for any of the held solutions."""
        seconds = _SHARES[effort] * control.remaining if effort < len(_SHARES) else math.inf
        found = held.find(control.inner(time_limit=seconds))
        return cls(found.edges, found.status is Status.INFEASIBLE)


class Floor(NamedTuple):
    """The `best` solution has `reached` this floor, and none passes `bound`."""

    best: Ints
    reached: int
    bound: int


def highest_floor(
    floor: Floor,
    floor_of: Callable[[Ints], int],
    attempt: Callable[[int, int], Attempt],
    control: Control,
    is_close: Callable[[int, int], bool] = lambda reached, bound: reached >= bound,
) -> Floor:
    """Bisect with `attempt`, which takes a floor and an effort. Floors that it leaves in doubt are stepped around."""
    best, reached, bound = floor
    doubts: list[int] = []
    effort, guesses, refusals = 0, [bound], 0
    while not is_close(reached, bound) and not control.expired:
        doubts = [doubt for doubt in doubts if reached < doubt <= bound]
        spans = [(reached, min(doubts) - 1), (max(doubts), bound)] if doubts else [(reached, bound)]
        low, high = max(spans, key=lambda span: span[1] - span[0])
        if high - low <= _LITTLE * (bound - reached):
            effort, doubts = effort + 1, []
            continue
        is_guess = bool(guesses) and high - low > _MANY
        target = guesses.pop() if is_guess else (low + high + 1) // 2
        edges, is_impossible = attempt(target, effort)
        if edges is not None:
            best, reached = edges, floor_of(edges)
        elif is_impossible:
            bound = target - 1
        else:
            doubts.append(target)
        refusals = refusals + 1 if is_impossible and not is_guess else 0
        guesses = [reached + 1] if refusals == _REFUSALS else []
    return Floor(best, reached, bound)
