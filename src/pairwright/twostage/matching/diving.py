"""Finds good plans by fixing the clearest of the doubtful vertices and solving again, until none is in doubt."""

import math
import random

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.arrays import Floats
from pairwright.model.problems import PlanProblem
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.matching.bonus import Plain
from pairwright.twostage.matching.relaxation import OPEN, Node, NodeRelaxation
from pairwright.twostage.stages import Policy

# These were chosen on the correlated and uncorrelated families. A cover this near to whole is not in doubt.
_CLEAR = 0.05
# A step fixes this share of the doubtful vertices, or enough to end in so many steps, and gets so many rounds.
_SHARE_FIXED, _MOST_STEPS, _ROUNDS = 0.2, 30, 2
# Doubts are ranked with up to this much noise, so that dives differ.
_NOISE = 0.15
# The wait after a dive that paid, what a vain one adds, and the longest, as multiples of the last dive's work.
_SHORTEST_WAIT, _ADDED_WAIT, _LONGEST_WAIT = 0.5, 2, 10


def dived(problem: PlanProblem, control: Control) -> Policy:
    """Return the plan that one dive finds for a matching without quotas or minimums."""
    best = PlanIncumbent(problem, control)
    relaxation = NodeRelaxation(best, Plain.of(best, 0))
    root = relaxation.root()
    Diver(relaxation, root).dive(root)
    assert best.plan is not None
    return best.plan


class Diver:
    """Dives in pairs, and waits longer for its next turn each time that it finds nothing."""

    def __init__(self, relaxation: NodeRelaxation, root: Node) -> None:
        self._relaxation, self._root = relaxation, root
        # numpy.random takes longer to import than most solves.
        self._rng = random.Random(relaxation.control.seed)
        self._wait = self._next_turn = 0.0
        self._fewest = np.count_nonzero(root.doubt > _CLEAR) // _MOST_STEPS

    @property
    def is_due(self) -> bool:
        return self._relaxation.work >= self._next_turn

    def dive(self, node: Node) -> None:
        """Dive from this node, and from the root with a random half of the vertices as in the best plan."""
        relaxation = self._relaxation
        gain, work = relaxation.best.gain, relaxation.work
        nodes = [self._deeper(node), self._near_best()] if self._next_turn else [self._deeper(node)]
        while nodes and not relaxation.control.expired:
            solved, nodes = relaxation.solve(nodes, _ROUNDS), []
            for reached in solved:
                if reached.bound > relaxation.best.cutoff and reached.doubt.max(initial=0) > _CLEAR:
                    nodes.append(self._deeper(reached))
                elif reached.bound > relaxation.best.cutoff:
                    relaxation.round(reached)
        paid = relaxation.best.gain > gain and self._next_turn
        self._wait = _SHORTEST_WAIT if paid else min(self._wait + _ADDED_WAIT, _LONGEST_WAIT)
        self._next_turn = relaxation.work + (relaxation.work - work) * self._wait

    def _deeper(self, node: Node) -> Node:
        doubt = node.doubt
        doubtful = np.flatnonzero(doubt > _CLEAR)
        order = np.argsort(doubt[doubtful] + _NOISE * self._uniform(len(doubtful)))
        clearest = doubtful[order[: max(math.ceil(_SHARE_FIXED * len(doubtful)), self._fewest)]]
        return node.with_fixed(clearest, node.cover[clearest] > 0.5)

    def _near_best(self) -> Node:
        best, root = self._relaxation.best, self._root
        assert best.plan is not None
        graph = best.problem.graph
        kept = np.flatnonzero((root.fixed == OPEN) & (self._uniform(len(root.fixed)) < 0.5))
        return root.with_fixed(kept, np.isin(kept, [graph.u[best.plan.now], graph.v[best.plan.now]]))

    def _uniform(self, count: int) -> Floats:
        return np.frombuffer(self._rng.randbytes(count), np.uint8) / 256.0
