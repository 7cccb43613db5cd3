"""What the bounded colour methods share: the first basic solution, the greedy finish and the stated guarantee."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pairwright.engine.greedy import greedy
from pairwright.engine.highs.simplex import Stopped
from pairwright.matching.approx.colored import Colored, capped
from pairwright.matching.approx.lp import SMALL, BasicLP, Duals, proof_from
from pairwright.matching.approx.reshuffle import reshuffle
from pairwright.model.answers import Answer, Guarantee, Status
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import Certificate, RulePrices


class Cap(NamedTuple):
    """The most edges that a method gives a colour, as a function of its quota and in words."""

    of: Callable[[int], int]
    text: str


class Rounding(NamedTuple):
    """A matching, the share of the relaxation that it is proven to reach, and its cap if it may exceed quotas."""

    edges: Ints
    ratio: Fraction
    cap: Cap | None = None


def approximate(graph: Colored, lp: BasicLP, rounding: Callable[[Colored, BasicLP], Rounding]) -> Answer:
    """Solve the relaxation, round it and fill up greedily. If time runs out, answer with the first matching."""
    start = _first_matching(graph, lp)
    try:
        lp.optimize(start)
        optimum = lp.value
        rounded = rounding(graph, lp)
    except Stopped:
        return _stopped(graph, start, lp)
    ratio, cap = rounded.ratio, rounded.cap
    odd_sets = " with odd sets" if lp.name == "LP_odd" else ""
    text = f"The value is at least {_share(ratio)} of {optimum:.10g}, the optimum of the LP{odd_sets}. "
    text += f"No colour gets more than {cap.text}." if cap else "Every quota is kept."
    groupings = graph.problem.rules.groupings
    caps = capped(groupings[0].hi, cap.of) if cap and groupings else None
    edges = greedy(graph.program, graph.by_profit, rounded.edges)
    guarantee = Guarantee(text, float(ratio), lp.name, optimum, caps)
    return answer(graph, edges, lp.proof, Status.APPROXIMATE, guarantee, show_prices=True)


def _first_matching(graph: Colored, lp: BasicLP) -> Ints:
    """Return a matching within every quota, and give the relaxation a bound of at most three times its profit.

    Equal profits make a large LP so degenerate that the simplex method crawls. But then a matching often fills
    every colour or covers every vertex, and is itself a basic optimum, so it is worth a search.
    """
    start, prices = greedy_matching(graph)
    lp.proof = min(lp.proof, proof_from(graph.program, prices), key=lambda proof: proof.bound)
    if len(graph.edges) > SMALL and graph.profit.min() == graph.profit.max():
        used = np.bincount(graph.rows.ravel(), minlength=graph.program.rows) > 0
        is_vertex = np.arange(len(used)) < graph.n
        lp.consider(graph.profit[0] * (used & is_vertex) / 2)
        lp.consider(graph.profit[0] * (used & ~is_vertex))
        start = np.sort(reshuffle(graph, start, int(lp.proof.bound / graph.profit[0] + 1e-6), lp.control))
    lp.control.report(graph.program.value(start), lp.proof.bound)
    return start


def _stopped(graph: Colored, edges: Ints, lp: BasicLP) -> Answer:
    """The theorem says nothing of an unfinished run, but the bound still does."""
    ratio = Fraction(graph.program.value(edges) / lp.proof.bound if len(edges) else 1)
    text = (
        "The method was stopped before its end, so this is the matching that it started from. "
        f"The value is at least {_share(ratio)} of the bound. Every quota is kept."
    )
    status = Status.INTERRUPTED if lp.control.interrupted else Status.TIME_LIMIT
    return answer(graph, edges, lp.proof, status, Guarantee(text, float(ratio), lp.name), show_prices=False)


def greedy_matching(graph: Colored) -> tuple[Ints, Floats]:
    """Return the greedy matching, and row prices that cover every edge and cost at most three times its profit.

    A full row is priced at its cheapest taken edge. Whatever the scan left out met a row that was full already.
    """
    program = graph.program
    edges = greedy(program, graph.by_profit)
    cheapest = np.full(program.rows, np.inf)
    np.minimum.at(cheapest, graph.rows[edges].ravel(), np.repeat(graph.profit[edges], 3))
    return edges, np.where((program.load(edges) == program.hi) & (program.hi > 0), cheapest, 0.0)


def answer(
    graph: Colored, edges: Ints, proof: Duals, status: Status, guarantee: Guarantee, *, show_prices: bool
) -> Answer:
    """Put a matching and its proof in the problem's own terms. Only the LP's prices are fit to show."""
    problem, chosen = graph.problem, graph.edges[edges]
    prices = _rule_prices(graph, proof)
    # The optimum is a multiple of the step, so a bound that rounding error has moved off one may go back to it.
    step = graph.program.scale.safe_step
    nearest = round(proof.bound / step) * step if step else proof.bound
    bound = nearest if abs(nearest - proof.bound) <= 1e-12 * proof.bound else proof.bound
    return Answer(
        status,
        problem.value(chosen),
        bound,
        chosen,
        prices=prices.groups if show_prices else (),
        certificate=Certificate(proof.bound, (prices,)),
        guarantee=guarantee,
    )


def _rule_prices(graph: Colored, proof: Duals) -> RulePrices:
    """Price the problem's own rules. A banned colour gets what its best edge would gain, which costs nothing."""
    problem = graph.problem
    vertex, color = proof.prices[: graph.n], proof.prices[graph.n : -1].copy()
    for grouping in problem.rules.groupings:
        banned = np.flatnonzero(np.append(grouping.hi == 0, False)[grouping.group])
        gain = problem.weight[banned] - vertex[problem.graph.u[banned]] - vertex[problem.graph.v[banned]]
        np.maximum.at(color, grouping.group[banned], gain)
    return RulePrices(vertex, (color,) * len(problem.rules.groupings), odd_sets=proof.odd_sets)


def _share(ratio: Fraction) -> str:
    """Write a ratio as a short fraction, or else as a decimal that does not overstate it.

    >>> _share(Fraction(4, 7)), _share(Fraction(2000, 3333))
    ('4/7', '0.6000')
    """
    return str(ratio) if ratio.denominator <= 100 else f"{int(ratio * 10_000) / 10_000:.4f}"
