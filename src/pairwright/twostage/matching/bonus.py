"""Turns a plan's duty to cover vertices, or to be largest, into a plain matching with a bonus for each vertex.

Every plan that keeps the rules collects the same total bonus. So any bonus gives a bound, and one large enough
that the best plain plan keeps the rules gives the optimum.
"""

from dataclasses import dataclass, replace

import numpy as np

from pairwright.formulation.plan import rules_of
from pairwright.kernels._rounding import is_bipartite
from pairwright.model.arrays import Floats
from pairwright.model.certificates import ScenarioPrices
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Rules
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.oracles.matching import is_matching


@dataclass(frozen=True, eq=False)
class Plain:
    """`problem` has no rules but a matching's. A plan of `original` gains `offset` more in it.

    If `spare` is above 0, one more vertex pays that much to take whichever of an odd number is left over. The
    relaxation would otherwise collect that one's bonus too, with an odd cycle of halves.
    """

    original: PlanProblem
    problem: PlanProblem
    bonus: Floats
    offset: float
    spare: float = 0.0

    @classmethod
    def of(cls, best: PlanIncumbent, strength: float) -> "Plain":
        """Return the plain problem, with a bonus that grows with `strength`. Requires `applies(best)`."""
        original = best.problem
        graph, rules = original.graph, rules_of(original)
        each = _bonus(best, strength) if rules.has_minimums else 0.0
        bonus = np.where((rules.needed > 0) | (rules.size == "max"), each, 0.0)
        sizes = rules.reached and rules.reached.each
        covered = rules.needed.sum() if sizes is None else 2 * original.probabilities @ sizes
        problem = replace(original, rules=Rules.plain(graph.n))
        if each or not rules.hi.all():
            ends = np.where(rules.hi > 0, bonus, np.nan)
            extra = ends[graph.u] + ends[graph.v]
            now, later = original.gain_now + extra, original.gain_later + extra
            problem = replace(problem, now=now, later=later, minimize=False)
        plain = cls(original, problem, bonus, each * float(covered))
        is_odd = each and rules.size == "max" and rules.hi.sum() % 2
        return plain._with_spare() if is_odd and not is_bipartite(graph.n, graph.u, graph.v) else plain

    def _with_spare(self) -> "Plain":
        problem, graph = self.problem, self.problem.graph
        spare = _largest(problem)
        ends = np.flatnonzero(rules_of(self.original).hi)
        problem = replace(
            problem,
            graph=Graph(range(graph.n + 1), np.append(graph.u, ends), np.append(graph.v, 0 * ends + graph.n)),
            now=np.append(problem.now, np.full(len(ends), np.nan)),
            later=np.hstack([problem.later, np.full((problem.r, len(ends)), spare)]),
            rules=Rules.plain(graph.n + 1),
        )
        return replace(self, problem=problem, offset=self.offset + spare, spare=spare)

    def rule_prices(self, vertex: Floats, probabilities: Floats) -> ScenarioPrices:
        """Turn each scenario's vertex prices for `problem` into prices for the rules of `original`."""
        rules = rules_of(self.original)
        sizes = np.zeros(len(vertex))
        if self.spare:
            sizes = 2 * (probabilities * self.spare - vertex[:, -1])
            vertex = np.maximum(vertex[:, :-1] - sizes[:, None] / 2, 0)
        if rules.size == "max":
            sizes -= 2 * probabilities * self.bonus.max(initial=0.0)
        else:
            vertex = vertex - np.outer(probabilities, self.bonus)
        if not rules.hi.all():  # a vertex that holds nothing can ask any price, and so covers its edges
            vertex = np.where(rules.hi > 0, vertex, _largest(self.original) + 2 * self.bonus.max())
        groups = tuple(np.zeros((len(vertex), len(grouping.hi))) for grouping in rules.groupings)
        return ScenarioPrices(vertex, groups, sizes)


def _largest(problem: PlanProblem) -> float:
    return max(
        float(np.fmax.reduce(gain, None, initial=0.0)) for gain in (problem.gain_now, problem.gain_later)
    )


def applies(best: PlanIncumbent) -> bool:
    """Whether a bonus can stand in for the rules. It is sized by the best plan so far, so there must be one.

    Under risk all scenarios must collect the same bonus, or it would change which are the worst.
    """
    rules = rules_of(best.problem)
    if not is_matching(rules) or best.plan is None:
        return False
    if rules.reached is None:
        return True
    return rules.reached.each is not None and not (best.problem.risk and np.ptp(rules.reached.each))


def _bonus(best: PlanIncumbent, strength: float) -> float:
    """Return enough for a vertex to make the best plan's worst edge pay, and to outweigh some of the others."""
    assert best.plan is not None
    stages, rules = best.stages, rules_of(best.problem)
    gains = np.append(stages.now[best.plan.now], best.plan.later.lookup(stages.later))
    if not len(gains):
        return 0.0
    worst, size = float(gains.min()), float(np.abs(gains).max()) or 1.0
    if rules.size == "max" or rules.needed.all():
        return max(strength * (float(np.ptp(gains)) or size) - worst, 0.0) / 2
    return max(-worst, 0.0) + strength * size
