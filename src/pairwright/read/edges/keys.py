"""The key columns of the tables that refer to the edges: quotas, capacities and joins."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.edges.edges import Edges
from pairwright.read.labels import find_keys, suggestion
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.table import Table

_MOST_WARNINGS = 3


def read_keys(table: Table, k: int) -> tuple[Ints, list[Any]]:
    """Return the code of each row's key, and the key of each code."""
    codes, keys = table.labels(table.columns[k])
    if codes.min(initial=0) < 0:
        raise InputError(
            f"{table.place(int(codes.argmin()))}: {table.names[k]} is empty. Every row needs its own key, "
            "also where cells are merged. Fill it in, or remove the row."
        )
    return codes, keys


def look_up(table: Table, keys: list[Any], labels: Sequence[Any], reading: Reading) -> Ints:
    """Return the position of each key among the labels, or -1."""
    found, loose = find_keys(keys, labels)
    if loose:
        more = f", and so for {counted(len(loose) - 1, 'more key')}" if len(loose) > 1 else ""
        reading.note(
            f"{table.source}: {show(keys[loose[0]])} is taken for {show(labels[found[loose[0]]])}, "
            f"which is the same number{more}."
        )
    return np.array(found, np.int64)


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


def vertex_column(table: Table, edges: Edges, free: Sequence[int]) -> tuple[int, int | None] | None:
    """Return which of the free columns names vertices, and the end that its header names, if any."""
    ends = [(k, end) for k in free if (end := edges.end_of(table.names[k])) is not None]
    if ends:
        return ends[0]
    for words in (headers.VERTEX, {"id"}, {"name"}):
        if found := [k for k in free if table.words[k] in words]:
            return found[0], None
    return None


def likeliest_key(table: Table, edges: Edges, free: Sequence[int]) -> int:
    """Return the first free column that holds the id of a vertex, for when no header tells."""
    known = (
        k for k in free if max(find_keys(table.labels(table.columns[k])[1], edges.labels)[0], default=-1) >= 0
    )
    return next(known, free[0])


def find_vertices(table: Table, k: int, end: int | None, edges: Edges, reading: Reading) -> Ints:
    """Return the vertex that each row names in column `k`, or -1."""
    codes, keys = read_keys(table, k)
    found = []
    for side in dict.fromkeys(edges.side(e) for e in ((0, 1) if end is None else (end,))):
        places = look_up(table, keys, edges.labels[side.start : side.stop], reading)
        found.append(np.where(places < 0, -1, places + side.start))
    twice = np.flatnonzero((found[0] >= 0) & (found[-1] >= 0) & (len(found) > 1))
    if len(twice):
        a, b = map(show, edges.end_names)
        raise InputError(
            f"{table.place(int((codes == twice[0]).argmax()))}: {show(keys[twice[0]])} stands under both {a} and "
            f"{b}. Say which is meant: give the key column the header {a} or {b}"
            + ("." if table.from_file else f", as in {{{b}: {{{show(keys[twice[0]])}: ...}}}}.")
        )
    return np.maximum(found[0], found[-1])[codes]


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
