"""Runs one of the general methods, and states what it guarantees on this instance."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels import _trees
from pairwright.model.answers import Answer, Guarantee, Status
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.twostage.oracles.tree import disconnection
from pairwright.twostage.parallel_edges import is_plain, merge_parallel
from pairwright.twostage.stages import Policy, Stages


class Ratio(NamedTuple):
    """A share of the optimum that a theorem promises, and what it follows from."""

    share: Fraction
    reason: str


class Algorithm(NamedTuple):
    """The plans that a method chooses from, and its ratio given r and, for a plain matching, the simple graph."""

    plans: Callable[[Stages], list[Policy | None]]
    ratio: Callable[[int, Graph | None], Ratio]


def solve_with(method: Algorithm, problem: PlanProblem, control: Control) -> Answer:
    """Run a method on a matching or tree problem."""
    if problem.is_tree and (conflict := disconnection(problem)):
        return Answer(Status.INFEASIBLE, conflict=conflict)
    merged = merge_parallel(problem)
    ratio = method.ratio(problem.r, merged.problem.graph if is_plain(problem) else None)
    return merged.restore(run(method, Stages.of(merged.problem, control), ratio, problem.sign, control))


def best_plan(method: Algorithm, stages: Stages) -> Policy | None:
    """Return the best of the method's plans, or a cautious one if unavailable edges rule them all out."""
    plan = stages.best(method.plans(stages))
    return stages.cautious() if plan is None and not stages.always_available else plan


def run(method: Algorithm, stages: Stages, ratio: Ratio, sign: float, control: Control) -> Answer:
    """Return the method's plan, bounded by what perfect information would gain."""
    plan = best_plan(method, stages)
    if control.expired:
        if plan is None:
            return Answer(Status.UNKNOWN)
        status = Status.INTERRUPTED if control.interrupted else Status.TIME_LIMIT
        unproven = Guarantee("No ratio is promised: the method was stopped before its end.")
        return Answer(status, sign * plan.gain + 0.0, None, plan.now, plan.later, guarantee=unproven)

    foresight = stages.foresight
    if plan is None:
        if foresight is None and not control.expired:
            return Answer(Status.INFEASIBLE)
        text = "None of this method's plans keeps the rules with the edges available. Method auto tries them all."
        return Answer(Status.UNKNOWN, guarantee=Guarantee(text))
    guarantee = _guarantee(stages, ratio, sign)
    bound = None
    if foresight is not None and not control.expired:
        if stages.largest_first and plan.size < foresight.size:
            guarantee = Guarantee(f"{guarantee.text} A plan with more edges may exist: method auto finds it.")
        else:
            control.report(plan.gain, foresight.gain)
            bound = sign * max(plan.gain, foresight.gain) + 0.0
    status = Status.INTERRUPTED if control.interrupted else Status.APPROXIMATE
    return Answer(status, sign * plan.gain + 0.0, bound, plan.now, plan.later, guarantee=guarantee)


def mean_plan_ratio(r: int, graph: Graph | None) -> Ratio:
    """Return the largest ratio of Theorems 6 and 7 of Escoffier et al. (2010) that applies."""
    ratio = Ratio(Fraction(r, 2 * r - 1), f"r/(2r-1) with r = {r} {'scenario' if r == 1 else 'scenarios'}")
    if graph is None or not 0 < (degree := int(graph.degrees().max(initial=0))) < r:
        return ratio
    if _is_bipartite(graph):
        reason = f"d/(2d-1) on a bipartite graph of largest degree d = {degree}"
        return Ratio(Fraction(degree, 2 * degree - 1), reason)
    return Ratio(Fraction(degree + 1, 2 * degree + 1), f"(d+1)/(2d+1) with largest degree d = {degree}")


def _guarantee(stages: Stages, ratio: Ratio, sign: float) -> Guarantee:
    if sign < 0:
        return Guarantee("No ratio is promised when minimising.")
    if not stages.always_available:
        return Guarantee("No ratio is promised when an edge is not available in some stage.")
    if min(stages.now.min(initial=0), stages.later.min(initial=0)) < 0:
        return Guarantee("No ratio is promised when a weight is negative.")
    share = "all" if ratio.share == 1 else f"at least {ratio.share}"
    return Guarantee(f"The plan gains {share} of the optimum: {ratio.reason}.", float(ratio.share))


def _is_bipartite(graph: Graph) -> bool:
    """Let every edge cross between two copies of the vertices: only an odd cycle connects a vertex's two."""
    n, u, v = graph.n, graph.u, graph.v
    part = _trees.components(2 * n, np.r_[u, v], np.r_[v, u] + n)
    return bool((part[:n] != part[n:]).all())
