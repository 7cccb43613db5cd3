"""Random rules of every further kind, and what they mean in plain Python. Shares no code with the solvers."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
from plan_brute import is_solution, subsets

from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Apart, GroupLimits, Together

AMOUNTS = [
    lambda rng: rng.randint(1, 9),
    lambda rng: rng.randint(-4, 9),
    lambda rng: rng.randint(-200, 900) / 100,
    lambda rng: rng.randint(1, 9 * 10**6) / 10**6,
]


def random_limits(rng, graph):
    """Limits on counts or sums, of vertices, groups or the whole answer, some of them soft or optional."""
    shape = rng.choice(["vertices", "groups", "whole"])
    count = {"vertices": graph.n, "groups": 3, "whole": 1}[shape]
    group = (
        [graph.u, graph.v]
        if shape == "vertices"
        else [[rng.randint(-(count > 1), count - 1) for _ in graph.u]]
    )
    draw = rng.choice([None, *AMOUNTS])
    softness, optional = rng.choice([0, 0, 0.5, 1]), rng.choice([0, 0.7])
    lo, hi = [], []
    for _ in range(count):
        low, high = sorted(
            rng.randint(0, 3) if draw is None else round(draw(rng) + draw(rng), 6) for _ in "ab"
        )
        lo.append(low if rng.random() < (0.5 if optional or softness == 1 else 0.15) else -math.inf)
        hi.append(high if rng.random() < 0.7 else math.inf)
    return GroupLimits(
        () if shape == "whole" else (shape,),
        [() if shape == "whole" else (k,) for k in range(count)],
        np.array(group).reshape(-1, graph.m),
        lo,
        hi,
        draw and "hours",
        [draw(rng) if draw else 1 for _ in graph.u],
        [rng.choice([0, 0.5, 2, 7]) if rng.random() < softness else math.inf for _ in lo],
        [rng.random() < optional for _ in lo],
    )


def random_company(kind):
    def draw(rng, graph):
        side = range(graph.left if (graph.left or 0) > 1 else graph.n)
        return kind([tuple(rng.sample(side, min(len(side), rng.choice([2, 2, 3]))))], graph.left)

    return draw


RANDOM_RULES = {"limits": random_limits, "together": random_company(Together), "apart": random_company(Apart)}


def with_rules(problem, seed, kinds=None):
    """Add one to three rules of these kinds, and leave room for them to matter."""
    rng, rules = random.Random(seed), problem.rules
    kinds = kinds or rng.choices(["limits", "limits", "together", "apart"], k=rng.randint(1, 3))
    others = tuple(RANDOM_RULES[kind](rng, problem.graph) for kind in kinds)
    return replace(problem, rules=replace(rules, hi=rules.hi + rng.choice([0, 1, 1, 2]), others=others))


def exact(number):
    return Fraction(repr(float(number))) if math.isfinite(number) else number


def charge(problem, edges):
    """The penalty of these edges, or None if they break a hard rule."""
    graph, total = problem.graph, Fraction()
    partners = [
        Counter(graph.u[e] + graph.v[e] - x for e in edges if x in (graph.u[e], graph.v[e]))
        for x in range(graph.n)
    ]
    for rule in problem.rules.others:
        if rule.kind == "together" and any(partners[x] != partners[g[0]] for g in rule.groups for x in g):
            return None
        if rule.kind == "apart" and any(
            partners[x] & partners[y] for g in rule.groups for x in g for y in g if x < y
        ):
            return None
        for g in range(len(rule.keys)) if rule.kind == "limits" else ():
            inside = [exact(rule.amount[e]) for e in edges if g in rule.group[:, e]]
            past = max(sum(inside) - exact(rule.hi[g]), exact(rule.lo[g]) - sum(inside), 0)
            if past and (inside or not rule.optional[g]):
                if rule.penalty[g] == math.inf:
                    return None
                total += past * exact(rule.penalty[g])
    return total


def optimum(problem):
    """The best value of a matching or a plan, or None if there is no solution."""
    charges = {s: charge(problem, s) for s in subsets(range(problem.graph.m)) if is_solution(problem, s)}
    charges = {s: float(charged) for s, charged in charges.items() if charged is not None}
    counted, sign = problem.rules.size == "max", problem.sign

    def best(weights, first):
        options = [
            (counted * len(s), sign * sum(weights[e] for e in s - first) - c)
            for s, c in charges.items()
            if first <= s
        ]
        return max((o for o in options if not math.isnan(o[1])), default=(0, math.nan))

    if isinstance(problem, MatchProblem):
        plans = [best(problem.weight, frozenset())]
    else:
        plans = []
        for first in {f for s in charges for f in subsets(s)}:
            sizes, gains = zip(*(best(weights, first) for weights in problem.later.tolist()), strict=True)
            plans.append(
                (sum(sizes), sign * sum(problem.now[e] for e in first) + problem.probabilities @ gains)
            )
    plans = [plan for plan in plans if not math.isnan(plan[1])]
    return sign * max(plans)[1] if plans else None
