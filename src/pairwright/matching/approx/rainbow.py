"""Method `rainbow`: equal weights and quotas of 1. Nearly the whole LP value, with up to `alpha` edges per colour.

It stands in for Algorithm 2 of Mastrolilli and Stamoulis (2014). A basic optimum of the LP with odd sets has so few
edges that little is lost by keeping `alpha` in each colour, and what is kept lies in the matching polytope.
"""

from fractions import Fraction
from functools import partial
from numbers import Real

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.simplex import poll
from pairwright.kernels._rounding import is_bipartite
from pairwright.matching.approx import half
from pairwright.matching.approx.approximation import Cap, Rounding, approximate
from pairwright.matching.approx.colored import Colored
from pairwright.matching.approx.lp import BasicLP, falling
from pairwright.matching.approx.odd_sets import OddSetLP
from pairwright.matching.approx.reshuffle import largest_matching
from pairwright.model.answers import Answer
from pairwright.model.arrays import Floats, Ints
from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem


def solve(problem: MatchProblem, control: Control, alpha: float = 2) -> Answer:
    """Return a matching with at most `alpha` edges per colour and at least 1 - c / (4 alpha - 2) of the LP value.

    c is 2 on a bipartite graph and 3 on any other. That says nothing for an `alpha` of 1, which runs `half`.
    """
    if isinstance(alpha, bool) or not isinstance(alpha, Real) or not 1 <= alpha < UNLIMITED or alpha % 1:
        raise InputError(
            f"Method rainbow needs --alpha, the most edges of one colour, to be a whole number from 1 to "
            f"{UNLIMITED - 1}, not {alpha!r}. Methods half and auto keep every quota and need no parameter."
        )
    graph = Colored.of(problem, "rainbow", equal_weights=True)
    _require_quotas_of_one(graph)
    lp = BasicLP(graph.program, control)
    if alpha == 1:
        return approximate(graph, lp, half.rounding)
    if not is_bipartite(graph.n, graph.u, graph.v):
        lp = OddSetLP(graph.program, graph.n, graph.u, graph.v, control)
    return approximate(graph, lp, partial(rounding, alpha=int(alpha)))


def rounding(graph: Colored, lp: BasicLP, alpha: int) -> Rounding:
    edges = trim_and_match(graph, lp.x, np.full(len(graph.quota), alpha), lp.control)
    ratio = 1 - Fraction(3 if lp.name == "LP_odd" else 2, 4 * alpha - 2)
    return Rounding(edges, ratio, Cap(lambda _: alpha, f"{alpha} edges"))


def trim_and_match(graph: Colored, x: Floats, caps: Ints, control: Control) -> Ints:
    """Keep in each colour its cap of the edges with the largest `x`, and return a largest matching of them."""
    edges = largest_matching(graph, graph.first_of_each_color(falling(x), caps), control)
    poll(control)
    return edges


def _require_quotas_of_one(graph: Colored) -> None:
    for color in graph.color[graph.quota[graph.color] != 1][:1]:
        groupings = graph.problem.rules.groupings
        if not groupings or color == len(groupings[0].hi):
            fault = "some edges have no quota"
        else:
            quota = groupings[0].hi[color]
            fault = f"{groupings[0].name(color)} has {'none' if quota == UNLIMITED else quota}"
        raise InputError(
            f"Method rainbow needs a quota of 1 on every colour, but {fault}. Give --quota 1, or use --method "
            "tradeoff, which takes any quotas."
        )
