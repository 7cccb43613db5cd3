"""Find a saved answer's vertices and edges in a graph, by their names. Checking and completing both ask here."""

from collections.abc import Callable, Collection, Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.limits import TOLERANCE
from pairwright.read.labels import find_keys, key
from pairwright.record.pairs import Columns, Pairs
from pairwright.saved.values import plain


def text(cell: Any) -> str:
    """Return what a label or cell has in common with its saved form. An empty cell gives no text."""
    saved = plain(cell)
    return "" if saved is None else key(saved).removesuffix(" 00:00:00")


def positions(wanted: Sequence[Any], known: Sequence[Any], form: Callable[[Any], Hashable] = text) -> Ints:
    """Return where each wanted label stands among the known ones, or -1. Its saved `form` stands for it too.

    >>> positions(["1.0", (2, "2024-05-01"), "x"], [(2, np.datetime64("2024-05-01")), 1]).tolist()
    [1, 0, -1]
    """
    if not len(wanted):
        return np.zeros(0, np.int64)
    found = np.array(find_keys(wanted, known)[0], np.int64)
    if lost := np.flatnonzero(found < 0).tolist():
        found[lost] = find_keys([form(wanted[k]) for k in lost], list(map(form, known)))[0]
    return found


def vertex_positions(
    first: Sequence[Any], second: Sequence[Any], labels: Sequence[Hashable], left: int | None
) -> tuple[Ints, Ints]:
    """Return the vertices that the labels of either end name, or -1. With two sides, each end has its own."""
    if left is None:
        return positions(first, labels), positions(second, labels)
    found = positions(second, labels[left:])
    return positions(first, labels[:left]), np.where(found < 0, -1, found + left)


def weights_agree(stated: Floats, actual: Floats) -> Bools:
    """Whether each stated weight is the actual one, or either is not known."""
    return ~(np.abs(stated - actual) > TOLERANCE * np.abs(actual))


class EdgeFinder:
    """Finds the edges that a pair could be. `columns` returns the other columns of some edges."""

    def __init__(self, graph: Graph, columns: Callable[[Ints], Columns]) -> None:
        self._graph, self._columns = graph, columns

    def ends(self, pairs: Pairs) -> Ints:
        """Return a code for each pair's two ends. It is negative if one is not in the graph."""
        return self._code(*vertex_positions(pairs.u, pairs.v, self._graph.labels, self._graph.left))

    def ends_of(self, edges: Ints | slice) -> Ints:
        return self._code(self._graph.u[edges], self._graph.v[edges])

    def candidates(self, pair: Pairs, ends: int, weight: Floats, keys: Collection[str] = ()) -> Ints:
        """Return those edges between these ends that one pair describes best: by its columns, then its weight.

        Only a differing cell in one of the columns `keys` rules out the last of them.
        """
        codes, order = self._by_ends
        edges = order[slice(*np.searchsorted(codes, [ends, ends + 1]))]
        cells = self._columns(edges) if keys or len(edges) > 1 else {}
        stated = {name: text(values[0]) for name, values in pair.other.items() if name in cells}
        same = {name: positions([*map(text, cells[name])], [cell]) >= 0 for name, cell in stated.items()}
        fits = np.ones(len(edges), bool)
        for name in keys:
            if stated.get(name):
                fits &= same[name]
        weighs_same = weights_agree(np.array(pair.weight, float), weight[edges]) & ~np.isnan(weight[edges])
        for hint in (*same.values(), weighs_same):
            if (fits & hint).any():
                fits &= hint
        return edges[fits]

    def are_twins(self, edges: Ints, weight: Floats) -> bool:
        """Whether these edges agree in their weight and in every column, so that any stands for the others."""
        alike = all(len(set(map(text, cells))) == 1 for cells in self._columns(edges).values())
        return alike and bool((weight[edges] == weight[edges[0]]).all())

    def _code(self, u: Ints, v: Ints) -> Ints:
        return np.minimum(u, v).astype(np.int64) * (self._graph.n + 1) + np.maximum(u, v)

    @cached_property
    def _by_ends(self) -> tuple[Ints, Ints]:
        codes = self.ends_of(slice(None))
        order = np.argsort(codes, kind="stable")
        return codes[order], order
