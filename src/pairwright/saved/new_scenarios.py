"""Carry a plan over to a new table of scenarios: its first stage, its vertices and its rules, all by name."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Rule, Rules
from pairwright.model.rules.limits import VERTEX
from pairwright.model.words import counted
from pairwright.read.labels import suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import objects
from pairwright.read.table.numbers import read_numbers
from pairwright.read.table.table import Table
from pairwright.record.pairs import Columns, Pairs
from pairwright.record.record import Record
from pairwright.saved.finder import EdgeFinder, positions, text, weights_agree

# A scenario that repeats the weights of this many first-stage edges is hardly one.
_NO_COINCIDENCE = 3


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
    first = _first_stage(record, graph, columns, table, source)
    now = np.full(graph.m, np.nan)
    now[first] = record.solution().weight
    if not weights_agree(table.now[first], now[first]).all():
        reading.note(
            "The first stage keeps the weights saved in the plan, not those of the new table's `now`."
        )
    repeats = np.flatnonzero((table.later[:, first] == now[first]).all(axis=1))
    if len(first) >= _NO_COINCIDENCE and len(repeats) == 1 < table.r and np.isnan(table.now).all():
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
        found = positions(given, known).tolist()
        new = [label for label, k in zip(given, found, strict=True) if k < 0]
        further = iter(range(len(known), len(known) + len(new)))
        places += [len(labels) + (next(further) if k < 0 else k) for k in found]
        labels += [*known, *new]
        strangers += new
    if strangers:
        hint = suggestion(strangers[0], record.vertices)
        reading.warn(
            f"The scenarios have ids that the plan does not know, taken as new: {quoted(strangers)}.{hint}"
        )
    place = np.array(places, np.int64)
    if len(set(places)) < len(places):
        twins = [graph.labels[k] for k in np.flatnonzero(np.bincount(place)[place] > 1).tolist()]
        raise InputError(f"{source}: the ids {quoted(twins)} name one vertex of the plan. Spell them alike.")
    return replace(
        graph, labels=labels, u=place[graph.u], v=place[graph.v], left=left, end_names=record.names[:2]
    )


def _sides(labels: Sequence[Hashable], left: int | None) -> list[Sequence[Hashable]]:
    return [labels] if left is None else [labels[:left], labels[left:]]


def _columns(graph: Graph, record: Record, origin: Graph | None) -> Columns:
    """Return the table's other columns, under the plan's spelling of their headers."""
    spelling = {str(name).casefold(): name for name in [*record.solution().other, *record.key_columns]}
    columns = {
        spelling.get(str(name).casefold(), name): cells
        for name, cells in graph.other_columns(np.arange(graph.m)).items()
    }
    absent = [name for name in record.key_columns if name not in columns]
    if not absent or origin is None:
        return columns
    pairs = [
        [(g.labels[a], g.labels[b]) for a, b in zip(g.u.tolist(), g.v.tolist(), strict=True)]
        for g in (origin, graph)
    ]
    old, new = pairs if record.left is not None else ([frozenset(pair) for pair in side] for side in pairs)
    for name, cells in origin.other_columns(np.arange(origin.m)).items():
        if name in absent:
            known = dict(zip(old, cells, strict=True))
            if len(known) == len({*zip(old, cells, strict=True)}) and known.keys() >= set(new):
                columns[name] = [known[pair] for pair in new]
    return columns


def _first_stage(record: Record, graph: Graph, columns: Columns, table: PlanProblem, source: str) -> Ints:
    """Return the edge of each pair of the plan's first stage, in the plan's order."""
    pairs, keys = record.solution(), record.key_columns
    finder = EdgeFinder(graph, lambda edges: {name: [own[e] for e in edges] for name, own in columns.items()})
    options = [
        finder.candidates(pairs[k : k + 1], ends, table.now, keys)
        for k, ends in enumerate(finder.ends(pairs))
    ]
    claims = Counter(edge for edges in options for edge in edges.tolist())

    def are_interchangeable(edges: Ints) -> bool:
        if claims[edges[0]] >= len(edges):  # the plan takes them all
            return True
        later = table.later[:, edges]
        same_later = np.array_equal(later, later[:, [0] * len(edges)], equal_nan=True)
        return same_later and finder.are_twins(edges, table.now)

    taken: dict[int, None] = {}
    for k, edges in enumerate(options):
        free = [edge for edge in edges.tolist() if edge not in taken]
        if not free:
            raise InputError(
                f"{source} has no row for the edge {_name(pairs, k, keys)}, which the plan takes now. Add its row "
                "(its new weights are not used), or check that these scenarios belong to this plan."
            )
        if not are_interchangeable(edges):
            raise InputError(
                f"{source}: the plan takes the edge {_name(pairs, k, keys)} now, but cannot tell it from a parallel "
                f"one: {counted(len(edges), 'row')} fit (index {quoted(graph.rows(edges).tolist())}). Add a column "
                "in which they differ and that the plan's table had too, such as `now` or an id."
            )
        taken[free[0]] = None
    return np.array(list(taken), np.int64)


def _name(pairs: Pairs, k: int, keys: list[str]) -> str:
    cells = [f"{name} {show(own[k])}" for name, own in pairs.other.items() if name in keys and own[k]]
    return f"{show(pairs.u[k])} – {show(pairs.v[k])}" + (f" ({', '.join(cells)})" if cells else "")


def _rules(record: Record, rules: Rules, graph: Graph, columns: Columns, source: str) -> Rules:
    """Return the plan's rules on this graph. What is new to the plan gets the default limits."""
    places = np.arange(graph.n)
    if graph.left is not None and record.left is not None:
        places[record.left : graph.left] = len(rules.lo)
        places[graph.left :] -= graph.left - record.left
    places = np.minimum(places, len(rules.lo))

    def column(rule: Any, name: str) -> list[Any]:
        """Return a summed column as numbers, and a key column in the rule's own spelling."""
        if name == getattr(rule, "measure", None):
            return read_numbers(Table(source, [name], [objects(cells(rule, name))]), [0], Reading())[
                0
            ].tolist()
        known = [
            label
            for key in getattr(rule, "keys", ())
            for label, own in zip(key, rule.columns, strict=True)
            if own == name
        ]
        return _respelled(cells(rule, name), known)

    def cells(rule: Rule, name: str) -> list[Any]:
        if name == VERTEX and name not in (*columns, *graph.end_names):
            return [graph.labels[vertex] for vertex in np.append(graph.u, graph.v).tolist()]
        if name in graph.end_names:
            end = graph.v if graph.end_names.index(name) else graph.u
            return [graph.labels[vertex] for vertex in end.tolist()]
        if name not in columns:
            raise InputError(
                f"{source} has no column {show(name)}, which the plan's {rule.title} are on. Add it to the table, "
                f"or bring it in with {option('join', 'FILE')}."
            )
        return columns[name]

    return replace(
        rules,
        lo=np.append(rules.lo, 0)[places],
        hi=np.append(rules.hi, rules.default)[places],
        groupings=tuple(rule.carried(graph, partial(column, rule)) for rule in rules.groupings),
        others=tuple(rule.carried(graph, partial(column, rule)) for rule in rules.others),
    )


def _respelled(cells: list[Any], known: list[Any]) -> list[Any]:
    """Return the cells with `1.0` spelled as the known `1`, and None for an empty one."""
    texts, spellings = [*map(text, cells)], {text(label): label for label in known}
    distinct, labels = dict(zip(texts, cells, strict=True)), [*spellings.values()]
    places = positions([*distinct], [*spellings]).tolist()
    found = {
        own: distinct[own] if place < 0 else labels[place]
        for own, place in zip(distinct, places, strict=True)
    }
    return [found[own] if own else None for own in texts]
