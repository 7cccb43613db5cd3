"""An answer in the user's own names: what files, tables and the terminal summary are made from."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from pairwright.model.answers import Answer
from pairwright.model.arrays import NO_EDGES, Floats, Ints
from pairwright.model.errors import NoAnswerError
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem, PlanProblem, Problem
from pairwright.model.rules import Rules

Kind = Literal["matching", "two-stage-matching", "two-stage-tree"]
Columns = dict[str, list[Any]]

# The fields of a saved edge. A column of the user's with such a name is renamed by `free_name`.
EDGE_FIELDS = ("index", "u", "v", "weight")


@dataclass(frozen=True)
class Pairs:
    """Chosen edges, column by column. `index` is each one's data row in the user's table."""

    index: list[Any]
    u: list[Any]
    v: list[Any]
    weight: list[Any]
    other: Columns = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, part: slice) -> "Pairs":
        other = {name: values[part] for name, values in self.other.items()}
        return Pairs(self.index[part], self.u[part], self.v[part], self.weight[part], other)

    @property
    def total(self) -> float:
        return math.fsum(self.weight)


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


@dataclass(frozen=True, eq=False)
class Record:
    """Everything known about one solve. It stands alone: nothing in it needs the problem.

    Attributes
    ----------
    answer
        The status, the figures and the proof. Its `edges` and `later` are blank; use those of the record.
    names
        The headers of the two end columns and of the weight.
    vertices, left
        As `labels` and `left` of the graph.
    rules
        The rules over `vertices`. Their groupings have keys and limits but no edges. None for a tree.
    edges
        The matching, or a plan's first stage. None without a solution.
    unmatched
        The positions in `vertices` of those in no pair: one array for a matching, one a scenario for a plan.
    """

    kind: Kind
    minimize: bool
    answer: Answer
    names: tuple[str, str, str]
    vertices: Sequence[Hashable]
    left: int | None
    rules: Rules | None
    edges: Pairs | None = None
    later: dict[str, Pairs] = field(default_factory=dict)
    probabilities: dict[str, float] = field(default_factory=dict)
    quotas: tuple[Quota, ...] = ()
    unmatched: tuple[Ints, ...] = ()
    color_name: str | None = None

    @property
    def is_plan(self) -> bool:
        return self.kind != "matching"

    @property
    def violations(self) -> list[Quota]:
        """The quotas that an approximation exceeded."""
        return [quota for quota in self.quotas if quota.excess]

    @property
    def outcomes(self) -> dict[str, float]:
        """A plan's total in each scenario, the first stage included."""
        first = self.edges.total if self.edges else 0.0
        return {name: first + pairs.total for name, pairs in self.later.items()}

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


def free_name(name: str, taken: Any) -> str:
    """Return `name`, with `input_` before it for as long as it is taken.

    >>> free_name("room", EDGE_FIELDS), free_name("index", EDGE_FIELDS)
    ('room', 'input_index')
    """
    while name in taken:
        name = f"input_{name}"
    return name


def describe(problem: Problem, answer: Answer) -> Record:
    """Put an answer into the user's names."""
    graph, rules = problem.graph, problem.rules
    record = Record(
        kind=kind_of(problem),
        minimize=problem.minimize,
        answer=replace(answer, edges=None, later=()),
        names=(*graph.end_names, graph.weight_name),
        vertices=graph.labels,
        left=graph.left,
        rules=rules and rules.select(NO_EDGES),
        color_name=graph.color_name,
    )
    if isinstance(problem, PlanProblem):
        record.probabilities.update(zip(problem.scenarios, problem.probabilities.tolist(), strict=True))
    if answer.edges is None:
        return replace(record, quotas=_quotas(rules, [], ()))

    if isinstance(problem, MatchProblem):
        solutions = [answer.edges]
        record = replace(record, edges=_pairs(graph, answer.edges, problem.weight[answer.edges]))
    else:
        solutions = [np.concatenate([answer.edges, further]) for further in answer.later]
        now, *later = _stages(problem, (answer.edges, *answer.later))
        record = replace(record, edges=now, later=dict(zip(problem.scenarios, later, strict=True)))
    unmatched = tuple(np.flatnonzero(graph.degrees(edges) == 0) for edges in solutions) if rules else ()
    return replace(record, quotas=_quotas(rules, solutions, answer.prices), unmatched=unmatched)


def _pairs(graph: Graph, edges: Ints, weights: Floats) -> Pairs:
    rows, labels = graph.rows(edges), np.fromiter(graph.labels, object, graph.n)
    u, v = (labels[end[edges]].tolist() for end in (graph.u, graph.v))
    other = graph.source.other_columns(rows) if graph.source is not None else {}
    return Pairs(rows.tolist(), u, v, weights.tolist(), other)


def _stages(problem: PlanProblem, stages: tuple[Ints, ...]) -> list[Pairs]:
    """Name the edges of all stages with one look-up in the user's table."""
    weights = [weight[edges] for weight, edges in zip((problem.now, *problem.later), stages, strict=True)]
    pairs = _pairs(problem.graph, np.concatenate(stages).astype(np.int64), np.concatenate(weights))
    ends = np.cumsum([len(edges) for edges in stages]).tolist()
    return [pairs[end - len(edges) : end] for edges, end in zip(stages, ends, strict=True)]


def _quotas(rules: Rules | None, solutions: list[Ints], prices: tuple[Floats, ...]) -> tuple[Quota, ...]:
    quotas = []
    for position, grouping in enumerate(rules.groupings if rules else ()):
        blank = [None] * len(grouping.keys)
        counts = np.array([grouping.counts(edges) for edges in solutions])
        most, least = (counts.max(0).tolist(), counts.min(0).tolist()) if solutions else (blank, blank)
        price = (prices[position] + 0.0).tolist() if prices else blank
        hi = [None if limit >= UNLIMITED else limit for limit in grouping.hi.tolist()]
        rows = zip(grouping.keys, grouping.lo.tolist(), hi, most, least, price, strict=True)
        quotas += [Quota(position, grouping.columns, *row) for row in rows]
    return tuple(quotas)
