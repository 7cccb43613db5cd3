"""The extensive form of a two-stage matching: every rule once for each scenario."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pairwright.engine.program import Program
from pairwright.formulation.matching import rule_prices, rule_rows
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.certificates import RulePrices
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Rules


class Sizes(NamedTuple):
    """Under size `max`: scenario `s` holds `most[s]` edges, but for `short` edges over all scenarios."""

    most: Ints
    short: int = 0


@dataclass(frozen=True, eq=False)
class PlanProgram:
    """A program whose column `j` takes `edge[j]` in `stage[j]`: 0 is now, and `s + 1` is scenario `s`.

    The columns are in order of stage, then edge. Any beyond `len(edge)` count edges missing from `Sizes`.
    Scenario `s` has the `block` rows from `s * block` on, in the order of `quota.program.rule_rows`. The rows
    after those keep an edge from being taken twice: `twice[k]` is the later column of the k-th.
    """

    problem: PlanProblem
    program: Program
    stage: Ints
    edge: Ints
    block: int
    twice: Ints

    def edges(self, columns: Ints) -> tuple[Ints, tuple[Ints, ...]]:
        """Return the edges now and in each scenario that these columns (rising) stand for."""
        columns = columns[columns < len(self.edge)]
        ends = np.searchsorted(self.stage[columns], np.arange(self.problem.r), side="right")
        now, *later = np.split(self.edge[columns], ends)
        return now, tuple(later)

    def columns(self, now: Ints, later: tuple[Ints, ...]) -> Ints:
        """Return a plan's columns, rising. Edges that have none are left out."""
        m = self.problem.graph.m
        cells = np.concatenate([edges + stage * m for stage, edges in enumerate((now, *later))])
        return np.flatnonzero(np.isin(self.stage * m + self.edge, cells))

    def rule_prices(self, prices: Floats) -> tuple[RulePrices, ...]:
        """Sort the prices of the rows by scenario and rule."""
        blocks = prices[: self.problem.r * self.block].reshape(self.problem.r, self.block)
        return tuple(rule_prices(rules_of(self.problem), block) for block in blocks)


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


def build(problem: PlanProblem, sizes: Sizes | None = None, keep: Bools | None = None) -> PlanProgram:
    """Return the program that maximises the expected gain.

    It has a column for each available entry of `stage_gains`, or for those marked in `keep`. Without `sizes`,
    size `max` asks for nothing.
    """
    graph, rules, r = problem.graph, rules_of(problem), problem.r
    gains = stage_gains(problem)
    keep = ~np.isnan(gains) if keep is None else keep
    stage, edge = np.nonzero(keep)
    table, lo, hi = rule_rows(graph, rules)
    block, first = len(lo), int(keep[0].sum())
    lo, hi = np.tile(lo, r), np.tile(hi, r)
    if sizes is not None:
        lo[block - 1 :: block] = sizes.most

    offsets = block * np.arange(r, dtype=np.int32)[:, None]
    now = _entries(table.take(edge[:first], axis=0)[:, None], offsets)
    later = _entries(table.take(edge[first:], axis=0), offsets.take(stage[first:] - 1, axis=0))
    lengths = (table >= 0).sum(axis=1).take(edge)
    lengths[:first] *= r
    row = np.concatenate([now, later])
    hi = np.minimum(hi, np.tile(np.bincount(table[table >= 0], minlength=block), r))
    program = Program(gains[keep], np.r_[0, np.cumsum(lengths)], row, lo.astype(float), hi.astype(float))

    has_room = keep[0] & (np.minimum(rules.hi[graph.u], rules.hi[graph.v]) > 1)
    twice = first + np.flatnonzero(has_room[edge[first:]])
    if count := len(twice):
        both = np.concatenate([np.searchsorted(edge[:first], edge[twice]), twice])
        program = program.with_rows(np.tile(np.arange(count), 2), both, np.zeros(count), np.ones(count))
    if sizes is not None and sizes.short:
        program = _with_shortfall(program, block * np.arange(1, r + 1) - 1, sizes.short)
    return PlanProgram(problem, program, stage, edge, block, twice)


def _entries(rows: Ints, offsets: Ints) -> Ints:
    """Return the rows that are not -1, each moved to its scenario's block."""
    moved, present = rows + offsets, rows >= 0
    return moved.ravel() if present.all() else moved[np.broadcast_to(present, moved.shape)]


def _with_shortfall(program: Program, size_rows: Ints, short: int) -> Program:
    """Add columns that stand in for an edge in a scenario's size, and a row that allows `short` of them."""
    stand_ins = np.repeat(size_rows, np.minimum(program.lo[size_rows], short).astype(np.int64))
    count = len(stand_ins)
    return Program(
        np.r_[program.gain, np.zeros(count)],
        np.r_[program.start, program.start[-1] + 2 * np.arange(1, count + 1)],
        np.r_[program.row, np.column_stack([stand_ins, np.full(count, program.rows)]).ravel()],
        np.r_[program.lo, 0],
        np.r_[program.hi, short],
    )
