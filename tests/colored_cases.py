"""Bounded colour instances, and their optima by means that share no code with the methods."""

from itertools import combinations

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array, vstack

from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Grouping, Rules


def colored(n, u, v, color, quota, weight=None):
    quota = np.asarray(quota)
    keys = [(f"c{c}",) for c in range(len(quota))]
    grouping = Grouping(("color",), keys, np.asarray(color), np.zeros(len(quota)), quota)
    weight = np.ones(len(u)) if weight is None else weight
    return MatchProblem(Graph(range(n), np.asarray(u), np.asarray(v)), weight, Rules.plain(n, (grouping,)))


def parse(text, **quotas):
    """Read edges written `u-v:colour` or `u-v:colour:profit`. A quota is 1 unless given; None is no limit."""
    edges = [[*item.replace("-", ":").split(":"), 1][:4] for item in text.split()]
    u, v, names, weight = zip(*edges, strict=True)
    u, v, colors = np.array(u, int), np.array(v, int), list(dict.fromkeys(names))
    quota = [quotas.get(name, 1) or UNLIMITED for name in colors]
    color = [colors.index(name) for name in names]
    return colored(max(u.max(), v.max()) + 1, u, v, color, quota, np.array(weight, float))


def random_case(rng, *, weighted, rainbow=False, largest=12):
    """Draw a graph, bipartite one time in three, whose LP optimum is likely to be fractional."""
    n, bipartite = 2 * int(rng.integers(2, largest // 2 + 1)), rng.random() < 1 / 3
    if rng.random() < 0.6:
        # A union of d perfect matchings with d times its quota in each colour: x = 1/d makes every row tight.
        d = int(rng.integers(2, 5))
        sides = np.arange(n).reshape(2, -1)
        u, v = np.hstack(
            [
                rng.permuted(sides, axis=1) if bipartite else rng.permutation(n).reshape(2, -1)
                for _ in range(d)
            ]
        )
        slots = np.arange(n // 2) if rainbow else rng.integers(0, rng.integers(1, n // 2 + 1), n // 2)
        color, quota = rng.permutation(np.repeat(slots, d)), np.bincount(slots)
    else:
        m, colors = int(rng.integers(n, 2 * n + 1)), int(rng.integers(2, n + 1))
        n += not bipartite and rng.random() < 0.5
        u = rng.integers(0, n // 2 if bipartite else n, m)
        v = rng.integers(n // 2, n, m) if bipartite else (u + rng.integers(1, n, m)) % n
        color = rng.integers(0 if rainbow else -1, colors, m)
        quota = np.ones(colors, int) if rainbow else rng.choice([0, 1, 1, 1, 1, 2, 2, 3, UNLIMITED], colors)
    low, high = [(8, 11), (8, 11), (-2, 10), (1, 1000)][rng.integers(4)]
    return colored(n, u, v, color, quota, rng.integers(low, high, len(u)) if weighted else None)


def odd_sets(n):
    return [members for size in range(3, n + 1, 2) for members in combinations(range(n), size)]


def lp_value(problem, *, odd=False):
    """Solve the whole textbook LP, with every odd-set row written out if asked."""
    graph, (grouping,) = problem.graph, problem.rules.groupings
    edges, has = np.arange(graph.m), grouping.group >= 0
    rows = np.concatenate([graph.u, graph.v, graph.n + grouping.group[has]])
    limits = np.concatenate([np.ones(graph.n), np.minimum(grouping.hi, graph.m)])
    entries = np.ones(len(rows)), (rows, np.concatenate([edges, edges, edges[has]]))
    matrix = coo_array(entries, shape=(len(limits), graph.m))
    if odd:
        inside = np.array([np.isin(np.arange(graph.n), members) for members in odd_sets(graph.n)])
        matrix = vstack([matrix, coo_array((inside[:, graph.u] & inside[:, graph.v]).astype(float))])
        limits = np.concatenate([limits, inside.sum(axis=1) // 2])
    return -linprog(-problem.weight, matrix, limits, method="highs-ipm" if graph.m > 500 else "highs").fun


def optimum(problem):
    """Try every matching that keeps the quotas."""
    graph, (grouping,) = problem.graph, problem.rules.groupings
    edges = list(zip(*(a.tolist() for a in (graph.u, graph.v, grouping.group, problem.weight)), strict=True))
    room = [*grouping.hi.tolist(), graph.m]

    def best(edges):
        found = 0
        for k, (u, v, color, weight) in enumerate(edges):
            if room[color] > 0:
                room[color] -= 1
                found = max(found, weight + best([e for e in edges[k + 1 :] if not {u, v} & {e[0], e[1]}]))
                room[color] += 1
        return found

    return best(edges)


def is_bipartite(problem):
    import networkx as nx

    graph, (grouping,) = problem.graph, problem.rules.groupings
    live = np.append(grouping.hi, 1)[grouping.group] > 0
    return nx.is_bipartite(nx.Graph(zip(graph.u[live].tolist(), graph.v[live].tolist(), strict=True)))
