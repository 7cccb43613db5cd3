"""The prices of nested vertex sets: what they cost, and what each edge pays them."""

from typing import Any

import numpy as np

from pairwright.checker.arithmetic import FLOATS, Arithmetic
from pairwright.model.arrays import NO_EDGES, Floats, Ints, distinct
from pairwright.model.certificates import OddSets, Teeth
from pairwright.model.graph import Graph


def well_formed(sets: OddSets, graph: Graph) -> bool:
    count, teeth = len(sets.price), sets.teeth
    is_tree = bool(
        sets.home.shape == (graph.n,)
        and sets.parent.shape == sets.price.shape == (count,)
        and _within(sets.home, -1, count)
        and _within(sets.parent, -1, np.arange(count))
        and (sets.price >= 0).all()
    )
    if teeth is None or not is_tree:
        return is_tree
    return (
        teeth.edge.shape == teeth.first.shape
        and teeth.full.shape == (graph.n,)
        and _within(teeth.edge, 0, graph.m)
        and _within(teeth.first, 0, count)
        and _within(teeth.full, -1, count)
        and Nest(sets, graph).holds_teeth()
    )


def _within(values: Ints, least: int, end: Ints | int) -> bool:
    return bool(((values >= least) & (values < end)).all())


class Nest:
    """The sets as a tree. Node `k + 1` is set `k`, and node 0 is a free set around everything.

    An edge pays the sets from the lowest common ancestor of its ends up to the root. In preorder that is a
    range minimum (Bender and Farach-Colton, 2000), so an edge takes constant time however deep the sets nest.
    """

    def __init__(self, sets: OddSets, graph: Graph, numbers: Arithmetic = FLOATS) -> None:
        self._price, self._home, self._graph = numbers.price(sets.price), sets.home + 1, graph
        self._parent: list[int] = [0, *(sets.parent + 1).tolist()]
        count = len(self._parent)
        size = self._subtree_sums([1] * count)
        place, free, paid = [0] * count, [1] * count, [0, *self._price.tolist()]
        depth = [0] * count
        for node in range(1, count):
            parent = self._parent[node]
            place[node], free[node] = free[parent], free[parent] + 1
            free[parent] += size[node]
            paid[node] += paid[parent]
            depth[node] = depth[parent] + 1
        self.depth = max(depth)
        self._place, self._paid = np.array(place), np.array(paid)
        # _least[j, i] is the highest parent of the nodes at places i to i + 2**j - 1.
        self._least = np.zeros((count.bit_length(), count), np.int64)
        self._least[0, place] = self._parent
        for level in range(1, len(self._least)):
            below, step = self._least[level - 1], 1 << (level - 1)
            self._least[level, :-step] = np.minimum(below[:-step], below[step:])
        teeth = sets.teeth or Teeth(NO_EDGES, NO_EDGES, sets.home)
        self._tooth, self._first, self._full = teeth.edge, teeth.first + 1, teeth.full + 1

    def holds_teeth(self) -> bool:
        """Whether each tooth leaves its set and is listed once, and each vertex lies in its `full` set."""
        has_u, has_v = (self._common(self._first, end) == self._first for end in self._homes(self._tooth))
        is_once = len(distinct(2 * self._tooth + np.where(has_u, 1, 0))) == len(self._tooth)
        return bool(
            is_once and (has_u != has_v).all() and (self._common(self._full, self._home) == self._full).all()
        )

    def cost(self, lo: Ints, hi: Ints, vertex_price: Any) -> Floats:
        """Return each set's price times the most edges it can hold, and what the vertices owe for their minimums."""
        spare, last = np.maximum(hi - lo, 0), self._common(*self._homes(self._tooth))
        own = np.zeros(len(self._parent), np.int64)
        for node, amount in (self._home, lo), (self._full, spare), (self._first, 1), (last, -1):
            np.add.at(own, node, amount)
        owed = vertex_price + (self._paid[self._home] - self._paid[self._full])
        held = np.array(self._subtree_sums(own.tolist()))[1:] // 2
        return np.concatenate(
            [self._price * held, spare * (np.maximum(owed, 0) - np.maximum(vertex_price, 0))]
        )

    def paid(self, edges: Ints) -> Floats:
        """Return what these edges, which are rising, pay the sets around both their ends and as teeth."""
        shared = self.shared(self._graph.u[edges], self._graph.v[edges])
        teeth = np.flatnonzero(np.isin(self._tooth, edges))
        at, paid = np.searchsorted(edges, self._tooth[teeth]), shared.copy()
        np.add.at(paid, at, self._paid[self._first[teeth]] - shared[at])
        return paid

    def shared(self, u: Ints, v: Ints) -> Floats:
        """Return the total price of the sets around both vertices of each pair."""
        return self._paid[self._common(self._home[u], self._home[v])]

    def outermost(self, vertices: Ints) -> tuple[Ints, Ints]:
        """Return two vertices of each row. A set that holds both holds the whole row."""
        rows, places = np.arange(len(vertices)), self._place[self._home[vertices]]
        return vertices[rows, places.argmin(axis=1)], vertices[rows, places.argmax(axis=1)]

    def _homes(self, edges: Ints) -> tuple[Ints, Ints]:
        return self._home[self._graph.u[edges]], self._home[self._graph.v[edges]]

    def _common(self, nodes: Ints, others: Ints) -> Ints:
        common, a, b = nodes.astype(np.int64), self._place[nodes], self._place[others]
        apart = np.flatnonzero(a != b)
        first, last = np.minimum(a, b)[apart] + 1, np.maximum(a, b)[apart]
        level = np.frexp(last - first + 1)[1] - 1
        common[apart] = np.minimum(self._least[level, first], self._least[level, last + 1 - (1 << level)])
        return common

    def _subtree_sums(self, values: list[int]) -> list[int]:
        for node in range(len(values) - 1, 0, -1):
            values[self._parent[node]] += values[node]
        return values
