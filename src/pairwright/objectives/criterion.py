"""What a kind of objective provides."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from pairwright.engine.control import Control
from pairwright.model.arrays import Ints
from pairwright.model.objectives import Objective, Value
from pairwright.model.problems import MatchProblem
from pairwright.objectives.held import Held
from pairwright.objectives.rows import Rows


class Settled(NamedTuple):
    """The solutions that are `held` to the best found on a level, and a `bound` in case that is not `proven`.

    The search `is_finished` unless time cut it short.
    """

    held: Held
    proven: bool
    is_finished: bool
    bound: Value = None


class Criterion(ABC):
    """One objective on one problem."""

    def __init__(self, problem: MatchProblem, objective: Objective) -> None:
        self.problem, self.objective = problem, objective

    @abstractmethod
    def value(self, edges: Ints) -> Value:
        """Return how a solution does, in the user's numbers."""

    @abstractmethod
    def settle(self, held: Held, control: Control) -> Settled:
        """Find the best of the held solutions, and keep only those that are as good."""

    @abstractmethod
    def rows(self, edges: Ints) -> Rows:
        """Return the rule that a solution is as good as this one, given that none is better."""

    def figures(self, *solutions: Ints) -> dict[str, list[float]]:
        """Return what shows best how these solutions differ on this objective."""
        return {}
