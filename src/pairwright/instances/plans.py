"""Two-stage instances: the random families and tight examples of Escoffier et al. (2010), and grids."""

import numpy as np

from pairwright.instances.colored import bipartite_graph
from pairwright.model.arrays import Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Rules


def random_bipartite(rng: np.random.Generator, side: int, r: int, *, correlated: bool) -> PlanProblem:
    """Return a complete bipartite graph with normal weights, cut off at 0 and kept to four decimals.

    Weights have mean 10 and standard deviation 15. Correlated scenarios share one such draw per edge, and
    each adds noise of standard deviation 5.
    """
    m = side * side
    now = rng.normal(10, 15, m)
    later = rng.normal(10, 15, m) + rng.normal(0, 5, (r, m)) if correlated else rng.normal(10, 15, (r, m))
    graph = bipartite_graph(side, *np.divmod(np.arange(m), side))
    return equally_likely(graph, now.clip(0).round(4), later.clip(0).round(4))


def grid(rng: np.random.Generator, side: int, r: int) -> PlanProblem:
    """Return a spanning tree problem on a square grid, with whole weights 0..19 now and 0..29 later."""
    vertex = np.arange(side * side).reshape(side, side)
    u = np.concatenate([vertex[:, :-1].ravel(), vertex[:-1].ravel()])
    v = np.concatenate([vertex[:, 1:].ravel(), vertex[1:].ravel()])
    now, later = rng.integers(0, 20, len(u)), rng.integers(0, 30, (r, len(u)))
    return equally_likely(Graph(range(side * side), u, v), now, later, tree=True)


def path(rng: np.random.Generator, n: int, r: int) -> PlanProblem:
    """Return a matching problem on a path of `n` vertices, with whole weights 0..19 now and 0..29 later."""
    graph = Graph(range(n), np.arange(n - 1), np.arange(1, n))
    return equally_likely(graph, rng.integers(0, 20, n - 1), rng.integers(0, 30, (r, n - 1)))


def tight_star(r: int, epsilon: float = 0.01) -> PlanProblem:
    """Return the example on which `apx` gets `r + epsilon` and the optimum is `2r - 1`."""
    labels = ["u", "v", "w", *(f"t{k + 1}" for k in range(r))]
    graph = Graph(labels, np.r_[0, np.full(r, 2)], np.r_[1, np.arange(3, r + 3)])
    return equally_likely(graph, np.r_[r - 1, np.full(r, 1 + epsilon)], r * np.eye(r, r + 1, 1))


def tight_clique(degree: int, epsilon: float = 0.01) -> PlanProblem:
    """Return the example on which `apx` gets `d(d + 1 + epsilon)/2` and the optimum is `d(2d + 1)/2`.

    The degree d must be even: the sum of an edge's ends, modulo d + 1, then splits the clique into matchings.
    """
    r = degree + 1
    u, v = np.triu_indices(r, 1)
    graph = Graph(["u", "v", *(f"k{k + 1}" for k in range(r))], np.r_[0, u + 2], np.r_[1, v + 2])
    later = r * (np.r_[-1, (u + v) % r] == np.arange(r)[:, None])
    return equally_likely(graph, np.r_[degree**2 / 2, np.full(len(u), 1 + epsilon)], later)


def equally_likely(
    graph: Graph, now: Floats | Ints, later: Floats | Ints, *, tree: bool = False
) -> PlanProblem:
    """Return the problem with these weights and equally likely scenarios s1, s2, ..."""
    r = len(later)
    names = tuple(f"s{s + 1}" for s in range(r))
    rules = None if tree else Rules.plain(graph.n)
    return PlanProblem(
        graph, np.asarray(now, float), np.asarray(later, float), np.full(r, 1 / r), names, rules
    )
