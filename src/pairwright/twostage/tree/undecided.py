"""The undecided part of a two-stage spanning tree problem.

An edge's *threshold* in a scenario is the gain it displaces there when taken now. Thresholds rise as other edges
are taken, so each lies between a low (no other open edge is taken) and a high (all are). An edge whose gain now
does not beat the sum of its lows is dropped, and one that beats the sum of its highs is taken. Neither loses the
optimum, and each decision narrows the thresholds of the rest.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels._trees import Minors
from pairwright.model.arrays import Bools, Floats, Ints

# Sums of thresholds that differ from a gain by less than this share of their terms count as equal to it.
ROUNDING = 1e-14


class OutOfTimeError(Exception):
    """Time ran out in the middle of a step."""


class Choice(NamedTuple):
    """Edges to take now, and the gain of the best plan that does."""

    edges: Ints
    gain: float


@dataclass(frozen=True, eq=False)
class Undecided:
    """The open `edges` with their `gain` now, after `taken` were taken now and the others dropped.

    `settled` is the gain of `taken` and of the later edges that no longer depend on any decision. `shares[s, k]`
    is the part of open edge k's gain credited to scenario s, and `usage[k]` the weight of the scenarios that
    lately wanted it for that; `price` updates both in place. `pace` is how fast each scenario's shares move.
    """

    minors: Minors
    edges: Ints
    gain: Floats
    shares: Floats
    usage: Floats
    pace: Floats
    taken: Ints
    settled: float
    control: Control

    def __len__(self) -> int:
        return len(self.edges)

    def decide(self, take: Bools, drop: Bools) -> "Undecided | None":
        """Return the subproblem after these decisions, or None if they leave no plan."""
        minors, gain = self.minors.decide(take.astype(np.int8) - (drop & ~take), self.control.threads)
        if minors is None:
            return None
        if self.control.expired:
            raise OutOfTimeError
        left = ~(take | drop)
        return replace(
            self,
            minors=minors,
            edges=self.edges[left],
            gain=self.gain[left],
            shares=self.shares.compress(left, axis=1),
            usage=self.usage[left],
            taken=np.concatenate([self.taken, self.edges[take]]),
            settled=self.settled + gain + float(self.gain[take].sum()),
        )

    def follow(self, wanted: Bools, where: Bools) -> "Undecided":
        """Decide the edges marked by `where` as the first stage `wanted` does."""
        undecided = self.decide(wanted & where, ~wanted & where)
        assert undecided is not None
        return undecided

    def rounded(self) -> Bools:
        """Mark a first stage that every scenario can complete, close to what most of them want."""
        wanted = self.usage > 0.5
        self.minors.repair(np.argsort(-self.usage, kind="stable"), wanted)
        return wanted

    def choose(self, wanted: Bools) -> Choice:
        undecided = self.follow(wanted, np.ones(len(self), bool))
        return Choice(undecided.taken, undecided.settled)

    def price(self, steps: int, target: float, enough: float) -> float:
        """Move the shares to lower the bound towards the gain `target`, or until it is `enough`; return it."""
        limits = self.gain, self.low, self.high, self.pace
        goals = steps, target - self.settled, enough - self.settled
        control = self.control
        bound = self.minors.descend(*limits, self.shares, self.usage, *goals, control.threads, control.stop)
        if bound == np.inf:
            raise OutOfTimeError
        return self.settled + bound

    def penalties(self) -> tuple[Floats, Floats]:
        """Return how far the bound of `price` falls if an edge is taken, and if it is dropped."""
        reduced_cost = self.shares - self.thresholds(self.shares)
        return np.maximum(-reduced_cost, 0).sum(axis=0), np.maximum(reduced_cost, 0).sum(axis=0)

    def halves(self) -> "list[Undecided]":
        """Return two subproblems whose gains add up to what is not settled here, or none if the edges hang together."""
        part = self.minors.parts(self.control.stop)
        if self.control.expired:
            raise OutOfTimeError
        if not part.any():
            return []
        rank = np.argsort(np.argsort(-np.bincount(part), kind="stable"))
        is_odd, wanted = rank[part] % 2 == 1, self.rounded()
        return [self.follow(wanted, other).alone() for other in (is_odd, ~is_odd)]

    def alone(self) -> "Undecided":
        """Return the subproblem without what has been settled."""
        return replace(self, taken=self.taken[:0], settled=0.0)

    def thresholds(self, shares: Floats) -> Floats:
        """Return the share that each edge needs in each scenario to enter its best tree, given the others'."""
        out = np.empty(self.shares.shape)
        shares = np.ascontiguousarray(np.broadcast_to(shares, out.shape))
        if not self.minors.thresholds(shares, out, self.control.threads, self.control.stop):
            raise OutOfTimeError
        return out

    @cached_property
    def low(self) -> Floats:
        return self.thresholds(np.array(-np.inf))

    @cached_property
    def high(self) -> Floats:
        return self.thresholds(np.array(np.inf))

    def reduced(self, proof: Floats | None = None) -> "Undecided":
        """Drop and take edges while the thresholds allow.

        `proof[:, e]` receives, for each edge e decided, shares under which all scenarios agree with that.
        """
        undecided = self
        while len(undecided):
            drop = undecided.gain <= _sum(undecided.low, +ROUNDING)
            take = (undecided.gain >= _sum(undecided.high, -ROUNDING)) & ~drop
            if not (take | drop).any():
                break
            if proof is not None:
                proof[:, undecided.edges[drop]] = np.where(
                    undecided.low == np.inf, abs(undecided.gain), undecided.low
                )[:, drop]
                proof[:, undecided.edges[take]] = _raised(undecided.gain[take], undecided.high[:, take])
            smaller = undecided.decide(take, drop)
            assert smaller is not None  # a dropped edge is no bridge, and a taken edge is on no cycle
            undecided = smaller
        return undecided


def _raised(gain: Floats, thresholds: Floats) -> Floats:
    """Return shares that sum to each edge's gain, by raising its lowest thresholds to one level."""
    kept = np.cumsum(np.sort(thresholds, axis=0)[:0:-1], axis=0)
    left = gain - np.vstack([np.zeros(len(gain)), kept])
    level = (left / np.arange(len(left), 0, -1)[:, None]).min(axis=0)
    return np.maximum(thresholds, level)


def _sum(thresholds: Floats, slack: float) -> Floats:
    """Sum over the scenarios. An edge that closes a cycle of taken edges does so in all of them."""
    return thresholds.sum(axis=0) + slack * abs(thresholds).sum(axis=0, where=np.isfinite(thresholds))
