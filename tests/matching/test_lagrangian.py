"""The bound with odd sets, and their rows."""

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.prices import find_prices
from pairwright.formulation.matching import build
from pairwright.instances import generate
from pairwright.matching.lagrangian import match_at, odd_set_cuts
from pairwright.matching.subproblems import Subproblem


def members(sets, which):
    def around(home):
        while home >= 0:
            yield home
            home = sets.parent[home]

    return {vertex for vertex, home in enumerate(sets.home) if which in around(home)}


def test_each_cut_holds_exactly_the_edges_inside_its_odd_set():
    problem = generate("geometric", 1, size=100, colors=2)
    graph, program, control = problem.graph, build(problem), Control()
    loose = find_prices(program, control)
    tight = match_at(Subproblem(graph, program), loose, control)
    sets, edges = tight.odd_sets, np.arange(0, graph.m, 2)
    cuts = odd_set_cuts(graph, sets, edges)
    assert tight.prices.bound < loose.bound - 1
    assert len(cuts.hi) == len(sets.price) > 3
    for which, most in enumerate(cuts.hi):
        inside = members(sets, which)
        assert most == (len(inside) - 1) / 2
        expected = [edge for edge in edges if {graph.u[edge], graph.v[edge]} <= inside]
        assert sorted(edges[cuts.column[cuts.row == which]]) == expected
