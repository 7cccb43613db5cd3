"""Sample average approximation, for more scenarios than can be solved at once.

Candidates are planned on samples, one is picked on other scenarios, and it is valued on yet others. Its
distance from the optimum is estimated by the multiple replications procedure (Mak, Morton and Wood, 1999).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Figure, Guarantee, Status
from pairwright.model.arrays import Floats, Ints, distinct
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.model.statistics.intervals import margin
from pairwright.twostage import auto
from pairwright.twostage.completion import Completions, complete_all, portable, restricted, valued_part
from pairwright.twostage.workers import Workers

Method = Callable[[PlanProblem, Control], Answer]

# Every candidate is completed on each scenario of the selection, so it is kept to this size.
_MOST_TO_SELECT = 1000
# Fewer batches than this give the gap's interval too little to go on.
_FEWEST_BATCHES = 5
# The shares of the time left that go to planning on the samples, to picking one, and to the gap's batches.
_PLANNING, _PICKING, _BATCHES = 0.4, 0.3, 0.9
# The levels behind an interval of 95%, with one open end and with two.
_ONE_SIDED, _TWO_SIDED = 0.95, 0.975
# Equal values still differ by this share, through rounding.
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Draws:
    """The scenarios in each role. One that is listed twice counts twice."""

    samples: list[Ints]
    selection: Ints
    validation: Ints

    @classmethod
    def of(cls, probabilities: Floats, size: int, replicas: int, seed: int) -> "Draws":
        """Deal out equally likely scenarios. Draw others by probability, independently for each role."""
        r, rng = len(probabilities), np.random.default_rng(seed)
        if r < size + 3:
            raise InputError(
                f"--sample {size} leaves too few of the {r:,} scenarios: at least 3 others are needed to pick a "
                "plan and value it. Use a smaller sample, or leave out --sample to plan on them all."
            )
        equal = (probabilities == probabilities[0]).all()
        order = rng.permutation(r) if equal else rng.choice(r, r, p=probabilities / probabilities.sum())
        pool, rest = np.split(order, [min(size * replicas, max(size, min(2 * r // 3, r - 3)))])
        if len(pool) == size * replicas:
            samples = np.split(pool, replicas)
        else:
            samples = [rng.choice(pool, size, replace=False) for _ in range(replicas)]
        selection, validation = np.split(rest, [min(len(rest) // 2, _MOST_TO_SELECT) if replicas > 1 else 0])
        return cls(list(samples), selection, validation)


def solve(
    problem: PlanProblem, method: Method, size: int, replicas: int, workers: Workers, control: Control
) -> tuple[PlanProblem, Answer]:
    """Return a plan, and the problem on the scenarios that it covers: all, unless time ran out first."""
    draws = Draws.of(problem.probabilities, size, replicas, control.seed)
    run = _Sampling(portable(problem), workers, control)
    plans = run.plan_on(draws.samples, method, _PLANNING)
    # A sample asks less of a first stage than the whole table does.
    if impossible := [plan for plan in plans if plan.status is Status.INFEASIBLE]:
        return problem, impossible[0]
    candidates = [
        (plan.edges, s) for plan, s in zip(plans, draws.samples, strict=False) if plan.edges is not None
    ]
    if not candidates:
        return problem, Answer(Status.UNKNOWN)
    first, sample = candidates[run.pick([edges for edges, _ in candidates], draws.selection)]

    # Scenarios in which the first stage has no completion join its sample, as rules without weight.
    guards = sample[:0]
    while len((done := complete_all(problem, first, workers, control)).failed):
        guards = np.append(guards, done.failed[:size])
        plans = run.plan_on([sample], method, _PLANNING, guards)
        if not plans or plans[0].edges is None:
            return problem, plans[0] if plans and plans[0].status is Status.INFEASIBLE else Answer(
                Status.UNKNOWN
            )
        first = plans[0].edges

    covered, answer = valued_part(problem, first, done)
    if covered.r < problem.r:
        return covered, replace(
            answer, status=Status.INTERRUPTED if control.interrupted else Status.TIME_LIMIT
        )
    terms = _terms(problem, done.gains)
    figures = {
        "value": _estimate(problem.sign * terms[draws.validation]),
        "gap": run.gap(first, done, terms, draws.validation, size, max(replicas, _FEWEST_BATCHES)),
    }
    text = (
        f"none in advance. The first stage is the best of {len(candidates)} planned on samples of {size:,}, picked on "
        f"{len(draws.selection):,} other scenarios. The intervals come from {len(draws.validation):,} more."
    )
    return problem, replace(answer, figures=figures, guarantee=Guarantee(text))


@dataclass(frozen=True)
class _Sampling:
    problem: PlanProblem
    workers: Workers
    control: Control

    def on(self, draws: Ints, guards: Ints | None = None) -> PlanProblem:
        """Return the problem in which these draws are equally likely."""
        scenarios = distinct(draws if guards is None else np.append(draws, guards))
        counts = np.bincount(np.searchsorted(scenarios, draws), minlength=len(scenarios))
        return restricted(self.problem, scenarios, counts.astype(float))

    def plan_on(
        self, samples: list[Ints], method: Method, share: float, guards: Ints | None = None
    ) -> list[Answer]:
        """Solve each sample, all within a share of the time that is left."""
        seconds = share * self.control.remaining / math.ceil(len(samples) / self.workers.width)
        problems = (self.on(sample, guards) for sample in samples)
        return list(self.workers.map(partial(_solve, method), problems, self.control, seconds=seconds))

    def pick(self, candidates: list[Ints], selection: Ints) -> int:
        """Return the position of the first stage that does best on these scenarios."""
        different = {edges.tobytes(): k for k, edges in reversed(list(enumerate(candidates)))}
        if len(different) == 1:
            return 0
        trial, scores = self.on(selection), {}
        control = self.control.inner(self.control.gap, time_limit=_PICKING * self.control.remaining)
        for k in sorted(different.values()):
            done = complete_all(trial, candidates[k], self.workers, control)
            valued = done.valued
            part = restricted(trial, valued)
            gain = part.probabilities @ _terms(part, done.gains[valued])
            scores[k] = len(valued), self._size(candidates[k], done.edges(valued)), gain
        return max(scores, key=scores.__getitem__)

    def gap(
        self, first: Ints, done: Completions, terms: Floats, validation: Ints, size: int, batches: int
    ) -> Figure:
        """Estimate the loss against the best plan. A batch's own optimum overstates that plan, so this errs high."""
        batches = min(batches, len(validation))
        samples = np.split(validation[: batches * min(size, len(validation) // batches)], batches)
        plans, losses = self.plan_on(samples, auto.solve, _BATCHES), []
        for sample, plan in zip(samples, plans, strict=False):
            ours = self._size(first, done.edges(distinct(sample)))
            if (
                plan.edges is not None
                and plan.bound is not None
                and self._size(plan.edges, plan.later) == ours
            ):
                losses.append(max(0.0, self.problem.sign * plan.bound - terms[sample].mean()))
        if len(losses) < batches:
            return Figure(None, "estimate")
        mean = float(np.mean(losses))
        return Figure(mean, "estimate", (0.0, mean + margin(np.array(losses), _ONE_SIDED)))

    def _size(self, first: Ints, later: Sequence[Ints]) -> int:
        """Count a plan's edges over its scenarios, if the rules put that before its gain."""
        rules = self.problem.rules
        return sum(len(first) + len(edges) for edges in later) if rules and rules.size == "max" else 0


def _solve(method: Method, problem: PlanProblem, control: Control) -> Answer:
    return replace(method(problem, control), certificate=None)


def _terms(problem: PlanProblem, gains: Floats) -> Floats:
    """Return a number for each scenario, whose mean is what the plan is judged by."""
    return problem.risk.terms(gains, problem.probabilities) if problem.risk and len(gains) else gains


def _estimate(values: Floats) -> Figure:
    mean = float(values.mean())
    reach = max(margin(values, _TWO_SIDED), _ROUNDING * abs(mean))
    return Figure(mean, "estimate", (mean - reach, mean + reach))
