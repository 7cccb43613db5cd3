"""Plain arrays take a short way through reading and solving, which must end where the long one does."""

import math

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import pairwright as pw
from pairwright.checker.assignments import most_missed
from pairwright.engine.control import Control
from pairwright.matching.flow.assignment import assign


@pytest.mark.parametrize(
    "options", [{}, {"minimize": True}, {"size": "max"}, {"size": 2}, {"size": "perfect"}]
)
@pytest.mark.parametrize("shape", [(1, 1), (20, 20), (4, 9), (9, 4), (120, 120)])
def test_the_short_way_gives_the_same_answer(shape, options):
    weights = np.random.default_rng(shape).normal(size=shape)
    short, long = pw.Matching(weights, **options), pw.Matching(weights, capacity=1, **options)
    found, expected = pw.solve(short), pw.solve(long, gap=0)
    assert short.notes == long.notes
    assert (found.status, found.value) == (expected.status, expected.value)
    if found.value is not None:
        assert found.pairs == expected.pairs
        assert pw.verify(long, found.to_dict()).proven_bound == pytest.approx(found.value)


def test_a_large_matrix_is_solved_without_making_its_edges():
    problem = pw.Matching(costs := np.random.default_rng(1).random((300, 250)), minimize=True)
    assert pw.solve(problem).value == pytest.approx(costs[linear_sum_assignment(costs)].sum())
    assert not {"u", "v"} & vars(problem.model.graph).keys()


def test_small_differences_between_huge_costs_still_count():
    small = np.random.default_rng(2).integers(0, 5, (8, 8))
    rows, columns = zip(*pw.solve(pw.Matching(9e14 + small, minimize=True)).pairs, strict=True)
    assert small[rows, columns].sum() == small[linear_sum_assignment(small)].sum()


def test_the_short_check_finds_a_worse_or_broken_assignment():
    problem = pw.Matching(np.array([[1.0, 5], [4, 2]]), minimize=True).model
    _, edges, prices = assign(problem, Control())
    assert most_missed(problem, edges, prices) == pytest.approx(0)
    assert most_missed(problem, np.array([1, 2]), prices) >= 6
    assert most_missed(problem, np.array([1, 2]), prices - [0, 0, 0, 0, 3]) >= 6
    for broken in [0, 1], [0, 2], [0]:
        assert most_missed(problem, np.array(broken), prices) == math.inf
