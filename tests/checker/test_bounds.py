"""Whatever the prices, the bound recomputed from them must hold. The right prices must prove the optimum."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from plan_brute import is_solution, optimum, random_plan, subsets

from pairwright.checker.answers import check
from pairwright.checker.bounds import prove
from pairwright.checker.forests import heaviest_forest, parts
from pairwright.checker.odd_sets import Nest
from pairwright.model.answers import Answer, Status
from pairwright.model.certificates import Certificate, OddSets, RulePrices
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Rules


def random_sets(rng, n, count):
    parent = np.array([rng.integers(-1, k) for k in range(count)])
    return OddSets(rng.integers(-1, count, n), parent, rng.random(count))


def random_prices(rng, problem):
    n = problem.graph.n
    groups = tuple(rng.normal(size=len(grouping.hi)) for grouping in problem.rules.groupings)
    size = rng.normal() * (problem.rules.size != "max")
    return RulePrices(rng.normal(1, 1, n), groups, size, random_sets(rng, n, 3))


def lowest_bound(problem, answer, draw):
    return min(prove(problem, answer, draw()).bound for _ in range(15))


@pytest.mark.parametrize("seed", range(40))
def test_no_prices_prove_less_than_the_best_matching(seed):
    plan, rng = random_plan(seed, quotas=True, missing=False), np.random.default_rng(seed)
    problem = MatchProblem(plan.graph, plan.now, plan.rules, plan.minimize)
    solutions = [sorted(s) for s in subsets(range(plan.graph.m)) if is_solution(problem, s)]
    best = max((problem.gain[s].sum() for s in solutions), default=-np.inf)
    answer = Answer(Status.APPROXIMATE, edges=np.array(solutions[-1] if solutions else [], int))
    assert (
        lowest_bound(problem, answer, lambda: Certificate(0, (random_prices(rng, problem),))) >= best - 1e-9
    )


@pytest.mark.parametrize("tree", [False, True])
def test_no_prices_prove_less_than_the_best_plan(tree):
    rng = np.random.default_rng(0)
    for seed in range(30):
        problem = random_plan(seed, tree=tree, quotas=not tree)
        if (best := optimum(problem)) is None:
            continue

        def draw(problem=problem):
            if tree:
                return Certificate(
                    0, shares=problem.gain_now / problem.r + rng.normal(size=problem.later.shape)
                )
            return Certificate(0, tuple(random_prices(rng, problem) for _ in problem.scenarios))

        answer = Answer(Status.APPROXIMATE, edges=np.arange(0), later=(np.arange(0),) * problem.r)
        assert lowest_bound(problem, answer, draw) >= problem.sign * best - 1e-9, seed


def triangle(weight, prices, proves):
    """Check that one edge of a triangle of equal weights is optimal, by these prices."""
    problem = MatchProblem(Graph("abc", [0, 1, 2], [1, 2, 0]), [weight] * 3, Rules.plain(3))
    certificate = Certificate(proves, (prices,))
    return check(problem, Answer(Status.OPTIMAL, weight, weight, np.array([0]), certificate=certificate))


def test_an_odd_set_proves_what_vertex_prices_cannot():
    report = triangle(
        np.pi, RulePrices(np.zeros(3), odd_sets=OddSets(*map(np.array, ([0] * 3, [-1], [np.pi])))), np.pi
    )
    assert report and report.proven_bound == np.pi
    assert "follows from the answer's prices" in report.notes[0]


@pytest.mark.parametrize("weight", [1, 4, 0.5, 0.07])
def test_a_bound_is_rounded_to_the_step_of_the_weights(weight):
    report = triangle(weight, RulePrices(np.full(3, weight / 2)), 1.5 * weight)
    assert report and report.proven_bound == weight


def test_the_part_of_a_bound_that_rests_on_search_is_named():
    report = triangle(np.pi, RulePrices(np.full(3, np.pi / 2)), 1.5 * np.pi)
    assert report and report.proven_bound == pytest.approx(1.5 * np.pi)
    assert "checked as far as 4.71238898038" in report.notes[0]


@pytest.mark.parametrize(
    "change",
    [
        {"vertex": np.zeros(3)},
        {"vertex": np.ones(2)},
        {"vertex": np.full(3, np.nan)},
        {"odd_sets": OddSets(np.zeros(3, int), np.array([-1]), np.array([-1.0]))},
        {"odd_sets": OddSets(np.zeros(3, int), np.array([0]), np.array([1.0]))},
    ],
)
def test_prices_that_were_tampered_with_are_a_fault(change):
    assert not triangle(2, replace(RulePrices(np.ones(3)), **change), 3)


def test_a_bound_of_0_allows_for_rounding_in_the_surpluses():
    problem = MatchProblem(Graph("ab", [0], [1]), [0.1 + 0.2], Rules.plain(2, size=0))
    certificate = Certificate(0, (RulePrices(np.zeros(2), size=0.3),))
    assert check(problem, Answer(Status.OPTIMAL, 0, 0, np.arange(0), certificate=certificate))


@pytest.mark.parametrize("shift", [0, 1e14, 1e17, 1e40])
def test_huge_prices_cannot_hide_behind_their_rounding_error(shift):
    """The least perfect matching of A-x, B-y and C-z costs 2. Prices shifted between the sides prove no more."""
    graph = Graph("ABCxyz", [0, 1, 0, 1, 2, 2], [3, 4, 4, 3, 5, 3], 3)
    problem = MatchProblem(graph, [1, 1, 20, 20, 0, 1e9], Rules.plain(6, size="perfect"), minimize=True)
    prices = RulePrices(np.array([-1.0, -1, 0, 0, 0, 0]) + np.repeat([shift, -shift], 3))
    report = check(
        problem, Answer(Status.OPTIMAL, 40, 40, np.arange(2, 5), certificate=Certificate(40, (prices,)))
    )
    assert not report and report.proven_bound <= 2


def test_a_stand_in_does_not_excuse_a_wrong_value():
    problem = MatchProblem(Graph("abcd", [0, 2], [1, 3]), [1e12, 1.2], Rules.plain(4))
    assert not check(problem, Answer(Status.APPROXIMATE, 1e12 + 0.6, edges=np.arange(2)))


def test_an_edge_pays_the_sets_around_both_its_ends():
    rng = np.random.default_rng(1)
    for count in (1, 2, 7, 40):
        sets = random_sets(rng, 30, count)
        u = rng.integers(0, 30, 200)
        v = (u + rng.integers(1, 30, 200)) % 30

        def around(k, sets=sets):
            return set() if k < 0 else {k} | around(sets.parent[k])

        shared = (around(sets.home[a]) & around(sets.home[b]) for a, b in zip(u, v, strict=True))
        assert Nest(sets, Graph(range(30), u, v)).paid(np.arange(200)) == pytest.approx(
            [sets.price[list(both)].sum() for both in shared]
        )


def test_the_heaviest_forest_agrees_with_networkx():
    rng = np.random.default_rng(2)
    for n in (2, 5, 30, 300):
        u = rng.integers(0, n, 2 * n)
        v, weight = (u + rng.integers(1, n, 2 * n)) % n, rng.integers(-3, 4, 2 * n).astype(float)
        graph = nx.empty_graph(n, nx.MultiGraph)
        graph.add_weighted_edges_from(zip(u, v, weight, strict=True))
        edges, part = heaviest_forest(n, u, v, weight), parts(n, u, v)
        assert weight[edges].sum() == nx.maximum_spanning_tree(graph).size("weight")
        assert len(set(part)) == nx.number_connected_components(graph) == n - len(edges)
