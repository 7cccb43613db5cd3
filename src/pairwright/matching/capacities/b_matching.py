"""The best b-matching, by the blossom method on a core of edges.

The relaxation is a flow on two copies of the graph. Its prices settle most edges, in or out, and only the doubtful
ones enter the gadget. Any other that the gadget's prices contradict joins them, until none does.
"""

from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.prices import largest
from pairwright.matching.blossom import PlainMatching, odd_set_prices
from pairwright.matching.capacities.gadget import Gadget, places_in_line
from pairwright.matching.capacities.trails import every_other
from pairwright.matching.flow.min_cost import best_flow
from pairwright.matching.flow.network import find_network
from pairwright.model.arrays import NO_EDGES, Floats, Ints, distinct
from pairwright.model.certificates import OddSets, Teeth
from pairwright.model.graph import Graph
from pairwright.model.rules import Rules

# The first core has so many edges in, and so many out, at each vertex. Chosen on `meetings` and pr1002.
_DOUBTED_IN, _DOUBTED_OUT = 2, 3
# A hub is among the best few of all its neighbours, but gets no more edges out than this.
_MOST_OUT = 64
# A vertex's most doubtful edges are sought among so many for each that is wanted.
_SHORTLIST = 8
# A gadget takes about 100 bytes a link. Large capacities at a hub can need more links than this, and than the
# graph's size warrants; the engine then has to do without it.
_MOST_LINKS, _LINKS_PER_VERTEX = 4_000_000, 100
# The rounding of a reduced cost, as a share of the largest price or gain.
_BLUR = 2.0**-50


def best_b_matching(
    graph: Graph, lo: Ints, hi: Ints, gain: Floats, bonus: float, control: Control
) -> PlainMatching:
    """Return the edges with the best total gain, plus `bonus` for each end that counts towards a minimum.

    If not even fractions of edges can keep the minimums, it returns no edges. If time runs out or the gadget would
    be too large, the result is not `optimal`, and has the relaxation's prices.
    """
    relaxed, halves = _relax(graph, lo, hi, gain, control)
    if halves is None:
        return relaxed
    if not (halves == 1).any():
        return replace(relaxed, optimal=True)
    u, v, is_in = graph.u, graph.v, halves == 2
    is_open = (hi[u] > 0) & (hi[v] > 0)
    doubt = -np.abs(gain - relaxed.vertex[u] - relaxed.vertex[v])
    split, in_core = np.flatnonzero(halves == 1), np.zeros(graph.m, bool)
    in_core[_worst(graph, split, doubt, _DOUBTED_IN, graph.m)] = True
    is_in[every_other(graph, split)] = True
    in_core[_worst(graph, np.flatnonzero(is_in), doubt, _DOUBTED_IN, graph.m)] = True
    out = _worst(graph, np.flatnonzero(is_open & ~is_in), doubt, _DOUBTED_OUT)
    in_core[out[_places(graph, out).max(axis=1) < _MOST_OUT]] = True
    width = _DOUBTED_OUT
    while True:
        core, fixed = np.flatnonzero(in_core), np.flatnonzero(is_in & ~in_core)
        used = graph.degrees(fixed)
        links = Gadget.links(u[core], v[core], hi - used)
        if links > max(_MOST_LINKS, _LINKS_PER_VERTEX * graph.n):
            return replace(relaxed, edges=np.flatnonzero(is_in))
        gadget = Gadget(u[core], v[core], lo - used, hi - used)
        found = gadget.solve(gain[core], bonus, relaxed.vertex, is_in[core], control)
        edges = distinct(fixed, core[found.edges])
        if not found.optimal:
            return replace(relaxed, edges=edges, optimal=False)
        vertex = np.where(
            hi > 0, found.vertex, max(gain.max(initial=0.0) - found.vertex.min(initial=0.0), 0.0)
        )
        loss = np.where(in_core | ~is_open, 0.0, _losses(graph, gain, vertex, found.odd_sets, fixed))
        blur = _BLUR * max(np.abs(vertex).max(initial=0.0), np.abs(gain[edges]).max(initial=0.0))
        if not len(wrong := np.flatnonzero(loss > 4 * blur)):
            error = found.error + float(np.maximum(loss, 0).sum() + blur * len(edges))
            sets = _with_teeth(graph, found.odd_sets, core, fixed)
            return PlainMatching(edges, vertex, sets, True, found.unit, error)
        if control.expired:
            return replace(relaxed, edges=edges, optimal=False)
        in_core[_worst(graph, wrong, loss, width)] = True
        width *= 2


def _relax(
    graph: Graph, lo: Ints, hi: Ints, gain: Floats, control: Control
) -> tuple[PlainMatching, Ints | None]:
    """Return the relaxation's whole edges and its prices, and if it was solved, how many halves each edge has."""
    n, m = graph.n, graph.m
    double = Graph(range(2 * n), np.append(graph.u, graph.v), n + np.append(graph.v, graph.u), n)
    network = find_network(double, Rules(np.tile(lo, 2), np.tile(hi, 2)))
    assert network is not None
    flow = best_flow(network, np.tile(gain, 2), control)
    halves = np.bincount(flow.edges % max(m, 1), minlength=m)
    prices, no_sets = (
        (flow.prices[:n] + flow.prices[n:-1]) / 2,
        OddSets(np.full(n, -1), NO_EDGES, np.zeros(0)),
    )
    is_infeasible = len(flow.cut) > 0
    edges = NO_EDGES if is_infeasible else np.flatnonzero(halves == 2)
    error = flow.error / 2 if flow.optimal else 0.0
    return PlainMatching(edges, prices, no_sets, is_infeasible, 0.0, error), halves if flow.optimal else None


def _worst(graph: Graph, edges: Ints, score: Floats, width: int, shortlist: int = 0) -> Ints:
    """Return those of the edges that have one of the `width` highest scores at either end."""
    edges = edges[largest(score[edges], shortlist or _SHORTLIST * width * graph.n)]
    edges = edges[np.argsort(-score[edges], kind="stable")]
    return edges[_places(graph, edges).min(axis=1) < width]


def _places(graph: Graph, edges: Ints) -> Ints:
    """Count for both ends of each edge how many of the edges before it end there."""
    return places_in_line(np.column_stack(graph.ends(edges)).ravel()).reshape(-1, 2)


def _losses(graph: Graph, gain: Floats, vertex: Floats, sets: OddSets, fixed: Ints) -> Floats:
    """Return what the prices say is lost by leaving each edge out, or by keeping a `fixed` one in."""
    loss = gain - vertex[graph.u] - vertex[graph.v] - odd_set_prices(sets, graph.u, graph.v)
    u, v = graph.u[fixed], graph.v[fixed]
    as_teeth = odd_set_prices(sets, u, u) + odd_set_prices(sets, v, v) - 2 * odd_set_prices(sets, u, v)
    loss[fixed] = as_teeth - loss[fixed]
    return loss


def _with_teeth(graph: Graph, sets: OddSets, core: Ints, fixed: Ints) -> OddSets:
    """Name the gadget's teeth in the whole graph. A fixed edge is a tooth of every set that it leaves."""
    assert sets.teeth is not None
    edge = np.concatenate([core[sets.teeth.edge], fixed, fixed])
    first = np.concatenate([sets.teeth.first, sets.home[graph.u[fixed]], sets.home[graph.v[fixed]]])
    # A set leaves an edge if it lies deeper than all those around both its ends.
    depths = replace(
        sets, home=np.append(sets.home, np.arange(len(sets.price))), price=np.ones(len(sets.price))
    )
    edge, first = edge[first >= 0], first[first >= 0]
    own = odd_set_prices(depths, graph.n + first, graph.n + first)
    leaves = own > odd_set_prices(depths, graph.u[edge], graph.v[edge])
    return replace(
        sets, teeth=Teeth(edge[leaves], first[leaves], sets.teeth.full) if len(sets.price) else None
    )
