"""Alternating trails: they lead from one matching towards another, and round a fractional one."""

from collections import defaultdict

import numpy as np

from pairwright.matching.capacities.gadget import places_in_line
from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph


def between(graph: Graph, small: Ints, large: Ints, size: int) -> Ints:
    """Return `size` edges that give each vertex a degree between its two. If both are optimal, so is this one.

    The edges in which the two differ fall into alternating trails, and each can be switched on its own.

    >>> path = Graph("abcdef", np.array([0, 1, 2, 4]), np.array([1, 2, 3, 5]))
    >>> between(path, np.array([1]), np.array([0, 2, 3]), 2).tolist()
    [0, 2]
    """
    added, dropped = np.setdiff1d(large, small), np.setdiff1d(small, large)
    differing = np.concatenate([added, dropped])
    trail = list(range(len(differing)))

    def find(k: int) -> int:
        while trail[k] != k:
            trail[k] = trail[trail[k]]
            k = trail[k]
        return k

    unpaired = defaultdict(list)
    for k, ends in enumerate(zip(graph.u[differing].tolist(), graph.v[differing].tolist(), strict=True)):
        for end in ends:
            if k < len(added):
                unpaired[end].append(k)
            elif unpaired[end]:
                trail[find(k)] = find(unpaired[end].pop())
    trails = np.array([find(k) for k in range(len(differing))], np.int64)
    growth = np.bincount(trails, np.where(np.arange(len(differing)) < len(added), 1, -1))
    switched = np.flatnonzero(growth > 0)[: size - len(small)]
    return np.setxor1d(small, differing[np.isin(trails, switched)])


def every_other(graph: Graph, edges: Ints) -> Ints:
    """Return about half of the edges at each vertex, and no more than half rounded up.

    The edges are paired at each vertex, which strings them into trails. One that is closed and odd loses an edge.

    >>> every_other(Graph("abc", np.array([0, 1, 2]), np.array([1, 2, 0])), np.arange(3)).tolist()
    [0]
    """
    ends = np.column_stack(graph.ends(edges)).ravel()  # those of edge k are 2k and 2k + 1
    order, paired = np.argsort(ends, kind="stable"), np.full(len(ends), -1)
    second = np.flatnonzero(places_in_line(ends)[order] % 2)
    paired[order[second]], paired[order[second - 1]] = order[second - 1], order[second]
    following, is_seen, taken = paired.tolist(), [False] * len(edges), []
    for end in np.argsort(paired >= 0, kind="stable").tolist():  # open trails are walked from an end
        trail = []
        while end >= 0 and not is_seen[end // 2]:
            is_seen[end // 2] = True
            trail.append(end // 2)
            end = following[end ^ 1]
        taken += trail[::2] if end < 0 else trail[:-1:2]
    return edges[taken]
