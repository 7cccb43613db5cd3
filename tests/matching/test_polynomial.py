"""Flows, b-matchings and assignments end optimal without the engine, and their prices prove it."""

import os
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from flow_cases import MODERATE, general_problem, greedy_gain, highs, nested_problem
from scipy.optimize import linear_sum_assignment

from pairwright.checker.answers import check
from pairwright.engine.control import Control
from pairwright.matching import auto
from pairwright.matching.capacities import b_matching
from pairwright.matching.flow.min_cost import best_flow
from pairwright.matching.flow.network import find_network
from pairwright.model.graph import CompleteGraph
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Grouping, Rules
from pairwright.twostage.oracles.matching import MatchingOracle

INSTANCES = int(os.environ.get("PAIRWRIGHT_INSTANCES", 25))


@pytest.fixture(autouse=True)
def no_engine(monkeypatch):
    monkeypatch.delattr(auto, "_solve_with_engine")


def assert_proven(problem, expected):
    answer = auto.solve(problem, Control(gap=DEFAULT_GAP))
    if expected is None:
        assert answer.status == "infeasible"
        return
    assert answer.status == "optimal"
    assert answer.value == pytest.approx(expected, rel=1e-9, abs=1e-9)
    report = check(problem, answer)
    assert report, report.faults
    assert report.proven_bound == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("weights", MODERATE)
@pytest.mark.parametrize("make", [nested_problem, general_problem])
def test_values_agree_with_highs(make, weights):
    for seed in range(INSTANCES):
        rng = np.random.default_rng([seed, MODERATE.index(weights)])
        n = int(rng.integers(3, 50))
        problem = make(rng, n, int(n * rng.choice([1, 2, 4, 15])), weights)
        assert_proven(problem, highs(problem))


MATRICES = {
    "products": lambda x, y: np.outer(x.argsort(), y.argsort()) * 1.0,
    "squares": lambda x, y: np.subtract.outer(x, y) ** 2,
    "distances": lambda x, y: np.abs(np.subtract.outer(x + 0.5, y)),
    "rounded": lambda x, y: np.abs(np.subtract.outer(x + 0.5, y)).round(2),
    "signed": lambda x, y: np.sin(np.outer(x, y) * 1000),
}


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("shape", [(1, 1), (7, 3), (150, 150), (150, 160), (90, 200), (400, 400)])
def test_matrices_agree_with_scipy_as_cells_and_as_edges(kind, shape):
    rng = np.random.default_rng(shape)
    weight = MATRICES[kind](*(rng.normal(size=size) for size in shape))
    graph = CompleteGraph(range(sum(shape)), left=shape[0])
    for size, minimize in ("max", True), ("any", False), (min(shape), False):
        counted = np.maximum(weight, 0) if size == "any" else weight
        expected = counted[linear_sum_assignment(counted, maximize=not minimize)].sum()
        problem = MatchProblem(graph, weight.ravel(), Rules.plain(graph.n, size=size), minimize)
        assert_proven(problem, expected)
        if graph.n < 400:
            assert_proven(problem.select(np.arange(graph.m)), expected)


@pytest.mark.parametrize("make", [nested_problem, general_problem])
def test_a_stopped_solve_is_sound_and_no_worse_than_greedy(make):
    for seed in range(INSTANCES):
        problem = make(np.random.default_rng(seed), 30, 200, "real")
        answer, best = auto.solve(problem, Control(0.0)), auto.solve(problem, Control())
        if best.edges is None:
            assert answer.edges is None
            continue
        assert check(problem, answer)
        assert problem.sign * answer.bound >= problem.sign * best.value - 1e-9
        if not problem.rules.has_minimums:
            assert problem.sign * answer.value >= greedy_gain(problem) - 1e-9


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("shape", [(1, 1), (9, 4), (20, 30)])
def test_a_stopped_matrix_is_sound_and_no_worse_than_greedy(kind, shape):
    rng = np.random.default_rng(shape)
    weight = MATRICES[kind](*(rng.normal(size=size) for size in shape))
    graph = CompleteGraph(range(sum(shape)), left=shape[0])
    problem = MatchProblem(graph, weight.ravel(), Rules.plain(graph.n), False)
    answer = auto.solve(problem, Control(0.0))
    assert check(problem, answer)
    assert answer.value >= greedy_gain(problem) - 1e-9
    assert answer.bound >= highs(problem) - 1e-9


def test_a_stopped_assignment_is_complete_and_bounded():
    costs = np.outer(np.arange(1.0, 201), np.arange(1.0, 201))
    problem = MatchProblem(
        CompleteGraph(range(400), left=200), costs.ravel(), Rules.plain(400, size="max"), True
    )
    answer = auto.solve(problem, Control(0.0))
    assert check(problem, answer)
    assert len(answer.edges) == 200
    assert 0 < answer.bound <= costs[::-1].trace() <= answer.value <= 1.01 * costs[::-1].trace()


@pytest.mark.parametrize("make", [nested_problem, general_problem])
def test_side_rules_are_priced_around_flows_and_b_matchings(make, monkeypatch):
    monkeypatch.undo()
    for seed in range(INSTANCES):
        rng = np.random.default_rng(seed)
        problem = make(rng, 24, 120, "whole")
        colors = Grouping(
            ("color",), [(0,), (1,), (2,)], rng.integers(0, 3, 120), [0, 1, 0], rng.integers(2, 9, 3)
        )
        problem = replace(problem, rules=replace(problem.rules, groupings=(*problem.rules.groupings, colors)))
        answer = auto.solve(problem, Control())
        assert answer.value == highs(problem)
        assert check(problem, answer)


def test_a_flow_goes_on_from_its_prices_when_edges_are_added():
    for seed in range(INSTANCES):
        problem = nested_problem(np.random.default_rng(seed), 30, 400, "whole")
        network, largest = find_network(problem.graph, problem.rules), problem.rules.size == "max"
        solve = partial(best_flow, control=Control(), step=1.0, largest=largest)
        first = solve(network.select(np.arange(300)), problem.gain[:300])
        later = solve(network, problem.gain, prices=first.prices, start=first.edges)
        assert (problem.value(later.edges) if later.optimal else None) == highs(problem)


def test_a_plan_is_completed_by_flows():
    for seed in range(INSTANCES):
        rng = np.random.default_rng(seed)
        problem = nested_problem(rng, 20, 80, "real")
        weights = np.where(rng.random((2, 80)) < 0.1, np.nan, rng.normal(1, 1, (2, 80)))
        weights[:, 0] = 1000  # so that the peer takes the fixed edge wherever it can
        found = (
            MatchingOracle(problem.graph, problem.rules, Control()).further(weights, np.array([0])).listed()
        )
        for row, edges in zip(weights, found, strict=True):
            best = highs(replace(problem, weight=row, minimize=False).select(np.flatnonzero(~np.isnan(row))))
            if best is not None and best > 500:
                assert 1000 + row[edges].sum() == pytest.approx(best)
            elif problem.rules.size != "max":
                assert edges is None


def test_tiny_costs_among_large_ones_are_still_proven():
    x, y = np.random.default_rng(3).normal(size=(2, 400))
    costs = np.subtract.outer(x, y) ** 2
    rules = Rules(np.zeros(800), np.full(800, 2), size=500)
    problem = MatchProblem(CompleteGraph(range(800), left=400), costs.ravel(), rules, True)
    answer = auto.solve(problem, Control(gap=DEFAULT_GAP))
    assert answer.status == "optimal"
    assert check(problem, answer).proven_bound == pytest.approx(answer.value, rel=1e-9)


def test_a_few_huge_costs_do_not_hide_the_tiny_ones():
    rng = np.random.default_rng(7)
    steps = rng.integers(1, 1000, (120, 120)) * rng.choice([1, 1e7, 1e19], (120, 120), p=[0.5, 0.498, 0.002])
    problem = MatchProblem(
        CompleteGraph(range(240), left=120), steps.ravel() / 1e7, Rules.plain(240, size="max"), True
    )
    answer, capped = auto.solve(problem, Control(gap=DEFAULT_GAP)), np.minimum(steps, 1e7)
    assert answer.status == "optimal"
    assert steps.ravel()[answer.edges].sum() == capped[linear_sum_assignment(capped)].sum()


def test_the_engine_takes_over_when_the_gadget_would_be_too_large(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(b_matching.Gadget, "links", lambda *_: 10**12)
    for seed in range(INSTANCES):
        problem = general_problem(np.random.default_rng(seed), 15, 40, "whole")
        answer = auto.solve(problem, Control())
        assert answer.value == highs(problem)
        assert check(problem, answer)
