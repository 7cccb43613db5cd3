"""What may come before the total. `pairwright.objectives` solves each, and is imported only when one is asked for."""

from typing import NamedTuple

from pairwright.model.words import listing

# Each objective's name, and what is best under it. One that speaks of an `{end}` is written NAME:END.
MEANINGS = {
    "total": "the best total",
    "worst": "the best worst pair",
    "fair": "the best worst total of any {end}",
    "even": "the most even load on each {end}",
    "most-best": "the most of the best pairs",
    "fewest-worst": "the fewest of the worst pairs",
}

# A number; for a profile, how many pairs have each weight; or None for the worst of no pairs.
Value = float | dict[float, int] | None


class Objective(NamedTuple):
    """A key of `MEANINGS`, and the `end` that it is about, with its header. Without one it is about all vertices."""

    name: str
    end: int | None = None
    header: str = ""

    def __str__(self) -> str:
        return f"{self.name}:{self.header}" if self.header else self.name


class Level(NamedTuple):
    """How an answer does on one objective.

    No solution that is as good on the earlier levels does better than `bound`, which equals `value` if that is
    proven. `plain` is the value of the plain optimum, which looks at the total alone.
    """

    objective: str
    value: Value
    bound: Value
    plain: Value = None


class PlainOptimum(NamedTuple):
    """The best total without the objectives, whether that is `proven`, and how much of it they `cost`.

    Each of the `rows` names a figure, such as the pairs of one rank, and gives it for the answer and for this.
    """

    value: float
    proven: bool
    cost: float
    rows: tuple[tuple[str, float, float], ...] = ()


def form(name: str) -> str:
    """
    >>> form("worst"), form("fair")
    ('worst', 'fair:END')
    """
    return f"{name}:END" if "{end}" in MEANINGS[name] else name


def meaning(objective: str) -> str:
    """
    >>> meaning("fair:paper"), meaning("even")
    ('the best worst total of any paper', 'the most even load on each vertex')
    """
    name, _, header = objective.partition(":")
    return MEANINGS[name].format(end=header or "vertex")


def spelled(value: Value) -> str:
    """
    >>> spelled(2.0), spelled({1.0: 26, 2.5: 7}), spelled(None)
    ('2', '26 of 1 and 7 of 2.5', 'none')
    """
    if isinstance(value, dict):
        return listing([f"{count:,} of {weight:.10g}" for weight, count in value.items()]) or "none"
    return "none" if value is None else f"{value:.12g}"
