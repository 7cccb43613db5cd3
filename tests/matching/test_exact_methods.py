"""`auto` and `mip` against brute force and SCIP."""

from dataclasses import replace

import numpy as np
import pytest
from match_cases import WEIGHTS, brute_force, random_problem, scip

import pairwright as pw
from pairwright.checker.answers import check
from pairwright.engine.control import Control
from pairwright.engine.search import core
from pairwright.engine.search import rounds as closing
from pairwright.instances import generate
from pairwright.matching import auto, mip
from pairwright.model.answers import Status

# Below this, sums of whole weights are exact in floating point and so is the optimum.
EXACT = ("whole", "ties", "equal", "huge", "close")


def solved(method, problem, **limits):
    answer = method.solve(problem, Control(**{"time_limit": 60} | limits, sign=problem.sign))
    if answer.edges is not None:
        assert check(problem, answer).faults == []
    return answer


def assert_optimum(answer, best, exact):
    if best is None:
        assert answer.status is Status.INFEASIBLE
    else:
        assert answer.status is Status.OPTIMAL
        assert answer.value == (best if exact else pytest.approx(best, rel=1e-9, abs=0))


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize(("method", "cases"), [(auto, 100), (mip, 25)], ids=["auto", "mip"])
def test_every_mix_of_rules_agrees_with_brute_force(method, cases, weights):
    outcomes = set()
    for seed in range(cases):
        rng = np.random.default_rng([seed, len(weights), ord(weights[1])])
        problem = random_problem(rng, int(rng.integers(2, 9)), int(rng.integers(0, 13)), weights)
        answer = solved(method, problem)
        assert_optimum(answer, brute_force(problem), weights in EXACT)
        outcomes.add(answer.status)
    assert outcomes == {Status.OPTIMAL, Status.INFEASIBLE}


def middle_sized(seed):
    rng = np.random.default_rng(seed)
    if seed % 4 == 0:
        return generate("geometric", seed, size=100, colors=4)
    if seed % 4 == 1:
        return generate("many-colors", seed, size=18)
    weights = ["whole", "real", "cents"][seed % 3]
    return random_problem(rng, 50, 700, weights, groups=int(rng.choice([3, 8])))


@pytest.mark.parametrize("seed", range(16))
def test_stopping_early_keeps_the_bound_true(seed):
    problem = middle_sized(seed)
    best = scip(problem)
    assert_optimum(solved(auto, problem), best, exact=False)
    if best is None:
        return
    stops = [{"gap": 0.02}, {"gap": 1e-3}, *({"time_limit": seconds} for seconds in (0, 0.001, 0.004, 0.02))]
    for limits in stops:
        answer = solved(auto, problem, **limits)
        assert answer.status is not Status.INFEASIBLE
        assert answer.edges is not None or (problem.rules.has_minimums and "gap" not in limits)
        if answer.bound is not None:
            assert problem.sign * (answer.bound - best) >= -1e-9 * abs(best)
        if answer.status is Status.OPTIMAL:
            assert answer.value == pytest.approx(best, rel=1e-9)
        if "gap" in limits:
            assert answer.gap <= limits["gap"]


@pytest.mark.parametrize(
    ("family", "size", "gap"),
    [("geometric", 1500, 1e-4), ("general", 1000, 1e-4), ("many-colors", 200, 0.015)],
)
def test_threads_do_not_change_the_answer(family, size, gap):
    problem = generate(family, 3, size=size, colors=size * 9 // 20 if family == "many-colors" else 10)
    one, two = (solved(auto, problem, gap=gap, threads=threads) for threads in (1, 2))
    assert one.gap <= gap
    assert (one.edges.tolist(), one.bound) == (two.edges.tolist(), two.bound)


@pytest.mark.parametrize("weights", ["whole", "ties", "real", "cents"])
def test_a_core_far_too_small_still_leads_to_the_optimum(weights, monkeypatch):
    monkeypatch.setattr(closing, "_SMALL_CORE", 4)
    monkeypatch.setattr(core, "_EASY_SIZE", 0)
    for seed in range(20):
        problem = random_problem(np.random.default_rng(seed), 20, 120, weights, groups=5)
        assert_optimum(solved(auto, problem), scip(problem), exact=False)


@pytest.mark.parametrize("family", ["assignment", "general", "geometric"])
@pytest.mark.parametrize("size", ["perfect", "max"])
def test_covering_everybody_under_tight_quotas_ends_near_the_bound(family, size):
    problem = generate(family, 2, size=600, colors=10)
    (colors,) = problem.rules.groupings
    rules = replace(problem.rules, size=size, groupings=(replace(colors, hi=colors.hi * 6 // 5),))
    answer = solved(auto, replace(problem, rules=rules), gap=0.01)
    assert 2 * len(answer.edges) == problem.graph.n
    assert answer.gap <= 0.01


def test_an_odd_number_of_vertices_has_no_perfect_matching_under_quotas():
    problem = generate("general", 1, size=501, colors=5)
    (colors,) = problem.rules.groupings
    rules = replace(
        problem.rules, size="perfect", groupings=(replace(colors, lo=colors.lo + 9, hi=colors.hi + 15),)
    )
    assert solved(auto, replace(problem, rules=rules)).status is Status.INFEASIBLE


@pytest.mark.parametrize(("quota", "price"), [(0, 5), (1, 4), (2, 2), (3, 0)])
def test_a_price_is_the_gain_from_one_more_unit(quota, price):
    edges = [
        ("a", "b", 5, "x"),
        ("c", "d", 4, "x"),
        ("e", "f", 3, "x"),
        ("e", "g", 1, "y"),
        ("h", "i", 90, "z"),
    ]
    problem = pw.Matching(edges, quotas={"x": quota, "z": 0}).model
    (colors,) = problem.rules.groupings
    prices = dict(zip(colors.keys, solved(auto, problem).prices[0], strict=True))
    assert (prices["x",], prices["z",]) == (price, 90)
