"""What `chain` and `forest` share: a plain matching problem on a forest, rooted and with its weights folded."""

from dataclasses import dataclass

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels import _trees
from pairwright.model.answers import Answer
from pairwright.model.arrays import Floats, Ints
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.model.ragged import Ragged
from pairwright.twostage.approx import potential
from pairwright.twostage.approx.approximation import best_plan
from pairwright.twostage.oracles.completion import Completed
from pairwright.twostage.oracles.tree import acyclic
from pairwright.twostage.parallel_edges import Merged, merge_parallel
from pairwright.twostage.stages import Stages, exact_answer


@dataclass(frozen=True, eq=False)
class Rooted:
    """Link k is edge `edges[k]`, from `child[k]` to `parent[k]`. It comes after all links below it.

    It is also the completion oracle of that forest, in linear time.
    """

    merged: Merged
    edges: Ints
    child: Ints
    parent: Ints
    threads: int

    @classmethod
    def of(cls, problem: PlanProblem, control: Control, method: str) -> "Rooted":
        """Root the graph of a plain matching, or say why `method` does not apply."""
        merged = merge_parallel(problem)
        graph = merged.problem.graph
        edges, child = _trees.peel(graph.n, graph.u, graph.v)
        if len(edges) < graph.m:
            raise InputError(
                f"Method {method} needs a graph without cycles, but {_edge_on_cycle(graph)} lies on one. "
                "Use method auto."
            )
        return cls(merged, edges, child, graph.u[edges] + graph.v[edges] - child, control.threads)

    @property
    def graph(self) -> Graph:
        return self.merged.problem.graph

    @property
    def r(self) -> int:
        return self.merged.problem.r

    def gains(self) -> tuple[Floats, Floats]:
        """Return `now[k]` and `later[k, s]` as the kernels take them."""
        problem = self.merged.problem
        now = np.nan_to_num(problem.gain_now[self.edges], nan=-np.inf)
        later = np.fmax(problem.gain_later.T[self.edges], 0) * problem.probabilities
        return now, np.ascontiguousarray(later)

    def further(self, weights: Floats, fixed: Ints) -> Completed:
        used = self.graph.degrees(fixed) > 0
        gains = np.where(used[self.child] | used[self.parent], 0, weights.take(self.edges, axis=1))
        chosen = np.empty(gains.shape, bool)
        _trees.match_forests(self.graph.n, self.child, self.parent, gains, chosen, self.threads)
        scenario, edges = np.nonzero(chosen.take(np.argsort(self.edges), axis=1))
        return Completed(Ragged.grouped(scenario, edges, len(weights)), np.ones(len(weights), bool))

    def answer(self, links: Ints | None, control: Control) -> Answer:
        """Complete the optimal first stage `links`. If time ran out before it was found, approximate it."""
        problem = self.merged.problem
        stages = Stages.of(problem, control, self)
        if links is None:
            plan, top = best_plan(potential.method(), stages), stages.foresight
        else:
            plan = top = stages.complete(np.sort(self.edges[links]))
        assert plan is not None and top is not None  # a matching can always be left as it is
        return self.merged.restore(exact_answer(plan, top.gain, problem.sign, control))


def _edge_on_cycle(graph: Graph) -> str:
    edge = np.argmin(acyclic(graph, np.arange(graph.m)[None]))
    return f"the edge between {graph.labels[graph.u[edge]]} and {graph.labels[graph.v[edge]]}"
