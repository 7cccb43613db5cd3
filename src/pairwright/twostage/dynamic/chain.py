"""The optimal two-stage matching on disjoint paths, for any number of scenarios."""

import numpy as np

from pairwright.driver.exactly import exactly
from pairwright.engine.control import Control
from pairwright.kernels import _trees
from pairwright.model.answers import Answer
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.twostage.dynamic.rooted import Rooted


def solve(problem: PlanProblem, control: Control) -> Answer:
    return exactly(_solve, problem, control)


def _solve(problem: PlanProblem, control: Control, start: Answer | None) -> Answer:
    forest = Rooted.of(problem, control, "chain")
    if not applies(forest):
        degrees = forest.graph.degrees()
        raise InputError(
            f"Method chain needs a graph of disjoint paths, but {forest.graph.labels[int(degrees.argmax())]} has "
            f"{degrees.max()} neighbours. Use method forest or auto."
        )
    return solve_rooted(forest, control)


def applies(forest: Rooted) -> bool:
    return bool(forest.graph.degrees().max(initial=0) <= 2)


def solve_rooted(forest: Rooted, control: Control) -> Answer:
    """Lay the paths end to end, with a worthless edge between one and the next."""
    now, later = forest.gains()
    breaks = np.flatnonzero(forest.child[1:] != forest.parent[:-1]) + 1
    link = np.insert(np.arange(len(now)), breaks, -1)
    taken = _trees.best_chain(
        np.insert(now, breaks, -np.inf), np.insert(later, breaks, 0, axis=0), control.stop
    )
    return forest.answer(None if taken is None else link[taken], control)
