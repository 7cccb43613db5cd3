"""The extensive form of a two-stage matching: the formulation of its rules, once for each scenario."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from pairwright.engine.linear import Linear
from pairwright.engine.program import Program
from pairwright.formulation.matching import Formulation
from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.certificates import ScenarioPrices
from pairwright.model.problems import PlanProblem
from pairwright.model.ragged import Ragged, spans
from pairwright.model.rules import Rules


def rules_of(problem: PlanProblem) -> Rules:
    if problem.rules is None:
        raise ValueError("a spanning tree has no rules of a matching")
    return problem.rules


def stage_gains(problem: PlanProblem) -> Floats:
    """Return what each edge adds to the expected gain, now (row 0) and in each scenario, or NaN."""
    gains = np.empty((problem.r + 1, problem.graph.m))
    gains[0] = problem.gain_now
    np.multiply(problem.probabilities[:, None], problem.gain_later, out=gains[1:])
    return gains


class PlanFormulation:
    """Column `j` is column `source[j]` of `each` scenario's formulation, in `stage[j]`: 0 is now, `s + 1` scenario `s`.

    The columns are in order of stage, then source: the available entries of `stage_gains`, or those marked in
    `keep`, and each scenario's own. Scenario `s` has the rows from `s * each.rows` on. A row follows for each
    of the later columns `once`, so that its edge is not also taken now, unless the capacity of an end says so
    already and `every_edge` is not asked for. A size that is reached only over all scenarios is the last row.
    """

    def __init__(self, problem: PlanProblem, keep: Bools | None = None, *, every_edge: bool = False) -> None:
        graph, rules = problem.graph, rules_of(problem)
        self.problem, self.each = problem, Formulation(graph, replace(rules, reached=None))
        self._reached = rules.reached
        gains = stage_gains(problem)
        keep = ~np.isnan(gains) if keep is None else keep
        repeatable = keep[0] & (every_edge | (np.minimum(rules.hi[graph.u], rules.hi[graph.v]) > 1))
        if own := self.each.columns - graph.m:
            gains, keep = (
                np.pad(gains, ((0, 0), (0, own))),
                np.pad(keep, ((0, 0), (0, own)), constant_values=True),
            )
            keep[0, graph.m :] = False
        self.stage, self.source = np.nonzero(keep)
        self._gain, self._now = gains[keep], int(np.count_nonzero(keep[0]))
        self.once: Ints = self._now + np.flatnonzero(np.pad(repeatable, (0, own))[self.source[self._now :]])

    @cached_property
    def program(self) -> Program:
        """The program that maximises the expected gain."""
        return self._repeated(self.each.stated.cut(), len(self.source) * self.problem.r)

    @cached_property
    def stated(self) -> Program:
        """The same with the limits that the user gave."""
        return self._repeated(self.each.stated, np.inf)

    def _repeated(self, one: Program, most: float) -> Program:
        problem, now, r = self.problem, self._now, self.problem.r
        # A column taken now is its source in every scenario, one after the other.
        copies = np.concatenate([np.repeat(self.source[:now], r), self.source[now:]])
        scenario = np.concatenate(
            [np.tile(np.arange(r, dtype=np.int32), now), self.stage[now:] - 1], dtype=np.int32
        )
        start, items = spans(one.start, copies)
        row = one.row[items] + np.repeat(scenario * one.rows, np.diff(start))
        lo, hi = np.tile(one.lo, (r, 1)), np.tile(one.hi, r)
        if self._reached and self._reached.each is not None:
            lo[:, self.each.size] = self._reached.each[:, None]
        soft = np.isfinite(one.penalties)
        program = Program(
            self._gain,
            np.concatenate([start[: now * r : r], start[now * r :]]),
            row,
            lo.ravel(),
            hi,
            None if one.amount is None else one.amount[items],
            np.where(soft, np.outer(problem.probabilities, np.where(soft, one.penalties, 0)), np.inf).ravel(),
        )
        if count := len(self.once):
            both = np.concatenate([np.searchsorted(self.source[:now], self.source[self.once]), self.once])
            program = program.with_rows(np.tile(np.arange(count), 2), both, np.zeros(count), np.ones(count))
        if self._reached and self._reached.each is None:
            pairs = np.flatnonzero(self.source < problem.graph.m)
            limits = np.array([self._reached.total], float), np.array([most], float)
            program = program.with_rows(0 * pairs, pairs, *limits, np.where(pairs < now, float(r), 1.0))
        return program

    def stages(self, linear: Linear) -> Ints:
        """Return the stage of each column of the program's linear form."""
        soft = linear.row[linear.start[len(self.stage)] :]
        return np.append(self.stage, 1 + soft // self.each.rows)

    def edges(self, columns: Ints) -> tuple[Ints, Ragged]:
        """Return the edges now and in each scenario that these columns (rising) stand for."""
        columns = columns[self.source[columns] < self.problem.graph.m]
        stages = Ragged.grouped(self.stage[columns], self.source[columns], self.problem.r + 1)
        return stages[0], stages[1:]

    def solution(self, now: Ints, later: Sequence[Ints]) -> Ints:
        """Return a plan's columns, rising. Edges that have none are left out."""
        later, width = Ragged.of(later), self.each.columns
        if width > self.problem.graph.m:
            later = later.joined(Ragged.of([self.each.own_columns(np.append(now, edges)) for edges in later]))
        cells = np.concatenate([now, later.flat + (later.owner + 1) * width])
        return np.flatnonzero(np.isin(self.stage * width + self.source, cells)) if len(cells) else NO_EDGES

    def rule_prices(self, prices: Floats) -> ScenarioPrices:
        """Sort the prices of the rows by scenario and rule. That of a size over all scenarios goes to each."""
        r, rows = self.problem.r, self.each.rows
        found = self.each.scenario_prices(prices[: r * rows].reshape(r, rows))
        is_shared = self._reached and self._reached.each is None
        return replace(found, size=found.size + prices[-1]) if is_shared else found
