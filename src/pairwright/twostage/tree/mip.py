"""The baseline for two-stage spanning trees: the extensive form in HiGHS, with cycle rows added as they are broken.

Each round on the 0/1 program solves a relaxation, so its bound holds.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import solve_mip
from pairwright.engine.highs.simplex import Stopped, poll
from pairwright.engine.linear import Linear
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Ints
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx import apx
from pairwright.twostage.approx.approximation import best_plan
from pairwright.twostage.oracles.tree import disconnection
from pairwright.twostage.stages import Policy, Stages, exact_answer
from pairwright.twostage.tree import auto
from pairwright.twostage.tree.extensive import TreeFormulation, require_small


def solve(problem: PlanProblem, control: Control, start: Answer | None = None) -> Answer:
    if conflict := disconnection(problem):
        return Answer(Status.INFEASIBLE, conflict=conflict)
    require_small(problem)
    stages = Stages.of(problem, control)
    plan = best_plan(apx.METHOD, stages)
    if plan is None:
        return Answer(Status.UNKNOWN)
    solver = _CuttingPlanes(problem, stages, plan, control)
    with suppress(Stopped):
        solver.run()
    answer = exact_answer(solver.plan, solver.bound, problem.sign, control)
    return replace(answer, certificate=auto.solve(problem, control.inner(), branch=False).certificate)


class _CuttingPlanes:
    """The best plan and bound so far. They are valid whenever time runs out."""

    def __init__(self, problem: PlanProblem, stages: Stages, plan: Policy, control: Control) -> None:
        self._problem, self._stages, self._control = problem, stages, control
        self.plan, self.bound = plan, math.inf

    def run(self) -> None:
        control = self._control
        if self._stages.foresight is not None:
            self.bound = max(self.plan.gain, self._stages.foresight.gain)
        control.report(self.plan.gain, self.bound)
        form = TreeFormulation(self._problem, control)
        for x, prices in form.relaxations(Linear.of(form.program)):
            self._learn(form.first_stage(x), form.program.bound(prices, form.program.reduced_cost(prices)))
            if control.closed(self.plan.gain, self.bound):
                return
        while not control.closed(self.plan.gain, self.bound):
            poll(control)
            outcome = solve_mip(form.program, control, start=form.columns(self.plan))
            assert outcome.columns is not None  # the start keeps every row
            x = np.bincount(outcome.columns, minlength=form.program.columns).astype(float)
            self._learn(form.first_stage(x), outcome.bound)
            if not form.forbid_cycles(x):
                self.bound = min(
                    self.bound, self.plan.gain + outcome.bound - outcome.value
                )  # but for rounding
                return

    def _learn(self, first: Ints, bound: float) -> None:
        """Take over a relaxation's bound, and complete its first stage."""
        repaired = self._stages.complete(first)
        if repaired is not None and repaired.gain > self.plan.gain:
            self.plan = repaired
        self.bound = max(self.plan.gain, min(self.bound, bound))
        self._control.report(self.plan.gain, self.bound)
