"""Random mixes of all rules against brute force, and larger ones against SCIP."""

import math
import os
import random
import re
from dataclasses import replace

import numpy as np
import pytest
from match_cases import random_problem
from plan_brute import random_plan
from pyscipopt import Model, quicksum
from rule_cases import RANDOM_RULES, optimum, with_rules

from pairwright.checker.answers import check
from pairwright.conflict import matching as conflicts
from pairwright.conflict import plan as plan_conflicts
from pairwright.conflict.way_out import way_out
from pairwright.engine.control import Control
from pairwright.matching import auto, mip
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import GroupLimits, Rules
from pairwright.twostage import auto as plan_auto
from pairwright.twostage import mip as plan_mip

INSTANCES = int(os.environ.get("PAIRWRIGHT_INSTANCES", "60"))


def assert_solves(method, problem, best, seed):
    answer = method.solve(problem, Control(20, sign=problem.sign))
    assert check(problem, answer).faults == [], seed
    assert answer.status == ("infeasible" if best is None else "optimal"), seed
    assert answer.value == pytest.approx(best, abs=1e-7), seed


def small_matching(seed):
    weights = ["whole", "cents", "real"][seed % 3]
    return with_rules(random_problem(np.random.default_rng(seed), 6, 9, weights), seed)


def test_matchings_equal_brute_force():
    for seed in range(2 * INSTANCES):
        best = optimum(problem := small_matching(seed))
        for method in (auto, mip):
            assert_solves(method, problem, best, seed)
        if best is None:
            assert conflicts.explain(problem, Control()).rules and way_out(problem, Control()), seed


def test_plans_equal_brute_force():
    for seed in range(INSTANCES):
        best = optimum(problem := with_rules(random_plan(seed, quotas=True), seed))
        for method in (plan_auto, plan_mip):
            assert_solves(method, problem, best, seed)
        if best is None:
            assert plan_conflicts.explain(problem, Control()).rules and way_out(problem, Control()), seed


def medium(seed):
    rng, students, projects = random.Random(seed), 50, 12
    u, v = np.array([(s, students + p) for s in range(students) for p in rng.sample(range(projects), 6)]).T
    graph = Graph(range(students + projects), u, v, students)
    others = tuple(RANDOM_RULES[kind](rng, graph) for kind in ("limits", "limits", "together", "apart"))
    rules = Rules(np.zeros(graph.n), np.repeat([1, 5], [students, projects]), others=others)
    return MatchProblem(graph, [rng.randint(1, 50) for _ in u], rules)


def scip(problem):
    """The textbook program, with a big constant for an optional group."""
    graph, model = problem.graph, Model()
    model.hideOutput()
    x = [model.addVar(vtype="B", obj=weight) for weight in problem.weight]

    def between(a, b):
        return quicksum(x[e] for e in np.flatnonzero((graph.u == a) & (graph.v == b)))

    for vertex in range(graph.n):
        model.addCons(
            quicksum(x[e] for e in np.flatnonzero((graph.u == vertex) | (graph.v == vertex)))
            <= problem.rules.hi[vertex]
        )
    for rule in problem.rules.others:
        for group, partner in (
            (g, p) for g in getattr(rule, "groups", ()) for p in range(graph.left, graph.n)
        ):
            if rule.kind == "apart":
                model.addCons(quicksum(between(member, partner) for member in group) <= 1)
            for member in group[1:] if rule.kind == "together" else ():
                model.addCons(between(member, partner) == between(group[0], partner))
        for g in range(len(rule.keys)) if rule.kind == "limits" else ():
            inside = np.flatnonzero((rule.group == g).any(axis=0))
            runs, total = (
                model.addVar(vtype="B", lb=not rule.optional[g]),
                quicksum(rule.amount[e] * x[e] for e in inside),
            )
            past = model.addVar(obj=-rule.penalty[g]) if math.isfinite(rule.penalty[g]) else 0
            model.addCons(quicksum(x[e] for e in inside) <= len(inside) * runs)
            for sign, limit in ((1, rule.hi[g]), (-1, rule.lo[g])):
                if math.isfinite(limit):
                    model.addCons(sign * (total - limit * runs) <= past)
    model.setMaximize()
    model.optimize()
    return None if model.getStatus() == "infeasible" else model.getObjVal()


@pytest.mark.parametrize("seed", range(INSTANCES // 6))
def test_medium_ones_equal_scip_and_bounds_hold_when_stopped(seed):
    best = scip(problem := medium(seed))
    answer = auto.solve(problem, Control(60))
    assert check(problem, answer) and answer.value == pytest.approx(best, abs=1e-4)
    for seconds in (0, 0.003, 0.02):
        early = auto.solve(problem, Control(seconds))
        assert check(problem, early) and (best is None or early.bound >= best - 1e-4)


def budget(amounts, most):
    """Separate edges, each worth 1, under one limit on their sum."""
    m = len(amounts)
    rule = GroupLimits((), [()], np.zeros((1, m)), [-np.inf], [most], "hours", amounts, [np.inf], [False])
    return MatchProblem(
        Graph(range(2 * m), range(m), range(m, 2 * m), m), np.ones(m), Rules.plain(2 * m)
    ), rule


@pytest.mark.parametrize("method", [auto, mip])
@pytest.mark.parametrize(
    ("amounts", "most", "pairs"),
    [
        ([0.1, 0.2], 0.3, 2),
        ([1000.000001, 1000], 2000, 1),
        ([999999.999999, 0.000002], 1000000, 1),
        ([2 / 3] * 3, 2, 3),
        ([math.pi] * 3, 9.4247, 2),
    ],
)
def test_sums_are_compared_as_they_are_written(method, amounts, most, pairs):
    problem, rule = budget(amounts, most)
    assert_solves(method, replace(problem, rules=replace(problem.rules, others=(rule,))), pairs, 0)


def test_the_way_out_raises_the_one_limit_in_the_way():
    graph = Graph(
        [*"abcde", "Robot arm", "Kite"],
        [0, 1, 2, 3, 4, 0],
        [5, 5, 5, 5, 5, 6],
        5,
        end_names=("student", "project"),
    )
    problem = MatchProblem(graph, np.ones(6), Rules([1] * 5 + [0, 0], [1] * 5 + [3, 2]))
    assert way_out(problem, Control()) == "The smallest way out: raise project Robot arm from 3 to 4."


def test_following_the_way_out_ends_the_conflict():
    followed = 0
    for seed in range(INSTANCES):
        problem = random_problem(np.random.default_rng(seed), 6, 9, "whole", groups=1)
        problem = replace(
            problem,
            rules=Rules(problem.rules.needed, problem.rules.hi),
            graph=replace(problem.graph, left=None),
        )
        if optimum(problem) is None:
            lo, hi = problem.rules.lo.copy(), problem.rules.hi.copy()
            for verb, vertex, new in re.findall(
                r"(raise|lower)\D*(\d) from \d to (\d)", way_out(problem, Control())
            ):
                (hi if verb == "raise" else lo)[int(vertex)] = int(new)
            assert optimum(replace(problem, rules=Rules(lo, hi))) is not None, seed
            followed += 1
    assert followed
