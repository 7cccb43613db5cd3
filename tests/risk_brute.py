"""Plans under risk, solved in fractions by trying everything. Shares no code with the solvers or the checker."""

import math
import random
from dataclasses import replace
from fractions import Fraction

from plan_brute import is_solution, subsets
from rule_cases import charge, exact

from pairwright.model.statistics.risk import Risk


def with_risk(problem, seed):
    rng = random.Random(-seed)
    return replace(
        problem, risk=Risk(rng.choice([0, 0.1, 0.25, 0.3, 0.5, 0.8, 1]), rng.choice([1, 1, 1, 0.5, 0.9]))
    )


def measure(problem, gains):
    """By the formula of Rockafellar and Uryasev, whose best cutoff is one of the gains."""
    share, aversion = exact(problem.risk.share), exact(problem.risk.aversion)
    chances = (Fraction(p).limit_denominator(10**6) for p in problem.probabilities)
    likely = [(p, gain) for p, gain in zip(chances, gains, strict=True) if p]
    tail = min(gain for _, gain in likely)
    if share:
        tail = max(cutoff - sum(p * max(cutoff - gain, 0) for p, gain in likely) / share for cutoff in gains)
    return aversion * tail + (1 - aversion) * sum(p * gain for p, gain in likely)


class Brute:
    """Every solution of a problem. Plans and completions rank by (size if that comes first, gain)."""

    def __init__(self, problem):
        self.problem, rules = problem, problem.rules
        self.counted = rules is not None and rules.size == "max"
        solutions = (s for s in subsets(range(problem.graph.m)) if is_solution(problem, s))
        charges = {s: charge(problem, s) if rules and rules.others else 0 for s in solutions}
        self.charges = {s: charged for s, charged in charges.items() if charged is not None}
        sign = int(problem.sign)
        self.now, *self.later = ([sign * exact(w) for w in row] for row in (problem.now, *problem.later))

    def total(self, first, solution, scenario):
        gain = sum(self.now[e] if e in first else self.later[scenario][e] for e in solution)
        return gain - self.charges[solution]

    def totals(self, answer):
        first = frozenset(answer.edges.tolist())
        return [self.total(first, first | set(edges.tolist()), s) for s, edges in enumerate(answer.later)]

    def completions(self, first):
        """Each scenario's best rank, or None."""
        fitting = [solution for solution in self.charges if first <= solution]
        options = (
            [(self.counted * len(x), self.total(first, x, s)) for x in fitting] for s in range(self.problem.r)
        )
        return [max((rank for rank in own if not math.isnan(rank[1])), default=None) for own in options]

    def optimum(self):
        """The best gain, or None if there is no plan."""
        plans = map(self.completions, {first for s in self.charges for first in subsets(s)})
        ranks = (zip(*plan, strict=True) for plan in plans if None not in plan)
        return max(((sum(sizes), measure(self.problem, gains)) for sizes, gains in ranks), default=(0, None))[
            1
        ]
