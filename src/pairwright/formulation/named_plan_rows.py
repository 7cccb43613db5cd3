"""The extensive form of a two-stage matching as it is printed in textbooks, with nothing reduced."""

import numpy as np

from pairwright.formulation.named_rows import NamedRows
from pairwright.model.arrays import Ints
from pairwright.model.problems import PlanProblem


class PlanRows:
    """A column for each edge available now, then for each one available in each scenario.

    Scenario `s` has a copy of the rules' rows, from `s * len(names)` on. After the last copy, a row says of an
    edge that it is not taken both now and in a scenario, unless the capacity of an end says so already.

    Attributes
    ----------
    edge, stage
        Each column's edge, and its scenario or -1 for now.
    row, column
        The entries.
    once
        The later column of each of the last rows.
    """

    def __init__(self, problem: PlanProblem, *, every_edge: bool = False) -> None:
        """With `every_edge` those last rows do not rely on capacities, so that these may be dropped."""
        graph, rules, r = problem.graph, problem.rules, problem.r
        assert rules is not None
        self.names = names = NamedRows(graph, rules)
        now = np.flatnonzero(~np.isnan(problem.now))
        scenario, later = np.nonzero(~np.isnan(problem.later))
        self.edge: Ints = np.concatenate([now, later])
        self.stage: Ints = np.concatenate([np.full(len(now), -1), scenario])

        repeatable = every_edge | (np.minimum(rules.hi[graph.u], rules.hi[graph.v]) > 1)
        self.once: Ints = len(now) + np.flatnonzero((repeatable & ~np.isnan(problem.now))[later])
        once_row = r * len(names) + np.arange(len(self.once))
        now_row, now_column = names.entries(now)
        later_row, later_column = names.entries(later)
        self.row: Ints = np.concatenate(
            [
                (now_row + len(names) * np.arange(r)[:, None]).ravel(),
                later_row + len(names) * scenario[later_column],
                once_row,
                once_row,
            ]
        )
        twin = np.searchsorted(now, self.edge[self.once])
        self.column: Ints = np.concatenate([np.tile(now_column, r), len(now) + later_column, twin, self.once])
        self.lo: Ints = np.concatenate([np.tile(names.lo, r), np.zeros(len(self.once), np.int64)])
        self.hi: Ints = np.concatenate([np.tile(names.hi, r), np.ones(len(self.once), np.int64)])
