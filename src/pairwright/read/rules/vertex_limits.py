"""Tables and options become the limits of each vertex."""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints, distinct
from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import GroupLimits
from pairwright.model.rules.grouping import open_ended
from pairwright.model.rules.limits import VERTEX
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import find_vertices, read_keys, refuse_disagreement, wildcards
from pairwright.read.labels import suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.rules.capacities import CapacityTable
from pairwright.read.rules.further import Groups, further_limits
from pairwright.read.rules.limits import Limit, columns_of, read_limits
from pairwright.read.rules.spans import Spans


class VertexLimits(NamedTuple):
    """The hard counts, the maximum of a vertex that turns up later, and the limits that are no hard counts."""

    lo: Ints
    hi: Ints
    default: int
    others: list[GroupLimits]


class _Cover(NamedTuple):
    """Row `rows[k]` of a table holds for `vertices[k]`: by `*`, or by its name."""

    spans: Spans
    vertices: Ints
    rows: Ints
    is_wildcard: bool


def vertex_limits(
    edges: Edges, tables: list[CapacityTable], optional: list[set[int]], reading: Reading
) -> VertexLimits:
    """The vertices of an end that is among the `optional` columns may be empty, unless their row says no."""
    covers = sorted(
        (c for table in tables for c in _covers(table, edges, reading)), key=lambda c: not c.is_wildcard
    )
    lo, hi, default = _counts(edges, covers, reading)
    closes = np.zeros(len(edges.labels), bool)
    for end in (end for end, column in enumerate(edges.ends) if {column} in optional):
        closes[_vertices_at(edges, end)] = True
    for spans, vertices, rows, _ in covers:
        closes[vertices] = (closes[vertices] | spans.optional[rows]) & ~spans.required[rows]
    others = list(_further(edges, covers, closes, reading))
    for side, groups in _sides(edges, np.zeros_like(closes)) if (closes & (lo > 0)).any() else ():
        if len(which := np.flatnonzero((closes & (lo > 0))[side])):
            limits = lo[side][which].astype(float), open_ended(hi[side][which])
            others.append(groups.limits(which, *limits, np.full(len(which), np.inf), closes[side][which]))
    return VertexLimits(np.where(closes, 0, lo), hi, default, others)


def _covers(capacities: CapacityTable, edges: Edges, reading: Reading) -> Iterator[_Cover]:
    spans, table = capacities.spans, capacities.spans.table
    vertices = find_vertices(table, capacities.key, capacities.end, edges, reading)
    codes, keys = read_keys(table, capacities.key)
    stars = wildcards(keys, edges.labels)[codes]
    for values, name in ((spans.lo, "minimum"), (spans.hi, "maximum")):
        same = np.where(stars, len(edges.labels), vertices)
        refuse_disagreement(table, np.where(spans.counts, same, -1), values, name)
    empty = np.flatnonzero(np.isnan(spans.hi))
    if 0 < len(empty) < len(table) and not spans.further:
        reading.note(
            f"{table.place(empty[0])}: an empty max leaves the default capacity. For none, write unlimited."
        )
    yield _Cover(spans, vertices[vertices >= 0], np.flatnonzero(vertices >= 0), False)
    for row in np.flatnonzero(stars).tolist():
        others = np.setdiff1d(_vertices_at(edges, capacities.end), vertices if spans.further else [])
        yield _Cover(spans, others, np.full(len(others), row), True)


def _counts(edges: Edges, covers: list[_Cover], reading: Reading) -> tuple[Ints, Ints, int]:
    """A table's row goes before its `*`, that before the limit of an end, and that before the bare limit."""
    limits = read_limits(reading.capacity, "capacity", reading)
    bare = next((limit for limit in limits if not limit.columns), Limit((), 0, 1))
    lo, hi = np.full(len(edges.labels), float(bare.lo)), np.full(len(edges.labels), np.nan)
    for limit in limits:
        for column in columns_of(limit.columns, edges, "capacity"):
            vertices = _vertices_at(edges, _end(edges, column))
            lo[vertices], hi[vertices] = limit.lo, limit.hi
    for by_wildcard in (True, False):
        least, most = _given(edges, [cover for cover in covers if cover.is_wildcard == by_wildcard])
        hi = np.where(np.isnan(most), hi, most)
        lo = np.where(np.isnan(least), np.fmin(lo, most), least)
    for spans, vertices, rows, _ in covers:  # the limit on a sum takes the place of the default
        for measure in spans.further.keys() - {None}:
            summed = vertices[~np.isnan(np.array(spans.further[measure])[:, rows]).all(0)]
            hi[summed] = np.nan_to_num(hi[summed], nan=UNLIMITED)
    sources = ", ".join(dict.fromkeys(cover.spans.table.source for cover in covers))
    if edges.rank is not None and all(limit.columns for limit in limits):
        _tell_of_single_places(edges, hi, sources, reading)
    fewest, most_edges = lo.astype(np.int64), np.nan_to_num(hi, nan=bare.hi).astype(np.int64)
    if (fewest > most_edges).any():
        vertex = int((fewest > most_edges).argmax())
        raise InputError(
            f"{sources}: {show(edges.labels[vertex])} has the minimum {fewest[vertex]}, but the capacity "
            f"{most_edges[vertex]}. Give it a larger max"
            + (f", or raise the default with {option('capacity', 'N')}." if np.isnan(hi[vertex]) else ".")
        )
    return fewest, most_edges, int(bare.hi)


def _given(edges: Edges, covers: list[_Cover]) -> Floats:
    """Return the minima and the maxima that these rows set. A soft limit lifts the one that is not set."""
    hard, lifted = np.full((2, 2, len(edges.labels)), np.nan)
    for spans, vertices, rows, _ in covers:
        for limits, values, name in zip(
            hard, (spans.lo[rows], spans.hi[rows]), ("minimum", "maximum"), strict=True
        ):
            if len(clash := np.flatnonzero(np.abs(limits[vertices] - values) > 0)):
                raise InputError(
                    f"{spans.table.place(rows[clash[0]])}: an earlier table gives "
                    f"{show(edges.labels[vertices[clash[0]]])} another {name}. Keep one of the two."
                )
            limits[vertices[~np.isnan(values)]] = values[~np.isnan(values)]
        for limits, soft, none in zip(lifted, spans.further.get(None, ()), (0, UNLIMITED), strict=False):
            limits[vertices[~np.isnan(soft[rows])]] = none
    hard[np.isnan(hard)] = lifted[np.isnan(hard)]
    return hard


def _further(edges: Edges, covers: list[_Cover], closes: Bools, reading: Reading) -> Iterator[GroupLimits]:
    for spans, vertices, rows, is_wildcard in covers:
        for side, groups in _sides(edges, np.full(len(closes), is_wildcard)) if spans.further else ():
            own = (vertices >= side.start) & (vertices < side.stop)
            covered = vertices[own] - side.start, rows[own], closes[vertices[own]]
            yield from further_limits(edges, spans, groups, covered, reading)


def _sides(edges: Edges, defaults: Bools) -> Iterator[tuple[slice, Groups]]:
    """Yield the vertices of each side, and their edges as groups."""
    for end in (0,) if edges.left is None else (0, 1):
        side = slice(edges.side(end).start, edges.side(end).stop)
        name, layers = (
            (VERTEX, [edges.u, edges.v])
            if edges.left is None
            else (edges.end_names[end], [edges.places(end)])
        )
        yield (
            side,
            Groups((name,), [(label,) for label in edges.labels[side]], np.array(layers), defaults[side]),
        )


def _end(edges: Edges, column: int) -> int:
    if (end := edges.end_at(column)) is None:
        name = edges.table.names[column]
        raise InputError(
            f"--capacity: {show(name)} is not an end; those are {quoted(edges.end_names)}. "
            f"To limit the pairs of each {name}, use --quota {name}=N."
        )
    return end


def _vertices_at(edges: Edges, end: int | None) -> Ints:
    """On one set of ids, the vertices of an end are those that stand in its column."""
    if end is None:
        return np.arange(len(edges.labels))
    return distinct((edges.u, edges.v)[end]) if edges.left is None else np.array(edges.side(end), np.int64)


def _tell_of_single_places(edges: Edges, hi: Floats, sources: str, reading: Reading) -> None:
    """Tell of options that have one place only for want of a capacity. A misspelt wish makes such an option."""
    options, end = edges.side_labels(1), edges.end_names[1]
    is_bare = np.isnan(hi[edges.side(1).start :])
    bare, listed = list(compress(options, is_bare)), list(compress(options, ~is_bare))
    if bare and listed:
        reading.warn(
            f"{sources} gives no max for {quoted(bare, 5)}, "
            f"so {'each' if len(bare) > 1 else 'it'} takes one person.{suggestion(bare[0], listed)}"
        )
    elif 0 < len(bare) < len(edges.side(0)):
        reading.note(f"Each {end} takes one person. For more, use --capacity {end}=N or --capacities FILE.")
