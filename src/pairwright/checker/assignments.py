"""A check of a small assignment in a few steps, where the general one would take longer than the solve."""

import math

import numpy as np

from pairwright.model.arrays import Floats, Ints
from pairwright.model.problems import MatchProblem

# The rounding of the sums below, as a share of the largest price for each term.
_ROUNDING = 2.0**-50


def most_missed(problem: MatchProblem, edges: Ints, prices: Floats) -> float:
    """Return by how much the best solution can beat these edges, or infinity if they are none.

    The problem is a full matrix with no rule but capacities of 1, and perhaps that the smaller side be matched.
    The prices are the vertices' and then the size's.
    """
    assert problem.graph.shape is not None
    (height, width), size = problem.graph.shape, problem.rules.size
    cells, (*vertex, each) = edges.tolist(), prices.tolist()
    is_matching = (
        len({cell // width for cell in cells}) == len({cell % width for cell in cells}) == len(cells)
    )
    is_sized = each == 0 if size == "any" else len(cells) == min(height, width)
    if not (
        is_matching and is_sized and (size == "perfect" or min(vertex) >= 0) and min(cells, default=0) >= 0
    ):
        return math.inf
    reduced_cost = problem.gain.reshape(height, width) - np.add.outer(
        prices[:height] + each, prices[height:-1]
    )
    excess = max(float(reduced_cost.max()), 0.0) + _ROUNDING * (max(map(abs, vertex)) + abs(each))
    bound = math.fsum(vertex) + each * len(cells) + excess * len(vertex)
    return bound - problem.sign * problem.value(edges)
