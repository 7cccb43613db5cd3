"""The two kinds of problem. Methods always maximise the *gain*: the weight, or minus the cost."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwright.model.arrays import Floats, Ints, freeze
from pairwright.model.graph import Graph
from pairwright.model.rules import Rules


@dataclass(frozen=True, eq=False)
class MatchProblem:
    """Choose edges that keep `rules`, with the best total of the finite `weight`."""

    graph: Graph
    weight: Floats
    rules: Rules
    minimize: bool = False

    def __post_init__(self) -> None:
        freeze(self, "weight", np.float64)
        if self.weight.shape != (self.graph.m,):
            raise ValueError("every edge needs one weight")
        _check_rules(self.graph, self.rules)

    @property
    def sign(self) -> float:
        """The factor that turns a weight into a gain, and back."""
        return -1.0 if self.minimize else 1.0

    @cached_property
    def gain(self) -> Floats:
        return -self.weight if self.minimize else self.weight

    def value(self, edges: Ints) -> float:
        return math.fsum(self.weight[edges].tolist())

    def select(self, edges: Ints) -> "MatchProblem":
        """Return the problem on these edges (rising) alone."""
        return replace(
            self, graph=self.graph.select(edges), weight=self.weight[edges], rules=self.rules.select(edges)
        )


@dataclass(frozen=True, eq=False)
class PlanProblem:
    """Choose edges now, and more in each scenario, with the best expected total.

    `now[e]` and `later[s, e]` are weights, NaN where the edge is not available. `probabilities` sum to 1.
    In every scenario the two stages together keep `rules`, or form a spanning tree if `rules` is None.
    """

    graph: Graph
    now: Floats
    later: Floats
    probabilities: Floats
    scenarios: tuple[str, ...]
    rules: Rules | None
    minimize: bool = False

    def __post_init__(self) -> None:
        for field in ("now", "later", "probabilities"):
            freeze(self, field, np.float64)
        shapes = self.now.shape, self.later.shape, self.probabilities.shape
        if shapes != ((self.graph.m,), (self.r, self.graph.m), (self.r,)):
            raise ValueError("every edge needs a weight in each stage, and every scenario a probability")
        if self.rules is not None:
            _check_rules(self.graph, self.rules)

    @property
    def r(self) -> int:
        return len(self.scenarios)

    @property
    def is_tree(self) -> bool:
        return self.rules is None

    @property
    def sign(self) -> float:
        """The factor that turns a weight into a gain, and back."""
        return -1.0 if self.minimize else 1.0

    @cached_property
    def gain_now(self) -> Floats:
        return -self.now if self.minimize else self.now

    @cached_property
    def gain_later(self) -> Floats:
        return -self.later if self.minimize else self.later

    def outcomes(self, now: Ints, later: tuple[Ints, ...]) -> Floats:
        """Return a plan's total in each scenario, the first stage included."""
        first = math.fsum(self.now[now].tolist())
        return np.array([first + math.fsum(w[e].tolist()) for w, e in zip(self.later, later, strict=True)])

    def value(self, now: Ints, later: tuple[Ints, ...]) -> float:
        """Return a plan's expected total."""
        second = self.outcomes(now[:0], later) * self.probabilities
        return math.fsum([*self.now[now].tolist(), *second.tolist()])


Problem = MatchProblem | PlanProblem


def _check_rules(graph: Graph, rules: Rules) -> None:
    if not len(rules.lo) == len(rules.hi) == graph.n or any(len(g.group) != graph.m for g in rules.groupings):
        raise ValueError("the rules were made for another graph")
