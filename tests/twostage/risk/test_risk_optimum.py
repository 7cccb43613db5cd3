"""`auto` and `mip` under risk, against brute force. PAIRWRIGHT_INSTANCES sets how many each test draws."""

import os
import random
from dataclasses import replace

import numpy as np
import pytest
from plan_brute import plan_problem, random_plan
from risk_brute import Brute, measure, with_risk
from rule_cases import with_rules
from wide_cases import leeway, redrawn

from pairwright.api.methods import PLAN_METHODS
from pairwright.api.recheck import verified
from pairwright.checker.answers import check
from pairwright.engine.control import Control
from pairwright.instances import generate
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Rules
from pairwright.model.statistics.risk import Risk

SEEDS = range(int(os.environ.get("PAIRWRIGHT_INSTANCES", "10")))

SHAPES = {
    "plain": random_plan,
    "largest": lambda seed: sized(random_plan(seed), random.Random(seed).choice(["max", "max", "perfect"])),
    "quotas": lambda seed: random_plan(seed, quotas=True),
    "further rules": lambda seed: with_rules(random_plan(seed), seed),
    "tree": lambda seed: random_plan(seed, tree=True),
}


def sized(problem, size):
    return replace(problem, rules=replace(problem.rules, size=size))


def solved(problem, method, gap=0):
    return verified(problem, PLAN_METHODS[method].load()(problem, Control(20, gap, sign=problem.sign)))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_optimum_and_every_completion_equal_brute_force(shape):
    for seed in SEEDS:
        brute = Brute(problem := with_risk(SHAPES[shape](seed), seed))
        best = brute.optimum()
        for method in ("auto", "mip"):
            answer = solved(problem, method)
            assert answer.status == ("infeasible" if best is None else "optimal"), (seed, method)
            if best is None:
                continue
            totals = brute.totals(answer)
            assert problem.sign * answer.value == pytest.approx(best) == measure(problem, totals), (
                seed,
                method,
            )
            assert problem.sign * answer.expected == pytest.approx(problem.probabilities @ totals)
            owed = [gain for _, gain in brute.completions(frozenset(answer.edges.tolist()))]
            assert totals == pytest.approx(owed), (seed, method)
            assert problem.sign * check(problem, answer).proven_bound >= best - 1e-9, (seed, method)


@pytest.mark.parametrize("shape", ["plain", "largest", "quotas", "tree"])
def test_optimal_is_true_on_weights_of_very_different_sizes(shape):
    proven = []
    for seed in SEEDS:
        brute = Brute(problem := with_risk(redrawn(SHAPES[shape](seed), seed), seed))
        if (best := brute.optimum()) is None:
            continue
        for method in ("auto", "mip"):
            answer, room = solved(problem, method), leeway(problem)
            proven.append(answer.status == "optimal")
            reached = measure(problem, brute.totals(answer)) if proven[-1] else problem.sign * answer.bound
            assert reached >= best - room, (seed, method)
            if (checked := check(problem, answer).proven_bound) is not None:
                assert problem.sign * checked >= best - abs(best) / 10**14, (seed, method)
    assert sum(proven) >= 0.9 * len(proven)


def crowded(seed, n, m, r, rules):
    """Too large for brute force, and with scenarios so unlike that the bounds leave a gap to branch on."""
    rng = np.random.default_rng(seed)
    u = np.append(np.arange(1, n), rng.integers(1, n, m - n + 1))
    graph = Graph(range(n), u, rng.integers(0, u))
    now, later = rng.integers(8, 20, m), rng.integers(0, 25, (r, m))
    odds, names = rng.integers(1, 4, r), tuple(map(str, range(r)))
    return with_risk(PlanProblem(graph, now, later, odds / odds.sum(), names, rules), seed)


@pytest.mark.parametrize(
    ("n", "m", "rules"), [(11, 35, Rules.plain(11)), (9, 18, None)], ids=["matching", "tree"]
)
def test_branching_agrees_with_highs(n, m, rules):
    for seed in SEEDS[::3]:
        problem = crowded(seed, n, m, 6, rules)
        ours, theirs = solved(problem, "auto"), solved(problem, "mip")
        assert ours.status == theirs.status == "optimal", seed
        assert ours.value == pytest.approx(theirs.value), seed


def test_a_safe_edge_below_its_mean_is_taken_now():
    problem = replace(plan_problem([("a", "b", 4, 0, 10)]), risk=Risk(0.5))
    answer = solved(problem, "auto")
    assert (answer.edges.tolist(), answer.value, answer.expected) == ([0], 4, 4)


@pytest.mark.parametrize("family", ["uncorrelated-30", "grid"])
@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_solve_that_is_cut_short_is_still_true(family, seconds):
    problem = replace(generate(family, 1, size=25), risk=Risk(0.2))
    answer = PLAN_METHODS["auto"].load()(problem, Control(seconds))
    assert check(problem, answer)
    assert answer.edges is not None or answer.status == "unknown"


def test_a_tree_is_still_proven_when_its_nodes_may_not_wait(monkeypatch):
    problems = [crowded(seed, 9, 18, 6, None) for seed in SEEDS[::3]]
    optima = [solved(problem, "auto").value for problem in problems]
    monkeypatch.setattr("pairwright.twostage.risk.branching._MOST_CELLS", 0)
    answers = [solved(problem, "auto") for problem in problems]
    assert [(answer.status, answer.value) for answer in answers] == [
        ("optimal", pytest.approx(optimum)) for optimum in optima
    ]
