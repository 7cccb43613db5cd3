"""What a method returns. Values and bounds are in the user's sense; edges are positions in the graph."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import Certificate
from pairwright.model.objectives import Level, PlainOptimum


class Status(StrEnum):
    """How a solve ended."""

    OPTIMAL = "optimal"
    WITHIN_GAP = "within_gap"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"
    APPROXIMATE = "approximate"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Progress(NamedTuple):
    """The best value and bound known after so many seconds."""

    seconds: float
    value: float | None
    bound: float | None


@dataclass(frozen=True, eq=False)
class Guarantee:
    """An approximation's promise for one instance: a value of at least `ratio` times `against`.

    `ratio` is None where the theorem does not apply, and `text` then says why. `reference` is the value of
    `against`, if known. `caps[g]` is the most edges promised in group `g` of the only grouping, for methods
    that may exceed its quotas.
    """

    text: str
    ratio: float | None = None
    against: Literal["optimum", "LP", "LP_odd"] = "optimum"
    reference: float | None = None
    caps: Ints | None = None


@dataclass(frozen=True)
class ConflictRule:
    """One limit among several that cannot hold together. `kind` is vertex, size, tree or that of a rule."""

    kind: str
    name: str
    side: Literal["min", "max"]
    limit: float | None


@dataclass(frozen=True)
class Conflict:
    """Why there is no solution: a sentence, and the rules it is about."""

    message: str
    rules: tuple[ConflictRule, ...] = ()


@dataclass(frozen=True)
class Figure:
    """A number that describes a plan, and how far it can be trusted.

    `value` is None if what it describes is infeasible. An estimate has a 95% confidence `interval`.
    """

    value: float | None
    kind: Literal["exact", "at_least", "at_most", "estimate"] = "exact"
    interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class Spread:
    """A first stage's total over many scenarios, weighted by their probabilities.

    The figures cover the `valued` scenarios: those that were reached in time and have a completion. `failed`
    counts those that have none. `total` is None if time ran out before all were counted. `histogram` holds
    bins as (from, to, probability).
    """

    total: int | None
    valued: int
    failed: int
    mean: float
    deviation: float
    standard_error: float | None
    quantiles: dict[float, float]
    worst: float
    worst_scenario: str
    best: float
    best_scenario: str
    histogram: tuple[tuple[float, float, float], ...]


@dataclass(frozen=True, eq=False)
class NeutralPlan:
    """The total in each scenario of a plan that looks at the mean alone, and how its solve ended."""

    outcomes: Floats
    status: Status


@dataclass(frozen=True, eq=False)
class Answer:
    """A solution with its proof, or the reason why there is none.

    Attributes
    ----------
    edges
        The matching, or a plan's first stage, rising. None without a solution.
    later
        A plan's further edges in each scenario.
    prices
        For each grouping, the gain from one more unit of each quota in the relaxation: negative where the
        minimum binds. Empty if the method has none.
    figures
        For a plan: `all_now`, `all_later`, `mean_plan` (the first stage chosen on mean weights),
        `perfect_information`, `value_of_stochastic_solution` and `value_of_perfect_information`. For a sampled
        plan: `value` and `gap`, the latter in units of weight.
    spread
        For a completed plan. If its scenarios were streamed, the problem has none and `later` is empty.
    penalty
        What soft rules charge, which `value` is net of. A method leaves it to be counted from the edges.
    levels, plain_optimum
        For a matching with objectives. `bound` then holds among the solutions that are as good on those before
        the total, and `certificate` is that of the plain optimum.
    lottery
        The seed by which ties were drawn, if they were.
    error
        The most that rounding may hide from the bound, if the method works in whole numbers and so knows it.
    cut
        If a flow showed that there is no solution: its cut, which spares the search for a conflict a second flow.
    expected, neutral
        For a plan under risk, whose `value` is the measure of risk: its mean, and the plan with the best mean.
    """

    status: Status
    value: float | None = None
    bound: float | None = None
    edges: Ints | None = None
    later: Sequence[Ints] = ()
    prices: tuple[Floats, ...] = ()
    certificate: Certificate | None = None
    guarantee: Guarantee | None = None
    conflict: Conflict | None = None
    figures: dict[str, Figure] | None = None
    method: str = ""
    seconds: float = 0.0
    history: tuple[Progress, ...] = ()
    spread: Spread | None = None
    penalty: float | None = None
    error: float | None = None
    cut: Ints | None = None
    levels: tuple[Level, ...] = ()
    plain_optimum: PlainOptimum | None = None
    lottery: int | None = None
    expected: float | None = None
    neutral: NeutralPlan | None = None

    @property
    def gap(self) -> float | None:
        return None if self.value is None or self.bound is None else relative_gap(self.value, self.bound)


def relative_gap(value: float, bound: float) -> float:
    """Return `|bound - value| / max(|bound|, |value|)`, and 0 when both are 0.

    >>> relative_gap(99, 100), relative_gap(0, 0)
    (0.01, 0.0)
    """
    return 0.0 if value == bound else abs(bound - value) / max(abs(bound), abs(value))
