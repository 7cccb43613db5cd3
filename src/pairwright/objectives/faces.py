"""Hold the solutions to a level's optimum by its prices, so that the next level is a flow or a matching again.

A solution falls short of the prices' bound by a sum of terms of one sign: a reduced cost for each edge on its wrong
side, and a price for each unit of unused room. One that is as good as a known solution has no term above that
solution's slack. So it agrees with it on every edge and every rule whose term would be larger.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pairwright.kernels._engine import shared_prices
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.objectives.held import Found, Held

# What rounding may do to a reduced cost, as a share of the largest gain or price.
_BLUR = 2.0**-48


class Face(NamedTuple):
    """What all solutions that are as good as `edges` share with it.

    They differ only in `open` edges, have the same load at the marked `vertices`, `groups` and `size`, and fill the
    odd sets that `inside` counts. The face `is_exact` if every solution on it is as good, too.
    """

    edges: Ints
    open: Ints
    vertices: Bools
    groups: tuple[Bools, ...]
    size: bool
    inside: Floats
    is_exact: bool


def face_of(held: Held, found: Found, step: float = 1.0) -> Face:
    """Return the face of a search's solution. Gains that differ at all, differ by a `step`."""
    assert found.edges is not None
    graph, rules, free, prices = held.graph, held.rules, held.free, found.prices
    inside = np.zeros(graph.m)
    if prices is None or held.others:
        groups = tuple(np.zeros(len(grouping.lo), bool) for grouping in rules.groupings)
        return Face(found.edges, free, np.zeros(graph.n, bool), groups, False, inside, False)

    u, v, gain, sets = graph.u[free], graph.v[free], found.gain[free], prices.odd_sets
    by_group = prices.groups or tuple(np.zeros(len(grouping.lo)) for grouping in rules.groupings)
    reduced_cost = gain - prices.vertex[u] - prices.vertex[v] - prices.size
    for grouping, price in zip(rules.groupings, by_group, strict=True):
        reduced_cost -= np.append(price, 0.0)[grouping.group[free]]
    by_rule = np.abs(np.concatenate([prices.vertex, *by_group, [prices.size], sets.price if sets else []]))
    blur = _BLUR * max(by_rule.max(), np.abs(gain).max(initial=0.0))
    least = found.slack + blur
    if sets is not None and sets.price.any():
        homes = sets.home[u], sets.home[v], sets.parent
        reduced_cost -= shared_prices(*homes, sets.price)
        inside[free] = shared_prices(*homes, (sets.price > least).astype(float))
    is_open = np.abs(reduced_cost) <= least
    unheld = np.abs(reduced_cost[is_open]).sum() + by_rule[by_rule <= least].sum() * np.count_nonzero(is_open)
    is_exact = bool(unheld + blur * len(found.edges) < step / 2) and found.is_finished
    return Face(
        found.edges,
        free[is_open],
        np.abs(prices.vertex) > least,
        tuple(np.abs(price) > least for price in by_group),
        abs(prices.size) > least,
        inside if is_exact else np.zeros(graph.m),
        is_exact,
    )


def on_face(held: Held, face: Face) -> Held:
    """Return the held solutions that lie on a face."""
    graph, rules, edges = held.graph, held.rules, face.edges
    fixed = np.setdiff1d(edges, face.open, assume_unique=True)
    groupings = tuple(
        replace(grouping, **_pinned(grouping.lo, grouping.hi, is_tight, grouping.counts(edges)))
        for grouping, is_tight in zip(rules.groupings, face.groups, strict=True)
    )
    rules = replace(
        rules,
        **_pinned(rules.lo, rules.hi, face.vertices, graph.degrees(edges)),
        groupings=groupings,
        size=len(edges) if face.size and rules.size == "any" else rules.size,
    )
    is_full = graph.degrees(fixed) >= rules.hi
    free = face.open[~is_full[graph.u[face.open]] & ~is_full[graph.v[face.open]]]
    return replace(held, rules=rules, best=edges, free=free, fixed=fixed, inside=held.inside + face.inside)


def _pinned(lo: Ints, hi: Ints, is_tight: Bools, load: Ints) -> dict[str, Any]:
    return {"lo": np.where(is_tight, load, lo), "hi": np.where(is_tight, load, hi)}
