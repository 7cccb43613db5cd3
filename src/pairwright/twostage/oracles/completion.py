"""The one operation that the general two-stage methods need from a structure."""

from typing import Protocol, runtime_checkable

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.arrays import Floats, Ints
from pairwright.model.problems import PlanProblem


class Oracle(Protocol):
    """A family of solutions, each a set of elements numbered from 0: matchings, trees, or your own."""

    def complete(self, weights: Floats, fixed: Ints) -> Ints | None:
        """Return the heaviest solution that contains `fixed`, or None if there is none.

        An element of weight NaN is not available, unless it is in `fixed`.
        """


@runtime_checkable
class BatchOracle(Oracle, Protocol):
    """An oracle that is faster when it gets all scenarios at once."""

    def complete_many(self, weights: Floats, fixed: Ints) -> list[Ints | None]:
        """Return `complete(row, fixed)` for each row of `weights`."""


def oracle_for(problem: PlanProblem, control: Control) -> BatchOracle:
    """Return the problem's own oracle. Once time has run out it may miss the best solution, or all."""
    if problem.rules is None:
        from pairwright.twostage.oracles.tree import TreeOracle

        return TreeOracle(problem.graph, problem.gain_later, control)
    from pairwright.twostage.oracles.matching import MatchingOracle

    return MatchingOracle(problem.graph, problem.rules, control)


def complete_scenarios(oracle: Oracle, gains: Floats, first: Ints) -> list[Ints | None]:
    """Return, for each row of `gains`, the best edges to add to `first`, rising; None where none will do."""
    if isinstance(oracle, BatchOracle):
        solutions = oracle.complete_many(gains, first)
    else:
        solutions = [oracle.complete(row, first) for row in gains]
    is_later = np.ones(gains.shape[1], bool)
    is_later[first] = False
    return [None if edges is None else np.sort(edges[is_later[edges]]) for edges in solutions]
