"""Put a saved answer's prices and caps into the positions of a problem, by the names of what they belong to."""

from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.answers import Guarantee
from pairwright.model.arrays import Ints
from pairwright.model.certificates import Certificate, ScenarioPrices
from pairwright.model.problems import MatchProblem, Problem
from pairwright.model.rules import Grouping
from pairwright.record.record import Record
from pairwright.saved.finder import positions, text, vertex_positions


def restore_certificate(
    certificate: Certificate, record: Record, problem: Problem, rows_moved: bool
) -> Certificate | None:
    """Carry the prices over. Those of a tree and of further rules have no names, and are dropped if anything moved."""
    certificate = certificate.renumbered(problem.graph.edges_at)
    graph, prices = problem.graph, certificate.rules
    order: Ints = np.zeros(1, np.int64)
    if not isinstance(problem, MatchProblem):
        order = positions(problem.scenarios, record.later.names)
    if (reweighting := certificate.reweighting) is not None:
        certificate = replace(certificate, reweighting=_carried(reweighting, order, 0.0))
    if problem.rules is None:
        shares = certificate.shares
        if shares is None or rows_moved or -1 in order or shares.shape != (len(order), graph.m):
            return None
        return replace(certificate, shares=shares[order])
    if -1 in order or len(prices) != len(order):
        return None

    split = len(record.vertices) if record.left is None else record.left
    own = np.concatenate(
        vertex_positions(record.vertices[:split], record.vertices[split:], graph.labels, graph.left)
    )
    if (prices[0].others or certificate.has_teeth) and (
        rows_moved or not np.array_equal(own, np.arange(graph.n))
    ):
        return None
    places = np.full(graph.n, -1)
    places[own[own >= 0]] = np.flatnonzero(own >= 0)
    twins = [_saved_groups(grouping, k, record) for k, grouping in enumerate(problem.rules.groupings)]

    def carry(saved: Any) -> Any:
        """It takes the prices of one scenario, or of all."""
        known, nothing = dict(enumerate(saved.groups)), saved.vertex[..., :0]
        groups = tuple(_carried(known.get(twin, nothing), where, 0.0) for twin, where in twins)
        saved = replace(saved, vertex=_carried(saved.vertex, places, 0.0), groups=groups)
        if sets := getattr(saved, "odd_sets", None):
            return replace(saved, odd_sets=replace(sets, home=_carried(sets.home, places, -1)))
        return saved

    if isinstance(prices, ScenarioPrices):
        return replace(certificate, rules=carry(prices[order]))
    return replace(certificate, rules=tuple(carry(prices[k]) for k in order.tolist()))


def _saved_groups(grouping: Grouping, position: int, record: Record) -> tuple[int, Ints]:
    """Return which of the record's groupings this is, or -1, and where it has each group."""
    saved = record.rules.groupings if record.rules else ()
    alike = [k for k, other in enumerate(saved) if other.columns == grouping.columns]
    if not alike:
        return -1, np.full(len(grouping.keys), -1)
    twin = position if position in alike else alike[0]
    return twin, positions(grouping.keys, saved[twin].keys, lambda key: tuple(map(text, key)))


def restore_guarantee(guarantee: Guarantee, record: Record, problem: Problem) -> Guarantee:
    """Carry the caps over. A cap was promised for one quota, and does not excuse breaking another."""
    groupings = problem.rules.groupings if problem.rules else ()
    if guarantee.caps is None or record.rules is None or len(groupings) != 1:
        return replace(guarantee, caps=None)
    twin, places = _saved_groups(groupings[0], 0, record)
    if twin < 0:
        return replace(guarantee, caps=None)
    same = _carried(record.rules.groupings[twin].hi, places, -1) == groupings[0].hi
    return replace(guarantee, caps=np.where(same, _carried(guarantee.caps, places, 0), groupings[0].hi))


def _carried(values: Any, places: Ints, fill: float) -> Any:
    """Return a value for each place along the last axis, and `fill` for the place -1."""
    count = values.shape[-1]
    return np.insert(values, count, fill, axis=-1)[..., np.where(places < count, places, -1)]
