"""Columns about vertices, added to each edge that has the vertex as an end."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import find_vertices, likeliest_key, refuse_disagreement, vertex_column
from pairwright.read.edges.roles import is_row_id
from pairwright.read.formats.sources import read_table, several
from pairwright.read.labels import suggestion
from pairwright.read.notes import listing, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import Column, LookupColumn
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
    k, end = _key(table, edges, free, reading)
    vertices = find_vertices(table, k, end, edges, reading)
    known = vertices[vertices >= 0]
    ends = [end] if end is not None else [e for e in (0, 1) if np.isin(known, (edges.u, edges.v)[e]).any()]
    if not len(known) and len(edges.u):
        raise InputError(
            f"{table.source}: no {table.names[k]} in it stands in {edges.table.source}, whose ids are "
            f"{listing(edges.coded(edges.ends[end or 0])[1], 3)}. "
            f"Write the ids alike in both, under the header {' or '.join(map(show, edges.end_names))}."
        )
    row_of = np.full(len(edges.labels), -1)
    row_of[known] = np.flatnonzero(vertices >= 0)
    added: dict[str, Column] = {}
    for other in (other for other in free if other != k):
        codes, values = table.labels(table.columns[other])
        refuse_disagreement(table, vertices, codes, table.names[other])
        for e in ends or [0]:
            name = f"{edges.end_names[e]}_{table.names[other]}" if len(ends) > 1 else table.names[other]
            added[name] = LookupColumn(np.append(codes, -1)[row_of][(edges.u, edges.v)[e]], values)
    for e in ends:
        _warn_of_absent(edges, e, row_of, table, k, reading)
    if len(strangers := np.flatnonzero(vertices < 0)):
        reading.note(
            f"{table.source}: no edge has {listing(table.columns[k].take(strangers).cells(), 5)}. "
            "An id without edges is neither matched nor listed as unmatched."
        )
    return _with_columns(edges, added, ends[0] if ends else 0, table.source, reading)


def _key(table: Table, edges: Edges, free: list[int], reading: Reading) -> tuple[int, int | None]:
    """Return the column to join by, and the end that it describes if its header says so."""
    if table.headers is None or len(free) < 2:
        raise InputError(
            f"{table.source} needs headers, a column such as {show(edges.end_names[0])} to be joined by, and "
            f"columns to add. Its columns are {listing(table.names)}."
        )
    if len({edges.end_of(table.names[k]) for k in free} - {None}) > 1:
        raise InputError(
            f"{table.source} has both end columns, but a join is keyed by one. Remove the other, or put columns "
            "about pairs into the edge table."
        )
    found = vertex_column(table, edges, free)
    if found is None:
        found = likeliest_key(table, edges, free), None
        reading.note(f"{table.source} is joined by its column {show(table.names[found[0]])}.")
    return found


def _warn_of_absent(edges: Edges, end: int, row_of: Ints, table: Table, k: int, reading: Reading) -> None:
    used = np.bincount((edges.u, edges.v)[end], minlength=len(edges.labels)) > 0
    absent = [edges.labels[vertex] for vertex in np.flatnonzero(used & (row_of < 0)).tolist()]
    if absent:
        spare = table.columns[k].take(np.setdiff1d(np.arange(len(table)), row_of)).cells()
        reading.warn(
            f"{table.source} has no row for {counted(len(absent), 'id')} under {show(edges.end_names[end])}: "
            f"{listing(absent, 5)}.{suggestion(absent[0], spare)} No quota on its columns counts their edges."
        )


def _with_columns(edges: Edges, added: dict[str, Column], end: int, source: str, reading: Reading) -> Edges:
    table, names = edges.table, []
    for name in added:
        clash = table.find(name) is not None
        names.append(f"{edges.end_names[end]}_{name}" if clash else name)
        if clash:
            reading.note(f"{source}: the edges have a column {show(name)}, so this one is {show(names[-1])}.")
    own = table.headers or table.names
    return replace(
        edges, table=replace(table, headers=[*own, *names], columns=[*table.columns, *added.values()])
    )
