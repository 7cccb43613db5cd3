"""A floor under the total of each of some vertices, as rules. Where limits on edges and loads do, it needs no rows."""

from dataclasses import replace

import numpy as np

from pairwright.model.arrays import Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.ragged import starts
from pairwright.model.rules import Entries
from pairwright.objectives.held import Held
from pairwright.objectives.rows import Rows


class Totals:
    """Sums over the edges at each of the `vertices`. Rows for them are called by `name`."""

    def __init__(self, graph: Graph, vertices: Ints, name: str) -> None:
        self._graph, self.vertices, self._name = graph, vertices, name
        self._place = np.full(graph.n, -1)
        self._place[vertices] = np.arange(len(vertices))

    def ends(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return each place where one of these edges meets one of the vertices: which vertex, and which edge."""
        owner = self._place[np.append(self._graph.u[edges], self._graph.v[edges])]
        return owner[owner >= 0], np.tile(edges, 2)[owner >= 0]

    def of(self, edges: Ints, amount: Floats) -> Floats:
        owner, edge = self.ends(edges)
        return np.bincount(owner, amount[edge], len(self.vertices)).astype(float)

    def rows(self, amount: Floats, floor: Floats) -> Rows:
        """Return the rule that each vertex reaches its floor, unless that is -inf."""
        owner, edge = self.ends(np.arange(self._graph.m))
        is_kept, labels = np.isfinite(floor), self._graph.labels
        owner, edge, vertices = owner[is_kept[owner]], edge[is_kept[owner]], self.vertices[is_kept]
        entries = Entries((np.cumsum(is_kept) - 1)[owner], edge, amount[edge])
        return Rows.at_least(
            floor[is_kept], entries, self._graph.m, lambda k: f"{self._name} {labels[vertices[k]]}"
        )


class Reach:
    """What each vertex could reach in the held solutions if it chose first. No floor is above `bound`.

    A vertex has `base` from its fixed edges, and takes from `lo` to `hi` free ones. Those are listed by `owner`,
    each as its `edge` and `amount`, the largest first.
    """

    def __init__(self, held: Held, totals: Totals, amounts: Floats) -> None:
        self.held, self.vertices, self._totals, self._amounts = held, totals.vertices, totals, amounts
        owner, edge = totals.ends(held.free)
        order = np.lexsort([-amounts[edge], owner])
        self.owner, self.edge, self.amount = owner[order], edge[order], amounts[edge[order]]
        self.base, self.lo = totals.of(held.fixed, amounts), held.rest.lo[self.vertices]
        self.hi = np.minimum(held.rest.hi[self.vertices], np.bincount(owner, minlength=len(self.lo)))
        best = self.base + self._best(self.owner, self.amount, self.lo, self.hi)
        self.bound = int(min(best.tolist(), default=0))

    def _places(self, owner: Ints) -> Ints:
        """Return each item's place among those of its owner, from 0."""
        return np.arange(len(owner)) - starts(np.bincount(owner, minlength=len(self.lo)))[owner]

    def _best(self, owner: Ints, amount: Floats, lo: Ints, hi: Ints) -> Floats:
        """Return for each vertex the most that `lo` to `hi` of its amounts sum to. They come in falling order."""
        place = self._places(owner)
        is_taken = (place < lo[owner]) | ((place < hi[owner]) & (amount > 0))
        return np.bincount(owner[is_taken], amount[is_taken], len(lo)).astype(float)

    def above(self, floor: int) -> Held:
        """Return the held solutions in which every vertex reaches a floor, which is not above the bound."""
        held, vertices, owner = self.held, self.vertices, self.owner
        amount, needed = self.amount, floor - self.base
        lo, hi = self._loads(amount, needed)
        is_dropped = np.zeros(held.graph.m, bool)
        beside = self._best(owner, amount, lo - 1, hi - 1)
        is_dropped[self.edge[(amount + beside[owner] < needed[owner]) | (hi[owner] == 0)]] = True

        kept = np.flatnonzero(~is_dropped[self.edge])[::-1]
        worst = -self._best(len(lo) - 1 - owner[kept], -amount[kept], lo[::-1], hi[::-1])[::-1]
        used = held.graph.degrees(held.fixed)[vertices]
        least, most = held.rules.lo.copy(), held.rules.hi.copy()
        least[vertices], most[vertices] = used + lo, used + hi
        held = replace(held.without(is_dropped), rules=replace(held.rules, lo=least, hi=most))
        if (worst >= needed).all():
            return held
        return held.under(self._totals.rows(self._amounts, np.where(worst < needed, floor, -np.inf)))

    def _loads(self, amount: Floats, needed: Floats) -> tuple[Ints, Ints]:
        """Return the fewest and the most free edges with which each vertex can have what it needs."""
        owner, load = self.owner, self._places(self.owner) + 1
        is_allowed = load <= self.hi[owner]
        owner, load, amount = owner[is_allowed], load[is_allowed], amount[is_allowed]
        running = np.cumsum(amount.astype(np.int64))  # which may wrap around, but its differences do not
        first = np.arange(len(owner)) - load + 1
        is_enough = running - running[first] + amount[first] >= needed[owner]
        lo, hi = np.where(needed <= 0, 0, self.hi), np.zeros_like(self.hi)
        np.minimum.at(lo, owner[is_enough], load[is_enough])
        np.maximum.at(hi, owner[is_enough], load[is_enough])
        return np.maximum(lo, self.lo), hi
