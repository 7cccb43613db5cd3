"""The 0/1 program of a matching: a column for each edge, and the rows of each rule."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

from pairwright.engine.program import Program
from pairwright.model.answers import ConflictRule
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.certificates import OddSets, RulePrices, ScenarioPrices
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem
from pairwright.model.ragged import starts
from pairwright.model.rules import Block, Entries, Rules
from pairwright.model.rules.grouping import open_ended


def build(problem: MatchProblem) -> Program:
    """Return the program that maximises the gain."""
    return Formulation(problem.graph, problem.rules).program(problem.gain)


class Formulation:
    """The blocks of the vertices, the groupings, the other rules and the size, stacked in that order.

    `vertices`, `groupings`, `others` and `size` are the slices of their rows; the size has none unless it is
    `max` or a number. The blocks' own columns follow the edges.
    """

    def __init__(self, graph: Graph, rules: Rules) -> None:
        self.graph, self.rules = graph, rules
        objects = (*rules.groupings, *rules.others)
        self._kinds = ["vertex", *(rule.kind for rule in objects), "size"]
        self._blocks = [
            _vertices(graph, rules),
            *(rule.block(graph) for rule in objects),
            _size(graph, rules),
        ]
        self._first_row = starts(np.array([len(block.lo) for block in self._blocks]))
        self._first_column = graph.m + starts(np.array([block.own for block in self._blocks]))
        self.vertices, *middle, self.size = map(
            slice, self._first_row[:-1].tolist(), self._first_row[1:].tolist()
        )
        self.groupings, self.others = middle[: len(rules.groupings)], middle[len(rules.groupings) :]
        self.rows, self.columns = int(self._first_row[-1]), int(self._first_column[-1])
        self.lo, self.hi = (
            np.concatenate([b.lo for b in self._blocks]),
            np.concatenate([b.hi for b in self._blocks]),
        )

    def layers(self) -> Iterator[Ints]:
        """Give each edge's row, or -1, for either end, for each grouping and so on."""
        for block, first in zip(self._blocks, self._first_row.tolist(), strict=False):
            yield from (np.where(layer < 0, -1, layer + first) if first else layer for layer in block.layers)

    @cached_property
    def stated(self) -> Program:
        """The rows with the limits that the user gave, and no gains."""
        blocks, m = self._blocks, self.graph.m
        table = np.stack([*self.layers()], axis=1)
        if self.columns > m:
            table = np.pad(table, ((0, self.columns - m), (0, 0)), constant_values=-1)
        program = Program.from_table(np.zeros(self.columns), table, self.lo, self.hi)
        entries = [
            (
                b.entries.row + row,
                b.entries.column + np.where(b.entries.column < m, 0, column - m),
                b.entries.amount,
            )
            for b, row, column in zip(blocks, self._first_row, self._first_column, strict=False)
            if b.entries
        ]
        if entries:
            program = program.with_entries(Entries(*map(np.concatenate, zip(*entries, strict=True))))
        return replace(program, penalty=np.concatenate([block.penalties for block in blocks]))

    @property
    def given(self) -> Bools:
        """Marks the rows that are no limits of the user's."""
        return np.concatenate(
            [np.zeros(len(b.lo), bool) if b.given is None else b.given for b in self._blocks]
        )

    @property
    def has_numbers(self) -> Bools:
        """Marks the rows whose limits are numbers of the user's."""
        return np.repeat([block.unit is not None for block in self._blocks], np.diff(self._first_row))

    def gains(self, gain: Floats) -> Floats:
        """Return the gain of every column, given that of every edge."""
        return np.pad(gain, (0, self.columns - len(gain))) if self.columns > len(gain) else gain

    def program(self, gain: Floats) -> Program:
        return self.stated.cut().with_gain(self.gains(gain))

    def edges(self, columns: Ints) -> Ints:
        return columns[columns < self.graph.m]

    def own_columns(self, edges: Ints) -> Ints:
        """Return the blocks' own columns that go with these edges."""
        return np.concatenate(
            [b.settle(edges) + first for b, first in zip(self._blocks, self._first_column, strict=False)]
        )

    def solution(self, edges: Ints | None) -> Ints | None:
        """Return the columns of a choice of edges."""
        return None if edges is None else np.concatenate([edges, self.own_columns(edges)])

    def rule_prices(self, prices: Floats, odd_sets: OddSets | None = None) -> RulePrices:
        """Sort the prices of the rows by the rules that they belong to."""
        return replace(self.scenario_prices(prices[None])[0], odd_sets=odd_sets)

    def scenario_prices(self, prices: Floats) -> ScenarioPrices:
        """Do the same for a row of prices for each scenario."""
        groups, others = (tuple(prices[:, rows] for rows in kind) for kind in (self.groupings, self.others))
        return ScenarioPrices(prices[:, self.vertices], groups, prices[:, self.size].sum(axis=1), others)

    def _place(self, row: int) -> int:
        return bisect_right(self._first_row, row) - 1

    def kind(self, row: int) -> str:
        return self._kinds[self._place(row)]

    def name(self, row: int) -> str:
        """Name a row: `Ann`, `student 12` where the sides have separate ids, `color red`, or `size`."""
        place = self._place(row)
        return self._blocks[place].name(row - int(self._first_row[place]))

    def rule(self, row: int, side: Literal["min", "max"]) -> ConflictRule:
        """Return one limit of a row in the user's terms."""
        limit = (self.lo if side == "min" else self.hi)[row]
        return ConflictRule(self.kind(row), self.name(row), side, self.shown(row, limit))

    def shown(self, row: int, load: float) -> float | None:
        """Return a row's load in the user's numbers, if it has any there."""
        if (unit := self._blocks[self._place(row)].unit) is None:
            return None
        number = float(f"{load * unit:.12g}") if unit < 1 else float(load * unit)
        return int(number) if number.is_integer() else number


def _vertices(graph: Graph, rules: Rules) -> Block:
    def name(vertex: int) -> str:
        side = "" if graph.left is None else graph.end_names[int(vertex >= graph.left)] + " "
        return f"{side}{graph.labels[vertex]}"

    return Block(rules.needed.astype(float), open_ended(rules.hi), name, (graph.u, graph.v))


def _size(graph: Graph, rules: Rules) -> Block:
    if rules.size in ("any", "perfect"):
        return Block(np.zeros(0), np.zeros(0), str)
    reached = rules.reached.total if rules.reached else 0
    lo, hi = (reached, np.inf) if rules.size == "max" else (rules.size, rules.size)
    return Block(
        np.array([lo], float), np.array([hi], float), lambda _: "size", (np.zeros(graph.m, np.int32),)
    )
