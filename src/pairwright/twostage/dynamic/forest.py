"""The optimal two-stage matching on a forest, for a few scenarios."""

import math

import numpy as np

from pairwright.driver.exactly import exactly
from pairwright.engine.control import Control
from pairwright.kernels import _trees
from pairwright.model.answers import Answer
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.twostage.dynamic.rooted import Rooted

_MAX_SCENARIOS = 16
_MAX_STEPS = 2e10  # about half a minute
_MAX_CELLS = 2e8  # of at most ten bytes each


def solve(problem: PlanProblem, control: Control) -> Answer:
    return exactly(_solve, problem, control)


def _solve(problem: PlanProblem, control: Control, start: Answer | None) -> Answer:
    forest = Rooted.of(problem, control, "forest")
    if steps(forest) > _MAX_STEPS:
        raise InputError(
            f"Method forest cannot take {problem.r} scenarios on {forest.graph.m:,} edges: it needs about "
            f"3^{problem.r} steps and 2^{problem.r} table cells for each edge. Use method auto."
        )
    return solve_rooted(forest, control)


def steps(forest: Rooted) -> float:
    """Count the steps that the method would take; infinite if its tables would be too large."""
    r, m = forest.r, forest.graph.m
    if r > _MAX_SCENARIOS or m * 2**r > _MAX_CELLS:
        return math.inf
    merges = m - int(np.count_nonzero(np.bincount(forest.parent)))
    return merges * 3**r + m * r * 2**r


def solve_rooted(forest: Rooted, control: Control) -> Answer:
    taken = _trees.best_forest(forest.graph.n, forest.child, forest.parent, *forest.gains(), control.stop)
    return forest.answer(taken, control)
