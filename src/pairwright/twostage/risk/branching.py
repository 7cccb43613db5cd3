"""Branch and price for a spanning tree under risk: where a node's best plans disagree on an edge, decide that."""

import heapq
import random
from dataclasses import replace
from itertools import compress, count

import numpy as np

from pairwright.model.arrays import Bools
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.risk.reweighting import Bundle
from pairwright.twostage.risk.tabu import recombine

# A node gets at most so many solves before it is split.
_NODE_SOLVES = 6
# Local search has its next turn once the number of splits has grown by this factor.
_SEARCH_SPACING = 1.5
# Each known plan counts this much beyond its share of the mixture, so that any disagreement can be branched on.
_LEAST_SHARE = 1e-6
# Once the waiting nodes hold this many numbers, about 250 MB, the search finishes what it has begun.
_MOST_CELLS = 30_000_000


def branch(best: PlanIncumbent, root: Bundle) -> None:
    """Improve the best plan and its bound until they meet or time runs out. Nodes go best bound first."""
    order, rng = count(), random.Random(best.control.seed)
    nodes, cells = [(-root.bound, next(order), root)], _cells(root)
    begun: list[Bundle] = []
    splits, next_search = 0, 0.0
    while nodes or begun:
        best.limit(max(node.bound for node in [*begun, *(top for *_, top in nodes[:1])]))
        if best.done:
            return
        node = begun.pop() if begun else heapq.heappop(nodes)[2]
        cells -= _cells(node)
        if splits >= next_search:
            recombine(best, node.firsts, rng)
            next_search = _SEARCH_SPACING * (splits + 1)
        splits += 1
        for child in _children(best, node):
            if child.bound <= best.gain + best.control.precision.noise:
                continue
            cells += _cells(child)
            if cells > _MOST_CELLS:
                begun.append(child)
            else:
                heapq.heappush(nodes, (-child.bound, next(order), child))
    best.limit(best.gain)


def _cells(node: Bundle) -> int:
    return node.planes.size + sum(map(len, node.firsts))


def _children(best: PlanIncumbent, node: Bundle) -> list[Bundle]:
    """Return the node's two halves with bounds of their own, or the node with more known about it."""
    problem = best.problem
    assert problem.risk
    if not node.firsts:  # its first solve ran out of time
        node.solve(best, node.centre)
        return [node]
    is_taken = np.zeros((len(node.firsts), problem.graph.m), bool)
    for row, first in zip(is_taken, node.firsts, strict=True):
        row[first] = True
    disputed = np.flatnonzero(is_taken.any(axis=0) & ~is_taken.all(axis=0))
    if not len(disputed):
        # Under its own worst reweighting the one known plan is beaten, or else it is the best of the node.
        node.planes, node.firsts = node.planes[-1:], node.firsts[-1:]
        node.solve(best, problem.risk.reweighting(node.planes[0], problem.probabilities), widest_gap=0.0)
        return [node]
    shares = np.pad(node.mixture, (0, len(is_taken)))[: len(is_taken)] + _LEAST_SHARE
    usage = shares @ is_taken[:, disputed] / shares.sum()
    edge = disputed[(usage * (1 - usage)).argmax()]
    halves = [
        _half(replace(node, taken=np.append(node.taken, edge)), is_taken[:, edge]),
        _half(replace(node, dropped=np.append(node.dropped, edge)), ~is_taken[:, edge]),
    ]
    for half in halves:
        half.descend(best, _NODE_SOLVES)
    return halves


def _half(node: Bundle, kept: Bools) -> Bundle:
    """Return the node with only these of its plans."""
    return replace(
        node, planes=node.planes[kept], firsts=list(compress(node.firsts, kept)), mixture=np.zeros(0)
    )
