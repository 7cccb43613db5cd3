"""The tables of quotas become groups of edges with their limits."""

from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from pairwright.model.arrays import Bools, Ints, distinct
from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Grouping, GroupLimits
from pairwright.model.words import counted
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import (
    look_up,
    nearest,
    read_keys,
    refuse_disagreement,
    warn_of_unmatched,
    wildcards,
)
from pairwright.read.edges.vertices import number_together
from pairwright.read.labels import warn_of_lookalikes
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.rules.further import Groups, further_limits
from pairwright.read.rules.quotas import QuotaTable
from pairwright.read.rules.spans import Spans
from pairwright.read.rules.wildcards import ANY, Expansion, expand
from pairwright.read.table.columns import combine


class _KeyColumn(NamedTuple):
    """One key of a table: the code of each row and of each edge among `labels`.

    The first `present` labels are those of edges or vertices. The others of the first `known` stand only in a
    join, and the rest only in the table.
    """

    rows: Ints
    edges: Ints
    labels: list[Any]
    present: int
    known: int


class _Found(NamedTuple):
    """A table's groups with their hard counts. Row `rows[k]` holds for group `which[k]`."""

    grouping: Grouping
    which: Ints
    rows: Ints
    defaults: Bools


def groupings_of(
    edges: Edges, tables: list[QuotaTable], optional: list[set[int]], reading: Reading
) -> tuple[tuple[Grouping, ...], list[GroupLimits]]:
    """Return a grouping for each set of key columns, and the limits that are no hard counts. Every table holds.

    The groups of a table whose keys are among the `optional` ones may be empty.
    """
    groupings: list[Grouping] = []
    listed: list[Grouping] = []
    others: list[GroupLimits] = []
    for quotas in sorted(tables, key=lambda quotas: quotas.is_default):
        if not len(quotas.spans):
            continue
        spans = quotas.spans
        is_optional = spans.optional | (~spans.required & (set(quotas.keys) in optional))
        quotas = replace(
            quotas, spans=_as_further(spans, is_optional & (spans.lo > 0) if quotas.keys else spans.counts)
        )
        found = _grouping(edges, quotas, reading) if quotas.keys else _whole(edges, quotas.spans)
        grouping, which, rows = found.grouping, found.which, found.rows
        kept = _unlisted(grouping, listed) if quotas.is_default else np.ones(len(grouping.keys), bool)
        groups = Groups(grouping.columns, grouping.keys, grouping.group[None], found.defaults)
        covers = which[kept[which]], rows[kept[which]], is_optional[rows[kept[which]]]
        others += further_limits(edges, quotas.spans, groups, covers, reading)
        listed += [grouping] if spans.counts.any() or None in spans.further else []
        if quotas.spans.further:
            kept &= (grouping.lo > 0) | (grouping.hi < UNLIMITED)
        if quotas.keys and (kept.any() or not quotas.spans.further):
            _add(groupings, _part(grouping, kept))
    keyed = {k for quotas in tables if len(quotas.spans) for k in quotas.keys}
    for k in sorted(keyed - set(edges.ends)):
        _look_over(edges, k, reading)
    return tuple(groupings), others


def _as_further(spans: Spans, rows: Bools) -> Spans:
    """Make further limits of the counts in these rows. A grouping can still hold their maxima."""
    if not rows.any():
        return spans
    lo, hi = spans.further.get(None, (np.nan, np.nan))
    counts = np.where(rows, spans.lo, lo), np.where(rows, spans.hi, hi)
    return replace(spans, lo=np.where(rows, np.nan, spans.lo), further=spans.further | {None: counts})


def _whole(edges: Edges, spans: Spans) -> _Found:
    none, rows = np.zeros(1, np.int64), np.arange(len(spans))
    grouping = Grouping((), [()], np.zeros(len(edges.u), np.int32), none, none + UNLIMITED)
    return _Found(grouping, np.zeros_like(rows), rows, np.array([False]))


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


def _grouping(edges: Edges, quotas: QuotaTable, reading: Reading) -> _Found:
    spans, table = quotas.spans, quotas.spans.table
    columns = [_key_column(edges, quotas, column, reading) for column in quotas.keys]
    rows, own = np.array([c.rows for c in columns]), np.array([c.edges for c in columns], np.int32)
    # On one set of ids, a pair is the same in either direction.
    pair = [k for k, column in enumerate(quotas.keys) if column in edges.ends and edges.left is None]
    for values, name in ((spans.lo, "minimum"), (spans.hi, "maximum")):
        same = combine(list(_undirected(rows, pair) - ANY))[0]
        refuse_disagreement(table, np.where(spans.counts, same, -1), values, name)
    expansion = _expand(quotas, columns, rows, own, pair)
    groups, first = combine(list(_undirected(np.concatenate([expansion.keys, own], axis=1), pair)))
    first, size = first[first < len(expansion.rows)], len(expansion.rows)
    cells = (
        np.fromiter(c.labels, object)[codes]
        for c, codes in zip(columns, expansion.keys[:, first], strict=True)
    )
    everything = (rows == ANY).all(0)
    fullest = np.flatnonzero(expansion.wildcards == expansion.wildcards[first][groups[:size]])
    which, covering = groups[fullest], expansion.rows[fullest]
    grouping = Grouping(
        tuple(edges.table.names[column] for column in quotas.keys),
        list(zip(*cells, strict=True)),
        np.where(groups[size:] < len(first), groups[size:], -1),
        *_limits(spans, which, covering, len(first)),
        default=int(np.nan_to_num(spans.hi[everything], nan=UNLIMITED).min(initial=UNLIMITED)),
    )
    idle = np.ones(len(table), bool)
    idle[expansion.rows[grouping.counts()[groups[:size]] > 0]] = False
    _warn_of_idle(quotas, columns, np.flatnonzero(idle & ~everything), reading)
    return _Found(grouping, which, covering, everything[expansion.rows[first]])


def _key_column(edges: Edges, quotas: QuotaTable, column: int, reading: Reading) -> _KeyColumn:
    own, labels = edges.coded(column)
    present = len(labels)
    if (attribute := edges.attributes.get(column)) is not None:
        labels = number_together(labels, edges.table.labels(attribute.cells)[1])[0]
        present = len(labels)
        labels = number_together(labels, edges.table.labels(attribute.cells.values)[1])[0]
    codes, keys = read_keys(quotas.spans.table, quotas.keys[column])
    if quotas.is_default:
        return _KeyColumn(np.array([ANY]), own, labels, present, len(labels))
    places = look_up(quotas.spans.table, keys, labels, reading, alone=len(quotas.keys) == 1)
    places[wildcards(keys, labels)] = ANY
    unknown = np.flatnonzero(places == -1)
    places[unknown] = len(labels) + np.arange(len(unknown))
    return _KeyColumn(places[codes], own, labels + [keys[k] for k in unknown], present, len(labels))


def _undirected(codes: Ints, pair: list[int]) -> Ints:
    if len(pair) == 2:
        codes = codes.copy()
        codes[pair] = np.sort(codes[pair], axis=0)
    return codes


def _expand(
    quotas: QuotaTable, columns: list[_KeyColumn], rows: Ints, own: Ints, pair: list[int]
) -> Expansion:
    """A minimum holds for every combination. A maximum matters only for those that have edges."""
    stars, domains = (rows == ANY).any(0), None
    spans = quotas.spans
    rejects_none = [spans.lo > 0, *((lo > 0) | (hi < 0) for lo, hi in spans.further.values())]
    if any(rejects[stars].any() for rejects in rejects_none):
        domains = [distinct(c.edges) if pair == [k] else np.arange(c.present) for k, c in enumerate(columns)]
    elif len(pair) == 2 and stars.any():
        back = own.copy()
        back[pair] = own[pair[::-1]]
        own = np.concatenate([own, back], axis=1)
    expansion = expand(rows, own, domains, quotas.spans.table.source)
    if len(pair) < 2:
        return expansion
    is_pair = (expansion.keys[pair[0]] != expansion.keys[pair[1]]) | (expansion.wildcards == 0)
    return Expansion(*(array[..., is_pair] for array in expansion))


def _limits(spans: Spans, groups: Ints, rows: Ints, size: int) -> tuple[Ints, Ints]:
    """Return each group's limits: those of its rows, which all hold."""
    lo, hi = np.zeros(size), np.full(size, float(UNLIMITED))
    np.maximum.at(lo, groups, np.nan_to_num(spans.lo)[rows])
    np.minimum.at(hi, groups, np.nan_to_num(spans.hi, nan=UNLIMITED)[rows])
    if (lo > hi).any():
        rows = rows[groups == (lo > hi).argmax()]
        raise InputError(
            f"{spans.table.place(rows[0])} and row {spans.table.line(rows[-1])} both cover one group, with a "
            "minimum above the maximum. Add a row for that group, with no * in it."
        )
    return lo.astype(np.int64), hi.astype(np.int64)


def _warn_of_idle(quotas: QuotaTable, columns: list[_KeyColumn], rows: Ints, reading: Reading) -> None:
    """Warn of these rows, which count no edge, unless that is for a rightly spelled key that nobody chose."""
    table = quotas.spans.table
    unknown, unchosen = np.zeros((2, len(rows)), bool)
    for column in columns if len(rows) else ():
        unknown |= column.rows[rows] >= column.known
        unchosen |= (column.rows[rows] != ANY) & ~np.isin(column.rows[rows], column.edges)

    def describe(row: int) -> tuple[str, str]:
        names, hints = [], ""
        for column, k in zip(columns, quotas.keys.values(), strict=True):
            spellings = column.labels[: column.known] if column.rows[row] >= column.known else []
            name, hint = nearest(table, k, row, spellings)
            names.append(name)
            hints += hint
        return " with ".join(names), hints

    warn_of_unmatched(table, rows[unknown | ~unchosen].tolist(), describe, reading)


def _unlisted(new: Grouping, groupings: list[Grouping]) -> Bools:
    """Mark the groups that no grouping by the same columns has."""
    listed = {
        tuple(key[old.columns.index(name)] for name in new.columns)
        for old in groupings
        if set(old.columns) == set(new.columns)
        for key in old.keys
    }
    return np.array([key not in listed for key in new.keys], bool) if listed else np.ones(len(new.keys), bool)


def _part(new: Grouping, kept: Bools) -> Grouping:
    if kept.all():
        return new
    group = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1)[new.group]
    return replace(new, keys=list(compress(new.keys, kept)), group=group, lo=new.lo[kept], hi=new.hi[kept])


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
            group, default = np.maximum(group, old.group), min(old.default, new.default)
            groupings[position] = Grouping(old.columns, list(place), group, lo, hi, default)
            return
    groupings.append(new)
