"""Two-stage problems solved by trying everything, and small random ones to try. Shares no code with solvers."""

import math
import random
from itertools import combinations

import numpy as np

from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Grouping, Rules


def subsets(items):
    return (frozenset(s) for k in range(len(items) + 1) for s in combinations(items, k))


def is_solution(problem, edges):
    """Whether these edges are a spanning tree, or keep every rule but size `max`."""
    graph, rules = problem.graph, problem.rules
    pairs = [(int(graph.u[e]), int(graph.v[e])) for e in edges]
    if rules is None:
        reached = {0}
        for _ in pairs:
            reached |= {x for pair in pairs if reached & set(pair) for x in pair}
        return len(pairs) == graph.n - 1 and len(reached) == graph.n
    if isinstance(rules.size, int) and len(pairs) != rules.size:
        return False
    for x in range(graph.n):
        if not max(rules.lo[x], rules.size == "perfect") <= sum(x in pair for pair in pairs) <= rules.hi[x]:
            return False
    return all(
        g.lo[k] <= sum(g.group[e] == k for e in edges) <= g.hi[k]
        for g in rules.groupings
        for k in range(len(g.keys))
    )


def optimum(problem, first=None):
    """The best expected value, or None if there is no plan. With `first`, of the plans that take just it now."""
    solutions = [s for s in subsets(range(problem.graph.m)) if is_solution(problem, s)]
    sign = -1 if problem.minimize else 1
    counted = problem.rules is not None and problem.rules.size == "max"
    now, later = problem.now.tolist(), problem.later.tolist()
    firsts = {f for s in solutions for f in subsets(s)} if first is None else [frozenset(map(int, first))]
    plans = []
    for taken in firsts:
        size, gain = 0, sign * sum(now[e] for e in taken)
        extended = [s for s in solutions if taken <= s]
        for probability, weights in zip(problem.probabilities, later, strict=True):
            options = [(counted * len(s), sign * sum(weights[e] for e in s - taken)) for s in extended]
            count, best = max((o for o in options if not math.isnan(o[1])), default=(0, math.nan))
            size, gain = size + count, gain + probability * best
        if not math.isnan(gain):
            plans.append((size, gain))
    return sign * max(plans)[1] if plans else None


def checked_value(problem, answer):
    """Assert that the answer is a plan of the value it claims, and return that value."""
    first = answer.edges.tolist()
    assert first == sorted(set(first))
    terms = [problem.now[e] for e in first]
    for probability, weights, edges in zip(problem.probabilities, problem.later, answer.later, strict=True):
        both = first + edges.tolist()
        assert len(both) == len(set(both))
        assert is_solution(problem, both)
        terms += [probability * weights[e] for e in edges]
    assert abs(math.fsum(terms) - answer.value) <= 1e-12 * sum(map(abs, terms))
    return answer.value


def plan_problem(edges, probabilities=None, *, tree=False, minimize=False):
    """Build a problem from rows `(u, v, now, s1, s2, ...)`."""
    labels = sorted({x for edge in edges for x in edge[:2]})
    u, v = (np.array([labels.index(edge[k]) for edge in edges]) for k in (0, 1))
    now, *later = np.array([edge[2:] for edge in edges], float).T
    r = len(later)
    rules = None if tree else Rules.plain(len(labels))
    names = tuple(f"s{s + 1}" for s in range(r))
    return PlanProblem(Graph(labels, u, v), now, later, probabilities or [1 / r] * r, names, rules, minimize)


def random_plan(seed, shape="any", *, tree=False, quotas=False, signed=True, missing=True):
    """A problem of at most 8 edges, some parallel, with unequal and zero probabilities.

    `shape` is `any`, `paths` or `forest`. `signed` allows negative weights and minimising, `missing` unavailable
    edges, and `quotas` every rule of a matching.
    """
    rng = random.Random(seed)
    n, r = rng.randint(2, 8 if shape != "any" else 5 if tree else 6), rng.randint(1, 4)
    names = rng.sample(range(n), n)
    if shape == "any":
        pairs = [rng.sample(names, 2) for _ in range(rng.randint(n - 1, 8))]
    else:
        above = [k - 1 if shape == "paths" else rng.randrange(k) for k in range(1, n)]
        pairs = [(names[k + 1], names[a]) for k, a in enumerate(above) if k == 0 or rng.random() < 0.9]
        pairs += rng.choices(pairs, k=rng.randint(0, min(2, 8 - len(pairs))))
        rng.shuffle(pairs)
    m, lowest = len(pairs), rng.choice([0, -4]) if signed else 0
    draw, absent = rng.choice([rng.randint, rng.uniform]), rng.choice([0, 0, 0.1, 0.3]) if missing else 0
    tops = [rng.choice([7, 9]), *[rng.choice([9, 12])] * r]
    weights = [[math.nan if rng.random() < absent else draw(lowest, top) for _ in pairs] for top in tops]
    odds = [1] + [rng.choice([0, 1, 1, 1, 3]) for _ in range(r - 1)]
    rng.shuffle(odds)
    rules = None if tree else Rules.plain(n)
    if quotas:
        lo, hi = [rng.choice([0, 0, 0, 1]) for _ in "ab"], [rng.randint(1, 2) for _ in "ab"]
        grouping = Grouping(("color",), [("a",), ("b",)], [rng.randint(-1, 1) for _ in range(m)], lo, hi)
        size = rng.choice(["any", "any", "any", "max", "perfect", 2])
        rules = Rules([0] * n, [rng.choice([1, 1, 1, 2]) for _ in range(n)], (grouping,), size)
    graph = Graph([f"v{k}" for k in range(n)], *np.array(pairs).T)
    scenarios, minimize = tuple(f"s{s + 1}" for s in range(r)), signed and rng.random() < 0.3
    return PlanProblem(graph, weights[0], weights[1:], np.array(odds) / sum(odds), scenarios, rules, minimize)
