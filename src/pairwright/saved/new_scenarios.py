"""Carry a plan over to a new table of scenarios: its first stage, its vertices and its rules, all by name."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.arrays import Bools, Ints
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Grouping, Rules
from pairwright.model.words import counted
from pairwright.read.labels import find_keys, key, suggestion
from pairwright.read.notes import listing, option, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.record.record import Columns, Pairs, Record


def key_columns(record: Record) -> list[str]:
    """Return the columns that say which edge a row is, besides its ends: the colour and the quotas' keys."""
    names = [
        record.color_name,
        *(name for g in (record.rules.groupings if record.rules else ()) for name in g.columns),
    ]
    return [name for name in dict.fromkeys(names) if name is not None and name not in record.names[:2]]


def without_first_stage(table: PlanProblem, reading: Reading) -> PlanProblem:
    """Take a scenario called `today`, or the like, for `now`, as a plan's own table would be read."""
    found = [k for k, name in enumerate(table.scenarios) if headers.fold(name) in headers.NOW]
    settled = any(given is not None for given in (reading.now, reading.scenarios, reading.probabilities))
    if settled or len(found) != 1 or table.r == 1 or not np.isnan(table.now).all():
        return table
    reading.note(f"{show(table.scenarios[found[0]])} is taken as the first stage, not as a scenario.")
    chances = np.delete(table.probabilities, found)
    return replace(
        table,
        now=table.later[found[0]],
        later=np.delete(table.later, found, 0),
        probabilities=chances / chances.sum(),
        scenarios=tuple(name for k, name in enumerate(table.scenarios) if k not in found),
    )


def carry(
    record: Record, table: PlanProblem, source: str, reading: Reading, origin: Graph | None = None
) -> tuple[PlanProblem, Ints]:
    """Return the table's scenarios under the plan's rules, and the plan's first stage among the table's edges.

    Only that stage is available now, at the weights it was taken for. `origin` is the graph that the plan
    was made on, if it is at hand: it supplies quota keys that the table leaves out.
    """
    graph = _on_plan_vertices(record, table.graph, source, reading)
    columns = _columns(graph, record, origin)
    first = _FirstStage(record, graph, columns, table, source).find()
    now = np.full(graph.m, np.nan)
    now[first] = record.solution().weight
    if (np.abs(table.now[first] - now[first]) > 1e-9 * np.abs(now[first])).any():
        reading.note(
            "The first stage keeps the weights saved in the plan, not those of the new table's `now`."
        )
    repeats = np.flatnonzero((table.later[:, first] == now[first]).all(axis=1))
    if len(first) > 2 and len(repeats) == 1 < table.r and np.isnan(table.now).all():
        reading.warn(
            f"{show(table.scenarios[int(repeats[0])])} is taken as a scenario, but has the first stage's own weights. "
            f"If it is none, name it with {option('now', 'NAME')}."
        )
    rules = record.rules and _rules(record, record.rules, graph, columns, source)
    return replace(table, graph=graph, now=now, rules=rules, minimize=record.minimize), np.sort(first)


def _on_plan_vertices(record: Record, graph: Graph, source: str, reading: Reading) -> Graph:
    """Renumber the graph: on each side, the plan's vertices come first, under the plan's labels."""
    labels: list[Hashable] = []
    places: list[int] = []
    strangers: list[Hashable] = []
    left = None
    for known, given in zip(
        _sides(record.vertices, record.left), _sides(graph.labels, graph.left), strict=True
    ):
        left = len(labels) or None
        found, _ = find_keys(given, known)
        new = [label for label, k in zip(given, found, strict=True) if k < 0]
        further = iter(range(len(known), len(known) + len(new)))
        places += [len(labels) + (next(further) if k < 0 else k) for k in found]
        labels += [*known, *new]
        strangers += new
    if strangers:
        hint = suggestion(strangers[0], record.vertices)
        reading.warn(
            f"The scenarios have ids that the plan does not know, taken as new: {listing(strangers)}.{hint}"
        )
    place = np.array(places, np.int64)
    if len(set(places)) < len(places):
        twins = [graph.labels[k] for k in np.flatnonzero(np.bincount(place)[place] > 1).tolist()]
        raise InputError(f"{source}: the ids {listing(twins)} name one vertex of the plan. Spell them alike.")
    return replace(
        graph, labels=labels, u=place[graph.u], v=place[graph.v], left=left, end_names=record.names[:2]
    )


def _sides(labels: Sequence[Hashable], left: int | None) -> list[Sequence[Hashable]]:
    return [labels] if left is None else [labels[:left], labels[left:]]


def _pair_codes(graph: Graph, n: int) -> Ints:
    return np.minimum(graph.u, graph.v).astype(np.int64) * n + np.maximum(graph.u, graph.v)


def _all_columns(graph: Graph) -> Columns:
    return graph.source.other_columns(graph.rows(np.arange(graph.m))) if graph.source else {}


def _columns(graph: Graph, record: Record, origin: Graph | None) -> Columns:
    """Return the table's other columns, under the plan's spelling of their headers."""
    spelling = {str(name).casefold(): name for name in [*record.solution().other, *key_columns(record)]}
    columns = {spelling.get(str(name).casefold(), name): cells for name, cells in _all_columns(graph).items()}
    absent = [name for name in key_columns(record) if name not in columns]
    if not absent or origin is None:
        return columns
    pairs = [
        [(g.labels[a], g.labels[b]) for a, b in zip(g.u.tolist(), g.v.tolist(), strict=True)]
        for g in (origin, graph)
    ]
    old, new = pairs if record.left is not None else ([frozenset(pair) for pair in side] for side in pairs)
    for name, cells in _all_columns(origin).items():
        if name in absent:
            known = dict(zip(old, cells, strict=True))
            if len(known) == len({*zip(old, cells, strict=True)}) and known.keys() >= set(new):
                columns[name] = [known[pair] for pair in new]
    return columns


class _FirstStage:
    """Finds a plan's first stage among the rows of a new table."""

    def __init__(
        self, record: Record, graph: Graph, columns: Columns, table: PlanProblem, source: str
    ) -> None:
        self._record, self._graph, self._columns, self._table, self._source = (
            record,
            graph,
            columns,
            table,
            source,
        )

    def find(self) -> Ints:
        """Return the edge of each pair, in the plan's order."""
        pairs, graph = self._record.solution(), self._graph
        sides = _sides(graph.labels, graph.left)
        u, v = np.array(find_keys(pairs.u, sides[0])[0], int), np.array(find_keys(pairs.v, sides[-1])[0], int)
        v = np.where(v < 0, v, v + (graph.left or 0))
        wanted = np.where((u < 0) | (v < 0), -1, np.minimum(u, v) * graph.n + np.maximum(u, v))
        codes = _pair_codes(graph, graph.n)
        order = np.argsort(codes, kind="stable")
        starts, ends = np.searchsorted(codes[order], [wanted, wanted + 1]).tolist()
        options = [
            self._narrow(order[a:b], pairs[k : k + 1])
            for k, (a, b) in enumerate(zip(starts, ends, strict=True))
        ]

        taken: dict[int, None] = {}
        for k, edges in enumerate(options):
            free = [edge for edge in edges.tolist() if edge not in taken]
            if not free:
                raise self._lacking(pairs[k : k + 1])
            if (
                len(edges) > 1
                and not self._are_twins(edges)
                and sum(edges[0] in o for o in options) < len(edges)
            ):
                raise self._ambiguous(pairs[k : k + 1], edges)
            taken[free[0]] = None
        return np.array(list(taken), np.int64)

    def _narrow(self, edges: Ints, pair: Pairs) -> Ints:
        """Return those of these parallel edges that the pair could be. Only a key rules out the last of them."""
        keys = key_columns(self._record)
        for name in keys:
            edges = edges[self._same(edges, pair, name)]
        if len(edges) < 2:
            return edges
        fits = np.ones(len(edges), bool)
        for same in [
            *(self._same(edges, pair, name) for name in pair.other),
            self._table.now[edges] == pair.weight[0],
        ]:
            fits = fits & same if (fits & same).any() else fits
        return edges[fits]

    def _same(self, edges: Ints, pair: Pairs, name: str) -> Bools:
        if pair.other.get(name, [None])[0] is None or name not in self._columns:
            return np.ones(len(edges), bool)
        cells = [_text(self._columns[name][edge]) for edge in edges.tolist()]
        return np.array(find_keys(cells, [_text(pair.other[name][0])])[0], int) >= 0

    def _are_twins(self, edges: Ints) -> bool:
        """Whether these rows agree in every stage, `now` included, and in every column."""
        now, later = self._table.now[edges], self._table.later[:, edges]
        cells = {tuple(_text(column[edge]) for column in self._columns.values()) for edge in edges.tolist()}
        same_later = np.array_equal(later, later[:, [0] * len(edges)], equal_nan=True)
        return bool((now == now[0]).all()) and same_later and len(cells) == 1

    def _name(self, pair: Pairs) -> str:
        keys = [
            f"{name} {show(pair.other[name][0])}"
            for name in key_columns(self._record)
            if any(pair.other.get(name, ()))
        ]
        return f"{show(pair.u[0])} – {show(pair.v[0])}" + (f" ({', '.join(keys)})" if keys else "")

    def _lacking(self, pair: Pairs) -> InputError:
        return InputError(
            f"{self._source} has no row for the edge {self._name(pair)}, which the plan takes now. Add its row "
            "(its new weights are not used), or check that these scenarios belong to this plan."
        )

    def _ambiguous(self, pair: Pairs, edges: Ints) -> InputError:
        return InputError(
            f"{self._source}: the plan takes the edge {self._name(pair)} now, but cannot tell it from a parallel one: "
            f"{counted(len(edges), 'row')} fit (index {listing(self._graph.rows(edges).tolist())}). Add a column in "
            "which they differ and that the plan's table had too, such as `now` or an id."
        )


def _text(cell: Any) -> str:
    return "" if cell is None or cell != cell else key(cell)


def _rules(record: Record, rules: Rules, graph: Graph, columns: Columns, source: str) -> Rules:
    """Return the plan's rules on this graph. What is new to the plan gets the default limits."""
    places = np.arange(graph.n)
    if graph.left is not None and record.left is not None:
        places[record.left : graph.left] = len(rules.lo)
        places[graph.left :] -= graph.left - record.left
    places = np.minimum(places, len(rules.lo))
    groupings = tuple(_grouping(grouping, graph, columns, source) for grouping in rules.groupings)
    return replace(
        rules,
        lo=np.append(rules.lo, 0)[places],
        hi=np.append(rules.hi, rules.default)[places],
        groupings=groupings,
    )


def _grouping(saved: Grouping, graph: Graph, columns: Columns, source: str) -> Grouping:
    cells = dict(columns)
    for name, end in zip(graph.end_names, (graph.u, graph.v), strict=True):
        cells[name] = [graph.labels[vertex] for vertex in end.tolist()]
    for name in saved.columns:
        if name not in cells:
            raise InputError(
                f"{source} has no column {show(name)}, which the plan's quotas are on. Add it to the table, or "
                f"bring it in with {option('join', 'FILE')}."
            )
    known = [[key_of_group[k] for key_of_group in saved.keys] for k in range(len(saved.columns))]
    groups = {tuple(map(_text, key_of_group)): g for g, key_of_group in enumerate(saved.keys)}
    if graph.left is None and set(graph.end_names) <= set(saved.columns):  # a pair has no direction
        swap = dict(zip(graph.end_names, graph.end_names[::-1], strict=True))
        order = [saved.columns.index(swap.get(name, name)) for name in saved.columns]
        groups = {tuple(texts[k] for k in order): g for texts, g in groups.items()} | groups
    rows = list(
        zip(
            *(_respelled(cells[name], own) for name, own in zip(saved.columns, known, strict=True)),
            strict=True,
        )
    )

    new = [row for row in dict.fromkeys(rows) if row not in groups and all(row) and saved.default < UNLIMITED]
    groups |= {row: len(saved.keys) + k for k, row in enumerate(new)}
    return replace(
        saved,
        keys=[*saved.keys, *new],
        group=np.array([groups.get(row, -1) for row in rows], np.int32),
        lo=np.pad(saved.lo, (0, len(new))),
        hi=np.pad(saved.hi, (0, len(new)), constant_values=saved.default),
    )


def _respelled(cells: list[Any], known: list[Any]) -> list[str]:
    """Return the cells as text, with `1.0` spelled as the known `1`."""
    texts, spellings = [*map(_text, cells)], [*dict.fromkeys(map(_text, known))]
    distinct = [*dict.fromkeys(texts)]
    found = dict(zip(distinct, find_keys(distinct, spellings)[0], strict=True))
    return [text if found[text] < 0 else spellings[found[text]] for text in texts]
