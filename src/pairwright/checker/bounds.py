"""The bound that a certificate's prices prove, by weak duality. All figures here are gains."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwright.checker.forests import heaviest_forest
from pairwright.checker.odd_sets import Nest, well_formed
from pairwright.model.answers import Answer
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import Certificate, RulePrices
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem, PlanProblem, Problem
from pairwright.model.rules import Rules

# Edges a step: few enough that every temporary array stays in the cache.
BLOCK = 1 << 16
# Sums of smaller prices cannot overflow.
_ABSURD = 1e100


class DualBound(NamedTuple):
    """A bound, and the total size of the terms behind it, which limits its rounding error."""

    bound: float
    magnitude: float


def prove(problem: Problem, answer: Answer, certificate: Certificate) -> DualBound | None:
    """Return what the certificate proves, or None if it does not fit the problem."""
    assert answer.edges is not None
    if problem.rules is None:
        assert isinstance(problem, PlanProblem)
        shares = certificate.shares
        return _tree(problem, shares) if shares is not None and shares.shape == problem.later.shape else None
    solutions = [np.concatenate([answer.edges, further]) for further in answer.later] or [answer.edges]
    if len(certificate.rules) != len(solutions):
        return None
    if not all(_fits(prices, problem.graph, problem.rules) for prices in certificate.rules):
        return None
    limits = _Limits(problem.graph, problem.rules)
    tariffs = [_Tariff(problem.graph, problem.rules, prices) for prices in certificate.rules]
    terms = [
        term for tariff, edges in zip(tariffs, solutions, strict=True) for term in tariff.cost(limits, edges)
    ]
    if isinstance(problem, MatchProblem):
        proof = _total([*terms, _matching_reduced_costs(problem, tariffs[0])])
    else:
        proof = _total([*terms, _plan_reduced_costs(problem, tariffs)])
    # A price on a limit of 0 is no term, but it does leave its rounding error in the reduced costs.
    sizes = (np.abs(np.concatenate([p.vertex, *p.groups, [p.size]])).sum() for p in certificate.rules)
    return DualBound(proof.bound, proof.magnitude + float(sum(sizes)))


def _total(terms: list[Floats]) -> DualBound:
    flat = np.concatenate(terms)
    return DualBound(math.fsum(flat[flat != 0].tolist()), float(np.abs(flat).sum()))


def _fits(prices: RulePrices, graph: Graph, rules: Rules) -> bool:
    shapes = [group.shape for group in prices.groups]
    odd = prices.odd_sets.price if prices.odd_sets else 0.0
    return (
        prices.vertex.shape == (graph.n,)
        and shapes in ([], [grouping.hi.shape for grouping in rules.groupings])
        and all((np.abs(part) < _ABSURD).all() for part in (prices.vertex, *prices.groups, prices.size, odd))
        and (prices.odd_sets is None or well_formed(prices.odd_sets, graph.n))
    )


class _Limits:
    """Each rule's maximum, cut to the edges that it covers. Counting reads every edge, so it is done on demand."""

    def __init__(self, graph: Graph, rules: Rules) -> None:
        self._graph, self._rules = graph, rules

    @cached_property
    def vertex(self) -> Ints:
        return np.minimum(self._rules.hi, self._graph.degrees())

    @cached_property
    def groups(self) -> list[Ints]:
        return [np.minimum(grouping.hi, grouping.counts()) for grouping in self._rules.groupings]


class _Tariff:
    """One set of prices on the rules of a matching."""

    def __init__(self, graph: Graph, rules: Rules, prices: RulePrices) -> None:
        self._graph, self._rules, self._prices = graph, rules, prices
        self._groups = [np.append(price, 0.0) for price in prices.groups]  # group -1 is free
        sets = prices.odd_sets
        self.nest = Nest(sets) if sets is not None and sets.price.any() else None

    def cost(self, limits: _Limits, solution: Ints) -> list[Floats]:
        """Return price times limit for every rule."""
        graph, rules, prices = self._graph, self._rules, self._prices
        # A vertex that is full has enough edges, so the usual certificate needs no count.
        slack = graph.degrees(solution) < rules.hi
        in_set = self.nest is not None and prices.odd_sets is not None and prices.odd_sets.home >= 0
        hi = limits.vertex if (slack & ((prices.vertex > 0) | in_set)).any() else rules.hi
        terms = [prices.vertex * np.where(prices.vertex > 0, hi, rules.needed)]
        for position, price in enumerate(prices.groups):
            terms.append(price * np.where(price > 0, limits.groups[position], rules.groupings[position].lo))
        if isinstance(rules.size, str):
            fewest = len(solution) if rules.size == "max" else 0
            most = min(graph.m, int(rules.hi.sum()) // 2)
        else:
            fewest = most = rules.size
        terms.append(np.array([prices.size * (most if prices.size > 0 else fewest)]))
        return [*terms, self.nest.cost(hi)] if self.nest else terms

    def least_charge(self) -> float:
        """Return a price that no edge pays less than."""
        vertex, left = self._prices.vertex, self._graph.left
        sides = (vertex, vertex) if left is None else (vertex[:left], vertex[left:])
        return float(sum(price.min(initial=np.inf) for price in (*sides, *self._groups))) + self._prices.size

    def charge(self, edges: Ints | slice) -> Floats:
        """Return what these edges pay to every rule but the odd sets."""
        vertex = self._prices.vertex
        charge = vertex.take(self._graph.u[edges]) + vertex.take(self._graph.v[edges]) + self._prices.size
        for position, price in enumerate(self._groups):
            charge += price.take(self._rules.groupings[position].group[edges])
        return charge


def _matching_reduced_costs(problem: MatchProblem, tariff: _Tariff) -> Floats:
    graph, least = problem.graph, tariff.least_charge()
    totals = []
    for start in range(0, graph.m, BLOCK):
        edges: Ints | slice = slice(start, start + BLOCK)
        weight = problem.weight[edges]
        hopeful = weight < -least if problem.minimize else weight > least
        if np.count_nonzero(hopeful) < len(weight) // 2:
            edges = start + np.flatnonzero(hopeful)
        reduced_cost = problem.sign * problem.weight[edges] - tariff.charge(edges)
        if tariff.nest:
            positive = np.flatnonzero(reduced_cost > 0)
            reduced_cost = reduced_cost[positive] - tariff.nest.paid(
                graph.u[edges][positive], graph.v[edges][positive]
            )
        totals.append(np.maximum(reduced_cost, 0).sum())
    return np.array(totals)


def _plan_reduced_costs(problem: PlanProblem, tariffs: list[_Tariff]) -> Floats:
    """An edge is taken now or in some scenarios, never both, so the larger of its two reduced costs counts."""
    graph = problem.graph
    now, later = problem.sign * problem.now, np.zeros(graph.m)
    for tariff, probability, weight in zip(tariffs, problem.probabilities, problem.later, strict=True):
        charge = tariff.charge(slice(None))
        if tariff.nest:
            charge += tariff.nest.paid(graph.u, graph.v)
        now -= charge
        later += np.fmax(problem.sign * probability * weight - charge, 0)
    return np.array([np.fmax(now, later).sum()])


def _tree(problem: PlanProblem, shares: Floats) -> DualBound:
    graph = problem.graph
    credited = np.zeros(graph.m)
    terms = []
    step = max(1, BLOCK // max(1, graph.m))
    for start in range(0, problem.r, step):
        block = slice(start, start + step)
        later = problem.sign * problem.probabilities[block, None] * problem.later[block]
        # Any shares give a bound, so one that is no usable number is replaced.
        share = np.where(np.abs(shares[block]) < _ABSURD, shares[block], np.nan_to_num(later))
        credited += share.sum(axis=0)
        gain = np.fmax(np.where(np.isnan(problem.now), np.nan, share), later)
        copy, edge = np.nonzero(~np.isnan(gain))
        u, v, weight = graph.u[edge] + copy * graph.n, graph.v[edge] + copy * graph.n, gain[copy, edge]
        terms.append(weight[heaviest_forest(len(gain) * graph.n, u, v, weight)])
    return _total([*terms, np.fmax(problem.sign * problem.now - credited, 0)])
