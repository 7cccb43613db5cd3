"""Limits on the chosen edges of each group."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Grouping
from pairwright.model.words import counted
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import look_up, nearest, read_keys, refuse_disagreement, warn_of_unmatched
from pairwright.read.edges.roles import needed_color
from pairwright.read.formats.sources import several
from pairwright.read.labels import suggestion, warn_of_lookalikes
from pairwright.read.notes import listing, option, show
from pairwright.read.reading import Reading
from pairwright.read.rules.spans import Spans, read_spans, whole_number
from pairwright.read.table import headers
from pairwright.read.table.columns import combine

# An answer's table of quotas has these too, and can be read back.
_IGNORED = headers.REMARK | {"used", "leastused", "price"}


@dataclass(frozen=True, eq=False)
class QuotaTable:
    """A table of limits. `keys` maps each column of the edges that it is keyed by to its own column."""

    spans: Spans
    keys: dict[int, int]


def read_quota_tables(edges: Edges, reading: Reading) -> tuple[Edges, list[QuotaTable]]:
    """Read the quotas as far as is possible before the weights. Return the edges with their colour settled."""
    if reading.quota is not None:
        edges = replace(edges, color=needed_color(edges, option("quota", "N"), reading))
    tables = []
    for source in several(reading.quotas, "min", "max"):
        color = "color" if edges.color is None else edges.table.names[edges.color]
        for spans in read_spans(_by_pairs(source, edges), "quotas", color, edges.table.has, reading):
            words = {spans.table.words[k] for k in spans.free if edges.column(spans.table.names[k]) is None}
            if words & headers.COLOR:
                edges = replace(edges, color=needed_color(edges, spans.table.source, reading))
            tables.append(QuotaTable(spans, _key_columns(spans, edges, reading)))
    return edges, tables


def _by_pairs(source: Any, edges: Edges) -> Any:
    """Read the keys of `{(u, v): limit}` as pairs, unless the colours are such tuples."""
    if not isinstance(source, Mapping):
        return source
    pairs = {key: limit for key, limit in source.items() if isinstance(key, tuple) and len(key) == 2}
    if not pairs or (edges.color is not None and pairs.keys() & edges.coded(edges.color)[1]):
        return source
    vertices = set(edges.labels)
    if not any(vertices.issuperset(pair) for pair in pairs):
        return source
    return {key: limit for key, limit in source.items() if key not in pairs} | {edges.end_names: pairs}


def key_columns(edges: Edges, tables: list[QuotaTable]) -> set[int]:
    """Return the columns of the edges that say what group an edge is in."""
    return {k for table in tables for k in table.keys} | ({edges.color} if edges.color is not None else set())


def _key_columns(spans: Spans, edges: Edges, reading: Reading) -> dict[int, int]:
    table, keys = spans.table, dict[int, int]()
    for k in spans.free:
        name, word = table.names[k], table.words[k]
        column = edges.column(name)
        if word in _IGNORED and len(spans.free) > 1:
            if column is not None:
                reading.note(f"{table.source}: the column {show(name)} is taken as a remark, not as a key.")
            continue
        if column is None and word in headers.CATEGORY and edges.color is not None:
            column = edges.color
            reading.note(f"{table.source}: {show(name)} is taken for {show(edges.table.names[column])}.")
        if column is None:
            fix = (
                "Limits on vertices go in --capacities."
                if word in headers.VERTEX
                else "Name the matrix's sides with --u and --v, add it with --join, or"
                if edges.from_matrix
                else "Add it with --join, or"
            )
            raise InputError(
                f"{table.source}: the key {show(name)} is not a column of {edges.table.source}, which has "
                f"{listing(edges.table.names, 20)}.{suggestion(name, edges.table.names)} {fix}"
                + (" rename or remove it." if fix.endswith("or") else "")
            )
        if keys.setdefault(column, k) != k:
            raise InputError(
                f"{table.source}: {show(table.names[keys[column]])} and {show(name)} are the same key. Remove one."
            )
    if not keys:
        raise InputError(
            f"{table.source} has no key column to say which edges a row limits. Add one, such as color. "
            f"For the number of all pairs, use {option('size', 'N')}."
        )
    return keys


def groupings_of(edges: Edges, tables: list[QuotaTable], reading: Reading) -> tuple[Grouping, ...]:
    """Return a grouping for each set of key columns. Every table's limits hold."""
    groupings: list[Grouping] = []
    for table in tables:
        if len(table.spans.table):
            _add(groupings, _grouping(edges, table, reading))
    if reading.quota is not None:
        _add_default(groupings, edges, whole_number(reading.quota, "quota"))
    for k in sorted(key_columns(edges, tables) - set(edges.ends)):
        if any(edges.table.names[k] in grouping.columns for grouping in groupings):
            _look_over(edges, k, reading)
    return tuple(groupings)


def _look_over(edges: Edges, k: int, reading: Reading) -> None:
    codes, labels = edges.coded(k)
    table = edges.table
    warn_of_lookalikes(labels, f"{table.source}: in {show(table.names[k])}, the values", reading)
    empty = np.flatnonzero(codes < 0)
    if len(empty):
        reading.warn(
            f"{table.source}: no quota on {show(table.names[k])} counts the {counted(len(empty), 'edge')} "
            f"where it is empty, such as {edges.pair(empty[0])}."
        )


def _grouping(edges: Edges, quotas: QuotaTable, reading: Reading) -> Grouping:
    spans, table, m = quotas.spans, quotas.spans.table, len(edges.u)
    codes: dict[int, Ints] = {}  # for each key column: the rows of the table, and then the edges
    cells: dict[int, list[Any]] = {}
    strangers: list[Any] = []
    for column, k in quotas.keys.items():
        own, labels = edges.coded(column)
        rows, keys = read_keys(table, k)
        places = look_up(table, keys, labels, reading)
        unknown = np.flatnonzero(places < 0)
        cells[column] = [keys[code] if places[code] < 0 else labels[places[code]] for code in rows.tolist()]
        places[unknown] = len(labels) + len(strangers) + np.arange(len(unknown))
        strangers += unknown.tolist()
        codes[column] = np.concatenate([places[rows], own])
    if edges.left is None and codes.keys() >= set(edges.ends):  # a pair is the same in either direction
        a, b = edges.ends
        codes[a], codes[b] = np.minimum(codes[a], codes[b]), np.maximum(codes[a], codes[b])
    groups, first = combine(list(codes.values()))
    first = first[first < len(table)]
    for values, name in ((spans.lo, "minimum"), (spans.hi, "maximum")):
        refuse_disagreement(table, groups[: len(table)], values, name)
    grouping = Grouping(
        tuple(edges.table.names[column] for column in codes),
        [tuple(cells[column][row] for column in codes) for row in first.tolist()],
        np.where(groups < len(first), groups, -1)[len(groups) - m :],
        np.nan_to_num(spans.lo[first], nan=0).astype(np.int64),
        np.nan_to_num(spans.hi[first], nan=UNLIMITED).astype(np.int64),
    )
    unmatched = first[grouping.counts() == 0].tolist()
    warn_of_unmatched(table, unmatched, lambda row: _describe(edges, quotas, cells, row), reading)
    return grouping


def _describe(edges: Edges, quotas: QuotaTable, cells: dict[int, list[Any]], row: int) -> tuple[str, str]:
    names, hints = [], []
    for column, k in quotas.keys.items():
        labels = edges.coded(column)[1]
        name, hint = nearest(quotas.spans.table, k, row, labels)
        names.append(name)
        hints += [] if cells[column][row] in labels else [hint]
    return " with ".join(names), "".join(hints)


def _add(groupings: list[Grouping], new: Grouping) -> None:
    """Merge two groupings by the same columns. Where their limits clash they stay apart, as rules in conflict."""
    position = next((k for k, old in enumerate(groupings) if old.columns == new.columns), None)
    if position is not None:
        old = groupings[position]
        place = {key: group for group, key in enumerate(old.keys)}
        moved = np.array([*(place.setdefault(key, len(place)) for key in new.keys), -1])
        lo, hi = np.zeros(len(place), np.int64), np.full(len(place), UNLIMITED)
        lo[: len(old.keys)], hi[: len(old.keys)] = old.lo, old.hi
        np.maximum.at(lo, moved[:-1], new.lo)
        np.minimum.at(hi, moved[:-1], new.hi)
        group = moved[new.group]
        if (lo <= hi).all() and ((group == old.group) | (group < 0) | (old.group < 0)).all():
            groupings[position] = Grouping(old.columns, list(place), np.maximum(group, old.group), lo, hi)
            return
    groupings.append(new)


def _add_default(groupings: list[Grouping], edges: Edges, quota: int) -> None:
    """Give the quota to every colour that no table lists."""
    assert edges.color is not None
    columns = (edges.table.names[edges.color],)
    codes, labels = edges.coded(edges.color)
    listed = {key for grouping in groupings if grouping.columns == columns for key in grouping.keys}
    used = np.bincount(codes + 1, minlength=len(labels) + 1)[1:] > 0
    rest = [code for code in np.flatnonzero(used).tolist() if (labels[code],) not in listed]
    group = np.full(len(labels) + 1, -1, np.int32)
    group[rest] = np.arange(len(rest))
    limits = np.zeros(len(rest), np.int64), np.full(len(rest), quota)
    _add(groupings, Grouping(columns, [(labels[code],) for code in rest], group[codes], *limits))
    position = next(k for k, grouping in enumerate(groupings) if grouping.columns == columns)
    groupings[position] = replace(groupings[position], default=quota)
