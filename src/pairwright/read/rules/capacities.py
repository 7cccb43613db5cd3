"""Limits on the chosen edges at each vertex."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from pairwright.model.arrays import Floats, Ints
from pairwright.model.errors import InputError
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import (
    Key,
    find_key,
    find_vertices,
    nearest,
    read_keys,
    refuse_disagreement,
    warn_of_unmatched,
    wildcards,
    with_strangers,
)
from pairwright.read.formats.sources import several
from pairwright.read.labels import suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.rules.limits import Limit, columns_of, read_limits
from pairwright.read.rules.quotas import QuotaTable
from pairwright.read.rules.spans import Spans, read_spans
from pairwright.read.table import headers


@dataclass(frozen=True, eq=False)
class CapacityTable:
    """A table of limits whose column `key` names vertices, at one `end` of the edges or at either."""

    spans: Spans
    key: int
    end: int | None


def read_capacity_tables(
    edges: Edges, reading: Reading
) -> tuple[Edges, list[CapacityTable], list[QuotaTable]]:
    """Return the edges with every vertex that a table names, the tables, and those whose keys make them quotas."""
    tables, quotas = [], []
    for source in several(reading.capacities, "min", "max"):
        for spans in read_spans(_by_sides(source, edges), "capacities", "vertex", edges, reading):
            own, column = _key(spans, edges, reading)
            if column is None or column in edges.ends:
                tables.append(CapacityTable(spans, own, edges.end_at(column)))
                edges = _with_strangers(edges, tables[-1], reading)
            else:
                name = show(edges.table.names[column])
                reading.note(f"{spans.table.source}: {name} is no end, so its limits are read as quotas.")
                quotas.append(QuotaTable(spans, {column: own}))
    return edges, tables, quotas


def _by_sides(source: Any, edges: Edges) -> Any:
    """Read `{"project": 3}` as the limit of every project."""
    if not isinstance(source, Mapping) or edges.left is None or {"min", "max"} & {*map(headers.fold, source)}:
        return source
    limits = dict(source)
    for end, name in enumerate(edges.end_names):
        if name in limits and not isinstance(limits[name], Mapping) and name not in edges.labels:
            limits[name] = {edges.labels[vertex]: limits[name] for vertex in edges.side(end)}
    return limits


def _key(spans: Spans, edges: Edges, reading: Reading) -> Key:
    table = spans.table
    ends = {edges.end_of(table.names[k]) for k in spans.free} - {None}
    if not spans.free or len(ends) > 1:
        raise InputError(
            f"{table.source} needs one column that names a vertex, but has {quoted(table.names)}. "
            "Write it as vertex,max. Limits on pairs go in --quotas."
        )
    key = find_key(table, edges, spans.free, reading)
    for k in spans.free:
        if k != key.own and edges.column(table.names[k]) not in edges.attributes:
            reading.note(
                f"{table.source}: the column {show(table.names[k])} is not used. A capacity counts all edges at "
                f"its {table.names[key.own]}; limits on some of them go in --quotas."
            )
    return key


def _with_strangers(edges: Edges, capacities: CapacityTable, reading: Reading) -> Edges:
    """A row that names no vertex makes one, which stays unmatched. That is no surprise for an option nobody chose."""
    table, key, end = capacities.spans.table, capacities.key, capacities.end
    vertices = find_vertices(table, key, end, edges, reading)
    codes, keys = read_keys(table, key)
    rows = np.flatnonzero((vertices < 0) & ~wildcards(keys, edges.labels)[codes])
    if not len(rows):
        return edges
    side = range(len(edges.labels)) if end is None else edges.side(end)
    unlisted = [edges.labels[vertex] for vertex in np.setdiff1d(side, vertices).tolist()]
    if not unlisted and (edges.rank is not None or reading.unranked is not None):
        reading.note(f"{table.source}: no wish has {quoted([keys[code] for code in codes[rows]], 5)}.")
    else:
        labels = unlisted or edges.labels[side.start : side.stop]
        warn_of_unmatched(table, rows.tolist(), lambda row: nearest(table, key, row, labels), reading)
    needed = np.flatnonzero((vertices >= 0) | (capacities.spans.hi != 0))
    return with_strangers(edges, table.take(needed), key, end, vertices[needed])


def capacities_of(edges: Edges, tables: list[CapacityTable], reading: Reading) -> tuple[Ints, Ints, int]:
    """Return each vertex's minimum and maximum, and the maximum of one that turns up later.

    A table's row goes before its `*`, that before the limit of an end, and that before the bare limit.
    """
    limits = read_limits(reading.capacity, "capacity", reading)
    bare = next((limit for limit in limits if not limit.columns), Limit((), 0, 1))
    lo, hi = np.full(len(edges.labels), float(bare.lo)), np.full(len(edges.labels), np.nan)
    for limit in filter(lambda limit: limit.columns, limits):
        for column in columns_of(limit, edges, "capacity"):
            vertices = _vertices_at(edges, _end(edges, column))
            lo[vertices], hi[vertices] = limit.lo, limit.hi
    given = np.full((2, 2, len(edges.labels)), np.nan)  # by wildcards and by rows: the minima and the maxima
    for table in tables:
        _fill_in(table, edges, given, reading)
    for least, most in given:
        hi = np.where(np.isnan(most), hi, most)
        lo = np.where(np.isnan(least), np.fmin(lo, most), least)
    if edges.rank is not None and not any(not limit.columns for limit in limits):
        _tell_of_single_places(edges, hi, tables, reading)
    least, most = lo.astype(np.int64), np.nan_to_num(hi, nan=bare.hi).astype(np.int64)
    if (least > most).any():
        vertex = int((least > most).argmax())
        raise InputError(
            f"{', '.join(table.spans.table.source for table in tables)}: {show(edges.labels[vertex])} has the "
            f"minimum {least[vertex]}, but the capacity {most[vertex]}. Give it a larger max"
            + (f", or raise the default with {option('capacity', 'N')}." if np.isnan(hi[vertex]) else ".")
        )
    return least, most, bare.hi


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
    return np.unique((edges.u, edges.v)[end]) if edges.left is None else np.array(edges.side(end), np.int64)


def _fill_in(capacities: CapacityTable, edges: Edges, given: Floats, reading: Reading) -> None:
    spans, table = capacities.spans, capacities.spans.table
    vertices = find_vertices(table, capacities.key, capacities.end, edges, reading)
    codes, keys = read_keys(table, capacities.key)
    stars = wildcards(keys, edges.labels)[codes]
    empty = np.flatnonzero(np.isnan(spans.hi))
    if 0 < len(empty) < len(table):
        reading.note(
            f"{table.place(empty[0])}: an empty max leaves the default capacity. For none, write unlimited."
        )
    for defaults, limits, values, name in zip(
        *given, (spans.lo, spans.hi), ("minimum", "maximum"), strict=True
    ):
        refuse_disagreement(table, np.where(stars, len(edges.labels), vertices), values, name)
        for row in np.flatnonzero(stars & ~np.isnan(values))[:1]:
            defaults[_vertices_at(edges, capacities.end)] = values[row]
        rows = np.flatnonzero((vertices >= 0) & ~np.isnan(values))
        clash = rows[np.abs(limits[vertices[rows]] - values[rows]) > 0]
        if len(clash):
            raise InputError(
                f"{table.place(clash[0])}: an earlier table gives {show(edges.labels[vertices[clash[0]]])} "
                f"another {name}. Keep one of the two."
            )
        limits[vertices[rows]] = values[rows]


def _tell_of_single_places(edges: Edges, hi: Floats, tables: list[CapacityTable], reading: Reading) -> None:
    """Tell of options that have one place only for want of a capacity. A misspelt wish makes such an option."""
    options, end = edges.side_labels(1), edges.end_names[1]
    is_bare = np.isnan(hi[edges.side(1).start :])
    bare, listed = list(compress(options, is_bare)), list(compress(options, ~is_bare))
    if bare and listed:
        reading.warn(
            f"{', '.join(table.spans.table.source for table in tables)} gives no max for {quoted(bare, 5)}, "
            f"which so takes one person.{suggestion(bare[0], listed)}"
        )
    elif 0 < len(bare) < len(edges.side(0)):
        reading.note(f"Each {end} takes one person. For more, use --capacity {end}=N or --capacities FILE.")
