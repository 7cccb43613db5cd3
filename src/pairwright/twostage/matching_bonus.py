"""Turns a plan's duty to cover vertices, or to be largest, into a plain matching with a bonus for each vertex.

Every plan that keeps the rules collects the same total bonus. So any bonus gives a bound, and one large enough
that the best plain plan keeps the rules gives the optimum.
"""

from dataclasses import dataclass, replace

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.certificates import RulePrices
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Rules
from pairwright.twostage.incumbent import Incumbent
from pairwright.twostage.matching_oracle import is_matching
from pairwright.twostage.program import rules_of


@dataclass(frozen=True, eq=False)
class Plain:
    """`problem` has no rules but a matching's. A plan of `original` gains `offset` more in it."""

    original: PlanProblem
    problem: PlanProblem
    bonus: Floats
    offset: float

    @classmethod
    def of(cls, best: Incumbent, strength: float) -> "Plain":
        """Return the plain problem, with a bonus that grows with `strength`. Requires `applies(best)`."""
        original = problem = best.problem
        graph, rules = problem.graph, rules_of(problem)
        bonus, offset = np.zeros(graph.n), 0.0
        if rules.has_minimums:
            each = _bonus(best, strength)
            bonus[(rules.needed > 0) | (rules.size == "max")] = each
            offset = each * float(rules.needed.sum() if best.sizes is None else 2 * best.sizes.most[0])
            if best.sizes is not None:
                offset += 2 * each * float(problem.probabilities @ (best.sizes.most - best.sizes.most[0]))
        if bonus.any() or not rules.hi.all():
            ends = np.where(rules.hi > 0, bonus, np.nan)
            extra = ends[graph.u] + ends[graph.v]
            problem = replace(
                problem, now=problem.gain_now + extra, later=problem.gain_later + extra, minimize=False
            )
        return cls(original, replace(problem, rules=Rules.plain(graph.n)), bonus, offset)

    def rule_prices(self, vertex: Floats) -> tuple[RulePrices, ...]:
        """Turn each scenario's vertex prices for `problem` into prices for the rules of `original`."""
        original, rules = self.original, rules_of(self.original)
        paid = original.probabilities[:, None] * self.bonus
        sizes = np.zeros(original.r)
        if rules.size == "max":
            sizes -= 2 * paid.max(axis=1, initial=0.0)
        else:
            vertex = vertex - paid
        if not rules.hi.all():  # a vertex that holds nothing can ask any price, and so covers its edges
            largest = max(
                np.fmax.reduce(w, None, initial=0.0) for w in (original.gain_now, original.gain_later)
            )
            vertex = np.where(rules.hi > 0, vertex, largest + 2 * self.bonus.max())
        groups = tuple(np.zeros(len(grouping.hi)) for grouping in rules.groupings)
        return tuple(RulePrices(row, groups, size) for row, size in zip(vertex, sizes.tolist(), strict=True))


def applies(best: Incumbent) -> bool:
    """Whether a bonus can stand in for the rules. It is sized by the best plan so far, so there must be one."""
    return (
        is_matching(rules_of(best.problem))
        and best.plan is not None
        and not (best.sizes and best.sizes.short)
    )


def _bonus(best: Incumbent, strength: float) -> float:
    """Return enough for a vertex to make the best plan's worst edge pay, and to outweigh some of the others."""
    assert best.plan is not None
    stages, rules = best.stages, rules_of(best.problem)
    later = (gains[edges] for gains, edges in zip(stages.later, best.plan.later, strict=True))
    gains = np.concatenate([stages.now[best.plan.now], *later])
    if not len(gains):
        return 0.0
    worst, size = float(gains.min()), float(np.abs(gains).max()) or 1.0
    if rules.size == "max" or rules.needed.all():
        return max(strength * (float(np.ptp(gains)) or size) - worst, 0.0) / 2
    return max(-worst, 0.0) + strength * size
