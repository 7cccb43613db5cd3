"""Put an answer that is in the user's names back into the positions of a problem, so that it can be checked.

The answer may have been edited, and the problem's rows may have moved. Names decide; `index` only tells
parallel edges apart, or stands in for names that are left out.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from pairwright.checker.report import Report
from pairwright.model.answers import Answer, Guarantee, Status
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import Certificate, RulePrices
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.limits import TOLERANCE
from pairwright.model.problems import MatchProblem, Problem
from pairwright.model.rules import Grouping
from pairwright.record.record import Pairs, Record, kind_of
from pairwright.saved.values import plain


def restore(record: Record, problem: Problem) -> tuple[Answer, Report]:
    """Return the answer on the problem's own edges, and a report of what does not fit."""
    if record.kind != kind_of(problem):
        raise InputError(
            f"The answer is a {record.kind}, but the problem is a {kind_of(problem)}. "
            "Check it with the command that made it."
        )
    report, answer = Report(), record.answer
    if record.minimize != problem.minimize:
        senses = ("maximises", "minimises")
        report.faults.append(
            f"the answer {senses[record.minimize]}, but the problem {senses[problem.minimize]}"
        )
        answer = replace(answer, bound=None, certificate=None, guarantee=None, status=Status.APPROXIMATE)
    if record.edges is None:
        return record.answer, report

    finder = _Finder(problem.graph, report, states_value=answer.value is not None)
    if isinstance(problem, MatchProblem):
        answer = replace(answer, edges=finder.find(record.edges, problem.weight))
    else:
        report.faults += [
            f"the problem has no scenario {s}" for s in record.later if s not in problem.scenarios
        ]
        report.faults += [
            f"the answer has no scenario {s}" for s in problem.scenarios if s not in record.later
        ]
        stages = (record.later.get(name, record.edges[:0]) for name in problem.scenarios)
        later = tuple(map(finder.find, stages, problem.later))
        answer = replace(answer, edges=finder.find(record.edges, problem.now), later=later)
    if finder.moved:
        report.notes.append(f"Edges found by their names, as their index points elsewhere: {finder.moved}.")
    return replace(
        answer,
        guarantee=answer.guarantee and _guarantee(answer.guarantee, record, problem),
        certificate=answer.certificate and _certificate(answer.certificate, record, problem, finder),
    ), report


def _text(label: Any) -> str:
    """Return what a label has in common with its saved form."""
    return label if type(label) is str else str(plain(label))


def _positions(wanted: Sequence[Any], known: Sequence[Any], text: Callable[[Any], Hashable] = _text) -> Ints:
    """Return where each wanted label stands among the known ones, as it is or as it is saved; -1 if nowhere."""
    exact = {label: position for position, label in enumerate(known)}
    found = [exact.get(label, -1) for label in wanted]
    if -1 in found:
        saved = {text(label): position for position, label in enumerate(known)}
        found = [saved.get(text(label), -1) if k < 0 else k for label, k in zip(wanted, found, strict=True)]
    return np.array(found, np.int64)


class _Finder:
    """Finds named edges in a graph. A stale weight is a fault only in an answer that states a value."""

    def __init__(self, graph: Graph, report: Report, *, states_value: bool) -> None:
        self._graph, self._report = graph, report
        self._stale = report.faults if states_value else report.notes
        self.moved = 0

    def vertices(self, labels: Sequence[Any], second: bool) -> Ints:
        """Return the vertices with these labels, on the first or second side if the graph has sides."""
        left, known = self._graph.left, self._graph.labels
        if left is None:
            return _positions(labels, known)
        found = _positions(labels, known[left:] if second else known[:left])
        return np.where(found < 0, -1, found + left * second)

    def find(self, pairs: Pairs, weight: Floats) -> Ints:
        """Return these pairs' edges. One that is not in the graph is reported and left out."""
        graph = self._graph
        u, v = self.vertices(pairs.u, False), self.vertices(pairs.v, True)
        stated = np.array(pairs.weight, float)
        edges = self._by_index(pairs.index)
        known = np.flatnonzero(edges >= 0)
        unnamed = np.array([a is None or b is None for a, b in zip(pairs.u, pairs.v, strict=True)], bool)
        u[known[unnamed[known]]] = graph.u[edges[known[unnamed[known]]]]
        v[known[unnamed[known]]] = graph.v[edges[known[unnamed[known]]]]
        fits = np.zeros(len(pairs), bool)
        fits[known] = self._key(graph.u[edges[known]], graph.v[edges[known]]) == self._key(u[known], v[known])
        fits[known] &= _agree(stated[known], weight[edges[known]])

        taken = set(edges[fits].tolist())
        for k in np.flatnonzero(~fits).tolist():
            name = f"with index {pairs.index[k]}" if unnamed[k] else f"{pairs.u[k]} – {pairs.v[k]}"
            edge = self._choose(
                self._between(u[k], v[k]), pairs[k : k + 1], weight, int(edges[k]), taken, name
            )
            self.moved += edge >= 0 and edge != edges[k] and pairs.index[k] is not None
            edges[k] = edge
            taken.add(edge)
        return np.sort(edges[edges >= 0])

    def _choose(self, edges: Ints, pair: Pairs, weight: Floats, hint: int, taken: set[int], name: str) -> int:
        """Return the one among these parallel edges that the pair describes, or -1."""
        faults, stated = self._report.faults, np.array(pair.weight, float)
        if not len(edges):
            faults.append(f"the input has no edge {name}")
            return -1
        edges = _narrowed(edges, _agree(stated, weight[edges]))
        source = self._graph.source
        other = source.other_columns(self._graph.rows(edges)) if source and len(edges) > 1 else {}
        alike = np.ones(len(edges), bool)
        for column in (column for column in pair.other if column in other):
            alike &= [_text(cell) == _text(pair.other[column][0]) for cell in other[column]]
        described = alike.any() and other.keys() <= pair.other.keys()
        edges = _narrowed(edges, alike)
        edges = _narrowed(edges, edges == hint)
        twins = described or len({*zip(*(map(_text, cells) for cells in other.values()), strict=True)}) == 1
        if len(edges) > 1 and not (twins and (weight[edges] == weight[edges[0]]).all()):
            rows = ", ".join(map(str, self._graph.rows(edges[:5]).tolist()))
            faults.append(f"the edge {name} could be any of {len(edges)} rows: give its index ({rows})")
            return -1
        edge = next((edge for edge in edges.tolist() if edge not in taken), int(edges[0]))
        if not _agree(stated, weight[[edge]])[0]:
            self._stale.append(
                f"the edge {name} is said to weigh {stated[0]:.12g}, but weighs {weight[edge]:.12g}"
            )
        return edge

    def _by_index(self, index: list[int | None]) -> Ints:
        rows = self._graph.rows(np.arange(self._graph.m))
        wanted = np.array([row if row is not None and 0 <= row < 2**62 else -1 for row in index], np.int64)
        edges = np.searchsorted(rows, wanted)
        return np.where(np.append(rows, -2)[edges] == wanted, edges, -1)

    def _key(self, u: Any, v: Any) -> Any:
        return np.minimum(u, v).astype(np.int64) * (self._graph.n + 1) + np.maximum(u, v)

    @cached_property
    def _sorted(self) -> tuple[Ints, Ints]:
        keys = self._key(self._graph.u, self._graph.v)
        order = np.argsort(keys, kind="stable")
        return keys[order], order

    def _between(self, u: int, v: int) -> Ints:
        keys, order = self._sorted
        first, last = np.searchsorted(keys, [self._key(u, v), self._key(u, v) + 1])
        return order[first:last]


def _agree(stated: Floats, actual: Floats) -> Any:
    """Whether each stated weight is the actual one. An edge that is not available is reported elsewhere."""
    return ~(np.abs(stated - actual) > TOLERANCE * np.abs(actual))


def _narrowed(edges: Ints, keep: Any) -> Ints:
    return edges[keep] if keep.any() else edges


def _carried(values: Any, places: Ints, fill: Any) -> Any:
    """Return a value for each place, and `fill` for the place -1."""
    return np.append(values, fill)[np.where(places < len(values), places, -1)]


def _saved_groups(grouping: Grouping, position: int, record: Record) -> tuple[int, Ints]:
    """Return which of the record's groupings this is, or -1, and where it has each group."""
    saved = record.rules.groupings if record.rules else ()
    alike = [k for k, other in enumerate(saved) if other.columns == grouping.columns]
    if not alike:
        return -1, np.full(len(grouping.keys), -1)
    twin = position if position in alike else alike[0]
    return twin, _positions(grouping.keys, saved[twin].keys, lambda key: tuple(map(_text, key)))


def _guarantee(guarantee: Guarantee, record: Record, problem: Problem) -> Guarantee:
    """Carry the caps over. A cap was promised for one quota, and does not excuse breaking another."""
    groupings = problem.rules.groupings if problem.rules else ()
    if guarantee.caps is None or record.rules is None or len(groupings) != 1:
        return replace(guarantee, caps=None)
    twin, places = _saved_groups(groupings[0], 0, record)
    if twin < 0:
        return replace(guarantee, caps=None)
    same = _carried(record.rules.groupings[twin].hi, places, -1) == groupings[0].hi
    return replace(guarantee, caps=np.where(same, _carried(guarantee.caps, places, 0), groupings[0].hi))


def _certificate(
    certificate: Certificate, record: Record, problem: Problem, finder: _Finder
) -> Certificate | None:
    """Carry the prices over by name. Those of a tree belong to rows, and are dropped if rows have moved."""
    order = [0]
    if not isinstance(problem, MatchProblem):
        order = _positions(problem.scenarios, list(record.later)).tolist()
    if problem.rules is None:
        shares = certificate.shares
        if shares is None or finder.moved or -1 in order or shares.shape != (len(order), problem.graph.m):
            return None
        return replace(certificate, shares=shares[order])
    if -1 in order or len(certificate.rules) != len(order):
        return None

    split = len(record.vertices) if record.left is None else record.left
    own = np.concatenate(
        [finder.vertices(record.vertices[:split], False), finder.vertices(record.vertices[split:], True)]
    )
    places = np.full(problem.graph.n + 1, -1)
    places[own] = np.arange(len(own))
    groups = [_saved_groups(grouping, k, record) for k, grouping in enumerate(problem.rules.groupings)]

    def carry(prices: RulePrices) -> RulePrices:
        saved, sets = defaultdict(lambda: np.zeros(0), enumerate(prices.groups)), prices.odd_sets
        return RulePrices(
            _carried(prices.vertex, places[:-1], 0.0),
            tuple(_carried(saved[twin], where, 0.0) for twin, where in groups),
            prices.size,
            sets and replace(sets, home=_carried(sets.home, places[:-1], -1)),
        )

    return replace(certificate, rules=tuple(carry(certificate.rules[k]) for k in order))
