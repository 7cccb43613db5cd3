"""The prices of nested vertex sets: what they cost, and what each edge pays them."""

import numpy as np

from pairwright.checker.arithmetic import FLOATS, Arithmetic
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import OddSets


def well_formed(sets: OddSets, n: int) -> bool:
    count = len(sets.price)
    return bool(
        sets.home.shape == (n,)
        and sets.parent.shape == sets.price.shape == (count,)
        and ((sets.home >= -1) & (sets.home < count)).all()
        and ((sets.parent >= -1) & (sets.parent < np.arange(count))).all()
        and (sets.price >= 0).all()
    )


class Nest:
    """The sets as a tree. Node `k + 1` is set `k`, and node 0 is a free set around everything.

    An edge pays the sets from the lowest common ancestor of its ends up to the root. In preorder that is a
    range minimum (Bender and Farach-Colton, 2000), so an edge takes constant time however deep the sets nest.
    """

    def __init__(self, sets: OddSets, numbers: Arithmetic = FLOATS) -> None:
        self._price, self._home = numbers.price(sets.price), sets.home + 1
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
        self._place = np.array(place)[self._home]
        self._paid = np.array(paid)[self._home]
        # _least[j, i] is the least that the parents of the nodes at places i to i + 2**j - 1 are paid.
        self._least = np.zeros((count.bit_length(), count), self._price.dtype)
        self._least[0, place] = np.array(paid)[self._parent]
        for level in range(1, len(self._least)):
            below, step = self._least[level - 1], 1 << (level - 1)
            self._least[level, :-step] = np.minimum(below[:-step], below[step:])

    def cost(self, capacity: Ints) -> Floats:
        """Return each set's price times the most edges it can hold."""
        own = np.bincount(self._home, capacity, len(self._parent)).astype(np.int64)
        return self._price * (np.array(self._subtree_sums(own.tolist()))[1:] // 2)

    def paid(self, u: Ints, v: Ints) -> Floats:
        """Return the total price of the sets around both ends of each edge."""
        paid = self._paid[u]
        a, b = self._place[u], self._place[v]
        apart = np.flatnonzero(a != b)
        first, last = np.minimum(a, b)[apart] + 1, np.maximum(a, b)[apart]
        level = np.frexp(last - first + 1)[1] - 1
        paid[apart] = np.minimum(self._least[level, first], self._least[level, last + 1 - (1 << level)])
        return paid

    def _subtree_sums(self, values: list[int]) -> list[int]:
        for node in range(len(values) - 1, 0, -1):
            values[self._parent[node]] += values[node]
        return values
