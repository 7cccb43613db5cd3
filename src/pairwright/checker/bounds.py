"""The bound that a certificate's prices prove, by weak duality. All figures here are gains."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pairwright.checker.arithmetic import BLOCK, FLOATS, Arithmetic
from pairwright.checker.forests import heaviest_forest
from pairwright.checker.odd_sets import well_formed
from pairwright.checker.risk import stray
from pairwright.checker.tariffs import Limits, Tariff
from pairwright.model.answers import Answer
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import Certificate, ScenarioPrices
from pairwright.model.problems import MatchProblem, PlanProblem, Problem
from pairwright.model.ragged import Ragged

# Sums of smaller prices cannot overflow.
_ABSURD = 1e100
# The roundings behind a reduced cost, besides one for each kind of rule and each scenario.
_ROUNDINGS = 6


class DualBound(NamedTuple):
    """A bound, and the most by which the rounding of its own sums can have moved it."""

    bound: Any
    error: float


def prove(
    problem: Problem, answer: Answer, certificate: Certificate, numbers: Arithmetic = FLOATS
) -> DualBound | None:
    """Return what the certificate proves, or None if it does not fit the problem. A tree's is in floating point."""
    assert answer.edges is not None
    if certificate.reweighting is not None:
        return _reweighted(problem, answer, certificate, numbers)
    if problem.rules is None:
        assert isinstance(problem, PlanProblem)
        shares = certificate.shares
        return _tree(problem, shares) if shares is not None and shares.shape == problem.later.shape else None
    limits = Limits(problem, problem.rules)
    try:
        prices = ScenarioPrices.of(certificate.rules)
    except ValueError:
        return None
    if not _fit(prices, limits, max(len(answer.later), 1)):
        return None
    if isinstance(problem, PlanProblem):
        sizes = len(answer.edges) + Ragged.of(answer.later).lengths
        terms, magnitude = _plan(problem, limits, prices, sizes, numbers)
    else:
        sets = certificate.rules[0].odd_sets
        if sets is not None and not (well_formed(sets, problem.graph) and (sets.price < _ABSURD).all()):
            return None
        is_full = problem.graph.degrees(answer.edges) >= problem.rules.hi
        tariff = Tariff(limits, prices, np.ones(1), np.array([len(answer.edges)]), numbers, sets, is_full)
        terms, magnitude = (
            [*tariff.worth, _matching_reduced_costs(problem, tariff, numbers)],
            tariff.magnitude,
        )
    flat = np.concatenate(terms)
    roundings = _ROUNDINGS + len(prices.groups) + len(prices.others) + len(prices)
    return DualBound(
        numbers.total(flat[flat != 0].tolist()),
        numbers.rounding * roundings * (magnitude + float(terms[-1].sum())),
    )


def _reweighted(
    problem: Problem, answer: Answer, certificate: Certificate, numbers: Arithmetic
) -> DualBound | None:
    """Bound the mean under the certificate's probabilities. Their rounding counts as if on the largest total."""
    reweighting = certificate.reweighting
    if not isinstance(problem, PlanProblem) or reweighting is None:
        return None
    if (distance := stray(problem.risk, reweighting, problem.probabilities)) is None:
        return None
    proof = prove(problem.reweighted(reweighting), answer, replace(certificate, reweighting=None), numbers)
    return proof and DualBound(proof.bound, proof.error + distance * problem.scale.reach)


def _fit(prices: ScenarioPrices, limits: Limits, scenarios: int) -> bool:
    wanted = [(scenarios, len(grouping.hi)) for grouping in limits.rules.groupings]
    return (
        prices.vertex.shape == (scenarios, limits.graph.n)
        and [price.shape for price in prices.groups] in ([], wanted)
        and [price.shape for price in prices.others]
        in ([], [(scenarios, len(rows.lo)) for rows in limits.others])
        and all(
            (np.abs(part) < _ABSURD).all()
            for part in (prices.vertex, *prices.groups, prices.size, *prices.others)
        )
    )


def _matching_reduced_costs(problem: MatchProblem, tariff: Tariff, numbers: Arithmetic) -> Any:
    graph, least = problem.graph, tariff.least_charge()
    totals = []
    for start in range(0, graph.m, BLOCK):
        edges: Ints | slice = slice(start, start + BLOCK)
        weight = problem.weight[edges]
        hopeful = weight < -least if problem.minimize else weight > least
        if numbers.rounding and np.count_nonzero(hopeful) < len(weight) // 2:
            edges = start + np.flatnonzero(hopeful)
        reduced_cost = numbers.weight(problem.sign * problem.weight[edges]) - tariff.charge(edges)[0]
        if tariff.nest:
            positive = np.flatnonzero(reduced_cost > 0)
            names = start + positive if isinstance(edges, slice) else edges[positive]
            reduced_cost = reduced_cost[positive] - tariff.nest.paid(names)
        totals.append(np.maximum(reduced_cost, 0).sum())
    if problem.unlisted:
        from pairwright.checker.all_pairs import unlisted_reduced_costs

        reach = -tariff.by_vertex(problem.unlisted.groups)
        totals += unlisted_reduced_costs(graph, problem.unlisted.space, reach, tariff.nest)
    return np.array(totals)


def _plan(
    problem: PlanProblem, limits: Limits, prices: ScenarioPrices, sizes: Ints, numbers: Arithmetic
) -> tuple[list[Any], float]:
    """An edge is taken now or in some scenarios, never both, so the larger of its two reduced costs counts."""
    graph = problem.graph
    now, later = numbers.weight(problem.sign * problem.now), 0
    terms, magnitude = [], 0.0
    step = max(1, BLOCK // max(graph.m, graph.n, 1))
    for start in range(0, problem.r, step):
        block = slice(start, start + step)
        chances, weights = problem.probabilities[block], problem.later[block]
        tariff = Tariff(limits, prices[block], chances, sizes[block], numbers)
        charge = tariff.charge(slice(None))
        now = now - charge.sum(axis=0)
        reduced_cost = numbers.chance(chances)[:, None] * numbers.weight(problem.sign * weights) - charge
        later = later + np.where(np.isnan(weights), 0, np.maximum(reduced_cost, 0)).sum(axis=0)
        terms += tariff.worth
        magnitude += tariff.magnitude
    return [*terms, np.where(np.isnan(problem.now), later, np.maximum(now, later))], magnitude


def _tree(problem: PlanProblem, shares: Floats) -> DualBound:
    graph = problem.graph
    credited, sizes = np.zeros((2, graph.m))
    terms = []
    step = max(1, BLOCK // max(1, graph.m))
    for start in range(0, problem.r, step):
        block = slice(start, start + step)
        later = problem.sign * problem.probabilities[block, None] * problem.later[block]
        # Any shares give a bound, so one that is no usable number is replaced.
        share = np.where(np.abs(shares[block]) < _ABSURD, shares[block], np.nan_to_num(later))
        credited += share.sum(axis=0)
        sizes += np.abs(share).sum(axis=0)
        gain = np.fmax(np.where(np.isnan(problem.now), np.nan, share), later)
        copy, edge = np.nonzero(~np.isnan(gain))
        u, v, weight = graph.u[edge] + copy * graph.n, graph.v[edge] + copy * graph.n, gain[copy, edge]
        terms.append(weight[heaviest_forest(len(gain) * graph.n, u, v, weight)])
    short, blur = problem.sign * problem.now - credited, FLOATS.rounding * (problem.r + 2) * sizes
    flat = np.concatenate([*terms, np.fmax(short, 0)])
    error = FLOATS.rounding * _ROUNDINGS * np.abs(flat).sum() + blur[short > -blur].sum()
    return DualBound(FLOATS.total(flat.tolist()), float(error))
