"""Quotas: limits on the number of edges in each group."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from pairwright.model.arrays import NO_EDGES, Floats, Ints, count_keys, freeze
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules.rule import Block, Rule


@dataclass(frozen=True, eq=False)
class Grouping(Rule):
    """Quotas on disjoint groups of edges: group `g` holds between `lo[g]` and `hi[g]` chosen edges.

    `keys[g]` has one value for each of `columns`. `group[e]` is the group of edge `e`, or -1 for none.
    A group may have no edges, and `hi` is `UNLIMITED` where there is no maximum. `default` is the maximum
    of a key that turns up only later, when a plan is completed on a new table.
    """

    kind = "quota"
    title = "quotas"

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

    @classmethod
    def forcing(cls, edges: Ints, m: int) -> Self:
        """Return the rule that a plan's first stage, these of `m` edges, is kept."""
        group = np.full(m, -1)
        group[edges] = 0
        return cls(("stage",), [("now",)], group, np.array([len(edges)]), np.array([UNLIMITED]))

    def counts(self, edges: Ints | None = None) -> Ints:
        """Count these edges, or all, in each group."""
        return self._sizes.copy() if edges is None else count_keys(self.group[edges], len(self.keys))

    @cached_property
    def _sizes(self) -> Ints:
        return count_keys(self.group, len(self.keys))

    def name(self, group: int) -> str:
        """Name a group as the user would: `center c7, gender Female`."""
        return ", ".join(
            f"{column} {key}" for column, key in zip(self.columns, self.keys[group], strict=True)
        )

    @property
    def reads(self) -> tuple[str, ...]:
        return self.columns

    def block(self, graph: Graph) -> Block:
        return Block(self.lo.astype(float), open_ended(self.hi), self.name, (self.group,))

    def select(self, edges: Ints) -> Self:
        return replace(self, group=self.group[edges])

    def carried(self, graph: Graph, column: Callable[[str], list[Any]]) -> Self:
        group, new = regrouped(self.columns, self.keys, graph, column, is_open=self.default < UNLIMITED)
        lo, hi = np.pad(self.lo, (0, len(new))), np.pad(self.hi, (0, len(new)), constant_values=self.default)
        return replace(self, keys=[*self.keys, *new], group=group, lo=lo, hi=hi)

    def dump(self) -> dict[str, Any]:
        """The keys and limits are saved with their use, as an answer's "quotas"."""
        return {"columns": list(self.columns), "default": None if self.default >= UNLIMITED else self.default}

    @classmethod
    def load(cls, saved: dict[str, Any]) -> Self:
        default = UNLIMITED if saved["default"] is None else int(saved["default"])
        return cls(tuple(saved["columns"]), [], NO_EDGES, NO_EDGES, NO_EDGES, default)


def regrouped(
    columns: tuple[str, ...],
    keys: Sequence[tuple[Hashable, ...]],
    graph: Graph,
    column: Callable[[str], list[Any]],
    is_open: bool,
) -> tuple[Ints, list[tuple[Hashable, ...]]]:
    """Return the group of each row of a new table, and if `is_open`, the further keys that it has."""
    groups = {key: group for group, key in enumerate(keys)}
    if graph.left is None and set(graph.end_names) <= set(columns):  # a pair has no direction
        swap = dict(zip(graph.end_names, graph.end_names[::-1], strict=True))
        order = [columns.index(swap.get(name, name)) for name in columns]
        groups = {tuple(key[k] for k in order): group for key, group in groups.items()} | groups
    rows = list(zip(*map(column, columns), strict=True)) if columns else [()] * graph.m
    new = [row for row in dict.fromkeys(rows) if is_open and row not in groups and None not in row]
    groups |= {row: len(keys) + k for k, row in enumerate(new)}
    return np.array([groups.get(row, -1) for row in rows], np.int32), new


def open_ended(hi: Ints) -> Floats:
    """Return maximums with infinity for `UNLIMITED`."""
    return np.where(hi >= UNLIMITED, np.inf, hi)
