"""Columns about vertices, added to each edge that has the vertex as an end."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.edges.edges import Attribute, Edges
from pairwright.read.edges.keys import (
    Key,
    find_key,
    find_vertices,
    look_up,
    read_keys,
    refuse_disagreement,
    with_strangers,
)
from pairwright.read.edges.roles import is_row_id
from pairwright.read.formats.sources import read_table, several
from pairwright.read.labels import suggestion
from pairwright.read.notes import quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import LookupColumn
from pairwright.read.table.table import Table


def with_joins(edges: Edges, reading: Reading) -> Edges:
    for source in several(reading.join):
        edges = _join(edges, read_table(_records(source, edges), "join", reading), reading)
    return edges


def _records(source: Any, edges: Edges) -> Any:
    """Turn `{vertex: {column: value}}` or `{column: {vertex: value}}` into a record for each vertex."""
    if isinstance(source, Mapping) and len(source) and all(isinstance(x, Mapping) for x in source.values()):
        vertices, inner = set(edges.labels), dict.fromkeys(key for cells in source.values() for key in cells)
        if vertices.isdisjoint(source) and not vertices.isdisjoint(inner):
            source = {vertex: {name: cells.get(vertex) for name, cells in source.items()} for vertex in inner}
        return [{"vertex": vertex, **cells} for vertex, cells in source.items()]
    return source


def _join(edges: Edges, table: Table, reading: Reading) -> Edges:
    free = [k for k in range(len(table.columns)) if not (table.is_unnamed(k) and is_row_id(table, k))]
    key = _key(table, edges, free, reading)
    free.remove(key.own)
    if key.column is not None and key.column not in edges.ends:
        return _join_by_value(edges, table, key.own, key.column, free, reading)
    end = edges.end_at(key.column)
    vertices = find_vertices(table, key.own, end, edges, reading)
    if (vertices < 0).all() and len(edges.u):
        raise InputError(
            f"{table.source}: no {table.names[key.own]} in it stands in {edges.table.source}, whose ids are "
            f"{quoted(edges.side_labels(end or 0), 3)}. "
            f"Write the ids alike in both, under the header {' or '.join(map(show, edges.end_names))}."
        )
    ends = [end] if end is not None else [e for e in (0, 1) if np.isin(vertices, (edges.u, edges.v)[e]).any()]
    if reading.unranked is not None:
        edges = with_strangers(edges, table, key.own, end, vertices)
        vertices = find_vertices(table, key.own, end, edges, reading)
    row_of, added = _rows(vertices, len(edges.labels)), {}
    prefixes = edges.end_names if reading.distance is None else ("u", "v")
    for k in free:
        for e in ends or [0]:
            name = f"{prefixes[e]}_{table.names[k]}" if len(ends) > 1 else table.names[k]
            cells = _cells(table, k, vertices, row_of[edges.side(e).start : edges.side(e).stop])
            added[_free_name(name, edges, edges.ends[e], table, reading)] = Attribute(e, cells)
    for e in ends:
        _warn_of_absent(edges, edges.ends[e], row_of[edges.side(e).start :], table, key.own, reading)
    if len(strangers := np.flatnonzero(vertices < 0)):
        names = quoted(table.columns[key.own].take(strangers).cells(), 5)
        reading.note(f"{table.source}: no {'edge' if edges.rank is None else 'wish'} has {names}.")
    return edges.with_attributes(added)


def _join_by_value(
    edges: Edges, table: Table, own: int, column: int, free: list[int], reading: Reading
) -> Edges:
    """Join by a column that is no end, such as a student's number or a project's supervisor."""
    codes, keys = read_keys(table, own)
    attribute = edges.attributes.get(column)
    owners, labels = edges.coded(column) if attribute is None else edges.table.labels(attribute.cells)
    values = look_up(table, keys, labels, reading)[codes]
    row_of = _rows(values, len(labels) + 1)
    added = {
        _free_name(table.names[k], edges, column, table, reading): _cells(table, k, values, row_of[owners])
        for k in free
    }
    listed = look_up(table, keys, edges.coded(column)[1], reading)[codes]
    _warn_of_absent(edges, column, _rows(listed, len(labels)), table, own, reading)
    if attribute is None:
        return replace(edges, table=edges.table.extended(added))
    return edges.with_attributes({name: Attribute(attribute.end, cells) for name, cells in added.items()})


def _key(table: Table, edges: Edges, free: list[int], reading: Reading) -> Key:
    if table.headers is None or len(free) < 2:
        raise InputError(
            f"{table.source} needs headers, a column such as {show(edges.end_names[0])} to be joined by, and "
            f"columns to add. Its columns are {quoted(table.names)}."
        )
    if len({edges.end_of(table.names[k]) for k in free} - {None}) > 1:
        raise InputError(
            f"{table.source} has both end columns, but a join is keyed by one. Remove the other, or put columns "
            "about pairs into the edge table."
        )
    return find_key(table, edges, free, reading)


def _rows(named: Ints, size: int) -> Ints:
    """Return the row that names each of `size` things, or -1."""
    row_of = np.full(size, -1)
    row_of[named[named >= 0]] = np.flatnonzero(named >= 0)
    return row_of


def _cells(table: Table, k: int, named: Ints, rows: Ints) -> LookupColumn:
    """Return these rows of a column, once it is known that rows which name one thing agree in it."""
    codes, values = table.coded(k)
    refuse_disagreement(table, named, codes, table.names[k])
    return LookupColumn(np.append(codes, -1)[rows], values)


def _warn_of_absent(edges: Edges, column: int, row_of: Ints, table: Table, k: int, reading: Reading) -> None:
    codes, labels = edges.coded(column)
    used = np.flatnonzero(np.bincount(codes + 1)[1:])
    if absent := [labels[code] for code in used[row_of[used] < 0].tolist()]:
        spare = table.columns[k].take(np.setdiff1d(np.arange(len(table)), row_of)).cells()
        reading.warn(
            f"{table.source} has no row for {counted(len(absent), 'id')} under {show(edges.table.names[column])}: "
            f"{quoted(absent, 5)}.{suggestion(absent[0], spare)} No quota on its columns counts their edges."
        )


def _free_name(name: str, edges: Edges, key: int, table: Table, reading: Reading) -> str:
    """Put the key column's name before one that the edges have already."""
    if not edges.table.has(name):
        return name
    longer = f"{edges.table.names[key]}_{name}"
    reading.note(f"{table.source}: the edges have a column {show(name)}, so this one is {show(longer)}.")
    return longer
