"""Every objective, and every ordered pair of them, against a list of all the solutions."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from match_cases import random_problem
from plan_brute import is_solution, subsets
from rule_cases import charge, exact, with_rules

from pairwright.api.recheck import verified
from pairwright.engine.control import Control
from pairwright.matching import auto, mip
from pairwright.model.graph import Graph
from pairwright.model.objectives import MEANINGS, Objective, form
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Grouping, Rules
from pairwright.objectives import ordered

ORDERS = [(name,) for name in MEANINGS if name != "total"] + list(itertools.permutations(MEANINGS, 2))
ORDERS += [
    ("even", "even"),
    ("fair", "fair"),
    ("even", "fair", "fewest-worst"),
    ("most-best", "total", "even"),
]


def score(problem, objective, edges):
    """Return something that is larger for a better solution, in exact arithmetic."""
    graph, sign = problem.graph, int(problem.sign)
    gains = {e: sign * exact(problem.weight[e]) for e in edges}
    if objective.end is None:
        vertices = range(graph.n)
    elif graph.left is None:
        vertices = set((graph.u, graph.v)[objective.end].tolist())
    else:
        vertices = [range(graph.left), range(graph.left, graph.n)][objective.end]
    at = [[gain for e, gain in gains.items() if x in (graph.u[e], graph.v[e])] for x in vertices]
    counts = Counter(gains.values())
    grades = sorted({sign * exact(weight) for weight in problem.weight})
    return {
        "total": lambda: sum(gains.values()) - charge(problem, edges),
        "worst": lambda: min(gains.values(), default=np.inf),
        "fair": lambda: min(map(sum, at)),
        "even": lambda: -sum(len(own) ** 2 for own in at),
        "most-best": lambda: [counts[grade] for grade in reversed(grades)],
        "fewest-worst": lambda: [-counts[grade] for grade in grades],
    }[objective.name]()


def best_solutions(problem):
    solutions = [s for s in subsets(range(problem.graph.m)) if is_solution(problem, s)]
    solutions = [s for s in solutions if charge(problem, s) is not None]
    if problem.rules.size == "max":
        solutions = [s for s in solutions if len(s) == max(map(len, solutions))]
    for objective in problem.objectives if solutions else ():
        scores = [score(problem, objective, s) for s in solutions]
        solutions = [s for s, own in zip(solutions, scores, strict=True) if own == max(scores)]
    return solutions


def with_objectives(problem, names, rng):
    ends = [0, 1] if problem.graph.left else [0, 1, None, None]
    listed = [
        Objective(name, *end_of(rng.choice(ends))) if form(name) != name else Objective(name)
        for name in names
    ]
    return replace(problem, objectives=tuple(dict.fromkeys([*listed, Objective("total")])))


def end_of(end):
    return (None, "") if end is None else (end, "uv"[end])


def nested(rng, weights):
    """Two sides with capacities, and a limit on some whole vertices of one: a flow."""
    u, v = rng.integers(0, 4, 9), rng.integers(4, 8, 9)
    hi = rng.integers(1, 4, 8)
    supervisors = Grouping(
        ("supervisor",), [(0,), (1,)], (v - 4) // 2, rng.integers(0, 2, 2), rng.integers(1, 5, 2)
    )
    rules = Rules(hi * (rng.random(8) < 0.1), hi, (supervisors,), ["any", "max", "max", 3][rng.integers(4)])
    return MatchProblem(
        Graph(range(8), u, v, 4), random_problem(rng, 4, 9, weights).weight, rules, rng.random() < 0.5
    )


def blossoms(rng, weights):
    problem = random_problem(rng, 7, 9, weights)
    return replace(problem, rules=Rules.plain(7, size=["any", "max", "max"][rng.integers(3)]))


def any_rules(rng, weights):
    return random_problem(rng, 6, 8, weights)


def further_rules(rng, weights):
    return with_rules(random_problem(rng, 5, 7, weights), int(rng.integers(10**6)))


def agrees(family, names, seed, kinds=("whole", "ties", "ties", "cents", "real")):
    rng = np.random.default_rng([seed, ORDERS.index(names)])
    problem = with_objectives(family(rng, rng.choice(kinds)), names, rng)
    method, lottery = mip if rng.random() < 0.2 else auto, rng.random() < 0.3
    answer = verified(problem, ordered.solve(method.solve, problem, Control(20, seed=seed), lottery=lottery))
    best = best_solutions(problem)
    assert answer.status == ("optimal" if best else "infeasible"), (names, seed)
    assert not best or frozenset(answer.edges.tolist()) in best, (names, seed)


@pytest.mark.parametrize("family", [nested, blossoms, any_rules, further_rules])
def test_orders_equal_brute_force(family):
    for names, seed in itertools.product(ORDERS, range(2)):
        agrees(family, names, seed)


@pytest.mark.parametrize("weights", ["tiny", "huge", "close", "closest"])
def test_weights_on_any_scale(weights):
    for names in [("fair",), ("total", "even"), ("worst", "fair")]:
        agrees(nested, names, 0, [weights])
