"""An answer in the user's own names: what files, tables and the terminal summary are made from."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from pairwright.model.answers import Answer
from pairwright.model.arrays import NO_EDGES, Floats, Ints
from pairwright.model.errors import NoAnswerError
from pairwright.model.problems import MatchProblem, Problem
from pairwright.model.ragged import Ragged
from pairwright.model.rules import Limit, Rules
from pairwright.model.statistics.risk import Risk
from pairwright.record.pairs import Columns, Later, Pairs, free_name, split

if TYPE_CHECKING:
    from pairwright.model.units import Balance

Kind = Literal["matching", "two-stage-matching", "two-stage-tree"]


class Quota(NamedTuple):
    """One quota and its use. In a plan, `used` is the most in any scenario and `least_used` the fewest."""

    grouping: int
    columns: tuple[str, ...]
    key: tuple[Hashable, ...]
    min: int
    max: int | None
    used: int | None
    least_used: int | None
    price: float | None

    @property
    def name(self) -> str:
        return ", ".join(f"{column} {key}" for column, key in zip(self.columns, self.key, strict=True))

    @property
    def excess(self) -> int:
        return 0 if self.max is None or self.used is None else max(0, self.used - self.max)

    @property
    def state(self) -> str:
        """Which limit the use is at or past, if any."""
        if self.excess:
            return "OVER"
        if self.used is not None and self.used == self.max:
            return "full"
        return "at min" if self.min and self.least_used == self.min else ""


@dataclass(frozen=True, eq=False)
class Record:
    """Everything known about one solve. It stands alone: nothing in it needs the problem.

    Attributes
    ----------
    answer
        The status, the figures and the proof. Its `edges` and `later` are blank; use those of the record.
        Its certificate names edges by their data rows.
    names
        The headers of the two end columns and of the weight.
    vertices, left
        As `labels` and `left` of the graph.
    rules
        The rules over `vertices`. Their groupings have keys and limits but no edges. None for a tree.
    edges
        The matching, or a plan's first stage. None without a solution.
    limits, penalties
        The use of the further rules, and what they charge in each scenario of `later` if that is anything.
    risk
        The measure that a plan's value is, if not its mean.
    description
        One line that says what was read.
    ranks
        If the edges are wishes, how many pairs have each rank.
    balance
        If the vertices are units on two sides, how alike those are in each covariate.
    find_reasons
        Returns `reasons`. That takes a pass over all edges, which waits until a report needs it.
    """

    kind: Kind
    minimize: bool
    answer: Answer
    names: tuple[str, str, str]
    vertices: Sequence[Hashable]
    left: int | None
    rules: Rules | None
    edges: Pairs | None = None
    later: Later = field(default_factory=Later)
    probabilities: dict[str, float] = field(default_factory=dict)
    quotas: tuple[Quota, ...] = ()
    limits: tuple[Limit, ...] = ()
    penalties: Floats | None = None
    color_name: str | None = None
    description: str = ""
    risk: Risk | None = None
    ranks: dict[int, int] | None = None
    balance: tuple["Balance", ...] = ()
    find_reasons: Callable[[], list[str]] = list

    @property
    def is_plan(self) -> bool:
        return self.kind != "matching"

    @property
    def expected(self) -> float | None:
        """A plan's expected total."""
        return self.answer.expected if self.risk else self.answer.value

    @property
    def violations(self) -> list[Quota]:
        """The quotas that an approximation exceeded."""
        return [quota for quota in self.quotas if quota.excess]

    @property
    def bent(self) -> list[Limit]:
        """The soft limits that are passed."""
        return [limit for limit in self.limits if limit.excess]

    @property
    def key_columns(self) -> list[str]:
        """The columns that say which edge a row is, besides its ends: the colour and those that rules are on."""
        rules = (*self.rules.groupings, *self.rules.others) if self.rules else ()
        names = [self.color_name, *(name for rule in rules for name in rule.reads)]
        return [name for name in dict.fromkeys(names) if name is not None and name not in self.names[:2]]

    @cached_property
    def outcomes(self) -> Floats:
        """A plan's total in each scenario of `later`, the first stage included, net of penalties."""
        totals = np.array(self.later.totals) + (self.edges.total if self.edges else 0.0)
        if self.penalties is None:
            return totals
        return totals + self.penalties if self.minimize else totals - self.penalties

    @cached_property
    def chances(self) -> Floats:
        """The probability of each scenario of `later`."""
        return np.array([self.probabilities.get(name, 0.0) for name in self.later])

    @property
    def has_vertex_use(self) -> bool:
        """Whether it can be told who is unmatched: not in a tree, or in a plan without its scenarios."""
        return (
            self.edges is not None
            and self.kind != "two-stage-tree"
            and (bool(self.later) or not self.is_plan)
        )

    @cached_property
    def degrees(self) -> Ints:
        """How many pairs each vertex is in, over all stages."""
        ends = np.concatenate([self.solution().ends, self.later.pairs.ends]).ravel()
        return np.bincount(ends[ends >= 0], minlength=len(self.vertices))

    @property
    def never_matched(self) -> Ints:
        return np.flatnonzero(self.degrees == 0) if self.has_vertex_use else NO_EDGES

    @cached_property
    def reasons(self) -> list[str]:
        """Why each of `never_matched` is in no pair. Only a matching of two sides or of wishes has them."""
        return [] if self.left is None and self.ranks is None else self.find_reasons()

    @property
    def left_out(self) -> int:
        """How many vertices of the first end, which has the people if the edges are wishes, are in no pair."""
        return int(np.count_nonzero(self.degrees[: self.left] == 0))

    @cached_property
    def unmatched(self) -> Ragged:
        """The vertices in no pair: one part for a matching, and one for each scenario of a plan."""
        if not self.has_vertex_use:
            return Ragged.of([])
        is_out = np.ones((len(self.later) or 1, len(self.vertices) + 1), bool)
        is_out[:, -1] = False  # where the ends at -1 fall
        is_out[:, self.solution().ends] = False
        is_out[self.later.parts.owner[:, None], self.later.pairs.ends] = False
        scenario, vertex = np.nonzero(is_out)
        return Ragged.grouped(scenario, vertex, len(is_out))

    def unmatched_labels(self) -> list[list[Hashable]]:
        return list(split(self.labels(self.unmatched.flat), self.unmatched.start))

    def sides(self, vertices: Ints) -> list[str]:
        """Return the header of the end that each vertex stands in, given that there are two sides."""
        return np.array(self.names, object)[np.where(vertices < (self.left or 0), 0, 1)].tolist()

    def solution(self) -> Pairs:
        """Return `edges`, or raise `NoAnswerError` with the reason why there are none."""
        if self.edges is None:
            conflict = self.answer.conflict
            reason = conflict.message if conflict else "No solution was found."
            raise NoAnswerError(f"There are no pairs: the status is {self.answer.status}. {reason}")
        return self.edges

    def labels(self, vertices: Ints) -> list[Hashable]:
        return [self.vertices[vertex] for vertex in vertices.tolist()]

    def columns(self, pairs: Pairs) -> Columns:
        """Return these pairs under the headers of the user's table."""
        columns: Columns = {}
        for name, values in (
            *zip(self.names, (pairs.u, pairs.v, pairs.weight), strict=True),
            *pairs.other.items(),
        ):
            columns[free_name(name, columns)] = values
        return columns


def kind_of(problem: Problem) -> Kind:
    if isinstance(problem, MatchProblem):
        return "matching"
    return "two-stage-tree" if problem.is_tree else "two-stage-matching"
