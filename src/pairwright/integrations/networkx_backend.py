"""The NetworkX backend: `max_weight_matching` and `min_weight_matching` on the blossom kernel.

NetworkX finds this module through the entry point `networkx.backends` and calls its public functions by name.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np

from pairwright.engine.control import Control
from pairwright.matching.blossom import PlainMatching, best_matching
from pairwright.model.arrays import Floats
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph

# A float holds every whole number up to this size.
_EXACT = 2**53
# The kernel rounds to 57 bits of the largest weight. That may blur ordinary weights by this share, which lets
# 1e9 for "not allowed" stand beside weights of 0.1.
_BLUR = 1e-6
# The bonus for a vertex grows this many times a try: few tries, and at most four bits lost.
_BONUS_GROWTH = 16


@dataclass(frozen=True, eq=False)
class BackendGraph:
    """A NetworkX graph without its loops. NetworkX caches it, so it is never changed.

    `weights` has the edge attributes that were asked for, as the caller wrote them.
    """

    __networkx_backend__: ClassVar[str] = "pairwright"

    graph: Graph
    weights: dict[Hashable, list[Any]]

    def is_directed(self) -> bool:
        return False

    def is_multigraph(self) -> bool:
        return False


def convert_from_nx(G: Any, edge_attrs: dict[Hashable, Any] | None = None, **options: Any) -> BackendGraph:
    """Copy the ends of the edges, and the attributes in `edge_attrs` with their defaults."""
    if G.is_directed() or G.is_multigraph():
        raise NotImplementedError("pairwright's backend takes undirected graphs without parallel edges")
    place = {node: vertex for vertex, node in enumerate(G)}
    u, v, data = [], [], []
    for node, neighbours in G.adjacency():
        here = place[node]
        for neighbour, attributes in neighbours.items():
            if (there := place[neighbour]) > here:
                u.append(here)
                v.append(there)
                data.append(attributes)
    if options.get("preserve_edge_attrs") or options.get("preserve_all_attrs"):
        edge_attrs = {name: 1 for attributes in data for name in attributes}
    weights = {name: [row.get(name, default) for row in data] for name, default in (edge_attrs or {}).items()}
    return BackendGraph(Graph(list(place), np.array(u), np.array(v)), weights)


def convert_to_nx(thing: Any, **_: Any) -> Any:
    """Rebuild a NetworkX graph. Anything else, such as a matching, passes through."""
    if not isinstance(thing, BackendGraph):
        return thing
    import networkx as nx

    result, graph = nx.Graph(), thing.graph
    result.add_nodes_from(graph.labels)
    for edge in range(graph.m):
        attributes = {name: values[edge] for name, values in thing.weights.items()}
        result.add_edges_from([(*_ends(graph, edge), attributes)])
    return result


def max_weight_matching(
    G: BackendGraph, maxcardinality: bool = False, weight: Hashable = "weight"
) -> set[tuple[Hashable, Hashable]]:
    """Return the heaviest matching, or the heaviest of the largest."""
    return _matching(G.graph, _weights(G, weight), largest=maxcardinality)


def min_weight_matching(G: BackendGraph, weight: Hashable = "weight") -> set[tuple[Hashable, Hashable]]:
    """Return the lightest of the largest matchings."""
    return _matching(G.graph, -_weights(G, weight), largest=True)


def _ends(graph: Graph, edge: int) -> tuple[Hashable, Hashable]:
    return graph.labels[graph.u[edge]], graph.labels[graph.v[edge]]


def _weights(G: BackendGraph, name: Hashable) -> Floats:
    if name not in G.weights:
        return np.ones(G.graph.m)
    values = G.weights[name]
    kinds = set(map(type, values))
    strangers = {kind for kind in kinds if not issubclass(kind, Real | Decimal | np.bool_)}
    if not strangers:
        whole = {kind for kind in kinds if issubclass(kind, Integral)}
        if whole and any(type(value) in whole and abs(int(value)) > _EXACT for value in values):
            raise _too_large()
        weights = np.array(values, np.float64)
        if np.isfinite(weights).all():
            return weights
    edge = next(
        e for e, value in enumerate(values) if type(value) in strangers or not np.isfinite(float(value))
    )
    raise InputError(
        f"The edge {_ends(G.graph, edge)!r} has the {name} {values[edge]!r}, which is not a finite number. "
        "Give it one, or remove the edge."
    )


def _matching(graph: Graph, gain: Floats, *, largest: bool) -> set[tuple[Hashable, Hashable]]:
    found = _heaviest_of_largest(graph, gain) if largest else _heaviest(graph, gain)
    if _is_blurred(gain if largest else gain[gain > 0], gain[found.edges], found.unit):
        raise _too_large()
    return {_ends(graph, edge) for edge in found.edges.tolist()}


def _is_blurred(gains: Floats, chosen: Floats, unit: float) -> bool:
    """Whether rounding to this unit may have cost the optimum.

    Whole weights must stay exact. Others may be blurred if they are negligible: beside 1, and beside the middle
    one of those chosen.
    """
    if not np.fmod(gains, unit).any():
        return False
    if not np.fmod(gains, 1).any():
        return True
    typical = min(1.0, np.quantile(np.abs(chosen), 0.5, method="lower"))
    return unit > _BLUR * max(typical, np.abs(gains[gains != 0]).min())


def _heaviest_of_largest(graph: Graph, gain: Floats) -> PlainMatching:
    """Pay for every vertex covered, more and more until the matching is as large as can be.

    A bonus that is sure to suffice grows with the graph, and would cost the weights their last digits.
    """
    size = None
    bonus = 2 * float(np.abs(gain).max(initial=0.0)) or 1.0
    while math.isfinite(_BONUS_GROWTH * bonus):
        found = _heaviest(graph, gain, np.full(graph.n, bonus))
        if size is None:
            is_perfect = len(found.edges) == graph.n // 2
            size = len((found if is_perfect else _heaviest(graph, np.ones(graph.m))).edges)
        if len(found.edges) == size:
            return found
        bonus *= _BONUS_GROWTH
    raise _too_large()


def _heaviest(graph: Graph, gain: Floats, bonus: Floats | None = None) -> PlainMatching:
    control = Control()
    found = control.run(lambda: best_matching(graph.n, graph.u, graph.v, gain, control, bonus=bonus))
    if control.interrupted:
        raise KeyboardInterrupt
    return found


def _too_large() -> NotImplementedError:
    """NetworkX answers this error by using its own code, unless the backend was asked for by name."""
    return NotImplementedError("some weights are too large for pairwright to tell the others apart")
