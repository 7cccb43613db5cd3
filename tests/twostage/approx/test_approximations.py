import math

import pytest
from plan_brute import checked_value, optimum, plan_problem, random_plan

from pairwright.engine.control import Control
from pairwright.instances import generate
from pairwright.model.answers import Status
from pairwright.model.errors import InputError
from pairwright.twostage import auto
from pairwright.twostage.approx import apx, myopic, potential, refined

METHODS = (myopic, apx, refined, potential)
KINDS = {"matching": {}, "quotas": {"quotas": True}, "tree": {"tree": True}}


@pytest.mark.parametrize("kind", KINDS)
def test_each_method_meets_its_ratio(kind):
    for seed in range(60 if kind == "quotas" else 200):
        problem = random_plan(seed, signed=False, missing=False, **KINDS[kind])
        best, answers = optimum(problem), [method.solve(problem, Control()) for method in METHODS]
        if best is None:
            assert {answer.status for answer in answers} == {Status.INFEASIBLE}, seed
            continue
        least = [1 / 2, *[problem.r / (2 * problem.r - 1)] * 3]
        for answer, ratio in zip(answers, least, strict=True):
            assert answer.status == Status.APPROXIMATE
            assert answer.guarantee.ratio >= ratio
            assert answer.guarantee.ratio * best - 1e-9 <= checked_value(problem, answer) <= best + 1e-9, seed
            assert answer.bound >= best - 1e-9
        values = [round(answer.value, 9) for answer in answers]
        assert values[1:] == sorted(values[1:]), seed


@pytest.mark.parametrize("kind", KINDS)
def test_outside_the_theorems_plans_and_bounds_hold_and_no_ratio_is_promised(kind):
    for seed in range(40 if kind == "quotas" else 150):
        problem = random_plan(seed, **KINDS[kind])
        best = optimum(problem)
        for method in METHODS:
            answer = method.solve(problem, Control())
            if answer.edges is None:
                assert best is None or (answer.status == Status.UNKNOWN and kind == "quotas"), seed
                continue
            value = checked_value(problem, answer)
            if answer.bound is not None:
                assert problem.sign * (answer.bound - best) >= -1e-9 <= problem.sign * (best - value), seed
            if answer.guarantee.ratio is not None:
                assert not problem.minimize
                assert value >= answer.guarantee.ratio * best - 1e-9, seed


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (plan_problem([(1, 2, 3, 4)], minimize=True), "minimising"),
        (plan_problem([(1, 2, 3, -4)]), "negative"),
        (plan_problem([(1, 2, 3, math.nan)]), "not available"),
    ],
)
def test_a_missing_ratio_is_explained(problem, reason):
    guarantee = apx.solve(problem, Control()).guarantee
    assert guarantee.ratio is None
    assert reason in guarantee.text


@pytest.mark.parametrize(
    ("pairs", "ratio"),
    [
        ("ab bc cd da", 2 / 3),
        ("ab ab ba bc", 2 / 3),
        ("ab bc ca", 3 / 5),
        ("ab ac ad ae af ag", 5 / 9),
    ],
)
def test_the_largest_ratio_that_applies_is_reported(pairs, ratio):
    problem = plan_problem([(*pair, 1, 1, 1, 1, 1, 1) for pair in pairs.split()])
    assert apx.solve(problem, Control()).guarantee.ratio == pytest.approx(ratio)


@pytest.mark.parametrize("r", [2, 3, 8])
def test_the_tight_star(r):
    problem = generate("tight-star", scenarios=r, epsilon=0.01)
    assert apx.solve(problem, Control()).value == pytest.approx(r + 0.01)
    assert auto.solve(problem, Control()).value == pytest.approx(2 * r - 1)
    assert potential.solve(problem, Control()).value == pytest.approx(2 * r - 1)


@pytest.mark.parametrize("degree", [2, 4, 6])
def test_the_tight_clique(degree):
    problem = generate("tight-clique", size=degree, epsilon=0.01)
    answer = apx.solve(problem, Control())
    assert answer.value == pytest.approx(degree * (degree + 1) / 2 + 0.01 * degree / 2)
    assert answer.guarantee.ratio == pytest.approx((degree + 1) / (2 * degree + 1))
    assert auto.solve(problem, Control()).value == pytest.approx(degree * (2 * degree + 1) / 2)


def test_alpha_decides_what_potential_leaves_for_later():
    problem = generate("tight-star", scenarios=4)
    assert potential.solve(problem, Control(), alpha=0.2).value == pytest.approx(4.01)
    assert potential.solve(problem, Control(), alpha=0.3).value == pytest.approx(7)
    with pytest.raises(InputError, match="from 0 to 1"):
        potential.solve(problem, Control(), alpha=1.5)


def test_a_method_that_is_stopped_promises_nothing():
    answer = refined.solve(generate("grid", size=5), Control(0))
    assert (answer.status, answer.guarantee.ratio) == (Status.TIME_LIMIT, None)
