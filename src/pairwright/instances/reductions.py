"""The hardness reductions of Escoffier et al. (2010), as instances with known optima.

Each starts from a graph with n vertices, m edges and a largest independent set of size alpha. Scenario k
pays m for edge k, and the first stage pays 1 for each vertex of an independent set.
"""

import numpy as np

from pairwright.instances.plans import equally_likely
from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem


def to_tree(graph: Graph) -> PlanProblem:
    """Return the spanning tree problem of Theorem 1, with optimum m + alpha: a hub joins every vertex."""
    n, m = graph.n, graph.m
    built = Graph([*_named("v", graph), "hub"], np.r_[np.full(n, n), graph.u], np.r_[np.arange(n), graph.v])
    return equally_likely(built, np.r_[np.ones(n), np.zeros(m)], m * np.eye(m, n + m, n), tree=True)


def to_low_degree_tree(graph: Graph) -> PlanProblem:
    """Return the spanning tree problem of Remark 2, with optimum m + n(n - 1) + alpha: the hub becomes a path.

    A largest degree of D becomes D + 1. The path's edges pay n, so that all are taken now. If they paid 1, as in
    the paper, cutting the path would let two neighbours both be joined to it.
    """
    n, m, vertex = graph.n, graph.m, np.arange(graph.n)
    path = n + vertex
    labels = [*_named("v", graph), *_named("u", graph)]
    built = Graph(labels, np.r_[path[:-1], path, graph.u], np.r_[path[1:], vertex, graph.v])
    now = np.r_[np.full(n - 1, n), np.ones(n), np.zeros(m)]
    return equally_likely(built, now, m * np.eye(m, built.m, built.m - m), tree=True)


def to_bipartite(graph: Graph) -> PlanProblem:
    """Return the matching problem of Theorem 3, with optimum m + alpha: each vertex gets a pendant edge."""
    vertex = np.arange(graph.n)
    labels = [*_named("v", graph), *_named("u", graph)]
    return _subdivided(labels, vertex, vertex + graph.n, graph.u, graph.v)


def to_low_degree(graph: Graph) -> PlanProblem:
    """Return the matching problem of Theorem 4, with optimum m + n + alpha.

    Each vertex becomes a path a-b-c-d, and its edges are shared between the ends a and d. Taking b-c leaves
    both ends free; taking a-b and c-d earns one more and blocks all the vertex's edges. Taking just one of
    these two earns no more than b-c, so the optimum holds for any degree. A largest degree of D becomes
    `1 + ceil(D/2)`.
    """
    n, m = graph.n, graph.m
    ends = np.r_[graph.u, graph.v]
    by_vertex = np.argsort(ends, kind="stable")
    ends[by_vertex[1::2]] += 3 * n
    labels = [name for letter in "abcd" for name in _named(letter, graph)]
    return _subdivided(labels, np.arange(3 * n), np.arange(n, 4 * n), ends[:m], ends[m:])


def _subdivided(labels: list[str], now_u: Ints, now_v: Ints, u: Ints, v: Ints) -> PlanProblem:
    """Pay 1 now for the edges `now_u`-`now_v`, and m in scenario k for either half of edge `u[k]`-`v[k]`."""
    m, first = len(u), len(now_u)
    middle = len(labels) + np.arange(m)
    labels = [*labels, *(f"e{k + 1}" for k in range(m))]
    graph = Graph(labels, np.r_[now_u, u, v], np.r_[now_v, middle, middle])
    later = m * np.hstack([np.zeros((m, first)), np.eye(m), np.eye(m)])
    return equally_likely(graph, np.r_[np.ones(first), np.zeros(2 * m)], later)


def _named(letter: str, graph: Graph) -> list[str]:
    return [f"{letter}_{label}" for label in graph.labels]
