"""Spanning forests in NumPy alone, so that a check shares nothing with the kernels."""

import numpy as np

from pairwright.model.arrays import Floats, Ints


def parts(n: int, u: Ints, v: Ints) -> Ints:
    """Return for each vertex the lowest one that it is connected to.

    >>> parts(5, np.array([4, 1]), np.array([1, 3])).tolist()
    [0, 1, 2, 1, 1]
    """
    root = np.arange(n)
    while len(u):
        # Both ends are roots. Each is hung below its lowest neighbour, and the chains are then flattened.
        np.minimum.at(root, np.maximum(u, v), np.minimum(u, v).astype(np.intp))
        while not np.array_equal(above := root[root], root):
            root = above
        u, v = root[u], root[v]
        apart = np.flatnonzero(u != v)
        u, v = u[apart], v[apart]
    return root


def heaviest_forest(n: int, u: Ints, v: Ints, weight: Floats) -> Ints:
    """Return the edges of a heaviest spanning forest (Borůvka, 1926).

    >>> heaviest_forest(4, np.array([0, 1, 0]), np.array([1, 2, 2]), np.array([5.0, 1.0, 3.0])).tolist()
    [0, 2]
    """
    taken = np.zeros(len(u), bool)
    live = np.arange(len(u))  # the edges between two parts
    a, b = u.astype(np.intp), v.astype(np.intp)
    while len(live):
        # Each part picks its heaviest edge. Ties go to the lowest, so the only cycles are mutual picks.
        heaviest = np.full(n, -np.inf)
        pick = np.full(n, len(live))
        for end in (a, b):
            np.maximum.at(heaviest, end, weight)
        for end in (a, b):
            tied = np.flatnonzero(weight == heaviest[end])
            np.minimum.at(pick, end[tied], tied)
        picking = np.flatnonzero(pick < len(live))
        picked = pick[picking]
        taken[live[picked]] = True

        root = np.arange(n)
        root[picking] = a[picked] + b[picked] - picking
        mutual = picking[(root[root[picking]] == picking) & (picking < root[picking])]
        root[mutual] = mutual
        while ((above := root[root[picking]]) != root[picking]).any():
            root[picking] = above
        a, b = root[a], root[b]
        apart = np.flatnonzero(a != b)
        live, a, b, weight = live[apart], a[apart], b[apart], weight[apart]
    return np.flatnonzero(taken)
