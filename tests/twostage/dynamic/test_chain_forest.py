from dataclasses import replace

import pytest
from plan_brute import checked_value, optimum, plan_problem, random_plan

from pairwright.checker.answers import check
from pairwright.engine.control import Control
from pairwright.instances import generate
from pairwright.model.answers import Status
from pairwright.model.errors import InputError
from pairwright.twostage import auto, mip
from pairwright.twostage.approx import myopic
from pairwright.twostage.dynamic import chain, forest

EXAMPLE_1 = plan_problem(
    [(1, 2, 5, 2, 4), (2, 3, 3, 1, 1), (3, 4, 2, 1, 2), (4, 5, 6, 4, 1), (5, 6, 4, 1, 1), (6, 7, 6, 2, 3)]
)
EXAMPLE_3 = plan_problem(
    [(1, 2, 1, 5, 0), (1, 3, 3, 3, 2), (2, 4, 1, 4, 1), (2, 5, 3, 2, 4), (3, 6, 1, 1, 2), (3, 7, 5, 1, 1)],
    [0.4, 0.6],
)


@pytest.mark.parametrize("method", [chain, forest, auto, mip])
def test_example_1(method):
    answer = method.solve(EXAMPLE_1, Control())
    assert (answer.status, answer.value, answer.bound) == (Status.OPTIMAL, 17, 17)
    assert answer.edges.tolist() == [0, 3, 5]


def test_example_1_all_later():
    assert myopic.solve(replace(EXAMPLE_1, now=EXAMPLE_1.now * 0), Control()).value == 8.5


@pytest.mark.parametrize("method", [forest, auto, mip])
def test_example_3(method):
    answer = method.solve(EXAMPLE_3, Control())
    assert answer.value == pytest.approx(9.4)
    assert [edges.tolist() for edges in (answer.edges, *answer.later)] == [[5], [0], [3]]


@pytest.mark.parametrize(("method", "shape"), [(chain, "paths"), (forest, "forest"), (auto, "forest")])
def test_optimum_equals_brute_force(method, shape):
    for seed in range(200):
        problem = random_plan(seed, shape)
        answer = method.solve(problem, Control())
        assert answer.status == Status.OPTIMAL
        assert checked_value(problem, answer) == pytest.approx(optimum(problem)), seed


@pytest.mark.parametrize("spread", [1, 0.1, 0.001])
def test_chain_and_forest_agree_on_long_paths(spread):
    # Nearly equal weights keep many of chain's runs alive at once.
    for seed in range(10):
        problem = generate("path", seed, size=300, scenarios=6)
        problem = replace(
            problem, now=14 + spread * (problem.now - 6), later=14 + spread * (problem.later - 14)
        )
        assert chain.solve(problem, Control()).value == pytest.approx(
            forest.solve(problem, Control()).value, 1e-12
        )


def test_forest_out_of_time_still_has_a_plan_and_a_bound():
    problem = generate("path", size=50, scenarios=10)
    answer = forest.solve(problem, Control(0))
    assert answer.status == Status.TIME_LIMIT
    assert checked_value(problem, answer) <= chain.solve(problem, Control()).value <= answer.bound


TRIANGLE = plan_problem([("a", "b", 1, 1), ("b", "c", 1, 1), ("c", "a", 1, 1), ("c", "d", 1, 1)])


@pytest.mark.parametrize(
    ("method", "problem", "message"),
    [
        (chain, EXAMPLE_3, "2 has 3 neighbours. Use method forest"),
        (chain, TRIANGLE, "between c and a lies on one"),
        (forest, TRIANGLE, "between c and a lies on one"),
        (forest, generate("tight-star", scenarios=30), "30 scenarios on 31 edges"),
    ],
)
def test_refusals_name_the_cause(method, problem, message):
    with pytest.raises(InputError, match=message):
        method.solve(problem, Control())


def test_auto_adds_prices_that_a_check_can_recompute_to_a_plan_proven_without_them():
    for seed in range(60):
        problem = random_plan(seed, "forest")
        answer = auto.solve(problem, Control())
        report = check(problem, answer)
        assert report.faults == []
        assert problem.sign * (report.proven_bound - optimum(problem)) >= -1e-9
