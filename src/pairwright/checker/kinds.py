"""The checker's own count for each further kind of rule. It does not read the rule's block, on purpose."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph
from pairwright.model.rules import Apart, GroupLimits, Rule, Together
from pairwright.model.scale import as_written

# A fault in words, or a penalty.
Finding = str | Fraction


def _limits(graph: Graph, rule: GroupLimits, edges: Ints) -> Iterator[Finding]:
    step = as_written(float(f"{rule.step:.15g}"))
    steps: dict[int, int] = defaultdict(int)
    for groups, amount in zip(rule.group[:, edges].T.tolist(), rule.amount[edges].tolist(), strict=True):
        for group in groups:
            steps[group] += round(amount / rule.step)
    fields = (part.tolist() for part in (rule.lo, rule.hi, *rule.leeway, rule.penalty, rule.optional))
    for group, (lo, hi, below, above, penalty, optional) in enumerate(zip(*fields, strict=True)):
        used = steps.get(group, 0) * step
        short = as_written(lo - below) - used if math.isfinite(lo) else 0
        over = used - as_written(hi + above) if math.isfinite(hi) else 0
        if max(short, over) <= 0 or (optional and group not in steps):
            continue
        if math.isfinite(penalty):
            yield as_written(penalty) * round(max(short, over) / step) * step
        else:
            limit = f"may be at most {hi:.12g}" if over > 0 else f"must be at least {lo:.12g}"
            name = rule.name(group) if rule.measure else f"the number of pairs of {rule.name(group)}"
            yield f"{name} is {float(used):.12g}, but {limit}{', or none' if optional else ''}"


def _partners(graph: Graph, edges: Ints) -> dict[int, Counter[int]]:
    partners: dict[int, Counter[int]] = defaultdict(Counter)
    for u, v in zip(graph.u[edges].tolist(), graph.v[edges].tolist(), strict=True):
        partners[u][v] += 1
        partners[v][u] += 1
    return partners


def _together(graph: Graph, rule: Together, edges: Ints) -> Iterator[Finding]:
    partners = _partners(graph, edges)
    for first, *others in rule.groups:
        for other in others:
            if partners[other] != partners[first]:
                yield f"{graph.labels[first]} and {graph.labels[other]} must be together, but their partners differ"


def _apart(graph: Graph, rule: Apart, edges: Ints) -> Iterator[Finding]:
    partners = _partners(graph, edges)
    for group in rule.groups:
        first: dict[int, int] = {}
        for vertex in group:
            for partner in partners[vertex]:
                if first.setdefault(partner, vertex) != vertex:
                    a, b, shared = (graph.labels[k] for k in (first[partner], vertex, partner))
                    yield f"{a} and {b} must be apart, but both have {shared}"


# For each kind: given the graph, the rule and a solution's edges, says what is broken and what is charged.
CHECKS: dict[str, Callable[[Graph, Any, Ints], Iterator[Finding]]] = {
    GroupLimits.kind: _limits,
    Together.kind: _together,
    Apart.kind: _apart,
}


def findings(graph: Graph, rule: Rule, edges: Ints) -> Iterator[Finding]:
    if rule.kind not in CHECKS:
        return iter([f"there is no check for {rule.title}"])
    return CHECKS[rule.kind](graph, rule, edges)
