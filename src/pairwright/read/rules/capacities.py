"""The tables of capacities, and the vertices that they name."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import (
    Key,
    find_key,
    find_vertices,
    nearest,
    read_keys,
    warn_of_unmatched,
    wildcards,
    with_strangers,
)
from pairwright.read.formats.sources import several
from pairwright.read.notes import quoted, show
from pairwright.read.reading import Reading
from pairwright.read.rules.quotas import QuotaTable
from pairwright.read.rules.spans import Spans, has_limits, is_row, read_spans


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
    for source in several(reading.capacities, partial(has_limits, edges=edges)):
        for spans in read_spans(_by_sides(source, edges), "capacities", "vertex", edges, reading):
            if spans.further and not spans.free:
                quotas.append(QuotaTable(spans, {}))
                continue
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
    if not isinstance(source, Mapping) or edges.left is None or has_limits(source, edges):
        return source
    limits = dict(source)
    for end, name in enumerate(edges.end_names):
        limit = limits.get(name, {})
        if (not isinstance(limit, Mapping) or is_row(limit, edges)) and name not in edges.labels:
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
