"""Random matchings under one quota per colour.

An edge's colour c of k is uniform and its weight is `ceil(base * (0.5 + c/k))`, so that the quotas bind.
Every quota is `max(1, floor(0.45 * n/k))`. The graphs have no parallel edges.
"""

import math

import numpy as np

from pairwright.model.arrays import Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Grouping, Rules

# Enough for a tile and its neighbours to hold each point's nearest, and few enough to compare all.
_TILE_POINTS = 400


def assignment(rng: np.random.Generator, side: int, m: int, colors: int) -> MatchProblem:
    """Return `m` random edges between two sets of `side` vertices."""
    u, v = np.divmod(_distinct(rng, side * side, m), side)
    return _colored(rng, bipartite_graph(side, u, v), rng.integers(1, 1001, len(u)), colors)


def general(rng: np.random.Generator, n: int, m: int, colors: int) -> MatchProblem:
    """Return `m` random edges on `n` vertices."""
    pair = _distinct(rng, n * (n - 1) // 2, m)
    first_pair = np.arange(n) * (2 * n - 1 - np.arange(n)) // 2
    u = np.searchsorted(first_pair, pair, side="right") - 1
    v = u + 1 + pair - first_pair[u]
    return _colored(rng, Graph(range(n), u, v), rng.integers(1, 1001, len(u)), colors)


def geometric(rng: np.random.Generator, n: int, colors: int, neighbors: int = 10) -> MatchProblem:
    """Return `n` points in a square, each joined to its nearest. Short edges weigh most."""
    points = rng.random((n, 2))
    near = _nearest(points, min(neighbors, n - 1))
    point = np.arange(n)[:, None]
    u, v = np.divmod(np.unique(np.minimum(point, near) * n + np.maximum(point, near)), n)
    length = np.hypot(*(points[u] - points[v]).T)
    return _colored(rng, Graph(range(n), u, v), 1000 - 999 * (length / length.max()), colors)


def bipartite_graph(side: int, u: Ints, v: Ints) -> Graph:
    """Join vertices a0, a1, ... to vertices b0, b1, ..."""
    return Graph([f"{letter}{k}" for letter in "ab" for k in range(side)], u, v + side, left=side)


def _distinct(rng: np.random.Generator, population: int, count: int) -> Ints:
    return np.sort(rng.choice(population, min(count, population), replace=False, shuffle=False))


def _nearest(points: Floats, count: int) -> Ints:
    """Return each point's nearest others, comparing each tile of the unit square with its surroundings."""
    tiles = math.isqrt(len(points) // _TILE_POINTS) + 1
    tile = (points * tiles).astype(np.int64)
    near = np.empty((len(points), count), np.int64)
    for x in range(tiles):
        strip = np.flatnonzero(abs(tile[:, 0] - x) <= 1)
        for y in range(tiles):
            around = strip[abs(tile[strip, 1] - y) <= 1]
            inside = around[(tile[around] == (x, y)).all(axis=1)]
            # A tile holds over a hundred points on average, so the nearest lie within the adjacent tiles.
            distance = np.hypot(*(points[inside, None, k] - points[around, k] for k in (0, 1)))
            distance[inside[:, None] == around] = np.inf
            near[inside] = around[np.argpartition(distance, count - 1, axis=1)[:, :count]]
    return near


def _colored(rng: np.random.Generator, graph: Graph, base: Ints | Floats, colors: int) -> MatchProblem:
    color = rng.integers(0, colors, graph.m)
    weight = np.ceil(base * (colors + 2 * color) / (2 * colors))
    quota = max(1, 45 * graph.n // (100 * colors))
    keys = [(f"c{c}",) for c in range(colors)]
    grouping = Grouping(("color",), keys, color, np.zeros(colors, np.int64), np.full(colors, quota))
    return MatchProblem(graph, weight, Rules.plain(graph.n, (grouping,)))
