"""The baseline under risk: the extensive form with the measure of risk as its objective, handed to HiGHS."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import run_job
from pairwright.engine.highs.simplex import Stopped
from pairwright.engine.highs.worker import News
from pairwright.engine.linear import Linear
from pairwright.engine.program import Program
from pairwright.formulation.plan import PlanFormulation
from pairwright.formulation.risk import RiskFormulation
from pairwright.model.answers import Answer
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.problems import PlanProblem
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.matching import mip as matching_mip
from pairwright.twostage.matching.extensive import useful_cells
from pairwright.twostage.oracles.tree import best_forests
from pairwright.twostage.risk.completion import solve_by
from pairwright.twostage.risk.reweighting import Bundle
from pairwright.twostage.tree.extensive import TreeFormulation, require_small

# Gains stand in rows here, where HiGHS's tolerances are absolute. The largest is scaled to about this.
_LARGEST_AMOUNT = 2.0**10
# The objective is scaled up by this much more, as HiGHS drops a node whose bound is within 1e-6 of the best value.
_OBJECTIVE_FACTOR = 2.0**6
# What the tolerances may hide from a bound, as a share of the largest gain. It counts if values that near matter.
_ERROR = 2.0**-27
# HiGHS is asked for this part of the gap, which leaves room for that error.
_GAP_PART = 0.9


def solve(problem: PlanProblem, control: Control, start: Answer | None = None) -> Answer:
    if not problem.risk:  # the level that counts pairs
        return matching_mip.solve(problem, control, start)
    if problem.is_tree:
        require_small(problem)
    return solve_by(_from_scratch, problem, control, start)


def _from_scratch(best: PlanIncumbent) -> None:
    best.offer(best.stages.all_later)
    if best.problem.is_tree:  # nothing else gives a tree its prices
        Bundle.whole(best).solve(best, best.problem.probabilities)
    close(best)


def close(best: PlanIncumbent) -> None:
    """Improve the best plan and its bound until they meet, time runs out, or HiGHS can get them no closer."""
    if not best.done:
        with suppress(Stopped):
            (_close_tree if best.problem.is_tree else _close_matching)(best)


def _close_matching(best: PlanIncumbent) -> None:
    problem = best.problem
    form = PlanFormulation(problem.reweighted(np.ones(problem.r)), useful_cells(best) | _in_plan(best))
    program = form.program
    if program.is_hopeless:
        best.limit(-math.inf)

    def offer(x: Floats) -> None:
        if program.allows(columns := np.flatnonzero(x > 0.5)):
            best.offer(best.stages.plan(*form.edges(columns)))

    while not best.done:
        start = best.plan and form.solution(best.plan.now, best.plan.later)
        x = _Run(best, program, form.stages(Linear.of(program))).solve(start, offer)
        if x is None or program.allows(columns := np.flatnonzero(x > 0.5)):
            return
        program = program.excluding(columns)  # large amounts let HiGHS pass a limit within its tolerance


def _in_plan(best: PlanIncumbent) -> Bools:
    """Mark the best plan's edges in each stage."""
    marked = np.zeros((best.problem.r + 1, best.problem.graph.m), bool)
    if best.plan is not None:
        marked[0, best.plan.now] = marked[best.plan.later.owner + 1, best.plan.later.flat] = True
    return marked


def _close_tree(best: PlanIncumbent) -> None:
    problem, stages = best.problem, best.stages
    kept = _in_plan(best)
    kept[0] |= stages.worth_taking_now
    # Whatever is taken now, a scenario adds only edges of its own heaviest forest.
    if (forests := best_forests(problem.graph, stages.later, best.control)) is None:
        return
    scenario, place = np.nonzero(forests >= 0)
    kept[scenario + 1, forests[scenario, place]] = True
    weights = np.where(kept, np.vstack([problem.now, problem.later]), np.nan)
    useful = replace(problem.reweighted(np.ones(problem.r)), now=weights[0], later=weights[1:])
    form = TreeFormulation(useful, best.control)

    def offer(x: Floats) -> None:
        best.offer(stages.complete(form.first_stage(x)))

    for relaxed, _ in form.relaxations(_Run(best, form.program, form.stage).linear):
        offer(relaxed)
    while not best.done:
        x = _Run(best, form.program, form.stage).solve(best.plan and form.columns(best.plan), offer)
        if x is None or best.done or not form.forbid_cycles(x.round()):
            return


class _Run:
    """One run of HiGHS on a program whose columns have their whole gains, each in its `stage`."""

    def __init__(self, best: PlanIncumbent, program: Program, stage: Ints) -> None:
        problem, plain = best.problem, Linear.of(program)
        assert problem.risk
        self._best, self._program = best, program
        largest = float(np.abs(plain.gain).max(initial=0.0))
        self._unit = math.ldexp(1 / _LARGEST_AMOUNT, math.frexp(largest)[1])
        self._error = _ERROR * largest if _ERROR * largest > best.control.precision.resolution else 0.0
        scaled = plain._replace(gain=plain.gain / self._unit)
        self._form = RiskFormulation(scaled, stage, problem.probabilities, problem.risk)
        self.linear = self._form.linear

    def solve(self, start: Ints | None, offer: Callable[[Floats], None]) -> Floats | None:
        """Pass on each solution and bound, and return the last solution's value for each column of the program."""
        best, program, last = self._best, self._program, None

        def hear(news: News) -> None:
            nonlocal last
            kind, content = news
            if kind == "solution":
                offer(last := content[: program.columns])
            elif kind == "bound" and math.isfinite(content):
                best.limit(content / _OBJECTIVE_FACTOR * self._unit + self._error)
            elif kind == "end" and content == "kInfeasible" and best.plan is None:
                best.limit(-math.inf)

        job = self.linear._asdict() | {
            "gain": _OBJECTIVE_FACTOR * self.linear.gain,
            "whole": program.columns,
            "first": None if start is None else self._form.point(Linear.point(program, start)),
            "options": {"mip_rel_gap": _GAP_PART * best.control.gap},
        }
        run_job(job, hear, best.control)
        return last
