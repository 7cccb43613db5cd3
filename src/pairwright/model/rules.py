"""What a matching must keep: capacities, quotas and its size."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pairwright.model.arrays import Ints, freeze
from pairwright.model.limits import UNLIMITED

Size = Literal["any", "max", "perfect"] | int


@dataclass(frozen=True, eq=False)
class Grouping:
    """Quotas on disjoint groups of edges: group `g` holds between `lo[g]` and `hi[g]` chosen edges.

    `keys[g]` has one value for each of `columns`. `group[e]` is the group of edge `e`, or -1 for none.
    A group may have no edges, and `hi` is `UNLIMITED` where there is no maximum. `default` is the maximum
    of a key that turns up only later, when a plan is completed on a new table.
    """

    columns: tuple[str, ...]
    keys: Sequence[tuple[Hashable, ...]]
    group: Ints
    lo: Ints
    hi: Ints
    default: int = UNLIMITED

    def __post_init__(self) -> None:
        freeze(self, "group", np.int32)
        freeze(self, "lo", np.int64)
        freeze(self, "hi", np.int64)
        if not len(self.keys) == len(self.lo) == len(self.hi) > self.group.max(initial=-1):
            raise ValueError("every group needs a key, a minimum and a maximum")

    def counts(self, edges: Ints | slice = slice(None)) -> Ints:
        """Count these edges in each group."""
        return np.bincount(self.group[edges] + 1, minlength=len(self.keys) + 1)[1:]

    def name(self, group: int) -> str:
        """Name a group as the user would: `center c7, gender Female`."""
        return ", ".join(
            f"{column} {key}" for column, key in zip(self.columns, self.keys[group], strict=True)
        )


@dataclass(frozen=True, eq=False)
class Rules:
    """Vertex `v` lies in between `lo[v]` and `hi[v]` chosen edges, and every grouping's quotas hold.

    `size` is `any`; `perfect`, which puts every vertex in at least one edge; an exact number of edges; or
    `max`, which asks for as many edges as the other rules allow, and only then for the best value. In a plan
    the rules hold in every scenario for both stages together, and `max` counts edges over all scenarios.
    `default` is the capacity of a vertex that turns up only later, when a plan is completed on a new table.
    """

    lo: Ints
    hi: Ints
    groupings: tuple[Grouping, ...] = ()
    size: Size = "any"
    default: int = 1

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
        """Whether anything but its weight can make an edge necessary."""
        return self.size != "any" or bool(self.lo.any()) or any(g.lo.any() for g in self.groupings)

    @property
    def is_plain(self) -> bool:
        """Whether the solutions are exactly the matchings."""
        quotas_bind = any((g.hi < g.counts()).any() for g in self.groupings)
        return not self.has_minimums and bool((self.hi == 1).all()) and not quotas_bind

    def select(self, edges: Ints) -> "Rules":
        """Return the same rules for the graph of these edges."""
        return replace(self, groupings=tuple(replace(g, group=g.group[edges]) for g in self.groupings))
