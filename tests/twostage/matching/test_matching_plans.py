"""The matching oracle, `mip` and `auto` for two-stage matching, against brute force."""

import random
from dataclasses import replace

import numpy as np
import pytest
from plan_brute import checked_value, optimum, random_plan

from pairwright.checker.answers import check
from pairwright.driver.exactly import drive
from pairwright.engine.control import Control
from pairwright.model.rules import Rules
from pairwright.twostage.matching import auto as matching_auto
from pairwright.twostage.matching import mip as matching_mip
from pairwright.twostage.stages import Stages


def assert_optimal(problem, answer):
    assert not check(problem, answer).faults
    best = optimum(problem)
    if best is None:
        assert (answer.status, answer.edges) == ("infeasible", None)
    else:
        assert answer.status == "optimal"
        assert checked_value(problem, answer) == pytest.approx(best, abs=1e-9)
        assert answer.bound == pytest.approx(best, abs=1e-7)


@pytest.mark.parametrize("quotas", [False, True])
def test_oracle_completes_any_first_stage(quotas):
    for seed in range(150):
        problem = random_plan(seed, quotas=quotas)
        rng = random.Random(seed)
        first = np.flatnonzero([rng.random() < 0.2 and not np.isnan(weight) for weight in problem.now])
        plan, best = Stages.of(problem, Control()).complete(first), optimum(problem, first)
        assert (plan is None) == (best is None), seed
        assert plan is None or problem.sign * plan.gain == pytest.approx(best, abs=1e-9), seed


@pytest.mark.parametrize("method", [matching_auto, matching_mip])
@pytest.mark.parametrize("quotas", [False, True])
def test_exact_methods_equal_brute_force(method, quotas):
    for seed in range(150):
        problem = random_plan(seed, quotas=quotas)
        assert_optimal(problem, drive(method.solve, problem, Control(sign=problem.sign)))


def with_duties(seed):
    """A matching that must be largest or perfect or cover some vertices, with others closed. Some have no edges."""
    problem, rng = random_plan(seed), random.Random(seed)
    size, n = rng.choice(["any", "max", "max", "perfect"]), problem.graph.n
    hi = [size == "perfect" or rng.random() < 0.9 for _ in range(n)]
    lo = [size == "any" and room and rng.random() < 0.4 for room in hi]
    problem = replace(problem, rules=Rules(lo, hi, size=size))
    if seed % 25:
        return problem
    graph = problem.graph.select(np.arange(0))
    return replace(problem, graph=graph, now=problem.now[:0], later=problem.later[:, :0])


def test_auto_equals_brute_force_when_vertices_must_be_covered():
    for seed in range(400):
        problem = with_duties(seed)
        assert_optimal(problem, drive(matching_auto.solve, problem, Control(sign=problem.sign)))
