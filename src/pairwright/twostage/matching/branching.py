"""Branch and bound on the vertices of a plain two-stage matching: is each one matched now, or left for later?"""

import heapq
import math
from itertools import count

import numpy as np

from pairwright.twostage.matching.relaxation import LATER, NOW, OPEN, Node, NodeRelaxation

# These were chosen on the correlated and uncorrelated families. A node gets at most so many rounds.
_ROUNDS = 12
# A batch has one more parent for every so many nodes solved, up to the widest.
_NODES_A_PARENT, _WIDEST_BATCH = 8, 8
# A node is rounded if its vertices' doubts add up to less than this.
_LITTLE_DOUBT = 2
# A vertex's own falls are mixed with the usual ones, which count as so many trials.
_PRIOR_TRIALS = 0.3
# Nothing is learnt from a vertex whose cover was this near to whole.
_NEARLY_WHOLE = 0.05
# These keep a mean of no trials from being 0 / 0, and a whole cover from scoring 0.
_TINY, _LEAST_DOUBT = 1e-300, 1e-9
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
        return top if top > self._relaxation.best.cutoff else -math.inf

    @property
    def best_node(self) -> Node:
        return self._heap[0][2]

    def grow(self) -> None:
        """Split the best few nodes whose bounds are too high. If time runs out, `bound` is void."""
        relaxation = self._relaxation
        enough = relaxation.best.enough
        parents = [heapq.heappop(self._heap)[2]]
        while len(parents) <= min(self.solved // _NODES_A_PARENT, _WIDEST_BATCH - 1) and self.bound > enough:
            parents.append(heapq.heappop(self._heap)[2])
        splits = [(parent, self._choose(parent)) for parent in parents]
        children = [parent.with_fixed(vertex, stage) for parent, vertex in splits for stage in (LATER, NOW)]
        children = relaxation.solve(children, _ROUNDS, enough)
        for k, child in enumerate(children):
            self._learn(*splits[k // 2], k % 2, child)
        self.solved += len(children)
        hopeful = [child for child in children if child.estimate > relaxation.best.cutoff]
        if hopeful:
            clearest = min(hopeful, key=lambda child: child.doubt.sum())
            if clearest.doubt.sum() < _LITTLE_DOUBT:
                relaxation.round(clearest)
        for child in children:
            self._keep(child)
        self._thin(len(children))

    def _keep(self, node: Node) -> None:
        if node.bound <= self._relaxation.best.cutoff:
            return
        if (node.fixed == OPEN).any():
            heapq.heappush(self._heap, (-node.bound, -next(self._order), node))
        else:
            self._relaxation.round(node)

    def _choose(self, node: Node) -> int:
        """Return the open vertex that promises to lower both children's bounds most."""
        usual = (self._falls.sum(axis=0) + _TINY) / (self._trials.sum(axis=0) + _TINY)
        falls = (self._falls / usual + _PRIOR_TRIALS) / (self._trials + _PRIOR_TRIALS)
        score = falls[:, LATER] * falls[:, NOW] * (node.cover * (1 - node.cover) + _LEAST_DOUBT)
        return int(np.where(node.fixed == OPEN, score, -1.0).argmax())

    def _learn(self, parent: Node, vertex: int, stage: int, child: Node) -> None:
        if _NEARLY_WHOLE < parent.cover[vertex] < 1 - _NEARLY_WHOLE:
            fall = max(parent.estimate - child.estimate, 0.0)
            self._falls[vertex, stage] += fall / abs(stage - parent.cover[vertex])
            self._trials[vertex, stage] += 1

    def _thin(self, added: int) -> None:
        room = _KEPT_PRICES // (2 * self._relaxation.rows) + 1
        self._since_thinned += added
        if self._since_thinned > room:
            self._since_thinned = 0
            self._heap = sorted(item for item in self._heap if -item[0] > self._relaxation.best.cutoff)
            for _, _, node in self._heap[room:]:
                node.point = self._root.point
