"""A rule's limits in the user's words and numbers, and how far solutions use them."""

import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from pairwright.model.arrays import Bools, Floats


class Limit(NamedTuple):
    """One limit of a rule, and its use in an answer. Without a solution, the use is None.

    Attributes
    ----------
    penalty
        What each unit past the limit costs; None if it must hold.
    key, sum
        The cells that pick its edges, and the column that is summed. Without `sum`, the edges are counted.
    used, least_used, excess
        In a plan: the most in any scenario, the fewest, and the furthest past the limit.
    cost
        The penalty that is paid; in a plan, on average.
    closed
        Whether it is `optional`, and empty in every scenario.
    """

    name: str
    min: float | None
    max: float | None
    penalty: float | None = None
    optional: bool = False
    key: dict[str, Hashable] | None = None
    sum: str | None = None
    used: float | None = None
    least_used: float | None = None
    excess: float | None = None
    cost: float | None = None
    closed: bool | None = None

    @classmethod
    def of(cls, name: str, lo: float, hi: float, penalty: float, **more: Any) -> "Limit":
        """Take infinity for what is not set."""
        least, most, rate = (x if math.isfinite(x) else None for x in (lo, hi, penalty))
        return cls(name, least, most, rate, **more)

    @property
    def state(self) -> str:
        if self.closed or self.excess:
            return "closed" if self.closed else "bent"
        if self.used is not None and self.used == self.max:
            return "full"
        return "at min" if self.min and self.least_used == self.min else ""


class Uses(NamedTuple):
    """Each table has a row for each solution, and a column for each of the `limits`."""

    limits: list[Limit]
    used: Floats
    excess: Floats
    closed: Bools

    @property
    def costs(self) -> Floats:
        return self.excess * np.array([limit.penalty or 0.0 for limit in self.limits])

    def summary(self, chances: Floats) -> list[Limit]:
        """Return the limits with their use, given the probability of each solution."""
        if not len(chances):
            return self.limits
        figures = {
            "used": self.used.max(0),
            "least_used": self.used.min(0),
            "excess": self.excess.max(0),
            "cost": chances @ self.costs,
            "closed": self.closed.all(0),
        }
        return [
            limit._replace(**{name: values[k].item() for name, values in figures.items()})
            for k, limit in enumerate(self.limits)
        ]
