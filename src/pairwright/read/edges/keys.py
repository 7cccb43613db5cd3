"""The key columns of the tables that refer to the edges: quotas, capacities and joins."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pairwright.model.arrays import Bools, Ints, distinct
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.edges.edges import Edges
from pairwright.read.labels import find_keys, find_lookalikes, suggestion
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.numbers import is_numeric
from pairwright.read.table.table import Table

WILDCARD = "*"
_MOST_WARNINGS = 3


def read_keys(table: Table, k: int) -> tuple[Ints, list[Any]]:
    """Return the code of each row's key, and the key of each code."""
    codes, keys = table.coded(k)
    if codes.min(initial=0) < 0:
        raise InputError(
            f"{table.place(int(codes.argmin()))}: {table.names[k]} is empty. Every row needs its own key, "
            "also where cells are merged. Fill it in, or remove the row."
        )
    return codes, keys


def look_up(
    table: Table, keys: list[Any], labels: Sequence[Any], reading: Reading, *, alone: bool = True
) -> Ints:
    """Return the position of each key among the labels, or -1.

    A key that differs from a label in case or spacing means it, unless it is `alone` the key of its row, and
    another row has the label itself.
    """
    found, loose = find_keys(keys, labels)
    _note_taken(table, [(keys[k], labels[found[k]]) for k in loose], "is the same number", reading)
    unknown = [k for k, place in enumerate(found) if place < 0]
    taken = {-1, *found} if alone else {-1}
    places = find_lookalikes([keys[k] for k in unknown], labels) if unknown else []
    alike = {k: place for k, place in zip(unknown, places, strict=True) if place not in taken}
    _note_taken(
        table, [(keys[k], labels[at]) for k, at in alike.items()], "differs only in case or spacing", reading
    )
    return np.array([alike.get(k, place) for k, place in enumerate(found)] if alike else found, np.int64)


def _note_taken(table: Table, pairs: list[tuple[Any, Any]], why: str, reading: Reading) -> None:
    if pairs:
        more = f", and so for {counted(len(pairs) - 1, 'more key')}" if len(pairs) > 1 else ""
        reading.note(
            f"{table.source}: {show(pairs[0][0])} is taken for {show(pairs[0][1])}, which {why}{more}."
        )


def wildcards(keys: list[Any], labels: Sequence[Any]) -> Bools:
    """Tell which keys stand for every value."""
    stars = np.array([isinstance(name, str) and name == WILDCARD for name in keys], bool)
    return stars & (stars.any() and WILDCARD not in labels)


def warn_of_unmatched(
    table: Table, rows: Sequence[int], describe: Callable[[int], tuple[str, str]], reading: Reading
) -> None:
    """Warn of the first few of these rows. `describe(row)` returns a row's key and the nearest spelling."""
    for row in rows[:_MOST_WARNINGS]:
        name, hint = describe(row)
        reading.warn(f"{table.place(row)}: {name} matches no edge.{hint}")
    if len(rows) > _MOST_WARNINGS:
        reading.warn(
            f"{table.source}: no edge matches {counted(len(rows) - _MOST_WARNINGS, 'more row')} either."
        )


class Key(NamedTuple):
    """Column `own` of a table has the ids of the edges' `column`; if that is None, of the vertices at either end."""

    own: int
    column: int | None


def find_key(table: Table, edges: Edges, free: Sequence[int], reading: Reading) -> Key:
    """Return the key of a table about vertices: by its header, as long as its ids bear that out, else by its ids."""
    columns = {k: edges.column(table.names[k]) for k in free}
    named = [Key(k, column) for k, column in columns.items() if column in edges.ends]
    named += [
        Key(k, None) for words in (headers.VERTEX, {"id"}, {"name"}) for k in free if table.words[k] in words
    ]
    if named and _shared(table, named[0], edges):
        return named[0]
    own = next((k for k in free if _shared(table, Key(k, None), edges)), None)
    if own is None:
        others = (Key(k, owner(table, k, edges, reading)) for k in free)
        return next(
            (key for key in others if key.column is not None), named[0] if named else Key(free[0], None)
        )
    ends = [column for column in edges.ends if _shared(table, Key(own, column), edges)]
    key = Key(own, ends[0] if len(ends) == 1 else None)
    if key.column != columns[own] or key.column is None:
        meant = "the vertices" if key.column is None else show(edges.table.names[key.column])
        reading.note(f"{table.source}: {show(table.names[own])} is taken for {meant}, whose ids it has.")
    return key


def owner(table: Table, k: int, edges: Edges, reading: Reading) -> int | None:
    """Return the column of the edges that a key column means: that of its header, or the one with its ids.

    The ids count only if the header's column has none of them, and one other has at least half.
    """
    named = edges.column(table.names[k])
    keys = set(table.coded(k)[1]) - {WILDCARD}
    if not keys or (named is not None and _shared(table, Key(k, named), edges)):
        return named
    # Small numbers, such as ranks, would fit by chance.
    columns = [c for c, cells in enumerate(edges.table.columns) if c in edges.ends or not is_numeric(cells)]
    shared = {column: _shared(table, Key(k, column), edges) for column in columns}
    found = [
        c for c, count in shared.items() if count and 2 * count >= min(len(keys), len(edges.coded(c)[1]))
    ]
    if len(found) != 1:
        return named
    reading.note(
        f"{table.source}: {show(table.names[k])} is taken for {show(edges.table.names[found[0]])}, whose ids it has."
    )
    return found[0]


def _shared(table: Table, key: Key, edges: Edges) -> int:
    """Count the keys that are ids in the column that they are meant for."""
    keys = table.coded(key.own)[1]
    labels = edges.labels if key.column is None else edges.coded(key.column)[1]
    if exact := len(set(keys).intersection(labels)):
        return exact
    return sum(
        max(pair) >= 0 for pair in zip(find_keys(keys, labels)[0], find_lookalikes(keys, labels), strict=True)
    )


def find_vertices(table: Table, k: int, end: int | None, edges: Edges, reading: Reading) -> Ints:
    """Return the vertex that each row names in column `k`, or -1."""
    codes, keys = read_keys(table, k)
    if end is not None or edges.left is None:
        places = look_up(table, keys, edges.side_labels(end or 0), reading)
        return np.where(places < 0, -1, places + edges.side(end or 0).start)[codes]
    first, second = (np.array(find_keys(keys, edges.side_labels(side))[0]) >= 0 for side in (0, 1))
    if len(twice := np.flatnonzero(first & second)):
        a, b = map(show, edges.end_names)
        raise InputError(
            f"{table.place(int((codes == twice[0]).argmax()))}: {show(keys[twice[0]])} stands under both {a} and "
            f"{b}. Say which is meant: give the key column the header {a} or {b}"
            + ("." if table.from_file else f", as in {{{b}: {{{show(keys[twice[0]])}: ...}}}}.")
        )
    return look_up(table, keys, edges.labels, reading)[codes]


def with_strangers(edges: Edges, table: Table, k: int, end: int | None, vertices: Ints) -> Edges:
    """Return the edges with a vertex for each row that names none, on the side where the table's others are."""
    codes, keys = read_keys(table, k)
    new = [keys[code] for code in distinct(codes[vertices < 0]).tolist() if keys[code] != WILDCARD]
    if end is None:
        known = vertices[vertices >= 0]
        end = 0 if len(known) and known.max() < (edges.left or 0) else 1
    return edges.with_vertices(new, end) if new else edges


def nearest(table: Table, k: int, row: int, labels: Sequence[Any]) -> tuple[str, str]:
    cell = table.columns[k].cell(row)
    return f"{table.names[k]} {show(cell)}", suggestion(cell, labels)


def refuse_disagreement(table: Table, groups: Ints, values: Any, what: str) -> None:
    """Refuse two rows that are in one group but differ in their values. The group -1 is none."""
    _, first, which = np.unique(groups, return_index=True, return_inverse=True)
    leader = first[which]
    both_empty = (values != values) & (values[leader] != values[leader])
    differ = np.flatnonzero((values != values[leader]) & ~both_empty & (groups >= 0))
    if len(differ):
        raise InputError(
            f"{table.place(differ[0])} has the same key as row {table.line(leader[differ[0]])}, "
            f"but another {what}. Keep one of the two rows."
        )
