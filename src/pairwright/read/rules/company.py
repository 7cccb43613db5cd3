"""`together` and `apart`: groups of vertices, a row for each group or for each member."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.model.rules import Apart, Rule, Together
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import look_up
from pairwright.read.formats.python import is_columns
from pairwright.read.formats.sources import read_table, several
from pairwright.read.labels import suggestion
from pairwright.read.notes import quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import concatenated
from pairwright.read.table.table import Table

Group = tuple[int, ...]

_GROUP = frozenset(
    {"group", "groupid", "groupname", "team", "family", "set", "pair", "couple", "party", "clique"}
)


def read_company(edges: Edges, reading: Reading) -> Iterator[Rule]:
    together, apart = (_groups(edges, kind, reading) for kind in ("together", "apart"))
    _refuse_both(edges, together, apart)
    if together:
        _warn_of_no_common_partner(edges, together, reading)
        yield Together(together, edges.left)
    if apart:
        yield Apart(apart, edges.left)


def _groups(edges: Edges, kind: str, reading: Reading) -> list[Group]:
    groups: list[Group] = []
    for source in several(_as_rows(getattr(reading, kind), edges)):
        table = _with_header(read_table(source, kind, reading), edges, reading)
        if not (found := _read(table, edges, reading) if len(table) else []):
            reading.warn(f"{table.source} has no group of two or more, and so keeps nobody {kind}.")
        groups += found
    return list(dict.fromkeys(groups))


def _as_rows(given: Any, edges: Edges) -> Any:
    """Turn sets, `{group: members}` and a bare list of vertices into rows."""
    if isinstance(given, Mapping) and not (
        is_columns(given) and any(map(_is_header, given, [edges] * len(given)))
    ):
        given = list(given.values())
    if not isinstance(given, list | tuple | set | frozenset) or not given:
        return given
    rows = [tuple(row) if isinstance(row, set | frozenset) else row for row in given]
    are_ids = all(
        isinstance(row, str | int) and row in edges.labels and not os.path.exists(str(row)) for row in rows
    )
    return [tuple(rows)] if are_ids else rows


def _is_header(cell: object, edges: Edges) -> bool:
    word = headers.fold(cell)
    noun = word.rstrip("0123456789")
    usual = (
        _GROUP
        | headers.VERTEX
        | headers.END_NOUNS
        | {"a", "b", "first", "friend", "member", "partner", "with"}
    )
    return _end_of(str(cell), edges) is not None or noun in usual or headers.thing(noun) is not None


def _end_of(header: str, edges: Edges) -> int | None:
    """Return the end that a header such as `student` or `student 2` names."""
    end = edges.end_of(header)
    return edges.end_of(header.rstrip("0123456789_ ") or header) if end is None else end


def _with_header(table: Table, edges: Edges, reading: Reading) -> Table:
    """The first row of a file is its header if it names no vertex."""
    if table.headers is not None or not table.from_file or not len(table):
        return table
    first = [column.cell(0) or "" for column in table.columns]
    if (
        look_up(
            table,
            [cell.strip() if isinstance(cell, str) else cell for cell in first],
            edges.labels,
            reading.quiet(),
        ).max()
        >= 0
    ):
        return table
    if not any(_is_header(cell, edges) for cell in first):
        reading.warn(f"{table.place(0)} names no vertex, and is taken as the header: {quoted(first)}.")
    return replace(table.take(np.arange(1, len(table))), headers=first, header_line=table.line(0))


def _read(table: Table, edges: Edges, reading: Reading) -> list[Group]:
    free = [k for k, word in enumerate(table.words) if word not in headers.REMARK]
    named = {k: end for k in free if table.headers and (end := _end_of(table.names[k], edges)) is not None}
    label = next((k for k in free if table.words[k] in _GROUP and k not in named), None)
    columns = [k for k in free if k != label]
    if not columns:
        return []
    if label is not None and len(named) == 1:
        columns = list(named)
    if len(set(named.values())) > 1 and edges.left is not None:
        raise InputError(
            f"{table.source} has both ends, but its groups are of one side. To force or forbid a pair, use --quotas."
        )
    codes, names = table.labels(concatenated([table.columns[k] for k in columns]))
    codes = codes.reshape(len(columns), -1).T
    ends = set(named.values()) or {0, 1}
    sides = {edges.side(end): look_up(table, names, edges.side_labels(end), reading) for end in sorted(ends)}
    is_long = label is not None and len(columns) == 1
    members: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for row, group in enumerate(table.coded(label or 0)[0].tolist() if is_long else range(len(table))):
        members[group] += [(row, code) for code in codes[row].tolist() if code >= 0]
    members.pop(-1, None)
    groups = [_vertices(table, own, names, sides, edges) for own in members.values()]
    short = [own for own, group in zip(members, groups, strict=True) if len(group) < 2]
    if is_long and (alone := [names[code] for own in short for _, code in members[own][:1]]):
        reading.warn(f"{table.source}: nobody else is in the group of {quoted(alone)}, so it has no effect.")
    if not is_long and short:
        raise InputError(
            f"{table.place(short[0])} names fewer than two vertices. Put each group in one row, a name in a cell, "
            f"or give the table the header group,{edges.end_names[0]}."
        )
    return [group for group in groups if len(group) > 1]


def _vertices(
    table: Table, members: list[tuple[int, int]], names: list[Any], sides: dict[range, Any], edges: Edges
) -> Group:
    """Return the vertices of one group, whose `members` are each a row and a name's code."""
    codes = list(dict.fromkeys(code for _, code in members))
    fits = [side for side, places in sides.items() if (places[codes] >= 0).all()]
    if len(fits) == 1 or not codes:
        return tuple((sides[fits[0]][codes] + fits[0].start).tolist())
    for row, code in members:
        if all(places[code] < 0 for places in sides.values()):
            known = [edges.labels[vertex] for side in sides for vertex in side]
            raise InputError(
                f"{table.place(row)}: {show(names[code])} is nobody in {edges.table.source}."
                f"{suggestion(names[code], known)} Correct the name, or remove it."
            )
    cause = "could be of either side" if fits else "are not all of one side"
    raise InputError(
        f"{table.place(members[0][0])}: {quoted([names[code] for code in codes])} {cause}. A group is of one, which "
        f"a header such as {edges.end_names[0]} 1,{edges.end_names[0]} 2 names."
    )


def _refuse_both(edges: Edges, together: list[Group], apart: list[Group]) -> None:
    """Two vertices are also together through a third."""
    circle: dict[int, set[int]] = {}
    for group in together if apart else ():
        joined = max((circle.get(vertex, {vertex}) for vertex in group), key=len)
        for vertex in group:
            new = circle.get(vertex, {vertex}) - joined
            joined |= new
            circle.update(dict.fromkeys([vertex, *new], joined))
    for group in apart:
        for vertex in group:
            if others := circle.get(vertex, set()).intersection(group) - {vertex}:
                a, b = (show(edges.labels[own]) for own in (vertex, min(others)))
                raise InputError(
                    f"{a} and {b} are to be both together and apart. Remove one of the two rules."
                )


def _warn_of_no_common_partner(edges: Edges, together: list[Group], reading: Reading) -> None:
    partners: dict[int, set[int]] = {vertex: set() for group in together for vertex in group}
    for own, other in ((edges.u, edges.v), (edges.v, edges.u)):
        near = np.isin(own, list(partners))
        for vertex, partner in zip(own[near].tolist(), other[near].tolist(), strict=True):
            partners[vertex].add(partner)
    if lost := [group for group in together if not set.intersection(*map(partners.__getitem__, group))]:
        more = f" So it is for {len(lost) - 1:,} more." if len(lost) > 1 else ""
        reading.warn(
            f"{quoted([edges.labels[vertex] for vertex in lost[0]])} are to be together, but have no partner in "
            f"common, and so get none.{more}"
        )
