"""Ties drawn by a seed.

The method sees the vertices, edges and groups in a random order, so it cannot tell apart people who differ only in
their names and rows. Where prices describe the best solutions exactly, random gains then pick among all of them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import RulePrices
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Entries, Grouping
from pairwright.objectives.held import Held
from pairwright.objectives.rows import Rows

# Random gains are whole numbers up to this size, so that few of them tie and every method tells them apart.
_TICKETS = 2**20


class Shuffled:
    """`problem` is the one given, with everything in a random order."""

    def __init__(self, problem: MatchProblem, seed: int) -> None:
        # The methods use the seed too, and their draws must say nothing of this order.
        self._rng = rng = np.random.default_rng(seed).spawn(1)[0]
        graph, rules = problem.graph, problem.rules
        left = graph.left or 0
        self._vertex = np.append(rng.permutation(left), left + rng.permutation(graph.n - left))
        self._edges = rng.permutation(graph.m)
        self._groups = [rng.permutation(len(grouping.lo)) for grouping in rules.groupings]
        others = [Rows.of(rule, graph).select(self._edges) for rule in rules.others]
        self._rows = [rng.permutation(len(rule.rows.lo)) for rule in others]
        old = np.argsort(self._vertex)
        u, v = self._vertex[graph.u[self._edges]], self._vertex[graph.v[self._edges]]
        if graph.left is None and all(own.end is None for own in problem.objectives):
            u, v = rng.permuted([u, v], axis=0)
        self.problem = replace(
            problem,
            graph=replace(
                Graph(range(graph.n), u, v, graph.left),
                weight_name=graph.weight_name,
                ranks=None if graph.ranks is None else graph.ranks[self._edges],
            ),
            weight=problem.weight[self._edges],
            rules=replace(
                rules,
                lo=rules.lo[old],
                hi=rules.hi[old],
                groupings=tuple(map(self._grouping, rules.groupings, self._groups)),
                others=tuple(map(self._rule, others, self._rows)),
            ),
        )

    def _grouping(self, grouping: Grouping, new: Ints) -> Grouping:
        old, group = np.argsort(new), np.append(new, -1)[grouping.group[self._edges]]
        return replace(grouping, group=group, lo=grouping.lo[old], hi=grouping.hi[old])

    def _rule(self, rule: Rows, new: Ints) -> Rows:
        block, (row, column, amount), old = rule.rows, rule.rows.all_entries(), np.argsort(new)
        own = self._rng.permutation(block.own)
        row, column = new[row], np.append(np.arange(rule.m), rule.m + own)[column]
        order = np.lexsort([row, column])
        rows = replace(
            block,
            lo=block.lo[old],
            hi=block.hi[old],
            entries=Entries(row[order], column[order], amount[order]),
            penalty=block.penalties[old],
            given=None,
            settle=lambda edges: np.sort(own[block.settle(edges)]),
        )
        return Rows(rows, rule.m)

    def draw(self, held: Held, control: Control) -> Ints:
        """Return one of the held solutions. Rows would make the search hard, so the order alone decides there."""
        if held.others or not len(held.free):
            return held.best
        tickets = self._rng.integers(-_TICKETS, _TICKETS, held.graph.m).astype(float)
        edges = held.maximise(tickets, control).edges
        assert edges is not None
        return edges

    def restore(self, answer: Answer) -> Answer:
        """Return an answer in the order of the problem given."""
        certificate = answer.certificate
        return replace(
            answer,
            edges=None if answer.edges is None else np.sort(self._edges[answer.edges]),
            prices=_picked(answer.prices, self._groups),
            certificate=certificate and replace(certificate, rules=(self._prices(certificate.rules[0]),)),
        )

    def _prices(self, prices: RulePrices) -> RulePrices:
        sets = prices.odd_sets
        if sets and (teeth := sets.teeth):
            sets = replace(
                sets, teeth=replace(teeth, edge=self._edges[teeth.edge], full=teeth.full[self._vertex])
            )
        return replace(
            prices,
            vertex=prices.vertex[self._vertex],
            groups=_picked(prices.groups, self._groups),
            odd_sets=sets and replace(sets, home=sets.home[self._vertex]),
            others=_picked(prices.others, self._rows),
        )


def _picked(prices: tuple[Floats, ...], places: Sequence[Ints]) -> tuple[Floats, ...]:
    return tuple(price[place] for price, place in zip(prices, places, strict=False))
