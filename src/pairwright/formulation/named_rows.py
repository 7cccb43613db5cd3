"""The rules of a matching as rows that know what the user calls them, for explanations and exported programs."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from pairwright.model.answers import ConflictRule
from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Rules


class NamedRows:
    """A row for each vertex, then for each group of each grouping, then one for the size. Nothing is reduced."""

    def __init__(self, graph: Graph, rules: Rules) -> None:
        self.graph, self.rules = graph, rules
        exact = not isinstance(rules.size, str)
        self.lo: Ints = np.concatenate(
            [rules.needed, *(g.lo for g in rules.groupings), [rules.size if exact else 0]]
        )
        self.hi: Ints = np.concatenate(
            [rules.hi, *(g.hi for g in rules.groupings), [rules.size if exact else UNLIMITED]]
        )
        self.first = np.cumsum([graph.n, *(len(g.lo) for g in rules.groupings)])
        self.size_row = len(self.lo) - 1

    def __len__(self) -> int:
        return len(self.lo)

    def layers(self, edges: Ints) -> Iterator[Ints]:
        """Give these edges' row, or -1, for either end, for each grouping and for the size."""
        yield self.graph.u[edges].astype(np.int64)
        yield self.graph.v[edges].astype(np.int64)
        for first, grouping in zip(self.first, self.rules.groupings, strict=False):
            group = grouping.group[edges]
            yield np.where(group < 0, -1, first + group)
        yield np.full(len(edges), self.size_row)

    def entries(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return the row of each entry of these edges, and its edge as a position among them, rising."""
        rows = np.column_stack(list(self.layers(edges)))
        return rows[rows >= 0], np.nonzero(rows >= 0)[0]

    def kind(self, row: int) -> Literal["vertex", "quota", "size"]:
        return "vertex" if row < self.graph.n else "quota" if row < self.size_row else "size"

    def name(self, row: int) -> str:
        """Name a row: `Ann`, `student 12` where the sides have separate ids, `color red`, or `size`."""
        graph = self.graph
        if row == self.size_row:
            return "size"
        if row >= graph.n:
            grouping = int(np.searchsorted(self.first, row, side="right")) - 1
            return self.rules.groupings[grouping].name(row - self.first[grouping])
        side = "" if graph.left is None else graph.end_names[int(row >= graph.left)] + " "
        return f"{side}{graph.labels[row]}"

    def rule(self, row: int, side: Literal["min", "max"]) -> ConflictRule:
        limit = self.lo[row] if side == "min" else self.hi[row]
        return ConflictRule(self.kind(row), self.name(row), side, int(limit))
