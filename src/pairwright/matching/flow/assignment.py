"""The exact method for full matrices in which each row and each column is matched at most once."""

import math

import numpy as np

from pairwright.driver.levels import Method
from pairwright.engine.control import Control
from pairwright.kernels._flow import assignment
from pairwright.matching.outright import cut_short, proven
from pairwright.model.answers import Answer
from pairwright.model.features import Feature
from pairwright.model.graph import CompleteGraph
from pairwright.model.problems import MatchProblem


def method_for(problem: MatchProblem) -> Method | None:
    """Return the method, if the size is free or the smaller side is to be matched in full."""
    graph, rules = problem.graph, problem.rules
    # The kernel works in floating point, so it needs weights that this tells apart.
    if not isinstance(graph, CompleteGraph) or rules.groupings or problem.scale.precision(exact=True).is_wide:
        return None
    sizes = ("any", "max", min(graph.shape), *["perfect"][: graph.shape[0] == graph.shape[1]])
    takes = {Feature.COSTS, Feature.LARGEST, Feature.EXACT_SIZE, Feature.COVERED_VERTICES}
    return _solve if problem.features <= takes and rules.size in sizes and not rules.lo.any() else None


def _solve(problem: MatchProblem, control: Control, start: Answer | None) -> Answer:
    assert isinstance(problem.graph, CompleteGraph)
    (height, width), is_free = problem.graph.shape, problem.rules.size == "any"
    weight, is_wide = problem.weight.reshape(height, width), height <= width
    step, resolution = control.precision.step, control.precision.resolution
    optimal, partner, least, price = assignment(
        weight if is_wide else weight.T,
        -problem.sign,
        0.0 if is_free else math.inf,
        step,
        resolution,
        control.stop,
    )
    own = np.flatnonzero(partner >= 0)
    partner = partner[own].astype(np.int64)
    edges = own * width + partner if is_wide else np.sort(partner * width + own)
    if is_free:
        edges = edges[problem.sign * problem.weight[edges] > 0]
    # A negative price needs a minimum. The size has one, and takes over what all rows have in common.
    size = 0.0 if problem.rules.size in ("any", "perfect") else min(-least.max(), 0.0)
    sides = -least - size, price
    prices = np.concatenate([*(sides if is_wide else sides[::-1]), [size]])
    if not optimal:
        return cut_short(problem, edges, prices, control, start)
    error = math.fsum([*price.tolist(), *(-least).tolist(), -problem.sign * problem.value(edges)])
    return proven(problem, edges, prices, 0.0 if error < step / 2 else max(error, 0.0), control)
