"""Random problems that are flows or b-matchings, and solvers for them that share no code with ours."""

import math

import numpy as np
from match_cases import WEIGHTS as ALL_WEIGHTS
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Grouping, Rules

WEIGHTS = ALL_WEIGHTS | {"zero": lambda rng, m: np.zeros(m)}
MODERATE = ("whole", "ties", "equal", "real", "cents", "zero")


def _limits(rng, counts, most, strict):
    hi = np.where(
        rng.random(len(counts)) < 0.05, UNLIMITED, rng.integers(rng.random() < 0.8, most + 1, len(counts))
    )
    lo = rng.integers(0, np.minimum(hi, (counts + 1) // 2) + 1) * (rng.random(len(counts)) < strict)
    return lo, hi


def _problem(rng, graph, keys, weights):
    strict = rng.choice([0, 0.1, 0.5])
    groupings = []
    for k, (key, most) in enumerate(keys):
        names, group = np.unique(key, return_inverse=True)
        group = np.where(rng.random(len(names)) < 0.15, -1, np.arange(len(names)))[group]
        limits = _limits(rng, np.bincount(group + 1, minlength=len(names) + 1)[1:] // 3, most, strict)
        groupings.append(Grouping((f"g{k}",), [(name,) for name in names.tolist()], group, *limits))
    lo, hi = _limits(rng, graph.degrees(), rng.integers(1, 5), strict)
    size = ["any", "any", "max", "max", "perfect", int(rng.integers(0, graph.n // 2 + 1))][rng.integers(6)]
    weight = WEIGHTS[weights](rng, graph.m)
    return MatchProblem(graph, weight, Rules(lo, hi, tuple(groupings), size), rng.random() < 0.4)


def nested_problem(rng, n, m, weights):
    """Return two sides with parallel edges, and on each side quotas within vertices and over several."""
    left = int(rng.integers(1, n))
    u, v = rng.integers(0, left, m), rng.integers(left, n, m)
    keys = [(u * 3 + v % 3, 2), (u // 3, 6), (u // 9, 12), (v * 2 + rng.integers(0, 2, m), 2), (v // 4, 7)]
    keys = [keys[k] for k in rng.permutation(5)[: rng.integers(0, 6)]]
    return _problem(rng, Graph(range(n), u, v, left if rng.random() < 0.7 else None), keys, weights)


def general_problem(rng, n, m, weights):
    """Return a graph rich in short odd cycles, with parallel edges and no quotas."""
    u = rng.integers(0, n, m)
    v = (u + rng.integers(1, min(n, rng.choice([3, 5, n])), m)) % n
    return _problem(rng, Graph(range(n), u, v), [], weights)


def highs(problem):
    """Return the optimal value by SciPy's copy of HiGHS, or None if there is no solution."""
    graph, rules, m = problem.graph, problem.rules, problem.graph.m

    def rows(member, count):
        edges = np.flatnonzero(member >= 0)
        return coo_array((np.ones(len(edges)), (member[edges], edges)), (count, m))

    lo = np.maximum(rules.lo, rules.size == "perfect")
    limits = [LinearConstraint(rows(graph.u, graph.n) + rows(graph.v, graph.n), lo, rules.hi)]
    limits += [LinearConstraint(rows(g.group, len(g.lo)), g.lo, g.hi) for g in rules.groupings]

    def best(gain, size):
        sized = [] if isinstance(size, str) else [LinearConstraint(np.ones(m), size, size)]
        found = milp(
            -gain, integrality=1, bounds=Bounds(0, 1), constraints=limits + sized, options={"mip_rel_gap": 0}
        )
        return None if found.x is None else found.x > 0.5

    size = rules.size
    if size == "max" and (largest := best(np.ones(m), size)) is not None:
        size = largest.sum()
    chosen = best(problem.gain, size)
    return None if chosen is None else math.fsum(problem.weight[chosen])


def greedy_gain(problem):
    """Return what taking the best edge that fits, again and again, gains."""
    graph, rules, total = problem.graph, problem.rules, 0.0
    room, quotas = rules.hi.copy(), [np.append(g.hi, UNLIMITED) for g in rules.groupings]
    for edge in np.argsort(-problem.gain, kind="stable"):
        places = [(room, graph.u[edge]), (room, graph.v[edge])]
        places += [(left, g.group[edge]) for left, g in zip(quotas, rules.groupings, strict=True)]
        if problem.gain[edge] > 0 and all(left[at] > 0 for left, at in places):
            total += problem.gain[edge]
            for left, at in places:
                left[at] -= 1
    return total
