"""The best plan and the best bound that a solve has so far."""

import math
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import NO_EDGES
from pairwright.model.certificates import Certificate, ScenarioPrices
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.problems import PlanProblem
from pairwright.model.ragged import Ragged
from pairwright.twostage.stages import Policy, Stages

# A node is dropped a little inside the tolerance, or inside the gap, so that rounding cannot reopen it.
_SURELY, _INSIDE_GAP = 0.9, 0.99


class PlanIncumbent:
    """Takes plans and bounds, in gains, keeps the best of each, and tells the control.

    Under size `max`, the `start` has the size that is reached, and no smaller plan replaces it.
    """

    def __init__(self, problem: PlanProblem, control: Control, start: Answer | None = None) -> None:
        self.problem, self.control = problem, control
        self.stages = Stages.of(problem, control)
        self.plan: Policy | None = None
        self.bound = self._proven = math.inf
        self._certificate: Certificate | None = None
        if start is not None and start.edges is not None:
            self.offer(self.stages.plan(start.edges, start.later))
        if problem.rules is not None and not problem.rules.has_minimums:
            self.offer(Policy(NO_EDGES, Ragged.repeated(NO_EDGES, problem.r), 0.0))

    @property
    def gain(self) -> float:
        return -math.inf if self.plan is None else self.plan.gain

    @property
    def cutoff(self) -> float:
        """A bound this low shows that there is no better plan."""
        return self.gain + _SURELY * self.control.precision.tolerance(self.gain) if self.plan else -math.inf

    @property
    def enough(self) -> float:
        """A node with a bound this low needs no more work. Within the default gap a proof is still sought."""
        gain, gap = self.gain, self.control.gap
        allowed = _INSIDE_GAP * abs(gain) * gap / (1 + gap) if gap > DEFAULT_GAP and self.plan else 0.0
        return max(self.cutoff, gain + allowed)

    @property
    def done(self) -> bool:
        """Whether the gap is closed, the rules are proven infeasible, or time is up."""
        return self.bound == -math.inf or self.control.closed(self.gain, self.bound) or self.control.expired

    def offer(self, plan: Policy | None) -> None:
        if self.stages.best([self.plan, plan]) is not self.plan:
            self.adopt(plan)

    def adopt(self, plan: Policy | None) -> None:
        """Take a plan that is no worse than the best so far."""
        self.plan = plan
        self.bound = max(self.bound, self.gain)
        self.control.report(self.gain)

    def limit(self, bound: float) -> None:
        """Record a bound on the plans that are better than the best so far."""
        self.bound = max(min(self.bound, self.control.precision.round_down(bound)), self.gain)
        self.control.report(self.gain, self.bound)

    def certify(self, certificate: Certificate) -> None:
        """Record the bound that these prices prove."""
        bound = self.problem.sign * certificate.bound
        if bound < self._proven:
            self._proven, self._certificate = bound, certificate
        self.limit(bound)

    def answer(self) -> Answer:
        problem, control = self.problem, self.control
        if self.plan is None:
            status = control.status(-math.inf, self.bound)
            return Answer(status, bound=self._shown(self.bound) if status == Status.UNKNOWN else None)
        now, later, gain = self._with_unlikely_completed(self.plan)
        value = problem.value(now, later)
        status = control.status(gain, self.bound)
        bound = value if status == Status.OPTIMAL else self._shown(self.bound)
        answer = Answer(status, value, bound, now, later, certificate=self._certificate)
        if self._certificate is None or problem.is_tree:
            return answer
        groups = ScenarioPrices.of(self._certificate.rules).groups
        return replace(answer, prices=tuple(price.sum(axis=0) for price in groups))

    def _shown(self, bound: float) -> float | None:
        return self.problem.sign * bound + 0.0 if math.isfinite(bound) else None

    def _with_unlikely_completed(self, plan: Policy) -> Policy:
        """A scenario of probability 0 adds nothing to the value, but is still owed its best completion."""
        unlikely = np.flatnonzero(self.problem.probabilities == 0)
        if not len(unlikely):
            return plan
        found = self.stages.oracle.further(self.stages.later[unlikely], plan.now).listed()
        if self.control.expired:
            return plan
        later = list(plan.later)
        for s, edges in zip(unlikely.tolist(), found, strict=True):
            later[s] = later[s] if edges is None else edges
        return plan._replace(later=Ragged.of(later))
