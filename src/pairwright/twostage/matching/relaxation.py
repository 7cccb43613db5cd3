"""The relaxation of a plain two-stage matching in which some vertices are fixed to a stage, and its rounding."""

import math
from dataclasses import dataclass

import numpy as np

from pairwright.formulation.plan import rules_of
from pairwright.kernels import _plans, _rounding
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.certificates import Certificate
from pairwright.model.statistics.risk import MEAN
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.matching.bonus import Plain
from pairwright.twostage.stages import Stages

OPEN, LATER, NOW = -1, 0, 1

# A bound is a sum of terms that are not negative. This share of it covers the rounding error.
_ERROR = 1e-14
# Starting a thread costs about as much as a round on this many prices.
_ROWS_PER_THREAD = 300
# A node is left unfinished once its bound's error is this share of its estimate's lead over the best plan.
_PATIENCE = 0.3
# After a change to the problem, prices move at least this share of their rows' largest gains.
_FRESH_STEP = 0.1
# The same at the root, once odd sets are added.
_ODD_SET_STEP = 0.01
# The root is settled once its bound may still fall by less than this share of the gap.
_SETTLED = 0.03
# The rounds between one look at the root's bound and the next.
_ROOT_ROUNDS = (4, 4, 6, 8, 12, 16)


@dataclass(eq=False)
class Node:
    """The plans that agree with `fixed`, which holds OPEN, LATER or NOW for each vertex.

    None of them that beats the best plan gains more than `bound`. The relaxation's optimum is about `estimate`,
    and sets `cover[v]` of vertex `v` aside for the first stage. Children start from `point`.
    """

    fixed: Ints
    point: _plans.Point
    cover: Floats
    bound: float = math.inf
    estimate: float = math.inf

    @property
    def doubt(self) -> Floats:
        """How far each open vertex's cover is from whole."""
        return np.where(self.fixed == OPEN, np.minimum(self.cover, 1 - self.cover), 0.0)

    def with_fixed(self, vertices: Ints | int, stages: Bools | int) -> "Node":
        fixed = self.fixed.copy()
        fixed[vertices] = stages
        return Node(fixed, self.point, self.cover, self.bound, self.estimate)


class NodeRelaxation:
    """Solves and rounds nodes, and offers the plans to `best`. Gains and bounds are without the bonus.

    `work` counts the prices of every round so far. Once `bonus_is_short`, a plan that breaks the rules has
    beaten the best that keeps them: the bounds still hold, but cannot close the gap.
    """

    def __init__(self, best: PlanIncumbent, plain: Plain) -> None:
        self.best, self.control, self._plain = best, best.control, plain
        problem, graph = plain.problem, plain.problem.graph
        self.rows, self.work = graph.n * (problem.r + 1), 0
        self.columns = graph.m * (problem.r + 1)
        self.bonus_is_short = False
        self._stages = Stages.of(problem, best.control)
        self._lanes = _plans.Lanes(
            graph.n,
            graph.u,
            graph.v,
            problem.gain_now,
            problem.gain_later,
            problem.probabilities,
            _plans.Reweightings(*(problem.risk or MEAN).limits(problem.probabilities)),
            self.control.stop,
        )
        self._has_odd_sets = not _rounding.is_bipartite(graph.n, graph.u, graph.v)
        self._tried: set[bytes] = set()

    @property
    def is_precise(self) -> bool:
        """Whether rounding errors are too small to hide a better plan."""
        return 2 * _ERROR * self._plain.offset <= self.best.cutoff - self.best.gain

    def root(self) -> Node:
        """Return the node of all plans. Its prices before any odd set is added are the certificate."""
        graph = self._plain.problem.graph
        hopeful = graph.degrees(np.flatnonzero(self._stages.now > 0)) > 0
        fixed = np.where(hopeful, OPEN, LATER).astype(np.int8)
        node = self._settled(Node(fixed, _plans.Point(self._lanes), np.zeros(graph.n)), odd_sets=False)
        return self._settled(node, odd_sets=True) if self._has_odd_sets else node

    def _settled(self, node: Node, *, odd_sets: bool) -> Node:
        """Lower the root's bound until what is left to gain is small beside the gap."""
        best, control = self.best, self.control
        for rounds in _ROOT_ROUNDS:
            if control.expired or self.bonus_is_short or best.bound <= self.best.enough:
                break
            [found] = self._relax(
                [node], -math.inf, -1.0, _ODD_SET_STEP if odd_sets else 0.0, rounds, odd_sets
            )
            last, node = node.bound, self._solved(node, found, node.fixed)
            if odd_sets:
                best.limit(node.bound)
            else:
                best.certify(self._certificate(found))
            self.round(node)
            if max(last - node.bound, node.bound - node.estimate) < _SETTLED * (node.bound - best.gain):
                break
        return node

    def _certificate(self, found: _plans.Bound) -> Certificate:
        problem, reweighting = self.best.problem, found.reweighting()
        emphasis = np.divide(
            reweighting, problem.probabilities, np.ones(problem.r), where=problem.probabilities > 0
        )
        vertex = emphasis[:, None] * found.proof().reshape(-1, problem.r + 1).T[:-1]
        prices = self._plain.rule_prices(vertex, reweighting)
        bound = problem.sign * self._bound(found) + 0.0
        return Certificate(bound, prices, reweighting=reweighting if problem.risk else None)

    def solve(self, nodes: list[Node], rounds: int, enough: float = -math.inf) -> list[Node]:
        """Return the nodes with bounds of their own. A node gets no more rounds once its bound is low `enough`."""
        found = self._relax(
            nodes, max(enough, self.best.cutoff), _PATIENCE, _FRESH_STEP, rounds, self._has_odd_sets
        )
        return [
            self._solved(node, result, self._narrowed(node, result))
            for node, result in zip(nodes, found, strict=True)
        ]

    def _relax(
        self, nodes: list[Node], cutoff: float, patience: float, step: float, rounds: int, odd_sets: bool
    ) -> list[_plans.Bound]:
        control = self.control
        cutoff = max(cutoff + self._plain.offset, -1.0) * (1 - 2 * _ERROR)
        threads = min(control.threads, 1 + len(nodes) * self.rows // _ROWS_PER_THREAD)
        starts, fixed = [node.point for node in nodes], np.array([node.fixed for node in nodes])
        found = self._lanes.relax(
            starts, fixed, cutoff, patience, step, rounds, odd_sets, threads, control.stop
        )
        self.work += self.rows * sum(result.rounds for result in found)
        return found

    def _bound(self, found: _plans.Bound) -> float:
        return found.bound * (1 + _ERROR) - self._plain.offset

    def _solved(self, node: Node, found: _plans.Bound, fixed: Ints) -> Node:
        bound, estimate = min(self._bound(found), node.bound), found.estimate - self._plain.offset
        return Node(fixed, found.point, found.point.cover(), bound, estimate)

    def _narrowed(self, node: Node, found: _plans.Bound) -> Ints:
        """Fix each open vertex whose other stage holds no better plan."""
        ruled_out = (self._bound(found) - found.loss() <= self.best.cutoff).reshape(-1, 2)
        forced = np.where(ruled_out[:, LATER], NOW, np.where(ruled_out[:, NOW], LATER, OPEN))
        return np.where(node.fixed == OPEN, forced, node.fixed).astype(np.int8)

    def round(self, node: Node) -> None:
        """Match now the vertices that are mostly set aside, and complete that. With none open, this is exact."""
        stages = self._stages
        is_now = np.where(node.fixed == OPEN, node.cover > 0.5, node.fixed == NOW)
        key = np.packbits(is_now).tobytes()
        if key in self._tried:
            return
        self._tried.add(key)
        gains = np.where(is_now[stages.ends[0]] & is_now[stages.ends[1]], stages.now, np.nan)
        first = stages.heaviest(gains)
        assert first is not None
        self._offer(first)

    def _offer(self, first: Ints) -> None:
        best = self.best
        plan = self._stages.complete(first)
        assert plan is not None
        gain = plan.gain * (1 - _ERROR) - self._plain.offset
        if not rules_of(best.problem).has_minimums:
            best.offer(plan)
        elif gain > best.gain:
            best.offer(best.stages.complete(first))
            self.bonus_is_short |= gain > self.best.cutoff
