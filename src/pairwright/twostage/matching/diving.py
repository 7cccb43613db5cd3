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

_CLEAR = 0.05
_SHARE_FIXED = 0.2
_MOST_STEPS = 30
_ROUNDS = 2
_NOISE = 0.15
# As a multiple of the work of the last dive.
_LONGEST_WAIT = 10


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
        self._rng = random.Random(
            relaxation.control.seed
        )  # numpy.random takes longer to import than most solves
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
                if reached.bound > relaxation.cutoff and reached.doubt.max(initial=0) > _CLEAR:
                    nodes.append(self._deeper(reached))
                elif reached.bound > relaxation.cutoff:
                    relaxation.round(reached)
        paid = relaxation.best.gain > gain and self._next_turn
        self._wait = 0.5 if paid else min(self._wait + 2, _LONGEST_WAIT)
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
