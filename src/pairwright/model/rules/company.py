"""Vertices that get the same partners, and vertices that share none."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph
from pairwright.model.ragged import Ragged, spans, starts
from pairwright.model.rules.rule import Block, Entries, Rule
from pairwright.model.words import listing


@dataclass(frozen=True, eq=False)
class _Company(Rule):
    """A rule on each of these `groups` of two or more vertices. `left` is that of the graph."""

    groups: Sequence[tuple[int, ...]]
    left: int | None

    def name(self, graph: Graph, group: int) -> str:
        return f"{listing([str(graph.labels[vertex]) for vertex in self.groups[group]])} {self.kind}"

    def select(self, edges: Ints) -> Self:
        return self

    def dump(self) -> dict[str, Any]:
        return {"groups": [list(group) for group in self.groups], "left": self.left}

    @classmethod
    def load(cls, saved: dict[str, Any]) -> Self:
        return cls([tuple(map(int, group)) for group in saved["groups"]], saved["left"])

    def carried(self, graph: Graph, column: Callable[[str], list[Any]]) -> Self:
        """On each side of a new table, the plan's vertices come first."""
        left, shift = self.left or 0, (graph.left or 0) - (self.left or 0)
        groups = [
            tuple(vertex + shift if vertex >= left else vertex for vertex in group) for group in self.groups
        ]
        return replace(self, groups=groups, left=graph.left)


class _Meetings(NamedTuple):
    """The `edge`s at the members of some groups. Each has a `cell` for its group and partner, and a `member`."""

    edge: Ints
    cell: Ints
    member: Ints
    group_of_cell: Ints

    @classmethod
    def of(cls, graph: Graph, groups: Sequence[tuple[int, ...]]) -> "_Meetings":
        members = Ragged.of([np.array(group) for group in groups])
        ends, partners = np.concatenate([graph.u, graph.v]), np.concatenate([graph.v, graph.u])
        start, places = spans(starts(graph.degrees()), members.flat)
        places, member = (
            np.argsort(ends, kind="stable")[places],
            np.repeat(np.arange(len(members.flat)), np.diff(start)),
        )
        cells, cell = np.unique(members.owner[member] * graph.n + partners[places], return_inverse=True)
        return cls(places % max(graph.m, 1), cell, member, cells // max(graph.n, 1))


class Together(_Company):
    """The vertices of a group have the same partners, each as often, or all have none."""

    kind = "together"
    title = "--together"

    def block(self, graph: Graph) -> Block:
        """For each partner, a row says that it has one vertex as often as the next."""
        links = [link for group in self.groups for link in pairwise(group)]
        owner = np.repeat(np.arange(len(self.groups)), [len(group) - 1 for group in self.groups])
        found = _Meetings.of(graph, links)
        zeros = np.zeros(len(found.group_of_cell))
        return Block(
            zeros,
            zeros,
            lambda row: self.name(graph, owner[found.group_of_cell[row]]),
            entries=Entries(found.cell, found.edge, np.where(found.member % 2, -1.0, 1.0)),
            unit=None,
        )


class Apart(_Company):
    """No two vertices of a group share a partner."""

    kind = "apart"
    title = "--apart"

    def block(self, graph: Graph) -> Block:
        """A row holds a group's edges to one partner. If some are parallel, there is one for each two of them."""
        found = _Meetings.of(graph, self.groups)
        cells = len(found.group_of_cell)
        members = np.bincount(np.unique([found.cell, found.member], axis=1)[0], minlength=cells)
        is_simple = np.bincount(found.cell, minlength=cells) == members
        shared = is_simple & (members > 1)
        kept = shared[found.cell]
        twos = [
            (a, b)
            for cell in np.flatnonzero(~is_simple & (members > 1)).tolist()
            for a, b in combinations(np.flatnonzero(found.cell == cell).tolist(), 2)
            if found.member[a] != found.member[b]
        ]
        two = np.array(twos, np.int64).reshape(-1, 2)
        cell = np.append(np.flatnonzero(shared), found.cell[two[:, 0]])
        row = np.append(
            (np.cumsum(shared) - 1)[found.cell[kept]], np.repeat(np.arange(shared.sum(), len(cell)), 2)
        )
        return Block(
            np.zeros(len(cell)),
            np.ones(len(cell)),
            lambda row: self.name(graph, found.group_of_cell[cell[row]]),
            entries=Entries(row, np.append(found.edge[kept], found.edge[two.ravel()]), np.ones(len(row))),
            unit=None,
        )
