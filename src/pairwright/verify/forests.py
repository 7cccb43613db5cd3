"""Spanning forests in NumPy alone, so that a check shares nothing with the kernels."""

import numpy as np

from pairwright.model.arrays import Floats, Ints


def heaviest_forest(n: int, u: Ints, v: Ints, weight: Floats) -> tuple[Ints, Ints]:
    """Return the edges of a heaviest spanning forest, and a label for each vertex's part (Borůvka, 1926).

    >>> edges, part = heaviest_forest(4, np.array([0, 1, 0]), np.array([1, 2, 2]), np.array([5.0, 1.0, 3.0]))
    >>> edges.tolist(), len(set(part.tolist()))
    ([0, 2], 2)
    """
    part = np.arange(n)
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
        part, a, b = root[part], root[a], root[b]
        apart = np.flatnonzero(a != b)
        live, a, b, weight = live[apart], a[apart], b[apart], weight[apart]
    return np.flatnonzero(taken), part
