"""The ids in the two end columns become vertices."""

from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.roles import MATRIX_ADVICE
from pairwright.read.labels import key, warn_of_lookalikes
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.table.headers import TOTAL, fold, one_kind
from pairwright.read.table.margins import is_summary, summarises
from pairwright.read.table.numbers import UNCALCULATED, is_numeric
from pairwright.read.table.table import Table

# A row of totals is looked for in this many columns after the ends.
_SUMMED_COLUMNS = 4


def edges_of(table: Table, ends: tuple[int, int], reading: Reading) -> Edges:
    """Return the edges of a table with a row for each. Loops are left out."""
    table = _without_strays(table, ends, reading)
    (u, first), (v, second) = (table.coded(k) for k in ends)
    if UNCALCULATED in first or UNCALCULATED in second:
        raise InputError(
            f"{table.source}: an id is a formula with no result. Save it from a spreadsheet program."
        )
    for k, codes in zip(ends, (u, v), strict=True):
        if codes.min(initial=0) < 0 and (table.sides is None or k == ends[0]):
            raise InputError(
                f"{table.place(int(codes.argmin()))}: {table.names[k]} is empty, and an edge needs both its ends. "
                "Fill it in, or remove the row."
                + (f" {MATRIX_ADVICE}" if k > 0 and all(map(is_numeric, table.columns[1:])) else "")
            )
    if table.sides is not None:
        (first, (a,)), (second, (b,)) = map(number_together, table.sides, (first, second))
        chosen = np.append(b, 0)[v] + len(first)
        edges = Edges(table, ends, first + second, a[u], chosen, len(first), len(table.columns)).where(v >= 0)
    elif table.vertices is not None:
        labels, (a, b) = number_together(table.vertices, first, second)
        edges = Edges(table, ends, labels, a[u], b[v], None, len(table.columns))
        edges = _two_sided(edges) if reading.bipartite else edges
    elif _has_sides(table, ends, first, second, reading):
        edges = Edges(table, ends, first + second, u, v + len(first), len(first), len(table.columns))
    else:
        labels, (b,) = number_together(first, second)
        edges = Edges(table, ends, labels, u, b[v], None, len(table.columns))
    warn_of_similar_ids(edges, reading)
    return without_loops(edges, reading)


def number_together(known: list[Any], *more: list[Any]) -> tuple[list[Any], list[Ints]]:
    """Return the known labels followed by the new ones, and the position of each label in `more`."""
    if not known and len(more) == 1:
        return more[0], [np.arange(len(more[0]), dtype=np.int32)]
    place = dict(zip(known, range(len(known)), strict=True))
    found: list[Ints] = [
        np.array([place.setdefault(label, len(place)) for label in part], np.int32) for part in more
    ]
    return list(place), found


def warn_of_similar_ids(edges: Edges, reading: Reading) -> None:
    for side in dict.fromkeys([edges.side(0), edges.side(1)]):
        warn_of_lookalikes(edges.labels[side.start : side.stop], f"{edges.table.source}: the ids", reading)


def without_loops(edges: Edges, reading: Reading) -> Edges:
    if edges.left is not None:
        return edges
    loops = np.flatnonzero(edges.u == edges.v)
    if not len(loops):
        return edges
    reading.note(
        f"{edges.table.source}: skipped {counted(len(loops), 'loop')}, such as {edges.pair(loops[0])}: nothing is "
        "paired with itself."
        + (" If the two ends hold separate sets of ids, use --bipartite." if _numbered(edges) else "")
    )
    return edges.where(edges.u != edges.v)


def _numbered(edges: Edges) -> bool:
    return edges.table.vertices is None and all(key(label).isdecimal() for label in edges.labels[:20])


def _has_sides(
    table: Table, ends: tuple[int, int], first: list[Any], second: list[Any], reading: Reading
) -> bool:
    if reading.bipartite is not None:
        return reading.bipartite
    if one_kind(table.words[ends[0]], table.words[ends[1]]):
        return False
    shorter, longer = (first, second) if len(first) <= len(second) else (second, first)
    if shared := set(shorter).intersection(longer):
        label = next(label for label in first if label in shared)
        a, b = (table.names[k] for k in ends)
        more = f", as do {counted(len(shared) - 1, 'more id')}" if len(shared) > 1 else ""
        raise InputError(
            f"{table.source}: {show(label)} stands under both {show(a)} and {show(b)}{more}. "
            f"Use --bipartite (bipartite=True) if {a} {show(label)} and {b} {show(label)} are two different "
            "things, or --general (bipartite=False) if they are one."
        )
    return True


def _two_sided(edges: Edges) -> Edges:
    """Part the declared vertices of a graph into two sides. Its edges may be listed in either direction."""
    neighbours: list[list[int]] = [[] for _ in edges.labels]
    for a, b in zip(edges.u.tolist(), edges.v.tolist(), strict=True):
        neighbours[a].append(b)
        neighbours[b].append(a)
    sides: dict[int, bool] = {}
    for root in [*edges.u.tolist(), *range(len(neighbours))]:
        reached = [] if root in sides else [root]
        sides.setdefault(root, False)
        for a in reached:
            reached += [b for b in dict.fromkeys(neighbours[a]) if b not in sides]
            sides.update({b: not sides[a] for b in neighbours[a] if b not in sides})
    second = np.array([sides[vertex] for vertex in range(len(neighbours))], bool)
    odd = np.flatnonzero(second[edges.u] == second[edges.v])
    if len(odd):
        raise InputError(
            f"{edges.table.source} is not bipartite: {edges.pair(odd[0])} closes a cycle of odd length. "
            "Leave out --bipartite (bipartite=True)."
        )
    order = np.argsort(second, kind="stable")
    u, v = np.argsort(order)[edges.u], np.argsort(order)[edges.v]
    labels = [edges.labels[vertex] for vertex in order.tolist()]
    return replace(edges, labels=labels, u=np.minimum(u, v), v=np.maximum(u, v), left=int((~second).sum()))


def _is_total(table: Table, ends: tuple[int, int], reading: Reading) -> bool:
    """Tell whether the last row sums up the others. If it may as well be an edge, only warn."""
    last, (u, v) = len(table) - 1, (table.coded(k)[0] for k in ends)
    lacks_end = min(u[last], v[last]) < 0
    if not lacks_end and not (last and u[last] > u[:last].max() and v[last] > v[:last].max()):
        return False  # one of its ids stands in an earlier row
    if lacks_end and any(fold(column.cell(last)) in TOTAL for column in table.columns[:3]):
        return True
    named = any(is_summary(table.columns[k].cell(last)) for k in ends)
    others = [column for k, column in enumerate(table.columns) if k not in ends][:_SUMMED_COLUMNS]
    for numbers in (column.floats() for column in others):
        if (
            np.isfinite(numbers[last])
            and last > 1
            and (kind := summarises(numbers[last:], numbers[:last, None], rounded=True))
        ):
            if named or (lacks_end and kind == "sum" and table.sides is None):
                return True
            if kind == "sum" and last > 2 and numbers[last] == numbers[:last].sum() > numbers[:last].max():
                reading.warn(f"{table.place(last)} has the sum of the rows above it, but is read as an edge.")
    return False


def _without_strays(table: Table, ends: tuple[int, int], reading: Reading) -> Table:
    """Leave out the rows of a file that are no data: a total at the foot, and the header once more."""
    if not table.from_file or not len(table):
        return table
    if _is_total(table, ends, reading):
        reading.note(f"{table.place(len(table) - 1)}: the total is skipped.")
        table = table.take(np.arange(len(table) - 1))
    rows = table.repeated_headers(ends[0])
    if rows and len(table.columns) == 2:
        reading.warn(f"{table.place(rows[0])} repeats the header, but is read as an edge.")
        return table
    return table.without_headers(rows, reading)
