"""Method `additive`: iterative relaxation. Half the LP value, with at most one edge too many in each colour.

This is Algorithm 3 of Mastrolilli and Stamoulis (2014), with two repairs: an edge at 1 stays in the LP, and no two
neighbours both lose their rows. The edges that remain then form paths of one or two edges.
"""

from fractions import Fraction

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.simplex import NumericalError
from pairwright.matching.approx.approximation import Cap, Rounding, approximate
from pairwright.matching.approx.colored import Colored
from pairwright.matching.approx.lp import TIGHT, BasicLP, fractional, ones, support
from pairwright.model.answers import Answer
from pairwright.model.arrays import Bools, Ints
from pairwright.model.problems import MatchProblem


def solve(problem: MatchProblem, control: Control) -> Answer:
    """Return a matching worth at least half the LP value that exceeds no quota by more than 1."""
    graph = Colored.of(problem, "additive")
    return approximate(graph, BasicLP(graph.program, control), rounding)


def rounding(graph: Colored, lp: BasicLP) -> Rounding:
    """Retire the tight rows that hold one edge more than their limit, and solve again, until `x` is whole."""
    limits = graph.program.hi
    retired = np.zeros(len(limits), bool)
    while len(fractional(lp.x)):
        live = support(lp.x)
        held = graph.program.load(live)
        load = np.bincount(graph.rows[live].ravel(), np.repeat(lp.x[live], 3), len(retired))
        loose = ~retired & (held == limits + 1) & (load >= limits - TIGHT)
        _spare_neighbours(graph, live, retired, loose)
        if not loose.any():
            raise NumericalError("no row of the LP can be dropped")
        retired |= loose
        lp.keep(live, fixed=ones(lp.x))
        lp.limit(np.flatnonzero(loose), np.inf)
        lp.solve()
    cap = Cap(lambda quota: quota + 1, "one edge above its quota")
    return Rounding(_heavier(graph, support(lp.x)), Fraction(1, 2), cap)


def _spare_neighbours(graph: Colored, live: Ints, retired: Bools, loose: Bools) -> None:
    """Take out of `loose` each vertex next to one that is retired, or about to be."""
    a = np.concatenate([graph.u[live], graph.v[live]])
    b = np.concatenate([graph.v[live], graph.u[live]])
    loose[a[retired[b]]] = False
    rivals = loose[a] & loose[b] & (b < a)
    for vertex, earlier in sorted(zip(a[rivals].tolist(), b[rivals].tolist(), strict=True)):
        if loose[earlier]:
            loose[vertex] = False


def _heavier(graph: Colored, paths: Ints) -> Ints:
    """Keep the heavier edge of each path of one or two edges."""
    paths = paths[np.argsort(-graph.profit[paths], kind="stable")]
    rank = np.arange(len(paths))
    best = np.full(graph.n, len(paths))
    np.minimum.at(best, graph.u[paths], rank)
    np.minimum.at(best, graph.v[paths], rank)
    return paths[(best[graph.u[paths]] == rank) & (best[graph.v[paths]] == rank)]
