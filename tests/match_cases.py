"""Random matching problems with every kind of rule, and two solvers for them that share no code with ours."""

import math

import numpy as np
from pyscipopt import Model, quicksum

from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Grouping, Rules

WEIGHTS = {
    "whole": lambda rng, m: rng.integers(-3, 20, m) * 1.0,
    "ties": lambda rng, m: rng.integers(0, 3, m) * 1.0,
    "equal": lambda rng, m: np.ones(m),
    "real": lambda rng, m: rng.normal(1, 1, m),
    "cents": lambda rng, m: rng.integers(-100, 2000, m) / 100,
    "tiny": lambda rng, m: rng.normal(1, 1, m) * 1e-12,
    "huge": lambda rng, m: rng.integers(-3, 20, m) * 1e13,
    "close": lambda rng, m: 1e11 + rng.integers(0, 5, m),
    "closest": lambda rng, m: 9e14 + rng.integers(0, 5, m),
    "spread": lambda rng, m: 10.0 ** rng.uniform(-9, 9, m),
    "outliers": lambda rng, m: np.where(rng.random(m) < 0.2, 1e15, rng.integers(1, 20, m) / 8),
}


def random_problem(rng, n, m, weights, *, groups=3):
    """Return a problem that has each kind of rule with some chance. Many are infeasible."""
    left = n // 2 if rng.random() < 0.3 else None
    u = rng.integers(0, left or n, m)
    v = rng.integers(left, n, m) if left else (u + rng.integers(1, n, m)) % n
    hi = rng.choice([0, 1, 1, 1, 2, 3], n) if rng.random() < 0.3 else np.ones(n, int)
    lo = np.minimum(hi, rng.choice([0, 0, 0, 0, 1, 2], n)) if rng.random() < 0.25 else np.zeros(n, int)
    groupings = tuple(_grouping(rng, f"g{k}", n, m, groups) for k in range(rng.choice([0, 1, 1, 1, 2])))
    size = ["any", "any", "any", "max", "max", "perfect", int(rng.integers(0, n // 2 + 1))][rng.integers(7)]
    rules = Rules(lo, hi, groupings, size)
    return MatchProblem(Graph(range(n), u, v, left), WEIGHTS[weights](rng, m), rules, rng.random() < 0.3)


def _grouping(rng, name, n, m, groups):
    hi = rng.integers(0, 2 + n // groups, groups)
    lo = rng.integers(0, hi // 2 + 2).clip(max=hi) * (rng.random() < 0.3)
    hi = np.where(rng.random(groups) < 0.15, UNLIMITED, hi)
    return Grouping((name,), [(g,) for g in range(groups)], rng.integers(-1, groups, m), lo, hi)


def _limits(problem):
    """Yield each rule as (which edges it counts, minimum, maximum)."""
    graph, rules = problem.graph, problem.rules
    for vertex in range(graph.n):
        least = max(rules.lo[vertex], rules.size == "perfect")
        yield (graph.u == vertex) | (graph.v == vertex), least, rules.hi[vertex]
    for grouping in rules.groupings:
        for group in range(len(grouping.keys)):
            yield grouping.group == group, grouping.lo[group], grouping.hi[group]
    if isinstance(rules.size, int):
        yield np.ones(graph.m, bool), rules.size, rules.size


def brute_force(problem):
    """Return the optimal value, or None if there is no solution."""
    m = problem.graph.m
    subsets = (np.arange(2**m)[:, None] >> np.arange(m)) & 1
    for counted, least, most in _limits(problem):
        count = subsets[:, counted].sum(axis=1)
        subsets = subsets[(least <= count) & (count <= most)]
    if not len(subsets):
        return None
    if problem.rules.size == "max":
        subsets = subsets[subsets.sum(axis=1) == subsets.sum(axis=1).max()]
    values = [math.fsum(problem.weight[subset == 1]) for subset in subsets]
    return min(values) if problem.minimize else max(values)


def scip(problem):
    """Return the optimal value by SCIP, or None if there is no solution. The weights must be moderate."""
    model = Model()
    model.hideOutput()
    x = [model.addVar(vtype="B") for _ in range(problem.graph.m)]
    for counted, least, most in _limits(problem):
        if not counted.any() and least > 0:
            return None
        if counted.any():
            model.addCons(int(least) <= (quicksum(x[e] for e in np.flatnonzero(counted)) <= int(most)))
    bonus = (np.abs(problem.weight).sum() + 1) * (problem.rules.size == "max")
    model.setObjective(
        quicksum((g + bonus) * edge for g, edge in zip(problem.gain, x, strict=True)), "maximize"
    )
    model.optimize()
    if model.getStatus() == "infeasible":
        return None
    return math.fsum(w for w, edge in zip(problem.weight, x, strict=True) if model.getVal(edge) > 0.5)
