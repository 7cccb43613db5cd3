"""The check of rules, values and claims, against brute force and on answers that are wrong on purpose."""

import random
from dataclasses import replace

import numpy as np
import pytest
from plan_brute import is_solution, plan_problem, random_plan, subsets

from pairwright.checker.answers import check
from pairwright.model.answers import Answer, Guarantee, Status
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Grouping, Rules


def path_problem(quota=3, size="any", minimize=False):
    """The path a-b-c-d-e-f, whose edges weigh 5, 1, 4, 1, 3 and are all red."""
    graph = Graph(list("abcdef"), np.arange(5), np.arange(1, 6))
    red = Grouping(("color",), [("red",)], np.zeros(5), [0], [quota])
    return MatchProblem(graph, [5, 1, 4, 1, 3], Rules.plain(6, (red,), size), minimize)


def chosen(*edges, status=Status.APPROXIMATE, **claims):
    return Answer(status, edges=np.array(edges, int), **claims)


@pytest.mark.parametrize("tree", [False, True])
def test_a_set_of_edges_passes_exactly_when_it_is_a_solution(tree):
    verdicts = set()
    for seed in range(60):
        problem, rng = random_plan(seed, tree=tree, quotas=not tree, missing=False), random.Random(seed)
        for edges in rng.choices(list(subsets(range(problem.graph.m))), k=12):
            now = [edge for edge in edges if rng.random() < 0.5]
            later = (np.array(sorted(edges - set(now)), int),) * problem.r
            passed = bool(check(problem, chosen(*now, later=later)))
            assert passed == is_solution(problem, edges), (seed, edges)
            verdicts.add(passed)
    assert verdicts == {False, True}


def test_every_broken_rule_is_listed_by_name():
    assert check(path_problem(quota=1, size=2), chosen(0, 1, 4)).faults == [
        "vertex b is in 2 pairs, but may have at most 1",
        "color red has 3 pairs, but may have at most 1",
        "the matching has 3 pairs, but its size must be exactly 2",
    ]


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        (chosen(0, 5), "an edge that the problem does not have"),
        (chosen(-1), "an edge that the problem does not have"),
        (chosen(0, 0), "a – b (index 0) is chosen more than once"),
        (chosen(0, 2, value=10), "the stated value is 10, but the edges are worth 9"),
        (chosen(0, 2, value=np.nan), "the stated value is nan"),
        (chosen(0, 2, bound=8), "the stated bound is 8, but the answer itself reaches 9"),
        (chosen(0, 2, bound=np.nan), "the stated bound is nan"),
        (chosen(0, 2, bound=12, status=Status.OPTIMAL), "the value 9 is not the bound 12"),
        (chosen(0, 2, bound=np.inf, status=Status.OPTIMAL), "the value 9 is not the bound inf"),
        (chosen(0, 2, status=Status.OPTIMAL), "the answer has no bound"),
        (chosen(0, status=Status.INFEASIBLE), "the answer holds a solution"),
        (
            chosen(4, guarantee=Guarantee("", 0.5, "LP", 12)),
            "at least 0.5 of the LP of 12, but the value is 3",
        ),
        (Answer(Status.OPTIMAL, 0, 0), "the answer holds no solution"),
        (Answer(Status.INFEASIBLE), "choosing no edges keeps every rule"),
    ],
)
def test_a_false_claim_is_a_fault(answer, fault):
    assert fault in str(check(path_problem(), answer))
    assert not check(path_problem(), answer)


def test_a_bound_on_costs_lies_below_the_value():
    problem = path_problem(size=2, minimize=True)
    assert check(problem, chosen(1, 3, bound=1))
    assert not check(problem, chosen(1, 3, bound=3))


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
def test_the_tolerance_is_relative(scale):
    problem = replace(path_problem(), weight=path_problem().weight * scale)
    assert check(problem, chosen(0, 2, 4, value=12 * scale * (1 + 1e-12)))
    assert not check(problem, chosen(0, 2, 4, value=12 * scale * (1 + 1e-7)))


def test_an_excess_within_the_stated_cap_passes_and_is_listed():
    promise = Guarantee("one over", caps=np.array([2]))
    within = check(path_problem(quota=1), chosen(0, 2, bound=5, guarantee=promise))
    assert within
    assert within.violations == [
        "color red has 2 pairs, 1 over its quota of 1 and within the stated cap of 2"
    ]
    assert check(path_problem(quota=1), chosen(0, 2, 4, guarantee=promise)).faults == [
        "color red has 3 pairs, but may have at most 2 (the stated cap on its quota of 1)"
    ]


def test_caps_do_not_excuse_an_answer_that_claims_to_be_exact():
    promise = Guarantee("one over", caps=np.array([2]))
    assert not check(path_problem(quota=1), chosen(0, 2, bound=9, status=Status.OPTIMAL, guarantee=promise))


def test_a_fault_of_a_plan_names_its_scenarios():
    problem = plan_problem([("a", "b", 1, 1, 1), ("b", "c", np.nan, 1, np.nan)])
    none, second = np.arange(0), np.array([1])
    assert check(problem, chosen(0, later=(second, none))).faults == [
        "in scenario s1, vertex b is in 2 pairs, but may have at most 1"
    ]
    assert check(problem, chosen(later=(none, second))).faults == [
        "in scenario s2, the edge b – c (index 1) is taken, but is not available"
    ]
    assert "is not available now" in check(problem, chosen(1, later=(none, none))).faults[0]
    assert "has 1 scenarios, but the problem has 2" in check(problem, chosen(later=(none,))).faults[0]
