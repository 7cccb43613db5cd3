"""The rules of a matching: capacities, quotas and the size."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Rules, Size
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import (
    find_vertices,
    likeliest_key,
    nearest,
    read_keys,
    refuse_disagreement,
    vertex_column,
    warn_of_unmatched,
)
from pairwright.read.formats.sources import several
from pairwright.read.notes import listing, option, show
from pairwright.read.reading import Reading
from pairwright.read.rules.quotas import QuotaTable, groupings_of
from pairwright.read.rules.spans import Spans, read_spans, whole_number
from pairwright.read.table import headers
from pairwright.read.table.numbers import is_numeric


@dataclass(frozen=True, eq=False)
class _Capacities:
    """A table of limits whose column `key` names vertices, at one `end` of the edges or at either."""

    spans: Spans
    key: int
    end: int | None


def read_rules(edges: Edges, quotas: list[QuotaTable], reading: Reading) -> tuple[Edges, Rules]:
    """Return the rules, and the edges with any vertex added that has a minimum but no edge."""
    default = 1 if reading.capacity is None else whole_number(reading.capacity, "capacity")
    tables = [
        _keyed(spans, edges, reading)
        for source in several(reading.capacities, "min", "max")
        for spans in read_spans(
            _by_sides(source, edges), "capacities", "vertex", lambda name: name in edges.end_names, reading
        )
    ]
    groupings = groupings_of(edges, quotas, reading)
    for table in tables:
        edges = _with_strangers(edges, table, reading)
    lo, hi = np.full((2, len(edges.labels)), np.nan)
    for table in tables:
        _fill_in(table, edges, lo, hi, reading)
    least, most = np.nan_to_num(lo, nan=0).astype(np.int64), np.nan_to_num(hi, nan=default).astype(np.int64)
    if (least > most).any():
        vertex = int((least > most).argmax())
        raise InputError(
            f"{', '.join(table.spans.table.source for table in tables)}: {show(edges.labels[vertex])} has the "
            f"minimum {least[vertex]}, but the capacity {most[vertex]}. Give it a larger max"
            + (f", or raise the default with {option('capacity', 'N')}." if np.isnan(hi[vertex]) else ".")
        )
    rules = Rules(least, most, groupings, _size(reading), default)
    if reading.capacities is None and reading.capacity is None:
        _warn_of_unused_room(edges, rules, reading)
    else:
        _note_parallel_rows(edges, rules, reading)
    return edges, rules


def _by_sides(source: Any, edges: Edges) -> Any:
    """Read `{"project": 3}` as the limit of every project."""
    if not isinstance(source, Mapping) or edges.left is None or {"min", "max"} & {*map(headers.fold, source)}:
        return source
    limits = dict(source)
    for end, name in enumerate(edges.end_names):
        if name in limits and not isinstance(limits[name], Mapping) and name not in edges.labels:
            limits[name] = {edges.labels[vertex]: limits[name] for vertex in edges.side(end)}
    return limits


def _warn_of_unused_room(edges: Edges, rules: Rules, reading: Reading) -> None:
    """Warn where the input speaks of several edges at a vertex, but every capacity is 1."""
    table, advice = (
        edges.table,
        f"every vertex takes one edge. Use {option('capacities', 'FILE')} to allow more.",
    )
    for name, word in zip(table.names, table.words, strict=True):
        if word == "capacity" and not (reading.weight is not None and headers.fold(reading.weight) == word):
            reading.warn(f"{table.source}: the column {show(name)} is no rule, and {advice}")
    for grouping in rules.groupings:
        ends = [name for name in grouping.columns if name in edges.end_names]
        if ends and ((grouping.hi > 1) & (grouping.hi < UNLIMITED)).any():
            reading.warn(f"A quota on {show(ends[0])} is above 1, but {advice}")


def _note_parallel_rows(edges: Edges, rules: Rules, reading: Reading) -> None:
    rows = np.flatnonzero((rules.hi[edges.u] > 1) & (rules.hi[edges.v] > 1))
    u, v = edges.u[rows], edges.v[rows]
    pairs = np.sort(np.minimum(u, v).astype(np.int64) * len(edges.labels) + np.maximum(u, v))
    if len(repeats := pairs[1:][pairs[1:] == pairs[:-1]]):
        a, b = (show(edges.labels[vertex]) for vertex in divmod(int(repeats[0]), len(edges.labels)))
        reading.note(
            f"{edges.table.source}: {a} – {b} has several rows. Each is an edge, so the pair may be chosen twice."
        )


def _size(reading: Reading) -> Size:
    size: Any = reading.size.strip().lower() if isinstance(reading.size, str) else reading.size
    if size is None:
        return "max" if reading.minimize else "any"
    if not isinstance(size, str) or size.isdecimal():
        return whole_number(size, "size")
    if size not in ("any", "max", "perfect"):
        raise InputError(
            f"{option('size', 'SIZE')} is any, max, perfect or a whole number, not {show(size)}."
        )
    word: Any = size
    return word


def _keyed(spans: Spans, edges: Edges, reading: Reading) -> _Capacities:
    table = spans.table
    ends = {edges.end_of(table.names[k]) for k in spans.free} - {None}
    if not spans.free or len(ends) > 1:
        raise InputError(
            f"{table.source} needs one column that names a vertex, but has {listing(table.names)}. "
            "Write it as vertex,max. Limits on pairs go in --quotas."
        )
    key, end = vertex_column(table, edges, spans.free) or (likeliest_key(table, edges, spans.free), None)
    for k in spans.free:
        if k != key and (edges.column(table.names[k]) is not None or is_numeric(table.columns[k])):
            reading.note(
                f"{table.source}: the column {show(table.names[k])} is not used. A capacity counts all edges at "
                f"its {table.names[key]}; limits on some of them go in --quotas."
            )
    return _Capacities(spans, key, end)


def _with_strangers(edges: Edges, capacities: _Capacities, reading: Reading) -> Edges:
    """Warn of the rows that name no vertex. One with a minimum is a vertex all the same, and cannot meet it."""
    table, key, end = capacities.spans.table, capacities.key, capacities.end
    unknown = find_vertices(table, key, end, edges, reading) < 0
    side = range(len(edges.labels)) if end is None else edges.side(end)
    labels = edges.labels[side.start : side.stop]
    rows = np.flatnonzero(unknown).tolist()
    warn_of_unmatched(table, rows, lambda row: nearest(table, key, row, labels), reading)
    codes, keys = read_keys(table, key)
    needed = dict.fromkeys(keys[code] for code in codes[unknown & (capacities.spans.lo > 0)].tolist())
    return edges.with_vertices(list(needed), 1 if end is None else end) if needed else edges


def _fill_in(capacities: _Capacities, edges: Edges, lo: Floats, hi: Floats, reading: Reading) -> None:
    spans, table = capacities.spans, capacities.spans.table
    vertices = find_vertices(table, capacities.key, capacities.end, edges, reading)
    empty = np.flatnonzero(np.isnan(spans.hi))
    if 0 < len(empty) < len(table):
        reading.note(
            f"{table.place(empty[0])}: an empty max leaves the default capacity. For none, write unlimited."
        )
    for limits, values, name in ((lo, spans.lo, "minimum"), (hi, spans.hi, "maximum")):
        refuse_disagreement(table, vertices, values, name)
        rows = np.flatnonzero((vertices >= 0) & ~np.isnan(values))
        clash = rows[np.abs(limits[vertices[rows]] - values[rows]) > 0]
        if len(clash):
            raise InputError(
                f"{table.place(clash[0])}: an earlier table gives {show(edges.labels[vertices[clash[0]]])} "
                f"another {name}. Keep one of the two."
            )
        limits[vertices[rows]] = values[rows]
