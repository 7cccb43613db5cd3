"""`unranked`: an edge from everyone to each option that they did not list."""

from dataclasses import replace
from numbers import Real

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_WEIGHT
from pairwright.read.edges.edges import Edges
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import ArrayColumn, Column, LookupColumn
from pairwright.read.table.scores import rank_scores
from pairwright.read.table.table import check_size


def with_unranked(edges: Edges, weight: int | None, reading: Reading) -> Edges:
    """Return the weighed edges, and after them the other pairs. One that is ruled out stays so."""
    assert edges.weights is not None
    if edges.left is None:
        raise InputError(
            f"{option('unranked', 'N')} needs people and options as two separate sets. Use --bipartite."
        )
    value, rank = _value_and_rank(edges, weight, reading)
    people, options = len(edges.side(0)), len(edges.side(1))
    check_size(f"{edges.table.source} with --unranked", edges=people * options)
    is_new = np.ones((people, options), bool)
    is_new[edges.places(0), edges.places(1)] = False
    added = [places.astype(np.int32) for places in np.nonzero(is_new)]
    u, v = (np.concatenate([edges.places(end), added[end]]) for end in (0, 1))
    weights = np.concatenate([edges.weights, np.full(len(added[0]), value)])
    columns = [_spread(edges, k, (u, v)) for k in range(len(edges.table.columns))]
    if edges.rank is not None and edges.ranks is not None:
        columns[edges.rank] = ArrayColumn(np.concatenate([edges.ranks, np.full(len(added[0]), rank)]))
    if weight is not None and weight != edges.rank and weight in edges.summed:
        columns[weight] = ArrayColumn(weights)
    index = edges.index
    if index is not None:
        index = np.concatenate([index, index.max(initial=-1) + 1 + np.arange(len(added[0]))])
    table = replace(edges.table, columns=columns, lines=None)
    return replace(edges, table=table, u=u, v=v + people, weights=weights, index=index)


def _value_and_rank(edges: Edges, weight: int | None, reading: Reading) -> tuple[float, int]:
    """Under scores, the new edges rank after the last that has one."""
    value = reading.unranked
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) <= MAX_WEIGHT:
        raise InputError(f"{option('unranked', 'N')} is a rank or a score, not {show(value)}.")
    if (scores := rank_scores(reading)) is not None:
        return float(value), len(scores) + 1
    if edges.ranks is None or weight != edges.rank:
        return float(value), 1 if edges.ranks is None else int(edges.ranks.max(initial=0)) + 1
    if float(value) < 1 or float(value) % 1:
        raise InputError(
            f"{option('unranked', 'N')} is a rank here: a whole number from 1, not {float(value):g}."
        )
    if float(value) < edges.ranks.max(initial=0):
        reading.warn(
            f"--unranked {float(value):g} is better than the listed choices of rank {edges.ranks.max()}."
        )
    return float(value), int(float(value))


def _spread(edges: Edges, k: int, places: tuple[Ints, Ints]) -> Column:
    """Return a column on all edges. A new edge has the cell of the end that the column describes, if any."""
    if (end := edges.end_at(k)) is not None:
        return LookupColumn(places[end], edges.side_labels(end))
    if (attribute := edges.attributes.get(k)) is not None:
        own = places[attribute.end]
        return LookupColumn(np.where(own < len(attribute.cells), own, -1), attribute.cells)
    column, rows = edges.table.columns[k], np.arange(len(edges.u), dtype=np.int32)
    if (end := edges.described_end(k)) is None:
        return LookupColumn(np.pad(rows, (0, len(places[0]) - len(rows)), constant_values=-1), column)
    row_of = np.full(len(edges.side(end)), -1, np.int32)
    row_of[edges.places(end)] = rows
    return LookupColumn(row_of[places[end]], column)
