"""Spanning trees as a completion oracle, and the forest routines that the tree methods share."""

import math
from functools import cached_property

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels import _trees
from pairwright.kernels._engine import Stop
from pairwright.model.answers import Conflict, ConflictRule
from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.ragged import Ragged, starts
from pairwright.twostage.oracles.completion import Completed

# So few weights take a few hundredths of a second. They are finished even after the deadline.
_ALWAYS_FINISHED = 200_000


class TreeOracle:
    """Completes forests to heaviest spanning trees, many weightings at once on the control's threads.

    A completion only ever adds edges of the heaviest tree. So the weights of the `scenarios`, which every plan
    asks about, are sorted once.
    """

    def __init__(self, graph: Graph, scenarios: Floats, control: Control) -> None:
        self._graph, self._scenarios, self._control = graph, scenarios, control

    @cached_property
    def forests(self) -> Ints | None:
        """The `best_forests` of the scenarios."""
        return best_forests(self._graph, self._scenarios, self._control)

    def further(self, weights: Floats, fixed: Ints) -> Completed:
        graph, control = self._graph, self._control
        forests = self.forests if weights is self._scenarios else best_forests(graph, weights, control)
        if forests is None or not acyclic(graph, fixed[None]).all():
            return Completed.none(len(weights))
        kept = acyclic(graph, forests, fixed, control.threads) if len(fixed) else forests >= 0
        rising, lengths = np.sort(np.where(kept, forests, graph.m), axis=1), kept.sum(axis=1)
        edges = Ragged(rising[rising < graph.m].astype(np.int64), starts(lengths))
        return Completed(edges, lengths + len(fixed) >= graph.n - 1)


def best_forests(graph: Graph, weights: Floats, control: Control) -> Ints | None:
    """Return, for each row of weights, the edges of a heaviest forest, heaviest first.

    A row that falls short of a spanning tree is padded with -1. Returns None if time ran out.
    """
    kept = np.full((len(weights), max(0, graph.n - 1)), -1, np.int32)
    stop = control.stop if weights.size > _ALWAYS_FINISHED else Stop(math.inf)
    finished = _trees.best_forests(graph.n, graph.u, graph.v, weights, kept, control.threads, stop)
    return kept if finished else None


def acyclic(graph: Graph, edges: Ints, fixed: Ints = NO_EDGES, threads: int = 1) -> Bools:
    """Mark the entries in each row of `edges` that close no cycle with `fixed` and the entries before."""
    kept = np.empty(edges.shape, bool)
    _trees.keep_acyclic(graph.n, graph.u, graph.v, fixed, edges, kept, threads)
    return kept


def components(graph: Graph, edges: Ints | Bools | slice = slice(None)) -> Ints:
    """Number from 0 the parts that these edges connect, and return each vertex's part."""
    return _trees.components(graph.n, graph.u[edges], graph.v[edges])


def disconnection(problem: PlanProblem) -> Conflict | None:
    """Name two vertices that no plan connects. If there are none, the problem has a plan."""
    graph = problem.graph
    part, where = components(graph), ""
    if not part.any():
        not_now = np.flatnonzero(np.isnan(problem.now))
        for scenario in np.flatnonzero(np.isnan(problem.later[:, not_now]).any(axis=1)).tolist():
            if (part := components(graph, ~np.isnan(np.fmax(problem.now, problem.later[scenario])))).any():
                where = f" with the edges available now or in scenario {problem.scenarios[scenario]}"
                break
        else:
            return None
    sizes = np.bincount(part)
    ranked = np.argsort(sizes, kind="stable")
    lonely, other = (graph.labels[int(np.argmax(part == k))] for k in (ranked[0], ranked[-1]))
    message = (
        f"No path joins {lonely} and {other}{where}, so there is no spanning tree. The graph falls into "
        f"{len(sizes):,} parts; that of {lonely} has {sizes.min():,} of the {graph.n:,} vertices."
    )
    rules = (ConflictRule("tree", f"edges out of the part of {x}", "min", 1) for x in (lonely, other))
    return Conflict(message, tuple(rules))
