"""Find the flow network in a matching's rules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, islice, pairwise, product, starmap

import numpy as np

from pairwright.kernels._flow import nest, two_sides
from pairwright.model.arrays import Bools, Ints
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Rules

# Every choice of sides is tried for up to five groupings.
_MOST_TRIES = 32


@dataclass(frozen=True, eq=False)
class Network:
    """The rules as a tree of nested edge sets. Its nodes are the vertices, the groups, the size and the source.

    The left side's rules lie below the source, and the right side's below the size. Edge `e` runs from `tail[e]`,
    the smallest left rule around it, to `head[e]`, the smallest right one. `lo` and `hi` are the rules' limits.
    The quotas in `crossing` fit on neither side, and a flow may break them. They and the quotas that cannot bind
    are `absent`: their nodes have no edges and no room.
    """

    parent: Ints
    lo: Ints
    hi: Ints
    tail: Ints
    head: Ints
    crossing: Bools
    absent: Bools

    @property
    def is_mostly_filled(self) -> bool:
        """Whether the size must be over half of what the left side holds."""
        return bool(self.lo[-1]) and 2 * self.lo[-1] > self.hi[:-1][self.parent[:-2] == len(self.lo)].sum()

    def select(self, edges: Ints) -> "Network":
        """Return the network of these edges alone."""
        return replace(self, tail=self.tail[edges], head=self.head[edges])


def find_network(graph: Graph, rules: Rules) -> Network | None:
    """Return a network that holds the capacities, the size and the quotas that nest, or None without two sides.

    >>> path = Graph("abc", np.array([0, 1]), np.array([1, 2]))
    >>> network = find_network(path, Rules.plain(3))
    >>> network.tail.tolist(), network.head.tolist()
    ([1, 1], [0, 2])
    """
    sides = _sides(graph)
    if sides is None:
        return None
    left, tail, head = sides
    # Flow is placed sooner where there is room to spare. If there is none, it is best sent by many small vertices.
    on_left, on_right = ((hi.sum(), -np.count_nonzero(hi)) for hi in (rules.hi[left], rules.hi[~left]))
    if on_left > on_right:
        left, tail, head = ~left, head, tail
    nested = partial(_nested, rules, left, tail, head)
    network = nested(
        [(g.lo > 0) | (g.hi < UNLIMITED) for g in rules.groupings], [True] * len(rules.groupings)
    )
    if not network.crossing.any():
        return network
    binding = [(g.lo > 0) | (g.hi < np.minimum(g.counts(), rules.most_pairs)) for g in rules.groupings]
    # A grouping that fits on both sides may block another on one of them.
    for prefers_left in islice(product((False, True), repeat=len(binding)), _MOST_TRIES):
        if not (network := nested(binding, prefers_left)).crossing.any():
            break
    return network


def _sides(graph: Graph) -> tuple[Bools, Ints, Ints] | None:
    """Return which vertices are on the left, and each edge's left and right end."""
    if graph.left is not None:
        return np.arange(graph.n) < graph.left, graph.u, graph.v
    left = two_sides(graph.n, graph.u, graph.v).view(bool)
    if len(left) < graph.n:
        return None
    forward = left[graph.u]
    return left, np.where(forward, graph.u, graph.v), np.where(forward, graph.v, graph.u)


def _nested(
    rules: Rules, left: Bools, tail: Ints, head: Ints, wanted: Sequence[Bools], prefers_left: Sequence[bool]
) -> Network:
    """Give the wanted groups a place on either side.

    A group may fit on the wrong side by chance, and block another. So groupings that fit whole go first.
    """
    vertices, nothing = np.zeros(len(left), bool), np.zeros(1, bool)
    is_wanted = np.concatenate([vertices, *wanted, nothing])
    size, source = len(is_wanted) - 1, len(is_wanted)
    parent = np.full(source + 1, source, np.int32)
    parent[: len(left)][~left] = size
    leaves, waiting = {source: tail, size: head}, is_wanted.copy()
    rows = [*starmap(slice, pairwise(accumulate([len(left), *map(len, wanted)])))]
    tries = product((True, False), zip(rules.groupings, rows, prefers_left, strict=True), (True, False))
    for whole, (grouping, own, preferred), is_first in tries:
        if waiting[own].any():
            top = source if preferred == is_first else size
            split = nest(parent, top, leaves[top], grouping.group, own.start, waiting[own], whole)
            leaves[top] = split if len(split) else leaves[top]
    absent = np.concatenate([vertices, ~is_wanted[len(left) : size], nothing]) | waiting
    fewest, most = (0, UNLIMITED) if isinstance(rules.size, str) else (min(rules.size, UNLIMITED),) * 2
    lo = np.concatenate([rules.needed, *(grouping.lo for grouping in rules.groupings), [fewest]])
    hi = np.concatenate([rules.hi, *(grouping.hi for grouping in rules.groupings), [most]])
    lo[absent] = hi[absent] = 0
    return Network(parent, lo, hi, leaves[source], leaves[size], waiting, absent)
