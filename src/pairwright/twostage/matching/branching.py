"""Branch and bound on the vertices of a plain two-stage matching: is each one matched now, or left for later?"""

import heapq
import math
from itertools import count

import numpy as np

from pairwright.twostage.matching.relaxation import LATER, NOW, OPEN, Node, NodeRelaxation

_ROUNDS = 12
_WIDEST_BATCH = 8
# The nodes' starting points take about 20 bytes a price. Beyond so many prices, the worst nodes lose theirs.
_KEPT_PRICES = 12_000_000


class NodeQueue:
    """The open nodes, best bound first. A batch's size depends on the count of nodes alone, not on the threads."""

    def __init__(self, relaxation: NodeRelaxation, root: Node) -> None:
        self._relaxation, self._root = relaxation, root
        self._heap: list[tuple[float, int, Node]] = []
        self._order = count()
        self.solved = self._since_thinned = 0
        # For each vertex and stage: how far fixing it there lowered the estimate for a unit of cover, and how often.
        self._falls, self._trials = np.zeros((2, len(root.fixed), 2))
        self._keep(root)

    @property
    def bound(self) -> float:
        """No plan that beats the best one gains more."""
        top = -self._heap[0][0] if self._heap else -math.inf
        return top if top > self._relaxation.cutoff else -math.inf

    @property
    def best_node(self) -> Node:
        return self._heap[0][2]

    def grow(self) -> None:
        """Split the best few nodes whose bounds are too high. If time runs out, `bound` is void."""
        relaxation = self._relaxation
        enough = relaxation.enough
        parents = [heapq.heappop(self._heap)[2]]
        while len(parents) <= min(self.solved // 8, _WIDEST_BATCH - 1) and self.bound > enough:
            parents.append(heapq.heappop(self._heap)[2])
        splits = [(parent, self._choose(parent)) for parent in parents]
        children = [parent.with_fixed(vertex, stage) for parent, vertex in splits for stage in (LATER, NOW)]
        children = relaxation.solve(children, _ROUNDS, enough)
        for k, child in enumerate(children):
            self._learn(*splits[k // 2], k % 2, child)
        self.solved += len(children)
        hopeful = [child for child in children if child.estimate > relaxation.cutoff]
        if hopeful:
            clearest = min(hopeful, key=lambda child: child.doubt.sum())
            if clearest.doubt.sum() < 2:
                relaxation.round(clearest)
        for child in children:
            self._keep(child)
        self._thin(len(children))

    def _keep(self, node: Node) -> None:
        if node.bound <= self._relaxation.cutoff:
            return
        if (node.fixed == OPEN).any():
            heapq.heappush(self._heap, (-node.bound, -next(self._order), node))
        else:
            self._relaxation.round(node)

    def _choose(self, node: Node) -> int:
        """Return the open vertex that promises to lower both children's bounds most."""
        usual = (self._falls.sum(axis=0) + 1e-300) / (self._trials.sum(axis=0) + 1e-300)
        falls = (self._falls / usual + 0.3) / (self._trials + 0.3)
        score = falls[:, LATER] * falls[:, NOW] * (node.cover * (1 - node.cover) + 1e-9)
        return int(np.where(node.fixed == OPEN, score, -1.0).argmax())

    def _learn(self, parent: Node, vertex: int, stage: int, child: Node) -> None:
        if 0.05 < parent.cover[vertex] < 0.95:
            fall = max(parent.estimate - child.estimate, 0.0)
            self._falls[vertex, stage] += fall / abs(stage - parent.cover[vertex])
            self._trials[vertex, stage] += 1

    def _thin(self, added: int) -> None:
        room = _KEPT_PRICES // (2 * self._relaxation.rows) + 1
        self._since_thinned += added
        if self._since_thinned > room:
            self._since_thinned = 0
            self._heap = sorted(item for item in self._heap if -item[0] > self._relaxation.cutoff)
            for _, _, node in self._heap[room:]:
                node.point = self._root.point
