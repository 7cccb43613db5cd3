"""A two-stage problem seen through its oracle, and the plans that the general methods are made of."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.problems import PlanProblem
from pairwright.model.ragged import Ragged
from pairwright.model.rules import Penalties
from pairwright.model.statistics.risk import Risk
from pairwright.twostage.oracles.completion import BatchOracle


class Policy(NamedTuple):
    """The edges taken now, those added in each scenario, and their expected gain, or its measure of risk."""

    now: Ints
    later: Ragged
    gain: float

    @property
    def size(self) -> int:
        """The number of edges, counted in every scenario."""
        return len(self.now) * len(self.later) + len(self.later.flat)


def exact_answer(plan: Policy, bound: float, sign: float, control: Control) -> Answer:
    """Return the answer of an exact method, given a bound on the gain that is infinite if none is known."""
    status = control.status(plan.gain, bound)
    bound = plan.gain if status is Status.OPTIMAL else bound
    control.report(plan.gain, bound)
    shown = sign * bound + 0.0 if bound < math.inf else None
    return Answer(status, sign * plan.gain + 0.0, shown, plan.now, plan.later)


def oracle_for(problem: PlanProblem, control: Control) -> BatchOracle:
    """Return the problem's own oracle. Once time has run out it may miss the best solution, or all."""
    if problem.rules is None:
        from pairwright.twostage.oracles.tree import TreeOracle

        return TreeOracle(problem.graph, problem.gain_later, control)
    from pairwright.twostage.oracles.matching import MatchingOracle

    return MatchingOracle(problem.graph, problem.rules, control)


@dataclass(frozen=True, eq=False)
class Stages:
    """Gains now and in each scenario, NaN where not available. A plan that does not exist is None.

    `ends[0]` and `ends[1]` are each edge's two vertices. With `largest_first`, more edges beat more gain.
    """

    oracle: BatchOracle
    now: Floats
    later: Floats
    probabilities: Floats
    ends: tuple[Ints, Ints]
    largest_first: bool = False
    penalties: Penalties | None = None
    risk: Risk | None = None

    @classmethod
    def of(cls, problem: PlanProblem, control: Control, oracle: BatchOracle | None = None) -> "Stages":
        gains = problem.gain_now, problem.gain_later, problem.probabilities
        largest_first = problem.rules is not None and problem.rules.size == "max"
        return cls(
            oracle or oracle_for(problem, control),
            *gains,
            (problem.graph.u, problem.graph.v),
            largest_first,
            problem.penalties,
            problem.risk,
        )

    @property
    def r(self) -> int:
        return len(self.later)

    @cached_property
    def mean(self) -> Floats:
        """Each edge's expected later gain; NaN if some scenario lacks it."""
        return np.einsum("s,se->e", self.probabilities, self.later)

    @cached_property
    def always_available(self) -> bool:
        return not (np.isnan(self.now).any() or np.isnan(self.mean).any())

    def later_gains(self, now: Ints, later: Ragged) -> Floats:
        """Return what each scenario adds to the first stage, net of penalties."""
        charged = self.penalties.each(now, later) if self.penalties else 0.0
        return later.sums(later.lookup(self.later)) - charged

    def plan(self, now: Ints, later: Sequence[Ints]) -> Policy:
        later = Ragged.of(later)
        gains, chances = self.later_gains(now, later), self.probabilities
        terms = [self.risk.measure(gains, chances)] if self.risk else (chances * gains).tolist()
        return Policy(now, later, math.fsum([self.now[now].sum(), *terms]))

    def heaviest(self, gains: Floats) -> Ints | None:
        """Return the best solution in one stage with these gains."""
        return self.oracle.further(gains[None], NO_EDGES).listed()[0]

    def complete(self, first: Ints) -> Policy | None:
        """Return the best plan that takes exactly `first` now."""
        later, found = self.oracle.further(self.later, first)
        return self.plan(first, later) if found.all() else None

    def best(self, plans: list[Policy | None]) -> Policy | None:
        """Return the best of these plans; of equals, the first."""
        found = [plan for plan in plans if plan is not None]
        return max(found, key=lambda plan: (self.largest_first and plan.size, plan.gain), default=None)

    @cached_property
    def all_now(self) -> Policy | None:
        edges = self.heaviest(self.now)
        return None if edges is None else self.plan(edges, Ragged.repeated(NO_EDGES, self.r))

    @cached_property
    def all_later(self) -> Policy | None:
        return self.complete(NO_EDGES)

    @cached_property
    def on_means(self) -> Policy | None:
        """The best plan that does the same in every scenario: each edge goes to its better stage on average."""
        edges = self.heaviest(np.fmax(self.now, self.mean))
        if edges is None:
            return None
        goes_now = self._beats(self.mean)[edges]
        return self.plan(edges[goes_now], Ragged.repeated(edges[~goes_now], self.r))

    @cached_property
    def on_means_refined(self) -> Policy | None:
        """The first stage of `on_means`, completed afresh in each scenario."""
        if self.on_means is None:
            return None
        return self.complete(self.on_means.now) if len(self.on_means.now) else self.all_later

    @cached_property
    def worth_taking_now(self) -> Bools:
        """Marks the edges that gain more now than if taken in every scenario. No other need be taken now.

        That holds under risk too, where the measure of a sum is no less than the sum of the measures.
        """
        if not self.risk:
            return self._beats(self.mean)
        return self._beats(self.risk.measure(self.later, self.probabilities))

    def _beats(self, later: Floats) -> Bools:
        # Rounding must not tip an edge that gains the same in every stage.
        return (self.now > later + 4 * np.spacing(abs(later))) | (np.isnan(later) & ~np.isnan(self.now))

    @cached_property
    def foresight(self) -> Policy | None:
        """Each scenario's best solution if it were known now. This is no plan, but its gain bounds them all."""
        gains = np.fmax(self.now, self.later)
        return replace(self, later=gains).all_later

    def cautious(self) -> Policy | None:
        """Return a plan that takes as many edges now as it can, for when scenarios lack too many."""
        edges = self.heaviest(np.where(np.isnan(self.now), 0.0, 1.0))
        return None if edges is None else self.complete(edges[~np.isnan(self.now[edges])])
