"""Grow a matching within its quotas, when only the number of edges counts."""

import numpy as np

from pairwright.engine.control import Control
from pairwright.matching.approx.colored import Colored
from pairwright.matching.blossom import best_matching
from pairwright.model.arrays import Ints

# The search ends after this many rounds without a gain.
_PATIENCE = 8


def reshuffle(graph: Colored, edges: Ints, enough: int, control: Control) -> Ints:
    """Return a matching at least as large as `edges`, stopping at `enough` edges.

    Each round fills the room in every colour with random edges, those at unmatched vertices first. Any matching
    among these and the present edges keeps the quotas, so the blossom algorithm may pick the largest.
    """
    rng = np.random.default_rng(control.seed)
    idle = 0
    while len(edges) < enough and idle < _PATIENCE and not control.expired:
        matched = np.zeros(graph.n, np.int8)
        matched[graph.u[edges]] = matched[graph.v[edges]] = 1
        room = graph.quota - graph.counts(edges)
        others = rng.permutation(np.setdiff1d(np.flatnonzero(room[graph.color]), edges, assume_unique=True))
        others = others[np.argsort(matched[graph.u[others]] + matched[graph.v[others]], kind="stable")]
        larger = largest_matching(
            graph, np.concatenate([graph.first_of_each_color(others, room), edges]), control
        )
        idle = 0 if len(larger) > len(edges) else idle + 1
        if len(larger) >= len(edges):
            edges = larger
    return edges


def largest_matching(graph: Colored, edges: Ints, control: Control) -> Ints:
    """Return a largest matching among these edges, whatever their colours, unless time runs out first."""
    return edges[best_matching(graph.n, graph.u[edges], graph.v[edges], np.ones(len(edges)), control).edges]
