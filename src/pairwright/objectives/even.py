"""`even:END`: the least sum of squares of the loads, by convex unit steps.

Each vertex is filled up to its capacity by *spare* edges to one new vertex. The spare edge that stands for its k-th
place gains 2k - 1, which is what that place adds to the square. So the best total leaves the least sum of squares.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Status
from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.objectives import Objective
from pairwright.model.problems import MatchProblem
from pairwright.model.ragged import starts
from pairwright.model.rules import Block, Entries, Grouping, Rules
from pairwright.model.words import counted, plural
from pairwright.objectives.criterion import Criterion, Settled
from pairwright.objectives.faces import Face, face_of, on_face
from pairwright.objectives.held import Held
from pairwright.objectives.rows import Rows


class Even(Criterion):
    def __init__(self, problem: MatchProblem, objective: Objective) -> None:
        super().__init__(problem, objective)
        self._vertices = problem.graph.vertices_at(objective.end)

    def _loads(self, edges: Ints) -> Ints:
        return self.problem.graph.degrees(edges)[self._vertices]

    def value(self, edges: Ints) -> float:
        return float(np.square(self._loads(edges)).sum())

    def figures(self, *solutions: Ints) -> dict[str, list[float]]:
        counts = [Counter(self._loads(edges).tolist()) for edges in solutions]
        who = plural(self.objective.header or "vertex")
        loads = sorted(set().union(*counts))
        return {f"{who} with {counted(load, 'pair')}": [own[load] for own in counts] for load in loads}

    def settle(self, held: Held, control: Control) -> Settled:
        spares = _Spares(held, self._vertices)
        found = spares.held.maximise(spares.gain, control)
        held, is_exact = spares.restore(face_of(spares.held, found))
        if not is_exact:
            held = held.under(self.rows(held.best))
        bound = max(float(np.square(spares.full).sum()) - found.bound, 0.0)
        return Settled(held, found.status is Status.OPTIMAL, found.is_finished, bound)

    def rows(self, edges: Ints) -> Rows:
        """A column for each place of each vertex. A vertex pays for as many as it uses, and the last row sums that."""
        graph, vertices = self.problem.graph, self._vertices
        most = np.minimum(self.problem.rules.hi, graph.degrees())[vertices]
        owner, place = _places(np.zeros_like(most), most)
        row = np.full(graph.n, -1)
        row[vertices] = np.arange(len(vertices))
        own = graph.m + np.arange(len(owner))
        entries = Entries(
            np.append(owner, np.full(len(own), len(vertices))),
            np.append(own, own),
            np.append(-np.ones(len(own)), 2.0 * place - 1),
        )
        block = Block(
            np.full(len(vertices) + 1, -np.inf),
            np.append(np.zeros(len(vertices)), self.value(edges)),
            lambda k: f"{self.objective} {graph.labels[vertices[k]] if k < len(vertices) else 'squares'}",
            (row[graph.u], row[graph.v]),
            entries,
            unit=None,
            own=len(own),
            settle=lambda chosen: np.flatnonzero(place <= self._loads(chosen)[owner]),
        )
        return Rows(block, graph.m)


def _places(fewest: Ints, most: Ints) -> tuple[Ints, Ints]:
    """Return the owner and the number of each place above `fewest` and up to `most`."""
    owner = np.repeat(np.arange(len(most)), most - fewest)
    return owner, fewest[owner] + 1 + np.arange(len(owner)) - starts(most - fewest)[owner]


def _spares_needed(held: Held, vertices: Ints, full: Ints) -> int | None:
    """Return how many spare edges every solution takes, if that is known. A flow is several times quicker for it."""
    graph, rules = held.graph, held.rules
    if graph.left is None or len(vertices) == graph.n:
        return None
    is_other = np.ones(graph.n, bool)
    is_other[vertices] = False
    is_sized = rules.size != "any" or np.array_equal(rules.lo[is_other], rules.hi[is_other])
    return int(full.sum()) - len(held.best) if is_sized else None


class _Spares:
    """`held` has the same solutions, with the spare edges that fill each of the vertices to `full`."""

    def __init__(self, held: Held, vertices: Ints) -> None:
        graph, rules, m = held.graph, held.rules, held.graph.m
        self._given, self._vertices = held, vertices
        self._edges = np.concatenate([held.fixed, held.free])
        self.full = np.minimum(rules.hi, graph.degrees(self._edges))[vertices]
        self._owner, place = _places(rules.lo[vertices], self.full)
        self.gain = np.append(np.zeros(m), 2.0 * place - 1)
        spare, at = m + np.arange(len(place)), vertices[self._owner]
        self._needed = _spares_needed(held, vertices, self.full)
        lo, hi = (
            np.append(rules.lo, 0),
            np.append(rules.hi, UNLIMITED if self._needed is None else self._needed),
        )
        lo[vertices] = hi[vertices] = self.full
        limits = (0, UNLIMITED) if rules.size == "any" else (len(held.best),) * 2
        size = Grouping((), [()], np.zeros(m, np.int32), *np.array(limits)[:, None])
        self.held = Held(
            held.method,
            Graph(range(graph.n + 1), np.append(graph.u, at), np.append(graph.v, np.full(len(at), graph.n))),
            Rules(lo, hi, tuple(map(self._nested, (*rules.groupings, size)))),
            tuple(rows.select(np.append(np.arange(m), np.full(len(at), -1))) for rows in held.others),
            np.append(held.best, spare[place > graph.degrees(held.best)[at]]),
            np.append(held.free, spare),
            held.fixed,
            np.append(held.inside, np.zeros(len(at))),
        )

    def _nested(self, grouping: Grouping) -> Grouping:
        """Let a group that is made of whole vertices limit their spare edges instead, so that it still nests."""
        graph, edges, groups = self._given.graph, self._edges, len(grouping.lo)
        place = np.full(graph.n, -1)
        place[self._vertices] = np.arange(len(self._vertices))
        ends, group = np.array([place[graph.u[edges]], place[graph.v[edges]]]), grouping.group[edges]
        owner, is_shared = ends.max(axis=0), (ends >= 0).sum(axis=0) != 1
        home = np.full(len(self._vertices) + 1, -1)
        home[owner] = group
        is_split = np.zeros(len(home), bool)
        is_split[owner[home[owner] != group]] = is_split[ends[:, is_shared]] = True
        stays = np.bincount(group[is_split[owner]] + 1, minlength=groups + 1) > 0
        stays[0] = True  # which stands for no group
        full = np.bincount(home[:-1] + 1, self.full, groups + 1)[1:].astype(np.int64)
        real = np.where(stays[grouping.group + 1], grouping.group, -1)
        return replace(
            grouping,
            group=np.append(real, np.where(stays[home + 1], -1, home)[self._owner]),
            lo=np.where(stays[1:], grouping.lo, np.maximum(full - grouping.hi, 0)),
            hi=np.where(stays[1:], grouping.hi, full - grouping.lo),
        )

    def restore(self, face: Face) -> tuple[Held, bool]:
        """Return the given solutions that lie on a face of these, and whether all of them are as good."""
        given, m, vertices = self._given, self._given.graph.m, self._vertices
        edges, is_tight = face.edges[face.edges < m], face.vertices[:-1].copy()
        is_tight[vertices] = (
            self._needed is None and face.vertices[-1]
        )  # that price rules out all spare edges
        inside = np.zeros(m)
        real = Face(
            edges, face.open[face.open < m], is_tight, face.groups[:-1], face.groups[-1][0], inside, False
        )
        held = on_face(given, real)

        def count(some: Ints) -> Ints:
            return np.bincount(self._owner[some[some >= m] - m], minlength=len(vertices))

        most = self.full - count(np.setdiff1d(face.edges, face.open, assume_unique=True))
        lo, hi = held.rules.lo.copy(), held.rules.hi.copy()
        lo[vertices], hi[vertices] = (
            np.maximum(lo[vertices], most - count(face.open)),
            np.minimum(hi[vertices], most),
        )
        return replace(held, rules=replace(held.rules, lo=lo, hi=hi)), face.is_exact and not face.inside.any()
