"""The answers of the methods that solve a problem outright, with a proof or cut short.

Their `prices` are those of the vertices, then of each grouping's groups, and last of the size.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.greedy import greedy_by_rank
from pairwright.engine.program import Program
from pairwright.formulation.matching import Formulation
from pairwright.matching.marginal import is_worth_finding, marginal_prices
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import Certificate, OddSets, RulePrices
from pairwright.model.features import Feature
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Reached, Rules

WITHOUT_QUOTAS = {
    Feature.COSTS,
    Feature.LARGEST,
    Feature.EXACT_SIZE,
    Feature.CAPACITIES,
    Feature.CLOSED_VERTICES,
    Feature.COVERED_VERTICES,
}

# Makes edges keep the minimums too, if it can in the time.
Repair = Callable[[Ints, Control], Ints]

# A repair gets so many seconds after the deadline.
_GRACE = 0.3
# Prices are whole numbers of a tiny unit in the kernels, and lose up to this share on the way out.
_BLUR = 1e-15


def proven(
    problem: MatchProblem,
    edges: Ints,
    prices: Floats,
    error: float,
    control: Control,
    odd_sets: OddSets | None = None,
) -> Answer:
    """Return the answer whose prices show that no solution gains more than `error` above these edges."""
    value, rules = problem.value(edges), problem.rules
    gained, own = problem.sign * value, _by_rule(rules, prices, odd_sets)
    blur = _BLUR * (np.abs(prices).max() * (2 + len(rules.groupings)) * len(edges) + abs(gained))
    certificate = Certificate(problem.sign * (gained + error + float(blur)), (own,))
    if error and not gained and problem.gain.max(initial=0.0) <= 0:  # nothing can cost less than nothing
        error = 0.0
    bound = max(control.precision.round_down(gained + error), gained)
    control.report(gained, bound)
    shown = own.groups
    if is_worth_finding(problem.graph.m, prices[problem.graph.n : -1], control):
        form = _sized(problem, len(edges))
        shown = form.rule_prices(
            marginal_prices(form, form.program(problem.gain), prices[: form.rows], control)
        ).groups
    if problem.scale.weight_step < 1:  # the weights as they are written differ from their floats
        error += 2.0**-51 * float(np.abs(problem.weight[edges]).sum())
    status, bound = control.status(gained, bound), problem.sign * bound + 0.0
    return Answer(status, value, bound, edges, prices=shown, certificate=certificate, error=error)


def cut_short(
    problem: MatchProblem,
    edges: Ints,
    prices: Floats,
    control: Control,
    start: Answer | None,
    repair: Repair | None = None,
) -> Answer:
    """Return the best solution that a stopped method's edges and prices lead to. Greedy's is among those tried."""
    rules, sign = problem.rules, problem.sign
    form = _sized(problem, 0)
    program, prices = form.program(problem.gain), prices[: form.rows]
    reduced_cost = program.reduced_cost(prices)
    wanted = np.arange(program.columns) if rules.has_minimums else np.flatnonzero(program.gain > 0)
    kept = greedy_by_rank(program, reduced_cost, np.intersect1d(edges, wanted, True))
    found = [
        greedy_by_rank(program, reduced_cost, wanted, kept),
        greedy_by_rank(program, program.gain, wanted),
    ]
    if repair and rules.has_minimums:
        grace = Control(_GRACE)
        found += [repair(some, grace) for some in found]
    if start and start.edges is not None:
        found.append(start.edges)
    if not (found := [some for some in found if _keeps_rules(program, some)]):
        return Answer(Status.UNKNOWN)
    edges = max(found, key=lambda some: (len(some) if rules.size == "max" else 0, program.value(some)))
    value, program = problem.value(edges), _sized(problem, len(edges)).program(problem.gain)
    priced = program.bound(prices, reduced_cost)
    bound = max(control.precision.round_down(priced), sign * value)
    control.report(sign * value, bound)
    is_size_open = rules.size == "max" and len(edges) < problem.most_pairs
    status = control.status(sign * value, math.inf if is_size_open else bound)
    own = form.rule_prices(prices)
    return Answer(
        status,
        value,
        sign * bound + 0.0,
        edges,
        prices=own.groups,
        certificate=Certificate(sign * priced, (own,)),
    )


def _keeps_rules(program: Program, edges: Ints) -> bool:
    load = program.load(edges)
    return bool(((program.lo <= load) & (load <= program.hi)).all())


def _sized(problem: MatchProblem, size: int) -> Formulation:
    """Under size `max`, take `size` for the most that can be reached."""
    return Formulation(problem.graph, replace(problem.rules, reached=Reached(size)))


def _by_rule(rules: Rules, prices: Floats, odd_sets: OddSets | None) -> RulePrices:
    ends = accumulate([0, len(rules.lo), *(len(grouping.lo) for grouping in rules.groupings)])
    vertex, *groups = (prices[first:end] for first, end in pairwise(ends))
    return RulePrices(vertex, tuple(groups), float(prices[-1]), odd_sets)
