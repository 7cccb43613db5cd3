"""The checker's own count for each further kind of rule. It does not read the rule's block, on purpose."""

from collections.abc import Callable, Iterator
from typing import Any

from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph
from pairwright.model.rules import Rule

# For each kind: given the graph, the rule and a solution's edges, says what is broken.
CHECKS: dict[str, Callable[[Graph, Any, Ints], Iterator[str]]] = {}


def broken_rule(graph: Graph, rule: Rule, edges: Ints) -> Iterator[str]:
    if rule.kind not in CHECKS:
        return iter([f"there is no check for {rule.title}"])
    return CHECKS[rule.kind](graph, rule, edges)
