"""Bounds a measure of risk by the best mean under reweighted probabilities, and moves those to lower the bound.

The best mean is convex in the reweighting, and each plan's totals give a plane below it. This is the proximal
bundle method (Kiwiel, 1990) on those planes. Every plan that it meets is a candidate too.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels._plans import Reweightings
from pairwright.model.answers import Answer, Status, relative_gap
from pairwright.model.arrays import NO_EDGES, Floats, Ints, distinct
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.ragged import Ragged
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.matching import auto as matching_auto
from pairwright.twostage.oracles.tree import components
from pairwright.twostage.risk.completion import completed
from pairwright.twostage.tree import auto as tree_auto

# These were chosen on the grids and the bike share data.
# One solve for the mean gets this share of the time that is left, once there is a plan.
_TIME_SHARE = 0.1
# It may leave open this share of the gap between the best plan and the bound, and no more than `_WIDEST_GAP`.
_GAP_SHARE, _WIDEST_GAP = 0.05, 0.01
# The method ends once the planes show that the bound can fall by less than this share of that gap.
_LEAST_PROMISE = 0.15
# The step grows by this factor after it has lowered the mean, and shrinks by it otherwise.
_STEP_FACTOR = 1.5
# A step that promises too little is stretched by this factor, at most so many times.
_STRETCH, _MOST_STRETCHES = 3, 4
# The rounds of Frank and Wolfe's method that find the next reweighting, in under a millisecond.
_MIXING_ROUNDS = 100


@dataclass(eq=False)
class Bundle:
    """What is known of the plans that take `taken` now and not `dropped`. Only a tree's can have such edges.

    None of them gains more than `bound`. Each row of `planes` has the totals of one, whose first stage is in
    `firsts`. Mixed in the shares `mixture`, they do best near the reweighting `centre`.
    """

    centre: Floats
    planes: Floats
    firsts: list[Ints] = field(default_factory=list)
    mixture: Floats = field(default_factory=lambda: np.zeros(0))
    taken: Ints = field(default_factory=lambda: NO_EDGES)
    dropped: Ints = field(default_factory=lambda: NO_EDGES)
    bound: float = math.inf
    length: float = 0.0

    @classmethod
    def whole(cls, best: PlanIncumbent) -> "Bundle":
        return cls(best.problem.probabilities, np.empty((0, best.problem.r)), bound=best.bound)

    def descend(self, best: PlanIncumbent, most_solves: int) -> None:
        """Lower the bound, and offer plans to `best`, until that no longer pays."""
        risk, probabilities = best.problem.risk, best.problem.probabilities
        assert risk
        allowed, trial = Reweightings(*risk.limits(probabilities)), self.centre
        for _ in range(most_solves):
            if best.done or self.bound <= best.enough or not self.solve(best, trial):
                return
            if not self.length:
                self.length = 1 / (float(self.planes[-1].std()) or 1.0)
            elif trial is not self.centre and self._mean(trial) < self._mean(self.centre):
                self.centre, self.length = trial, self.length * _STEP_FACTOR
            elif trial is not self.centre:
                self.length /= _STEP_FACTOR
            worth_it = self.bound - _LEAST_PROMISE * (self.bound - best.gain)
            for _ in range(_MOST_STRETCHES):
                trial = self._next(allowed)
                if self._mean(trial) < worth_it:
                    break
                if risk.measure(self.mixture @ self.planes, probabilities) >= worth_it:
                    return  # no reweighting has a lower mean than this mixture's measure
                self.length *= _STRETCH
            else:
                return

    def _mean(self, reweighting: Floats) -> float:
        """Return the best mean of the known plans."""
        return float((self.planes @ reweighting).max())

    def _next(self, allowed: Reweightings) -> Floats:
        """Return the reweighting near the centre under which the best of the known plans does worst."""
        self.mixture, trial = np.zeros(len(self.planes)), self.centre
        for step in range(1, _MIXING_ROUNDS + 1 if len(self.planes) > 1 else 2):
            self.mixture[(self.planes @ trial).argmax()] += step
            trial = allowed.descend(self.centre, self.mixture @ self.planes / self.mixture.sum(), self.length)
        self.mixture /= self.mixture.sum()
        return trial

    def solve(self, best: PlanIncumbent, reweighting: Floats, widest_gap: float = _WIDEST_GAP) -> bool:
        """Solve for the mean, take over the bound and the plan, and return whether there was a plan."""
        problem, stages, control = best.problem, best.stages, self._limits(best, widest_gap)
        neutral, is_whole = problem.reweighted(reweighting), not len(self.taken) + len(self.dropped)
        if is_whole:
            start = best.plan and Answer(Status.APPROXIMATE, edges=best.plan.now, later=best.plan.later)
            answer = (tree_auto if problem.is_tree else matching_auto).solve(neutral, control, start)
        else:
            answer = _solve_rest(neutral, self.taken, self.dropped, control)
        if answer.status is Status.INFEASIBLE:
            self.bound = -math.inf
        elif answer.bound is not None:
            # An optimum's bound is its value, which may lie a tolerance below the next multiple of the step.
            room = control.precision.tolerance(answer.bound) if best.control.precision.step else 0.0
            self.bound = min(
                self.bound, best.control.precision.round_down(problem.sign * answer.bound + room)
            )
        if answer.edges is not None:
            plan = stages.plan(answer.edges, answer.later)
            plan = plan if problem.is_tree else completed(best, plan, self._limits(best, widest_gap))
            best.offer(plan)
            totals = stages.now[plan.now].sum() + stages.later_gains(plan.now, plan.later)
            self.planes, self.firsts = np.vstack([self.planes, totals]), [*self.firsts, plan.now]
        if is_whole:
            best.limit(self.bound)
            if answer.certificate:
                best.certify(replace(answer.certificate, reweighting=reweighting))
        return answer.edges is not None

    def _limits(self, best: PlanIncumbent, gap: float) -> Control:
        """Return the limits of one solve."""
        control = best.control
        if math.isfinite(self.bound - best.gain):
            gap = min(gap, _GAP_SHARE * relative_gap(best.gain, self.bound))
        inner = control.inner(gap, time_limit=_TIME_SHARE * control.remaining if best.plan else math.inf)
        inner.precision = control.precision._replace(step=0.0)
        return inner


def _solve_rest(problem: PlanProblem, taken: Ints, dropped: Ints, control: Control) -> Answer:
    """Return the best tree that takes `taken` now and not `dropped`, by contracting the former."""
    part, now = components(problem.graph, taken), problem.now.copy()
    now[dropped] = np.nan
    u, v = part[problem.graph.u], part[problem.graph.v]
    names = np.flatnonzero(u != v)
    graph = Graph(range(part.max() + 1), u[names], v[names])
    answer = tree_auto.solve(
        replace(problem, graph=graph, now=now[names], later=problem.later[:, names]), control
    )
    if answer.edges is None:
        return answer
    later, committed = Ragged.of(answer.later), math.fsum(now[taken].tolist())
    return Answer(
        answer.status,
        bound=None if answer.bound is None else answer.bound + committed,
        edges=distinct(taken, names[answer.edges]),
        later=Ragged(names[later.flat], later.start),
    )
