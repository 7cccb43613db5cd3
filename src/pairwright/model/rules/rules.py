"""All the rules of one problem."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from pairwright.model.arrays import Ints, freeze
from pairwright.model.features import Feature
from pairwright.model.rules.grouping import Grouping
from pairwright.model.rules.rule import Rule

Size = Literal["any", "max", "perfect"] | int


class Reached(NamedTuple):
    """The most pairs that were found under size `max`: in a plan, over all scenarios.

    If every plan of so many has the same number in a scenario, `each` holds those.
    """

    total: int
    each: Ints | None = None


@dataclass(frozen=True, eq=False)
class Rules:
    """Vertex `v` lies in between `lo[v]` and `hi[v]` chosen edges, and the groupings and the `others` hold.

    `size` is `any`; `perfect`, which puts every vertex in at least one edge; an exact number of edges; or
    `max`, which asks for as many edges as the other rules allow, and only then for the best value. Once that
    number is `reached`, it is a minimum. In a plan the rules hold in every scenario for both stages together.
    `default` is the capacity of a vertex that turns up only later, when a plan is completed on a new table.
    """

    lo: Ints
    hi: Ints
    groupings: tuple[Grouping, ...] = ()
    size: Size = "any"
    default: int = 1
    others: tuple[Rule, ...] = ()
    reached: Reached | None = None

    def __post_init__(self) -> None:
        freeze(self, "lo", np.int64)
        freeze(self, "hi", np.int64)

    @classmethod
    def plain(cls, n: int, groupings: tuple[Grouping, ...] = (), size: Size = "any") -> "Rules":
        """Return rules that let each of `n` vertices lie in at most one edge."""
        return cls(np.zeros(n, np.int64), np.ones(n, np.int64), groupings, size)

    @property
    def needed(self) -> Ints:
        """The fewest edges at each vertex, with `perfect` counted in."""
        return np.maximum(self.lo, 1) if self.size == "perfect" else self.lo

    @property
    def has_minimums(self) -> bool:
        """Whether anything but its weight may make an edge necessary."""
        return (
            self.size != "any"
            or bool(self.others or self.lo.any())
            or any(g.lo.any() for g in self.groupings)
        )

    @property
    def most_pairs(self) -> int:
        """A number of edges that no solution exceeds."""
        return int(self.hi.sum()) // 2 if isinstance(self.size, str) else self.size

    @cached_property
    def features(self) -> frozenset[str]:
        """What sets the solutions apart from the matchings. A quota that cannot bind does not."""
        present = {
            Feature.LARGEST: self.size == "max",
            Feature.EXACT_SIZE: not isinstance(self.size, str),
            Feature.CAPACITIES: self.hi.max(initial=0) > 1 or self.lo.max(initial=0) > 1,
            Feature.CLOSED_VERTICES: not self.hi.all(),
            Feature.COVERED_VERTICES: self.size == "perfect" or self.lo.any(),
            Feature.QUOTAS: any(
                (g.hi < np.minimum(g.counts(), self.most_pairs)).any() for g in self.groupings
            ),
            Feature.QUOTA_MINIMUMS: any(g.lo.any() for g in self.groupings),
        }
        return frozenset(
            [*(name for name, found in present.items() if found), *(r.title for r in self.others)]
        )

    def hard_part(self) -> "Rules":
        """Return the rules without the limits that have a penalty, for an objective that looks at the pairs alone."""
        return replace(self, others=tuple(rule.hard_part() for rule in self.others)) if self.others else self

    def select(self, edges: Ints) -> "Rules":
        """Return the same rules for the graph of these edges."""
        if not (self.groupings or self.others):
            return self
        groupings = tuple(grouping.select(edges) for grouping in self.groupings)
        return replace(self, groupings=groupings, others=tuple(rule.select(edges) for rule in self.others))
