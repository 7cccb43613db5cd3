"""Weights from 1e-7 to 1e15 in one instance, against brute force in exact arithmetic.

PAIRWRIGHT_INSTANCES sets how many instances each test draws.
"""

import math
import os
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from match_cases import random_problem
from plan_brute import is_solution, random_plan, subsets
from wide_cases import leeway, redrawn

from pairwright.api.methods import MATCH_METHODS, PLAN_METHODS
from pairwright.api.recheck import verified
from pairwright.checker.answers import check
from pairwright.engine.control import Control
from pairwright.model.problems import MatchProblem

INSTANCES = int(os.environ.get("PAIRWRIGHT_INSTANCES", "25"))
# Prices whose fractions pass 64 bits, and huge weights on edges that a maximum of 0 bans.
RARE_SEEDS = [522, 530, 6174]


def gain(problem, weights, edges):
    """The exact gain of these edges for the weights as they are written, or None if one is not available."""
    if any(math.isnan(weights[e]) for e in edges):
        return None
    return int(problem.sign) * sum((Fraction(repr(float(weights[e]))) for e in edges), Fraction())


def chances(problem):
    return [Fraction(p).limit_denominator(100) for p in problem.probabilities]


def optimum(problem):
    solutions = [s for s in subsets(range(problem.graph.m)) if is_solution(problem, s)]
    counted = problem.rules is not None and problem.rules.size == "max"
    if isinstance(problem, MatchProblem):
        return max(
            ((counted * len(s), gain(problem, problem.weight, s)) for s in solutions), default=(0, None)
        )[1]
    plans = []
    for first in {f for s in solutions for f in subsets(s)}:
        options = [
            [
                (counted * len(s), g)
                for s in solutions
                if first <= s and (g := gain(problem, w, s - first)) is not None
            ]
            for w in problem.later
        ]
        if all(options) and (now := gain(problem, problem.now, first)) is not None:
            sizes, gains = zip(*map(max, options), strict=True)
            plans.append((sum(sizes), now + sum(p * g for p, g in zip(chances(problem), gains, strict=True))))
    return max(plans, default=(0, None))[1]


def answer_gain(problem, answer):
    if isinstance(problem, MatchProblem):
        return gain(problem, problem.weight, answer.edges)
    stages = zip(chances(problem), problem.later, answer.later, strict=True)
    return gain(problem, problem.now, answer.edges) + sum(p * gain(problem, w, e) for p, w, e in stages)


def assert_true_claims(problem, methods, seed):
    """Return whether every method proved the optimum."""
    best, room, statuses = optimum(problem), leeway(problem), set()
    for method in methods:
        control = Control(20, gap=1e-4 if seed % 4 == 0 else 0, sign=problem.sign)
        answer = verified(problem, method.load()(problem, control))
        statuses.add(answer.status)
        if best is None:
            assert answer.status == "infeasible", seed
            continue
        assert answer.status in ("optimal", "within_gap"), seed
        found, report = answer_gain(problem, answer), check(problem, answer)
        if answer.status == "optimal":
            assert best - found <= (room if control.gap == 0 else max(room, problem.scale.resolution())), seed
        else:
            assert problem.sign * answer.bound >= best - room, seed
        if report.proven_bound is not None:
            assert problem.sign * report.proven_bound >= best - abs(best) / 10**14, seed
        if best - found > room:
            boast = replace(answer, status="optimal", bound=answer.value)
            assert not any("is checked:" in note for note in check(problem, boast).notes), seed
    return "within_gap" not in statuses


def assert_mostly_proven(outcomes):
    assert sum(outcomes) >= 0.95 * len(outcomes)


def test_matchings():
    seeds = [*range(2 * INSTANCES), *RARE_SEEDS]
    problems = {seed: random_problem(np.random.default_rng(seed), 6, 9, "whole") for seed in seeds}
    methods = [MATCH_METHODS["auto"], MATCH_METHODS["mip"]]
    assert_mostly_proven(
        [assert_true_claims(redrawn(p, seed), methods, seed) for seed, p in problems.items()]
    )


@pytest.mark.parametrize(
    ("shape", "names"),
    [
        ({}, "auto mip"),
        ({"quotas": True}, "auto mip"),
        ({"tree": True}, "auto mip"),
        ({"shape": "paths"}, "chain forest"),
    ],
)
def test_plans(shape, names):
    problems = (redrawn(random_plan(seed, **shape), seed) for seed in range(INSTANCES))
    methods = [PLAN_METHODS[name] for name in names.split()]
    assert_mostly_proven(
        [assert_true_claims(problem, methods, seed) for seed, problem in enumerate(problems)]
    )
