"""Prices on the rules of a matching: what the limits are worth at them, and what each edge pays."""

from functools import cached_property
from typing import Any

import numpy as np

from pairwright.checker.arithmetic import Arithmetic
from pairwright.checker.odd_sets import Nest
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import OddSets, ScenarioPrices
from pairwright.model.graph import Graph
from pairwright.model.problems import Problem
from pairwright.model.rules import Entries, Rule, Rules

# A bound's error allows for at least so many roundings of each term. A nest adds one for each level.
_SUMS_A_ROUNDING = 6


class Limits:
    """Each rule's limits, cut to what its edges can reach. Counting reads every edge, so it is done on demand."""

    def __init__(self, problem: Problem, rules: Rules) -> None:
        graph, self._is_listed = problem.graph, problem.unlisted is None
        self.graph, self.rules = graph, rules
        self.others = [_Rows(graph, rule) for rule in rules.others]
        most = min(graph.m, rules.most_pairs) if self._is_listed else problem.most_pairs
        self.most = most if isinstance(rules.size, str) else rules.size

    @cached_property
    def vertex(self) -> Ints:
        return np.minimum(self.rules.hi, self.graph.degrees() if self._is_listed else self.graph.n)

    @cached_property
    def groups(self) -> list[Ints]:
        return [np.minimum(g.hi, g.counts() if self._is_listed else self.most) for g in self.rules.groupings]


class _Rows:
    """The block of another kind of rule."""

    def __init__(self, graph: Graph, rule: Rule) -> None:
        block = rule.block(graph)
        self.entries: Entries = block.all_entries()
        row, _, amount = self.entries
        least, most = (np.bincount(row, side(amount, 0), len(block.lo)) for side in (np.minimum, np.maximum))
        self.lo, self.hi, self.span = np.maximum(block.lo, least), np.minimum(block.hi, most), most - least
        self.penalty = block.penalties
        self.columns = graph.m + block.own


class Tariff:
    """The prices of some scenarios with these `chances` and `sizes`. A matching is one scenario.

    `worth` holds price times limit for every rule. `magnitude` is the most that any solution pays, were all
    prices positive, and so limits the rounding error.
    """

    def __init__(
        self,
        limits: Limits,
        prices: ScenarioPrices,
        chances: Floats,
        sizes: Ints,
        numbers: Arithmetic,
        sets: OddSets | None = None,
        is_full: Any = False,
    ) -> None:
        """`is_full` marks vertices that are known to have as many edges as their capacity."""
        self._graph, rules, self._numbers = limits.graph, limits.rules, numbers
        self.worth: list[Any] = []
        self.magnitude = 0.0
        self.nest = Nest(sets, limits.graph, numbers) if sets is not None and sets.price.any() else None
        is_priced = (prices.vertex > 0).any(axis=0) | (sets is not None and sets.home >= 0)
        hi = limits.vertex if (is_priced & ~is_full).any() else np.minimum(rules.hi, limits.most)
        self._vertex = self._priced(prices.vertex, rules.needed, hi)
        free = numbers.price(np.zeros((len(chances), 1)))  # group -1
        self._groups = [
            (np.hstack([self._priced(price, grouping.lo, most), free]), grouping.group)
            for price, grouping, most in zip(prices.groups, rules.groupings, limits.groups, strict=False)
        ]
        fewest = sizes[:, None] if rules.size == "max" else 0 if isinstance(rules.size, str) else rules.size
        self._size = self._priced(prices.size[:, None], fewest, limits.most)
        self._others = [
            self._owed(price, rows, chances)
            for price, rows in zip(prices.others, limits.others, strict=False)
        ]
        if self.nest:
            self.worth.append(cost := self.nest.cost(rules.needed, hi, self._vertex[0]))
            self.magnitude += float(cost.sum()) * (1 + self.nest.depth / _SUMS_A_ROUNDING)

    def _priced(self, price: Floats, lo: Any, hi: Any, span: Any = 0) -> Any:
        self.magnitude += float((np.abs(price) * np.maximum(np.maximum(np.abs(lo), np.abs(hi)), span)).sum())
        exact = self._numbers.price(price)
        self.worth.append((exact * self._numbers.price(np.where(price > 0, hi, lo) * 1.0)).ravel())
        return exact

    def _owed(self, price: Floats, rows: _Rows, chances: Floats) -> Any:
        """Return what each edge pays to a block. Its own columns gain nothing, but may be paid."""
        soft = np.isfinite(rows.penalty)
        dearest = np.where(soft, np.outer(chances, np.where(soft, rows.penalty, 0)), np.inf)
        exact = self._priced(np.clip(price, -dearest, dearest), rows.lo, rows.hi, rows.span)
        row, column, amount = rows.entries
        owed = np.zeros((rows.columns, len(price)), exact.dtype)
        np.add.at(owed, column, (exact[:, row] * self._numbers.price(amount)).T)
        self.worth.append(np.maximum(-owed[self._graph.m :], 0).ravel())
        return owed[: self._graph.m].T

    def least_charge(self) -> float:
        """Return a price that no edge pays less than."""
        vertex, left = self._vertex, self._graph.left
        sides = (vertex, vertex) if left is None else (vertex[:, :left], vertex[:, left:])
        parts = (*sides, *(price for price, _ in self._groups), self._size, *self._others)
        return float(sum(price.min(initial=np.inf) for price in parts))

    def by_vertex(self, groups: tuple[Ints, ...]) -> Floats:
        """Return each vertex's part of a pair's charge, given its group in each grouping. A matching has one row."""
        charge = self._vertex[0] + self._size[0] / 2
        return sum((price[0, group] for (price, _), group in zip(self._groups, groups, strict=False)), charge)

    def charge(self, edges: Ints | slice) -> Any:
        """Return what these edges pay in each scenario to every rule but the odd sets."""
        charge = self._graph.at_both_ends(self._vertex, edges)
        charge += self._size
        for price, group in self._groups:
            charge += price.take(group[edges], axis=1)
        for owed in self._others:
            charge += owed[:, edges]
        return charge
