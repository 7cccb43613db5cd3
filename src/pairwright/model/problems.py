"""The two kinds of problem. Methods always maximise the *gain*: the weight, or minus the cost."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pairwright.model.arrays import Floats, Ints, freeze
from pairwright.model.features import Feature
from pairwright.model.graph import Graph
from pairwright.model.objectives import Objective
from pairwright.model.ragged import Ragged
from pairwright.model.rules import Penalties, Rules
from pairwright.model.scale import Scale, as_chance, as_written, common_share
from pairwright.model.statistics.risk import Risk

if TYPE_CHECKING:
    from pairwright.model.units import Unlisted


class _Problem:
    """What both kinds of problem derive from their fields."""

    graph: Graph
    rules: Rules | None
    minimize: bool
    unlisted: "Unlisted | None" = None

    @property
    def sign(self) -> float:
        """The factor that turns a weight into a gain, and back."""
        return -1.0 if self.minimize else 1.0

    @property
    def features(self) -> frozenset[str]:
        """What sets the problem apart from a plain matching of the greatest weight."""
        own = frozenset([Feature.TREE]) if self.rules is None else self.rules.features
        return own | {Feature.COSTS} if self.minimize else own

    @cached_property
    def penalties(self) -> Penalties:
        return Penalties(self.graph, self.rules)

    def _scale(self, weights: list[Floats], share: float = 1.0) -> Scale:
        if not (self.rules and self.rules.others):
            return Scale(weights, self.most_pairs, share)
        return Scale(weights, self.most_pairs, share, self.penalties.rates, self.penalties.dearest)

    @property
    def most_pairs(self) -> int:
        """A number of edges that no solution exceeds."""
        graph, rules = self.graph, self.rules
        if rules is None:
            return max(graph.n - 1, 0)
        sides = () if graph.left is None else (rules.hi[: graph.left].sum(), rules.hi[graph.left :].sum())
        pairs = graph.m if self.unlisted is None else self.unlisted.space.count
        return int(min(pairs, rules.most_pairs, *sides))


@dataclass(frozen=True, eq=False)
class MatchProblem(_Problem):
    """Choose edges that keep `rules`, with the best total of the finite `weight`.

    If there are `objectives`, most important first, the total is one of them.
    """

    graph: Graph
    weight: Floats
    rules: Rules
    minimize: bool = False
    objectives: tuple[Objective, ...] = ()
    unlisted: "Unlisted | None" = None

    def __post_init__(self) -> None:
        freeze(self, "weight", np.float64)
        if self.weight.shape != (self.graph.m,):
            raise ValueError("every edge needs one weight")
        _check_rules(self.graph, self.rules)

    @property
    def features(self) -> frozenset[str]:
        return super().features | {Feature.OBJECTIVES} if self.objectives else super().features

    @property
    def weight_arrays(self) -> list[Floats]:
        return [self.weight]

    @cached_property
    def scale(self) -> Scale:
        if self.unlisted is None:
            return self._scale(self.weight_arrays)
        # A step that the listed weights share says nothing of the others.
        return (
            self._scale([self.weight, np.ones(1)])
            if self.unlisted.space.is_whole
            else self._scale([self.weight], 0.0)
        )

    def with_weights(self, change: Callable[[Floats], Floats]) -> "MatchProblem":
        return replace(self, weight=change(self.weight))

    @cached_property
    def gain(self) -> Floats:
        return -self.weight if self.minimize else self.weight

    def weights(self, edges: Ints, later: Sequence[Ints] = ()) -> tuple[Floats, Floats]:
        """Return the weights of a solution's edges, and how much each counts. Only a plan has `later` ones."""
        return self.weight[edges], np.ones(len(edges))

    def value(self, edges: Ints, later: Sequence[Ints] = ()) -> float:
        """Return the total weight, net of penalties."""
        total = math.fsum(self.weight[edges].tolist())
        return total - self.sign * self.penalties.of(edges) if self.rules.others else total

    def select(self, edges: Ints) -> "MatchProblem":
        """Return the problem on these edges (rising) alone."""
        return replace(
            self, graph=self.graph.select(edges), weight=self.weight[edges], rules=self.rules.select(edges)
        )

    def on_pairs(self, numbers: Ints) -> "MatchProblem":
        """Return the same problem, which has unlisted pairs, with those of these numbers (rising) listed."""
        assert self.unlisted is not None
        u, v = self.unlisted.space.ends(numbers)
        groups = zip(self.rules.groupings, self.unlisted.groups_of(u, v), strict=True)
        rules = replace(self.rules, groupings=tuple(replace(grouping, group=own) for grouping, own in groups))
        graph = replace(self.graph, u=u, v=v, index=numbers)
        return replace(self, graph=graph, weight=self.unlisted.space.distances(u, v), rules=rules)


@dataclass(frozen=True, eq=False)
class PlanProblem(_Problem):
    """Choose edges now, and more in each scenario, with the best expected total.

    `now[e]` and `later[s, e]` are weights, NaN where the edge is not available. `probabilities` sum to 1.
    In every scenario the two stages together keep `rules`, or form a spanning tree if `rules` is None.
    With `risk`, a plan's value is that measure of its totals, and not their mean.
    """

    graph: Graph
    now: Floats
    later: Floats
    probabilities: Floats
    scenarios: tuple[str, ...]
    rules: Rules | None
    minimize: bool = False
    risk: Risk | None = None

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
    def features(self) -> frozenset[str]:
        return super().features | {Feature.RISK} if self.risk else super().features

    @property
    def is_tree(self) -> bool:
        return self.rules is None

    @property
    def weight_arrays(self) -> list[Floats]:
        return [self.now, self.later]

    @cached_property
    def scale(self) -> Scale:
        step = self.risk.step if self.risk else common_share
        return self._scale(self.weight_arrays, step(self.probabilities))

    def reweighted(self, probabilities: Floats) -> "PlanProblem":
        """Return the problem of the best mean under these probabilities."""
        return replace(self, probabilities=probabilities, risk=None)

    def with_weights(self, change: Callable[[Floats], Floats]) -> "PlanProblem":
        return replace(self, now=change(self.now), later=change(self.later))

    @cached_property
    def gain_now(self) -> Floats:
        return -self.now if self.minimize else self.now

    @cached_property
    def gain_later(self) -> Floats:
        return -self.later if self.minimize else self.later

    def weights(self, now: Ints, later: Sequence[Ints]) -> tuple[Floats, Floats]:
        """Return the weights of a plan's edges in all stages, and the probability of each."""
        later = Ragged.of(later)
        chances = np.concatenate([np.ones(len(now)), self.probabilities[later.owner]])
        return np.concatenate([self.now[now], later.lookup(self.later)]), chances

    def _second_stage(self, now: Ints, later: Sequence[Ints]) -> Floats:
        later = Ragged.of(later)
        return later.sums(later.lookup(self.later)) - self.sign * self.penalties.each(now, later)

    def outcomes(self, now: Ints, later: Sequence[Ints]) -> Floats:
        """Return a plan's total in each scenario, the first stage included, net of penalties."""
        return math.fsum(self.now[now].tolist()) + self._second_stage(now, later)

    def value(self, now: Ints, later: Sequence[Ints]) -> float:
        """Return a plan's expected total, or the measure of its totals under `risk`."""
        second = self._second_stage(now, later)
        terms = self.probabilities * second
        if self.risk:
            terms = np.array([self.sign * self.risk.measure(self.sign * second, self.probabilities)])
        return math.fsum([*self.now[now].tolist(), *terms.tolist()])


Problem = MatchProblem | PlanProblem


def exact_gain(problem: Problem, edges: Ints, later: Sequence[Ints] = ()) -> Fraction:
    """Return a solution's gain for the weights as they are written, with no rounding."""
    if isinstance(problem, PlanProblem) and problem.risk:
        certain = replace(
            problem, later=problem.later[:1], probabilities=np.ones(1), scenarios=("",), risk=None
        )
        gains = [
            exact_gain(replace(certain, later=weights[None]), edges, [own])
            for weights, own in zip(problem.later, later, strict=True)
        ]
        return problem.risk.exact_measure(gains, problem.probabilities)
    terms = Counter(zip(*(part.tolist() for part in problem.weights(edges, later)), strict=True))
    total = sum(
        (as_written(weight) * as_chance(chance) * count for (weight, chance), count in terms.items()),
        Fraction(),
    )
    gain = -total if problem.minimize else total
    if problem.penalties:
        rates = [*map(as_written, problem.penalties.rates)]
        chances = problem.probabilities.tolist() if isinstance(problem, PlanProblem) else [1.0]
        for chance, further in zip(chances, later or [edges[:0]], strict=True):
            excess = problem.penalties.excess(np.append(edges, further)).tolist()
            gain -= as_chance(chance) * sum(
                rate * int(units) for rate, units in zip(rates, excess, strict=True)
            )
    return gain


def _check_rules(graph: Graph, rules: Rules) -> None:
    if not len(rules.lo) == len(rules.hi) == graph.n or any(len(g.group) != graph.m for g in rules.groupings):
        raise ValueError("the rules were made for another graph")
