"""Proofs of infeasibility that a reader can check by counting, and their sentences."""

from collections.abc import Iterator
from functools import cached_property, reduce

import numpy as np

from pairwright.conflict.irreducible import LimitSet, Rows
from pairwright.engine.control import Control
from pairwright.formulation.matching import Formulation
from pairwright.kernels._rounding import barrier
from pairwright.model.answers import Conflict, ConflictRule
from pairwright.model.arrays import Ints, count_keys, distinct
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Rules
from pairwright.model.words import LISTED, counted, listing

# What the barrier kernel says of a vertex that is in the barrier.
INNER = -2


class Counting:
    """The arguments. Each returns a conflict, or None if it does not apply: none assumes infeasibility."""

    def __init__(self, graph: Graph, rules: Rules) -> None:
        self.graph, self.rules = graph, rules
        self.names = names = Formulation(graph, rules)
        # The arguments are about counts, so the rows of other rules have no limits here.
        self._is_count = np.ones(names.rows, bool)
        for rows in names.others:
            self._is_count[rows] = False
        self._lo = np.where(self._is_count, names.lo, 0).astype(np.int64)
        self._hi = np.where(self._is_count, np.minimum(names.hi, UNLIMITED), UNLIMITED).astype(np.int64)
        self._sizes = reduce(np.add, (count_keys(layer, names.rows) for layer in names.layers()))

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.names.stated, self.names.given)

    def _hits(self, rows: Ints) -> Ints:
        """Count for each edge how many of these rows, which are counts, hold it."""
        chosen = np.zeros(self.names.rows + 1, np.int16)  # row -1 is none
        chosen[rows] = 1
        return reduce(np.add, (chosen[layer] for layer in self.names.layers()))

    def named(self, limits: LimitSet) -> tuple[ConflictRule, ...]:
        mins = (self.names.rule(row, "min") for row in limits.mins.tolist())
        return (*mins, *(self.names.rule(row, "max") for row in limits.maxs.tolist()))

    def at_a_glance(self) -> Conflict | None:
        """Look for a minimum above its maximum or its edges."""
        lo, hi, sizes = self._lo, self._hi, self._sizes
        if len(crossed := np.flatnonzero(lo > hi)):
            row = crossed[:1]
            message = f"{self._needs(row)}, but may have at most {hi[row[0]]:,}.{self._likewise(crossed)}"
            return Conflict(message, self.named(LimitSet(row, row)))
        if len(short := np.flatnonzero(lo > sizes)):
            row, size = short[:1], sizes[short[0]]
            edges = f"only {counted(size, 'edge')}" if size else "no edge"
            owner = "the table has" if row[0] == self.names.size.start else "has"
            message = f"{self._needs(row)}, but {owner} {edges}.{self._likewise(short)}"
            return Conflict(message, self.named(LimitSet(row, row[:0])))
        return None

    def by_cut(self, cut: Ints) -> Conflict | None:
        """Set the minimums at which a flow's `cut` is negative against the maximums at which it is positive."""
        rows = np.arange(len(cut))
        rows[-1] = self.names.size.start  # a network has a size, and no other rules before it
        mins, maxs = (rows[(side * cut > 0) & (rows < self.names.rows)] for side in (-1, 1))
        return self.by_sums(LimitSet(mins[self._lo[mins] > 0], maxs[self._hi[maxs] < self._sizes[maxs]]))

    def by_nesting(self) -> Conflict | None:
        """Look for minimums that sum past one maximum."""
        return next(filter(None, map(self.by_sums, self._nested())), None)

    def _nested(self) -> Iterator[LimitSet]:
        """Find disjoint rows with minimums that lie inside one row and sum past its maximum."""
        lo, hi, sizes, total = self._lo, self._hi, self._sizes, self.names.rows
        layers = [layer.astype(np.int64) for layer in self.names.layers()]
        for layer in layers if self.graph.left is not None else layers[2:]:
            wanted = np.pad((layer >= 0) & (lo[layer] > 0), (0, self.names.columns - self.graph.m))
            entry = wanted[self.rows.column] & (hi[self.rows.row] < sizes[self.rows.row])
            keys = layer[self.rows.column[entry]] * total + self.rows.row[entry]
            pairs, shared = np.unique(keys, return_counts=True)
            inner, outer = np.divmod(pairs[shared == sizes[pairs // total]], total)
            for row in np.flatnonzero(np.bincount(outer, lo[inner], total) > hi)[:1]:
                yield LimitSet(inner[outer == row], np.array([row]))

    def by_totals(self) -> Conflict | None:
        """Set all minimums of one kind against all maximums of one kind: vertices, a side, a grouping, the size."""
        kinds = [
            (rows.start, rows.stop) for rows in (self.names.vertices, *self.names.groupings, self.names.size)
        ]
        if self.graph.left is not None:
            kinds[:1] = [(0, self.graph.left), (self.graph.left, self.graph.n)]

        def by_kind(rows: Ints) -> Iterator[Ints]:
            return filter(len, (rows[(first <= rows) & (rows < end)] for first, end in kinds))

        pairs = (
            LimitSet(mins, maxs)
            for mins in by_kind(np.flatnonzero(self._lo))
            for maxs in by_kind(self.rows.against(mins))
        )
        conflicts = filter(None, map(self.by_sums, pairs))
        return min(conflicts, key=lambda conflict: len(conflict.rules), default=None)

    def by_sums(self, limits: LimitSet) -> Conflict | None:
        """Compare what some minimums need with the room under some maximums. Hall's condition is a case."""
        mins, maxs = limits
        if not (len(mins) and len(maxs) and self._is_count[mins].all() and self._is_count[maxs].all()):
            return None
        need, room = int(self._lo[mins].sum()), int(self._hi[maxs].sum())
        serves, uses = self._hits(mins), self._hits(maxs)
        serves, uses = serves[serves > 0], uses[serves > 0]
        free = int((uses == 0).sum())
        their = "its" if len(mins) == 1 else "their"
        edges = f"all except {free:,} of {their} edges" if free else f"all {their} edges"
        at_vertices, of_vertices = maxs.max() < self.graph.n, mins.max() < self.graph.n
        under = f"{edges} {'end at' if at_vertices else 'fall under'} {self._listed(maxs, self._hi)}"
        space = f"with room for only {room:,}" if room else "with room for none"
        if (serves <= np.maximum(uses, 1)).all() and need > room + free:
            message = f"{self._needs(mins)}, but {under}, {space}."
        elif at_vertices and serves.max() == 1 and (crowded := self._crowded(limits, need)):
            reason, limits = crowded
            message = f"{self._needs(mins)}, but {edges} {reason}."
        elif of_vertices and (pairs := (need + 1) // 2) > room + free:
            message = (
                f"{self._needs(mins, 'partner')}. That takes {counted(pairs, 'pair')}, but {under}, {space}."
            )
        else:
            return None
        return Conflict(message, self.named(limits))

    def _crowded(self, limits: LimitSet, need: int) -> tuple[str, LimitSet] | None:
        """Count the room at some vertices, where an edge between two of them takes up two places."""
        graph, hi = self.graph, self._hi
        edges = np.flatnonzero(self._hits(limits.mins))
        ends = np.column_stack([graph.u[edges], graph.v[edges]])
        limited = np.isin(ends, limits.maxs)
        hubs = distinct(ends[limited & ~limited[:, ::-1]])
        inner = distinct(ends[limited.all(axis=1) & ~np.isin(ends, hubs).any(axis=1)])
        room, places = int(hi[hubs].sum()), int(hi[inner].sum())
        if need <= room + places // 2 + np.count_nonzero(~limited.any(axis=1)):
            return None
        reasons = [f"end at {self._listed(hubs, hi)}, with room for {room:,}"] if len(hubs) else []
        if len(inner):
            space = f"{counted(places, 'end')}, or {counted(places // 2, 'pair')}"
            reasons.append(f"run between {self._listed(inner, hi)}, with room for only {space}")
        return ", or ".join(reasons), LimitSet(limits.mins, distinct(hubs, inner))

    def by_matching(self, control: Control) -> Conflict | None:
        """Where every capacity is 1, look for a set that breaks Hall's or Tutte's condition."""
        graph, rules = self.graph, self.rules
        if not (rules.hi == 1).all():
            return None
        if rules.needed.any():
            role = barrier(rules.needed > 0, graph.u, graph.v, False, control.stop)
            if (role >= 0).any():
                return self._uncovered(role)
        if isinstance(rules.size, str):
            return None
        return self._too_large(barrier(np.ones(graph.n, bool), graph.u, graph.v, True, control.stop))

    def _uncovered(self, role: Ints) -> Conflict:
        outer, inner = np.flatnonzero(role >= 0), np.flatnonzero(role == INNER)
        crowded = outer[np.bincount(role[outer])[role[outer]] > 1]
        rules = self.named(LimitSet(outer, distinct(inner, crowded)))
        subject = f"{self._listed(outer)} must all be matched{self._because(outer)}"
        if not len(crowded):
            reason = f"these {len(outer):,} have only {counted(len(inner), 'possible partner')}"
            reason += f" between them: {self._listed(inner)}"
        elif not len(inner):
            reason = f"they have edges only to each other, and {len(outer):,} is an odd number"
        else:
            reason = (
                f"they fall into {len(inner) + 1:,} groups of odd size with no edge from one to another. Each "
                f"group needs a partner from outside, and there {'is' if len(inner) == 1 else 'are'} only "
                f"{len(inner):,}: {self._listed(inner)}"
            )
        left, n = self.graph.left, self.graph.n
        uneven = self.rules.size == "perfect" and left is not None and 2 * left != n
        sides = f" The two sides have {left:,} and {n - left:,} vertices." if uneven and left else ""
        return Conflict(f"{subject}, but {reason}.{sides}", rules)

    def _too_large(self, role: Ints) -> Conflict | None:
        """The Tutte-Berge formula: each odd component that the barrier cannot serve leaves a vertex unmatched."""
        graph, size = self.graph, np.array([self.names.size.start])
        outer, inner = np.flatnonzero(role >= 0), np.flatnonzero(role == INNER)
        members = np.bincount(role[outer], minlength=graph.n)
        odd = np.count_nonzero(members)
        most = (graph.n - odd + len(inner)) // 2
        if most >= self._lo[size[0]]:
            return None
        limiting = np.setdiff1d(np.arange(graph.n), outer[members[role[outer]] == 1])
        limits = LimitSet(size, limiting)
        without = f"without {self._listed(inner)}, " if len(inner) else ""
        return self.by_sums(limits) or Conflict(
            f"{self._needs(size)}, but no matching has more than {most:,}: {without}the graph falls into parts "
            f"with no edge from one to another, {odd:,} of them of odd size, so at least "
            f"{odd - len(inner):,} of the {graph.n:,} vertices stay unmatched.",
            self.named(limits),
        )

    def _listed(self, rows: Ints, limit: Ints | None = None) -> str:
        """Name some rows, each with its limit if they are several and these are not all 1."""
        names = [self._name(row) for row in rows[:LISTED].tolist()]
        if limit is not None and len(rows) > 1 and (limit[rows] != 1).any():
            names = [f"{name} ({limit[row]:,})" for name, row in zip(names, rows, strict=False)]
        return listing(names, total=len(rows))

    def _name(self, row: int) -> str:
        return f"--size {self.rules.size}" if row == self.names.size.start else self.names.name(row)

    def _because(self, rows: Ints) -> str:
        implied = self.rules.size == "perfect" and (self.rules.lo[rows[rows < self.graph.n]] == 0).any()
        return " (--size perfect)" if implied else ""

    def _needs(self, rows: Ints, noun: str = "pair") -> str:
        need = counted(int(self._lo[rows].sum()), noun)
        if len(rows) > 1:
            return f"{self._listed(rows, self._lo)} need at least {need} together{self._because(rows)}"
        least = "" if rows[0] == self.names.size.start else "at least "
        return f"{self._listed(rows)} needs {least}{need}{self._because(rows)}"

    def _likewise(self, rows: Ints) -> str:
        return f" The same kind of fault is found at {self._listed(rows[1:])}." if len(rows) > 1 else ""
