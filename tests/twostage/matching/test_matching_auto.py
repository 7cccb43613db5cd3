"""`auto` for two-stage matching on instances too large for brute force, against a program written for SciPy."""

import math
import threading
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from plan_brute import checked_value
from scipy import optimize, sparse

from pairwright.checker.answers import check
from pairwright.driver.exactly import drive
from pairwright.engine.control import Control
from pairwright.instances import generate
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Grouping, Rules
from pairwright.twostage.approx import potential
from pairwright.twostage.matching import auto as matching_auto
from pairwright.twostage.matching import branching as matching_branching
from pairwright.twostage.matching import extensive as matching_closing

KINDS = ["bipartite", "general", "ties", "missing", "cheapest", "perfect", "covering"]
RULED = ["quotas", "capacities", "size"]


@cache
def instance(kind, seed):
    """About 15 vertices and 60 edges, with both stages worth about the same, so that relaxations are fractional."""
    rng = np.random.default_rng([seed, *kind.encode()])
    n, m, r = 14 + (kind != "perfect") * seed % 2, 60, int(rng.integers(2, 6))
    u = rng.integers(0, 7 if kind == "bipartite" else n, m)
    v = rng.integers(7, n, m) if kind == "bipartite" else (u + rng.integers(1, n, m)) % n
    weight = rng.integers(0, 4, (r + 1, m)) * 1.0 if kind == "ties" else rng.normal(10, 15, (r + 1, m))
    if kind == "missing":
        weight[rng.random(weight.shape) < 0.3] = np.nan
    odds = np.ones(r) if seed % 3 else rng.integers(1, 5, r)
    lo, hi = np.zeros(n), np.full(n, 1 + (kind == "capacities"))
    if kind == "covering":
        lo[:5], hi[5], weight = 1, 0, weight - 15
    colors = Grouping(("color",), [("a",), ("b",), ("c",)], rng.integers(0, 3, m), [0, 0, 2], [0, 3, 4])
    size = {"cheapest": "max", "perfect": "perfect", "size": 5}.get(kind, "any")
    rules = Rules(lo, hi, (colors,) * (kind == "quotas"), size)
    names = tuple(map(str, range(r)))
    if kind == "cheapest":
        weight = abs(weight)
    return PlanProblem(
        Graph(range(n), u, v), weight[0], weight[1:], odds / odds.sum(), names, rules, size == "max"
    )


@cache
def optimum(problem):
    graph, rules, r, m = problem.graph, problem.rules, problem.r, problem.graph.m
    ends = (graph.u == np.arange(graph.n)[:, None]) | (graph.v == np.arange(graph.n)[:, None])
    rows = [ends, np.eye(m), np.ones((1, m))]
    size = {"any": (0, m), "max": (graph.n // 2,) * 2, "perfect": (graph.n / 2,) * 2}.get(rules.size)
    limits = [np.c_[rules.lo, rules.hi], [(0, 1)] * m, [size or (rules.size,) * 2]]
    for grouping in rules.groupings:
        rows.append(grouping.group == np.arange(len(grouping.hi))[:, None])
        limits.append(np.c_[grouping.lo, grouping.hi])
    matrix = sparse.kron(np.c_[np.ones(r), np.eye(r)], sparse.csr_array(np.vstack(rows)))
    weight = np.append(problem.now, problem.probabilities[:, None] * problem.later)
    found = optimize.milp(
        -problem.sign * np.nan_to_num(weight),
        constraints=optimize.LinearConstraint(matrix, *np.tile(np.vstack(limits), (r, 1)).T),
        integrality=1,
        bounds=optimize.Bounds(0, ~np.isnan(weight)),
        options={"mip_rel_gap": 0},
    )
    return -problem.sign * found.fun if found.success else None


def solved(problem, control=None, **limits):
    answer = drive(matching_auto.solve, problem, control or Control(sign=problem.sign, **limits))
    report = check(problem, answer)
    assert report, report.faults
    return answer


def interrupted_after(reports, sign):
    def listen(_):
        if len(control.history) == reports:
            control.stop.interrupt()

    control = Control(sign=sign, on_progress=listen)
    return control


def assert_honest(problem, answer):
    best, sign = optimum(problem), problem.sign
    size_is_settled = problem.rules.size != "max" or answer.bound is not None
    if answer.value is not None and size_is_settled:
        assert sign * checked_value(problem, answer) <= sign * best + 1e-6
    if answer.bound is not None:
        assert sign * answer.bound >= sign * best - 1e-6
    assert answer.status != "optimal" or answer.value == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS + RULED)
def test_optimum_equals_scipy(kind):
    for seed in range(8 if kind in KINDS else 3):
        problem = instance(kind, seed)
        answer = solved(problem)
        assert answer.status == ("infeasible" if optimum(problem) is None else "optimal"), seed
        assert_honest(problem, answer)


@pytest.mark.parametrize("kind", KINDS)
def test_branching_alone_proves_the_optimum(kind, monkeypatch):
    """Without plans from dives and with no memory for starting points, a wrong bound cannot hide."""
    monkeypatch.setattr(matching_auto.Diver, "is_due", False)
    monkeypatch.setattr(matching_branching, "_KEPT_PRICES", 0)
    monkeypatch.setattr(matching_closing, "close", None)
    for seed in range(8):
        problem = instance(kind, seed)
        if optimum(problem) is not None:
            assert solved(problem).value == pytest.approx(optimum(problem), abs=1e-6), seed


def test_stalled_branching_hands_over_to_the_engine(monkeypatch):
    monkeypatch.setattr(matching_auto, "_FIRST_REVIEW", 0)
    monkeypatch.setattr(matching_auto, "_LEAST_PROGRESS", math.inf)
    for kind in KINDS:
        problem = instance(kind, 1)
        assert solved(problem).value == pytest.approx(optimum(problem), abs=1e-6)


@pytest.mark.parametrize("kind", KINDS + RULED)
def test_a_loose_gap_keeps_a_true_bound_and_beats_potential(kind):
    for seed in range(3):
        problem = instance(kind, seed)
        answer = solved(problem, gap=0.02)
        assert_honest(problem, answer)
        if optimum(problem) is not None:
            assert answer.gap <= 0.02
            simple = potential.solve(problem, Control(sign=problem.sign))
            assert problem.sign * (answer.value - simple.value) >= -1e-9


@pytest.mark.parametrize("kind", ["general", "cheapest", "quotas"])
def test_stopping_at_any_moment_keeps_a_true_bound(kind):
    problem = instance(kind, 1)
    for limit in (0, 1e-4, 3e-4, 1e-3, 2e-3, 4e-3, 8e-3):
        assert_honest(problem, solved(problem, time_limit=limit))
    for reports in range(1, 8):
        assert_honest(problem, solved(problem, interrupted_after(reports, problem.sign)))


def test_an_interrupt_ends_a_long_search_with_a_plan():
    problem, control = generate("uncorrelated", 1, size=150, scenarios=10), Control()
    threading.Timer(0.3, control.stop.interrupt).start()
    answer = solved(problem, control)
    assert answer.status == "interrupted"
    assert answer.value is not None


@pytest.mark.parametrize("kind", ["general", "ties", "cheapest", "covering"])
@pytest.mark.parametrize("factor", [1e-200, 1e-9, 1e12])
def test_the_scale_of_weights_does_not_matter(kind, factor):
    problem = instance(kind, 2)
    answer = solved(replace(problem, now=problem.now * factor, later=problem.later * factor))
    assert answer.status == "optimal"
    assert answer.value / factor == pytest.approx(optimum(problem), rel=1e-8)


def test_one_huge_weight_does_not_hide_the_others():
    small = generate("uncorrelated", 3, size=8, scenarios=4)
    small = replace(small, now=small.now.round(), later=small.later.round())
    graph = Graph(range(18), np.append(small.graph.u, 16), np.append(small.graph.v, 17))
    now, later = np.append(small.now, 1e11), np.c_[small.later, np.zeros(4)]
    answer = solved(replace(small, graph=graph, now=now, later=later, rules=Rules.plain(18)))
    assert answer.value - 1e11 == pytest.approx(optimum(small), abs=1e-3)


def test_threads_do_not_change_the_plan():
    problem = generate("uncorrelated", 2, size=40, scenarios=10)
    plans = [solved(problem, threads=threads, gap=5e-4) for threads in (1, 2, 5)]
    listed = [([edges.tolist() for edges in (plan.edges, *plan.later)], plan.bound) for plan in plans]
    assert listed[0] == listed[1] == listed[2]


@pytest.mark.parametrize("family", ["reduction-bipartite", "reduction-degree3"])
@pytest.mark.parametrize(("name", "alpha"), [("farm", 10), ("karate", 20), ("ibm32", 13)])
def test_reductions_prove_the_published_independence_numbers(data, family, name, alpha):
    u, v = np.loadtxt(data / "independent-set" / f"{name}.csv", int, delimiter=",", skiprows=1).T - 1
    graph = Graph(range(max(u.max(), v.max()) + 1), u, v)
    answer = solved(generate(family, graph=graph))
    assert answer.status == "optimal"
    assert answer.value == pytest.approx(graph.m + alpha + graph.n * family.endswith("3"))


@pytest.mark.parametrize("kind", RULED)
def test_diving_for_first_stages_keeps_the_optimum_on_any_number_of_threads(kind, monkeypatch):
    monkeypatch.setattr(matching_closing, "_FEW_COLUMNS", 0)
    for seed in range(4):
        problem = instance(kind, seed)
        one, two = (solved(problem, threads=threads) for threads in (1, 2))
        assert_honest(problem, one)
        assert (one.status, one.edges.tolist()) == ("optimal", two.edges.tolist())
