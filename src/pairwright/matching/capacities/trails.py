"""Matchings of every size between those of two given ones."""

from collections import defaultdict

import numpy as np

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
