"""The exact method for full matrices in which each row and each column is matched at most once."""

import math
from dataclasses import replace

import numpy as np

from pairwright.driver.levels import Method
from pairwright.engine.control import Control
from pairwright.kernels._flow import assignment
from pairwright.matching.flow.rough import rough_assignment
from pairwright.matching.outright import proven
from pairwright.model.answers import Answer
from pairwright.model.arrays import Floats, Ints
from pairwright.model.features import Feature
from pairwright.model.problems import MatchProblem

_TAKES = {Feature.COSTS, Feature.LARGEST, Feature.EXACT_SIZE, Feature.COVERED_VERTICES}


def method_for(problem: MatchProblem) -> Method | None:
    """Return the method, if the weights are such as floating point tells apart."""
    return _solve if is_assignment(problem) and not problem.scale.precision(exact=True).is_wide else None


def is_assignment(problem: MatchProblem) -> bool:
    """Whether this is a full matrix, and the size is free or the smaller side is to be matched in full."""
    graph, rules = problem.graph, problem.rules
    if rules.groupings or not problem.features <= _TAKES or graph.shape is None:
        return False
    if rules.size == "perfect":
        return graph.shape[0] == graph.shape[1]
    return rules.size in ("any", "max", min(graph.shape)) and Feature.COVERED_VERTICES not in problem.features


def assign(problem: MatchProblem, control: Control) -> tuple[bool, Ints, Floats]:
    """Return whether it had the time to end, a whole assignment, and the prices of the vertices and the size."""
    assert problem.graph.shape is not None
    (height, width), size, precision = problem.graph.shape, problem.rules.size, control.precision
    weight, is_wide = problem.weight.reshape(height, width), height <= width
    weight = weight if is_wide else np.ascontiguousarray(weight.T)
    ceiling = 0.0 if size == "any" else math.inf
    optimal, column, least, price = assignment(
        weight, -problem.sign, ceiling, precision.step, precision.resolution, control.stop
    )
    if not optimal:
        cost = np.minimum(-problem.sign * weight, ceiling)
        column = rough_assignment(cost, price, column)
        if (unpriced := cost.min(axis=1)).sum() > least.sum() - price.sum():  # early bids overshoot
            least, price = unpriced, np.zeros_like(price)
    row = np.arange(len(column))
    edges = row * width + column if is_wide else np.sort(column * width + row)
    if size == "any":
        edges = edges[problem.sign * problem.weight[edges] > 0]
    # A negative price needs a minimum. The size has one, and takes over what all rows have in common.
    common = 0.0 if size in ("any", "perfect") else min(-least.max(), 0.0)
    sides = -common - least, price
    return optimal, edges, np.concatenate([*(sides if is_wide else sides[::-1]), [common]])


def _solve(problem: MatchProblem, control: Control, start: Answer | None) -> Answer:
    optimal, edges, prices = assign(problem, control)
    if not optimal and start and start.edges is not None:
        is_sized = problem.rules.size == "any" or len(start.edges) == len(edges)
        if is_sized and problem.sign * problem.value(start.edges) > problem.sign * problem.value(edges):
            edges = start.edges
    error = math.fsum([*prices[:-1].tolist(), prices[-1] * len(edges), -problem.sign * problem.value(edges)])
    error = 0.0 if error < control.precision.step / 2 else error
    answer = proven(problem, edges, prices, error, control)
    return answer if optimal else replace(answer, error=None)  # that gap is no rounding
