import math
import threading
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from plan_brute import checked_value, optimum, plan_problem, random_plan

import pairwright as pw
from pairwright.checker.answers import check
from pairwright.engine.control import Control
from pairwright.instances import generate
from pairwright.instances.plans import equally_likely
from pairwright.model.answers import Status
from pairwright.model.graph import Graph
from pairwright.twostage import auto, mip
from pairwright.twostage.approx import apx, potential
from pairwright.twostage.tree import branching as tree_search
from pairwright.twostage.tree import extensive


def solved(method, problem, control=None):
    answer = method.solve(problem, control or Control())
    report = check(problem, answer)
    assert report, report.faults
    return answer


def independent_set_plan(seed, n, degree):
    """A problem whose relaxation is loose, and its optimum from the largest clique of the complement."""
    graph = nx.gnm_random_graph(n, n * degree // 2, seed)
    _, alpha = nx.max_weight_clique(nx.complement(graph), weight=None)
    problem = generate("reduction-tree", graph=Graph(range(n), *np.array(graph.edges).T))
    return problem, graph.number_of_edges() + alpha


def knotted_plan(seed):
    """Nine edges are worth taking now, and each scenario pays well for a few edges that they would displace."""
    rng = np.random.default_rng(seed)
    n, r = 9, 12
    u, v = np.array([*((n, x) for x in range(n)), *combinations(range(n), 2)]).T
    now = np.r_[rng.uniform(0.8, 1.4, n), np.full(len(u) - n, np.nan)]
    later = rng.uniform(0, 0.2, (r, len(u)))
    for weights in later:
        weights[n + rng.choice(len(u) - n, 2)] = rng.uniform(8, 16, 2)
    later[:, :n][rng.random((r, n)) < 0.05] = np.nan
    problem = equally_likely(Graph(range(n + 1), u, v), now, later, tree=True)
    return replace(problem, probabilities=rng.dirichlet(np.full(r, 8)))


def best_first_stage(problem):
    """The optimum over every subset of the edges available now, each completed by Kruskal's method."""
    pairs = list(zip(problem.graph.u.tolist(), problem.graph.v.tolist(), strict=True))
    ranked = [
        sorted(((w, *pair) for w, pair in zip(row, pairs, strict=True) if not math.isnan(w)), reverse=True)
        for row in problem.later.tolist()
    ]

    def completion(first, edges):
        part, total = list(range(problem.graph.n)), 0.0
        for weight, a, b in [*((0, *pairs[e]) for e in first), *edges]:
            if part[a] != part[b]:
                part, total = [part[a] if p == part[b] else p for p in part], total + weight
        return total if len(set(part)) == 1 else -math.inf

    now = np.flatnonzero(~np.isnan(problem.now)).tolist()  # a star, so every subset is a forest
    return max(
        problem.now[list(first)].sum() + problem.probabilities @ [completion(first, e) for e in ranked]
        for size in range(len(now) + 1)
        for first in combinations(now, size)
    )


@pytest.mark.parametrize(("method", "count"), [(auto, 300), (mip, 80)])
def test_optimum_equals_brute_force(method, count):
    for seed in range(count):
        problem = random_plan(seed, tree=True)
        answer, best = solved(method, problem), optimum(problem)
        if best is None:
            assert answer.status == Status.INFEASIBLE, seed
        else:
            assert answer.status == Status.OPTIMAL, seed
            assert checked_value(problem, answer) == pytest.approx(best), seed


def test_branching_finds_the_best_of_all_first_stages():
    loose = 0
    for seed in range(20):
        problem = knotted_plan(seed)
        answer = solved(auto, problem)
        assert answer.status == Status.OPTIMAL
        assert answer.value == pytest.approx(best_first_stage(problem), 1e-9), seed
        loose += answer.certificate.bound > answer.value + 1e-6
    assert loose >= 3


@pytest.mark.parametrize("most_cells", [tree_search._MOST_CELLS, 0])
def test_branching_finds_largest_independent_sets(most_cells, monkeypatch):
    monkeypatch.setattr(tree_search, "_MOST_CELLS", most_cells)
    for seed in range(8):
        problem, best = independent_set_plan(seed, 24, 3 + seed % 4)
        answer = solved(auto, problem)
        assert (answer.status, answer.value) == (Status.OPTIMAL, pytest.approx(best)), seed


def test_mip_finds_its_cycle_rows_without_the_linear_program_too(monkeypatch):
    monkeypatch.setattr(extensive, "_MOST_LINEAR_ROWS", 0)
    problem = generate("grid", size=3, scenarios=3)
    assert solved(mip, problem).value == pytest.approx(solved(auto, problem).value)


@pytest.mark.parametrize("minimize", [False, True])
def test_auto_and_mip_agree_on_grids(minimize):
    for seed in range(3):
        problem = replace(generate("grid", seed, size=4, scenarios=4), minimize=minimize)
        assert solved(auto, problem).value == pytest.approx(solved(mip, problem).value)


@pytest.mark.parametrize("factor", [1e-9, 1e9, math.pi])
def test_the_scale_of_the_weights_does_not_matter(factor):
    problem, best = independent_set_plan(1, 20, 5)
    answer = solved(auto, replace(problem, now=problem.now * factor, later=problem.later * factor))
    assert (answer.status, answer.value) == (Status.OPTIMAL, pytest.approx(best * factor, 1e-9))


@pytest.mark.parametrize("huge", [-1e15, -1e9, 1e12])
def test_huge_weights_among_small_ones_spoil_neither_plan_nor_proof(huge):
    for seed in range(4):
        problem, rng = knotted_plan(seed), np.random.default_rng(seed)
        now, later = (
            np.where(rng.random(w.shape) < 0.2, huge + 0 * w, w) for w in (problem.now, problem.later)
        )
        best = best_first_stage(replace(problem, now=now, later=later))
        answer = solved(auto, replace(problem, now=np.nan_to_num(now, nan=-1e15), later=later))
        assert (answer.status, answer.value) == (Status.OPTIMAL, pytest.approx(best, 1e-9)), seed


class Countdown(Control):
    """Interrupts itself at the given poll, so that a test can stop a solve at every stage."""

    def __init__(self, polls):
        super().__init__()
        self.polls = polls

    @property
    def expired(self):
        self.polls -= 1
        if self.polls < 0:
            self.stop.interrupt()
        return super().expired


@pytest.mark.parametrize("method", [auto, mip])
def test_stopping_at_any_point_leaves_a_plan_and_a_true_bound(method):
    problem, best = independent_set_plan(2, *((24, 6) if method is auto else (6, 3)))
    statuses = set()
    for polls in [*range(12), *(int(1.5**k) for k in range(7, 16))]:
        answer = solved(method, problem, Countdown(polls))
        assert checked_value(problem, answer) <= best + 1e-9
        assert answer.bound is None or answer.bound >= best - 1e-9
        assert answer.status == Status.INTERRUPTED or answer.value == pytest.approx(best)
        statuses.add(answer.status)
    assert Status.INTERRUPTED in statuses


def test_a_wide_gap_stops_early_with_a_true_bound():
    problem, best = independent_set_plan(3, 30, 6)
    answer = solved(auto, problem, Control(gap=0.05))
    assert answer.status == Status.WITHIN_GAP
    assert potential.solve(problem, Control()).value <= answer.value <= best + 1e-9 <= answer.bound + 2e-9


@pytest.mark.parametrize("method", [auto, mip])
def test_no_time_at_all_still_gives_a_plan(method):
    problem = generate("grid", size=10)
    answer = solved(method, problem, Control(0))
    assert answer.status == Status.TIME_LIMIT
    assert answer.value >= apx.solve(problem, Control()).value


def test_an_interrupt_ends_a_search_that_has_no_deadline():
    problem = generate("reduction-tree", graph=generate("general", size=150).graph)
    control = Control()
    threading.Timer(0.2, control.stop.interrupt).start()
    assert solved(auto, problem, control).status == Status.INTERRUPTED


def test_the_grid_family_is_proven_to_the_default_gap_on_any_number_of_threads():
    problem = generate("grid")
    one, three = (auto.solve(problem, Control(gap=1e-4, threads=threads)) for threads in (1, 3))
    assert (one.value, one.bound, one.edges.tolist()) == (three.value, three.bound, three.edges.tolist())
    assert check(problem, one)
    assert one.value <= one.certificate.bound <= one.value * (1 + 1.01e-4)


@pytest.mark.parametrize("method", [auto, mip, apx])
def test_a_disconnected_graph_names_a_vertex_in_each_of_two_parts(method):
    problem = plan_problem([("a", "b", 1, 1), ("b", "c", 1, 1), ("x", "y", 1, 1)], tree=True)
    answer = method.solve(problem, Control())
    assert answer.status == Status.INFEASIBLE
    assert "No path joins x and a" in answer.conflict.message


def test_a_scenario_that_cuts_the_graph_is_named():
    problem = plan_problem([("a", "b", 1, 1, 1), ("b", "c", math.nan, 1, math.nan)], tree=True)
    assert "in scenario s2" in auto.solve(problem, Control()).conflict.message


def test_mip_refuses_a_program_that_it_could_not_build_in_time():
    with pytest.raises(pw.InputError, match="Use method auto"):
        mip.solve(generate("grid", scenarios=300), Control())


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_bikeshare(data, method):
    plan = pw.solve(pw.TwoStageTree(data / "bikeshare" / "routes.csv"), method=method, gap=0)
    assert (plan.status, plan.value) == (Status.OPTIMAL, pytest.approx(10121708 / 1200, 1e-12))
