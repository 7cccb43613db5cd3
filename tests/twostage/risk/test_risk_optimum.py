"""`auto` and `mip` under risk, against brute force. PAIRWRIGHT_INSTANCES sets how many each test draws."""

import os
import random
from dataclasses import replace

import pytest
from plan_brute import random_plan
from risk_brute import Brute, measure, with_risk
from rule_cases import with_rules
from wide_cases import leeway, redrawn

from pairwright.api.methods import PLAN_METHODS
from pairwright.api.recheck import verified
from pairwright.checker.answers import check
from pairwright.engine.control import Control

SEEDS = range(int(os.environ.get("PAIRWRIGHT_INSTANCES", "15")))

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
