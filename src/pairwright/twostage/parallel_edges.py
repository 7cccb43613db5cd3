"""Merges the parallel edges of a plain matching, of which a plan only ever needs the heaviest in each stage."""

from dataclasses import dataclass, replace

import numpy as np

from pairwright.model.answers import Answer
from pairwright.model.arrays import Ints
from pairwright.model.features import Feature
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.ragged import Ragged
from pairwright.model.rules import Rules


def is_plain(problem: PlanProblem) -> bool:
    """Whether the problem is a matching with no further rules."""
    return problem.features <= {Feature.COSTS}


@dataclass(frozen=True, eq=False)
class Merged:
    """A problem without parallel edges. In stage k, its edge e stands for the original edge `source[k, e]`."""

    problem: PlanProblem
    source: Ints | None = None

    def restore(self, answer: Answer) -> Answer:
        """Return the same answer in the original edges."""
        if self.source is None or answer.edges is None:
            return answer
        later = Ragged.of(answer.later)
        later = Ragged(later.lookup(self.source[1:]), later.start).sorted()
        return replace(answer, edges=np.sort(self.source[0, answer.edges]), later=later)


def merge_parallel(problem: PlanProblem) -> Merged:
    """Return the problem with its parallel edges merged if it is a plain matching, and as it is otherwise."""
    if not is_plain(problem):
        return Merged(problem)
    graph = problem.graph
    pair = np.minimum(graph.u, graph.v).astype(np.int64) * graph.n + np.maximum(graph.u, graph.v)
    order = np.argsort(pair, kind="stable")
    is_first = np.diff(pair[order], prepend=-1) != 0
    if is_first.all():
        return Merged(problem)
    starts, bundle = np.flatnonzero(is_first), np.cumsum(is_first) - 1

    gain = np.nan_to_num(np.vstack([problem.gain_now, problem.gain_later])[:, order], nan=-np.inf, copy=False)
    is_best = gain == np.maximum.reduceat(gain, starts, axis=1)[:, bundle]
    source = np.minimum.reduceat(np.where(is_best, order, graph.m), starts, axis=1)
    simple = Graph(graph.labels, graph.u[order[starts]], graph.v[order[starts]], graph.left)
    now, later = problem.now[source[0]], np.take_along_axis(problem.later, source[1:], axis=1)
    return Merged(replace(problem, graph=simple, now=now, later=later, rules=Rules.plain(graph.n)), source)
