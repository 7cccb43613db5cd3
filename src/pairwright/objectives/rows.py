"""A rule that is nothing but its rows, so that edges can be fixed, added or renumbered whatever its kind."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from pairwright.model.arrays import NO_EDGES, Floats, Ints, distinct
from pairwright.model.graph import Graph
from pairwright.model.rules import Block, Entries, Rule


@dataclass(frozen=True, eq=False)
class Rows(Rule):
    """The block `rows` on a graph of `m` edges."""

    kind = "objective"
    title = "--objective"

    rows: Block
    m: int

    @classmethod
    def of(cls, rule: Rule, graph: Graph) -> Self:
        return cls(rule.block(graph), graph.m)

    @classmethod
    def at_least(cls, lo: Floats, entries: Entries, m: int, name: Callable[[int], str]) -> Self:
        entries = Entries(*(part[entries.amount != 0] for part in entries))
        return cls(Block(lo, np.full(len(lo), np.inf), name, entries=entries, unit=None), m)

    def block(self, graph: Graph) -> Block:
        return self.rows

    def dump(self) -> dict[str, Any]:
        raise ValueError("plain rows are not saved")

    @classmethod
    def load(cls, saved: dict[str, Any]) -> Self:
        raise ValueError("plain rows are not saved")

    @property
    def is_soft(self) -> bool:
        return bool(np.isfinite(self.rows.penalties).any())

    def hard_part(self) -> Self:
        rows, is_hard = self.rows, self.rows.penalties == np.inf
        lo, hi = np.where(is_hard, rows.lo, -np.inf), np.where(is_hard, rows.hi, np.inf)
        return replace(self, rows=replace(rows, lo=lo, hi=hi, penalty=None))

    def select(self, edges: Ints, fixed: Ints = NO_EDGES) -> Self:
        """Return the rule for these edges, in the room that the `fixed` leave. An edge of -1 is new, and in no row."""
        rows, (row, column, amount) = self.rows, self.rows.all_entries()
        place = np.full(self.m + rows.own, -1)
        place[edges[edges >= 0]] = np.flatnonzero(edges >= 0)
        place[self.m :] = len(edges) + np.arange(rows.own)
        used = np.bincount(row, amount * np.isin(column, fixed), len(rows.lo))
        kept = place[column] >= 0
        part = replace(
            rows,
            lo=rows.lo - used,
            hi=rows.hi - used,
            layers=(),
            entries=Entries(row[kept], place[column[kept]], amount[kept]),
            settle=lambda chosen: rows.settle(distinct(edges[chosen][edges[chosen] >= 0], fixed)),
        )
        return replace(self, rows=part, m=len(edges))
