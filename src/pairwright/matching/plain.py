"""Matchings without quotas and with capacities of 1, which the blossom method solves outright.

A vertex that must be covered earns a bonus, and under size `max` every vertex earns another. Once the best matching
with bonuses has the shape asked for, it is the best of that shape, as all of those earn the same. The bonus starts
small, since a large one costs precision.
"""

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.greedy import greedy, greedy_order
from pairwright.formulation.matching import build
from pairwright.matching.blossom import PlainMatching, best_matching
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Bools, Ints
from pairwright.model.certificates import Certificate, RulePrices
from pairwright.model.features import Feature
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem
from pairwright.model.scale import typical_size

TAKES = {Feature.COSTS, Feature.COVERED_VERTICES, Feature.LARGEST}

# A bonus that is too small is raised by this factor.
_RAISE = 16


def solve(problem: MatchProblem, control: Control, start: Answer | None = None) -> Answer:
    """Return the optimum, unless time runs out or the weights differ so much in size that rounding hides it."""
    graph, rules, weight = problem.graph, problem.rules, problem.weight
    needed, largest = rules.needed > 0, rules.size == "max"
    most = graph.n // 2 if graph.left is None else min(graph.left, graph.n - graph.left)
    fewest, shape = most if largest else 0, None
    bonus = typical_size(weight) if needed.any() or largest else 0.0
    while True:
        earned = bonus * (needed.astype(float) + largest)
        found = best_matching(graph.n, graph.u, graph.v, weight, control, sign=problem.sign, bonus=earned)
        covered = graph.degrees(found.edges)[needed].all()
        if not (covered and len(found.edges) >= fewest) and shape is None and found.optimal:
            shape = largest_covering(graph, needed, control)
            if shape is None:
                return Answer(Status.INFEASIBLE)
            if largest and shape.optimal:
                fewest = len(shape.edges)
        if covered and len(found.edges) >= fewest:
            return _answer(problem, found, bonus * largest, control)
        if control.expired:
            edges = shape.edges if shape and shape.optimal else None
            return Answer(Status.UNKNOWN, None if edges is None else problem.value(edges), None, edges)
        bonus *= _RAISE


def largest_covering(graph: Graph, needed: Bools, control: Control) -> PlainMatching | None:
    """Return a largest matching that covers the needed vertices, or None if it is proven that no matching does."""
    # Some largest matching covers any set of vertices that can be covered at all.
    found = best_matching(graph.n, graph.u, graph.v, np.ones(graph.m), control, bonus=needed.astype(float))
    return None if found.optimal and not graph.degrees(found.edges)[needed].all() else found


def _answer(problem: MatchProblem, found: PlainMatching, size_bonus: float, control: Control) -> Answer:
    edges = found.edges if found.optimal or problem.rules.has_minimums else _filled(problem, found.edges)
    value = problem.value(edges)
    gained = problem.sign * value
    prices = RulePrices(found.vertex + size_bonus, (), -2 * size_bonus, found.odd_sets)
    # The prices are whole numbers of a tiny unit in the kernel, and lose some digits on the way out.
    size = float(np.abs(prices.vertex).sum()) + 2 * size_bonus * len(found.edges) + abs(gained)
    proven = found.bound + size_bonus * (problem.graph.n - 2 * len(found.edges)) + 1e-15 * size
    # Whole numbers are not rounded by the kernel.
    error = 0.0 if found.unit <= 1 <= problem.scale.weight_step else found.unit * problem.graph.n
    bound = gained + error if found.optimal else proven
    bound = max(control.precision.round_down(bound), gained)
    control.report(gained, bound)
    certificate = Certificate(problem.sign * proven, (prices,))
    idle = tuple(np.zeros(len(grouping.keys)) for grouping in problem.rules.groupings)
    status, bound = control.status(gained, bound), problem.sign * bound + 0.0
    known = (
        error
        if problem.scale.weight_step >= 1
        else error + 2.0**-51 * float(np.abs(problem.weight[edges]).sum())
    )
    return Answer(status, value, bound, edges, prices=idle, certificate=certificate, error=known)


def _filled(problem: MatchProblem, edges: Ints) -> Ints:
    """Return a matching that was cut short with more edges added greedily, or a greedy one if that is better."""
    program = build(problem)
    order = greedy_order(program, program.gain, 4 * program.rows)
    return max(greedy(program, order, edges), greedy(program, order), key=program.value)
