"""The worth of a first stage, added up over batches of scenarios."""

import math
import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pairwright.api.recheck import verified
from pairwright.checker.forests import heaviest_forest
from pairwright.checker.solutions import broken_rules
from pairwright.engine.control import Control
from pairwright.model import words
from pairwright.model.answers import Answer, Conflict, Status
from pairwright.model.arrays import Floats, Ints
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Size
from pairwright.model.statistics.risk import Risk
from pairwright.model.statistics.spread import Tally
from pairwright.model.words import counted
from pairwright.read.notes import option, quoted, show
from pairwright.read.plans import read_outcomes
from pairwright.read.reading import Reading
from pairwright.record.record import Record
from pairwright.report.text import rounded
from pairwright.saved.new_scenarios import without_first_stage
from pairwright.twostage.completion import complete_all, valued_part, why_not
from pairwright.twostage.workers import Workers

# How many scenarios without a completion are named, and how long the cause of the first is sought, in seconds.
_NAMED = 5
_EXPLAINING = 2.0


@dataclass(frozen=True, eq=False)
class Batch:
    """Some scenarios' results, without their edges. `slack` is how much better each might be completed."""

    names: list[str]
    values: Floats
    penalties: Floats
    slack: Floats
    weights: Floats
    failed: list[str]
    conflict: Conflict | None


def read_table(record: Record, source: Any, reading: Reading) -> tuple[PlanProblem, str]:
    """Return a table of scenarios for this plan, and what messages call it."""
    table = read_outcomes(source, reading, record.names[:2], record.key_columns)
    table = without_first_stage(table, reading)
    unused = [name for name in table.scenarios if name in record.solution().other]
    if 0 < len(unused) < table.r and reading.scenarios is None and reading.probabilities is None:
        reading.warn(
            f"Every column of numbers is taken as a scenario, also those that the plan did not use as one: "
            f"{quoted(unused)}. To choose, use {option('scenarios', 'A,B')}."
        )
    return table, os.fspath(source) if isinstance(source, str | os.PathLike) else "The table of scenarios"


def measure(
    problem: PlanProblem, first: Ints, workers: Workers, control: Control
) -> tuple[PlanProblem, Answer, Batch]:
    """Complete and recheck the scenarios that time allows. Return their problem, edges and results."""
    _check_first_stage(problem, first)
    done = complete_all(problem, first, workers, control)
    covered, answer = valued_part(problem, first, done)
    verified(covered, replace(answer, method="complete"))
    failed, conflict = done.failed.tolist(), None
    if failed:
        conflict = why_not(problem, first, failed[0], control.inner(time_limit=_EXPLAINING))
    values = covered.outcomes(first, answer.later)
    slack = np.maximum(done.bounds[done.valued] - done.gains[done.valued], 0.0)
    names = [problem.scenarios[s] for s in failed]
    penalties = covered.penalties.each(first, answer.later)
    batch = Batch(list(covered.scenarios), values, penalties, slack, covered.probabilities, names, conflict)
    return covered, answer, batch


def _check_first_stage(problem: PlanProblem, first: Ints) -> None:
    """A saved plan may have been edited. What later edges could mend, the further rules included, is left to them."""
    graph, rules = problem.graph, problem.rules
    if rules is None:
        forest = heaviest_forest(graph.n, graph.u[first], graph.v[first], np.zeros(len(first)))
        fault = "it holds a cycle" if len(forest) < len(first) else None
    else:
        groupings = tuple(replace(grouping, lo=0 * grouping.lo) for grouping in rules.groupings)
        size: Size = rules.size if not isinstance(rules.size, str) and len(first) > rules.size else "any"
        maximums = replace(rules, lo=0 * rules.lo, groupings=groupings, size=size, others=())
        fault = next(broken_rules(graph, maximums, first), None)
    if fault:
        raise InputError(
            f"The plan's first stage breaks its own rules: {fault}. Remove an edge from it, or plan again."
        )


class Valuation:
    """Adds up batches in fixed memory, or under `risk` with three numbers kept for each scenario."""

    def __init__(self, sign: float, risk: Risk | None) -> None:
        self._risk = risk
        self._kept: list[Floats] = []
        self._sign, self._tally = sign, Tally(sign)
        self._mass = self._slack = self._penalty = 0.0
        self._failed = 0
        self._named: list[str] = []
        self._conflict: Conflict | None = None

    @property
    def mean(self) -> float | None:
        return self._tally.mean

    @property
    def reached(self) -> int:
        return self._tally.count + self._failed

    def add(self, batch: Batch) -> None:
        self._tally.add(batch.values, batch.weights, batch.names)
        likely = batch.weights > 0
        self._mass += float(batch.weights.sum())
        self._slack += float(batch.weights[likely] @ batch.slack[likely])
        self._penalty += float(batch.weights @ batch.penalties)
        if self._risk:
            self._kept.append(np.array([batch.values, batch.slack, batch.weights])[:, likely])
        self._failed += len(batch.failed)
        self._named = [*self._named, *batch.failed][:_NAMED]
        self._conflict = self._conflict or batch.conflict

    def conclude(self, edges: Answer, total: int | None, control: Control) -> Answer:
        """Give these edges their status, value and bound. Only all `total` scenarios together have a value."""
        spread = self._tally.spread(total, self._failed)
        if self._conflict is not None:
            named = words.listing([*map(show, self._named)], self._failed)
            others = f" Its mean over the others is {rounded(spread.mean)}." if spread else ""
            message = (
                f"The first stage cannot be completed in {self._failed:,} of {counted(self.reached, 'scenario')}: "
                f"{named}.{others} In {show(self._named[0])}: {self._conflict.message}"
            )
            return Answer(Status.INFEASIBLE, conflict=replace(self._conflict, message=message), spread=spread)
        if spread is None:
            return Answer(Status.UNKNOWN)
        if self.reached != total:
            return replace(
                edges, status=Status.INTERRUPTED if control.interrupted else Status.TIME_LIMIT, spread=spread
            )
        gain, slack = self._gain_and_slack(spread.mean)
        value = self._sign * gain + 0.0
        status = control.status(gain, gain + slack)
        bound = value if status is Status.OPTIMAL else value + self._sign * slack
        return replace(
            edges,
            status=status,
            value=value,
            expected=spread.mean if self._risk else None,
            penalty=self._penalty / self._mass or None,
            bound=bound if math.isfinite(bound) else None,
            spread=spread,
        )

    def _gain_and_slack(self, mean: float) -> tuple[float, float]:
        """Return the plan's gain by its own measure, and how much better completions might make that."""
        if self._risk is None:
            return self._sign * mean, self._slack / self._mass
        values, slack, weights = np.hstack(self._kept)
        gains, chances = self._sign * values, weights / self._mass
        gain = float(self._risk.measure(gains, chances))
        is_bounded = math.isfinite(self._slack)
        return gain, float(self._risk.measure(gains + slack, chances)) - gain if is_bounded else math.inf
