"""The 0/1 program of a matching problem: a column for each edge, and a row for each rule."""

import numpy as np

from pairwright.engine.program import Program
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import OddSets, RulePrices
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Rules


def build(problem: MatchProblem, at_least: int = 0) -> Program:
    """Return the program that maximises the gain. Under size `max`, it takes `at_least` so many edges."""
    return Program.from_table(problem.gain, *rule_rows(problem.graph, problem.rules, at_least))


def rule_rows(graph: Graph, rules: Rules, at_least: int = 0) -> tuple[Ints, Ints, Ints]:
    """Return each edge's rows (-1 for none), and the rows' minimums and maximums.

    The vertices come first, then each grouping's groups, then one row for the size if it is `max` or a number.
    """
    rows, lo, hi = [graph.u, graph.v], [rules.needed], [rules.hi]
    first = graph.n
    for grouping in rules.groupings:
        rows.append(np.where(grouping.group < 0, -1, grouping.group + first))
        lo.append(grouping.lo)
        hi.append(grouping.hi)
        first += len(grouping.keys)
    if rules.size not in ("any", "perfect"):
        rows.append(np.full(graph.m, first, np.int32))
        lo.append(np.array([at_least if rules.size == "max" else rules.size]))
        hi.append(np.array([graph.m if rules.size == "max" else rules.size]))
    return np.stack(rows, axis=1), np.concatenate(lo), np.concatenate(hi)


def rule_prices(rules: Rules, prices: Floats, odd_sets: OddSets | None = None) -> RulePrices:
    """Sort the prices of the rows by the rules that they belong to."""
    ends = np.cumsum([len(rules.lo), *(len(grouping.keys) for grouping in rules.groupings)])
    vertex, *groups, size = np.split(prices, ends)
    return RulePrices(vertex, tuple(groups), float(size.sum()), odd_sets)
