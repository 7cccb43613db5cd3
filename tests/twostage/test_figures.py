from dataclasses import replace

import numpy as np
import pytest
from plan_brute import optimum, plan_problem, random_plan

from pairwright.engine.control import Control
from pairwright.instances import generate
from pairwright.model.answers import Figure
from pairwright.twostage import auto
from pairwright.twostage.approx import apx
from pairwright.twostage.figures import figures


def figures_of(problem, method=auto):
    return figures(problem, method.solve(problem, Control()), Control())


def test_the_tight_star_by_hand():
    found = figures_of(generate("tight-star", scenarios=3, epsilon=0.5))
    assert {figure.kind for figure in found.values()} == {"exact"}
    assert {name: figure.value for name, figure in found.items()} == pytest.approx(
        {
            "all_now": 3.5,
            "all_later": 3,
            "mean_plan": 3.5,
            "perfect_information": 5,
            "value_of_stochastic_solution": 1.5,
            "value_of_perfect_information": 0,
        }
    )


@pytest.mark.parametrize("kind", [{}, {"tree": True}, {"quotas": True}])
def test_figures_equal_brute_force(kind):
    for seed in range(40):
        problem = random_plan(seed, missing=False, **kind)
        if (best := optimum(problem)) is None:
            continue
        found = {name: figure.value for name, figure in figures_of(problem).items()}
        known = [replace(problem, later=[w], probabilities=[1], scenarios=("s",)) for w in problem.later]
        foresight = problem.probabilities @ [optimum(one) for one in known]
        assert found["all_now"] == pytest.approx(optimum(replace(problem, later=problem.later * np.nan)))
        assert found["all_later"] == pytest.approx(optimum(problem, first=[]))
        assert found["perfect_information"] == pytest.approx(foresight)
        assert found["value_of_perfect_information"] == pytest.approx(abs(foresight - best))
        assert found["value_of_stochastic_solution"] == pytest.approx(abs(best - found["mean_plan"]))


def test_an_unproven_plan_gives_bounds_on_both_values():
    found = figures_of(generate("tight-star", scenarios=3, epsilon=0.5), apx)
    assert found["value_of_stochastic_solution"] == Figure(0, "at_least")
    assert found["value_of_perfect_information"] == Figure(1.5, "at_most")


def test_a_policy_that_has_no_plan_has_no_value():
    problem = plan_problem([("a", "b", np.nan, 1), ("b", "c", 1, np.nan)], tree=True)
    found = figures_of(problem)
    assert (found["all_now"], found["all_later"], found["mean_plan"]) == (
        Figure(None),
        Figure(None),
        Figure(2),
    )


def test_without_time_no_figure_is_made_up():
    problem = generate("correlated")
    assert figures(problem, apx.solve(problem, Control()), Control(0)) == {}
