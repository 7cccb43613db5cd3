"""What the soft rules of a problem charge for a solution."""

import math
from collections.abc import Sequence

import numpy as np

from pairwright.model.arrays import Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.rules.rule import Block
from pairwright.model.rules.rules import Rules


class Penalties:
    """It is false if no rule is soft. For each soft row, `rates` has the cost of a unit, and `dearest` the most."""

    def __init__(self, graph: Graph, rules: Rules | None) -> None:
        self._m = graph.m
        blocks = [rule.block(graph) for rule in (rules.others if rules else ()) if rule.is_soft]
        self._blocks = [(block, block.all_entries(), np.isfinite(block.penalties)) for block in blocks]
        self.rates = np.concatenate([[], *(block.penalties[soft] for block, _, soft in self._blocks)])
        worst = (
            np.maximum(_past(block, row, np.minimum(amount, 0)), _past(block, row, np.maximum(amount, 0)))[
                soft
            ]
            for block, (row, _, amount), soft in self._blocks
        )
        self.dearest = self.rates * np.concatenate([[], *worst])

    def __bool__(self) -> bool:
        return bool(self._blocks)

    def excess(self, edges: Ints) -> Floats:
        """Return how far these edges take each soft row past its limits."""
        parts = []
        for block, (row, column, amount), soft in self._blocks:
            is_taken = np.zeros(self._m + block.own, bool)
            is_taken[edges] = is_taken[self._m + block.settle(edges)] = True
            parts.append(_past(block, row, amount * is_taken[column])[soft])
        return np.concatenate([[], *parts])

    def of(self, edges: Ints) -> float:
        return math.fsum((self.rates * self.excess(edges)).tolist()) if self else 0.0

    def each(self, now: Ints, later: Sequence[Ints]) -> Floats:
        """Return the penalty of a plan in each scenario."""
        return np.array([self.of(np.append(now, edges)) for edges in later]) if self else np.zeros(len(later))


def _past(block: Block, row: Ints, amount: Floats) -> Floats:
    load = np.bincount(row, amount, len(block.lo))
    return np.maximum(load - block.hi, 0) + np.maximum(block.lo - load, 0)
