"""Matchings under any rules: price the rules, discard the hopeless edges, and work hard on the rest."""

import math
from functools import partial

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.search.core import Proof
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.rounds import PART_ROUNDS, Rounds, relax
from pairwright.engine.search.useful import UsefulColumns
from pairwright.formulation.matching import Formulation
from pairwright.matching.implied_minimums import ImpliedMinimums
from pairwright.matching.lagrangian import Lagrangian, match_at, odd_set_cuts, tune
from pairwright.matching.marginal import marginal_prices
from pairwright.matching.plain import Degrees
from pairwright.matching.recombination import Recombination
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Ints
from pairwright.model.certificates import Certificate, OddSets
from pairwright.model.graph import Graph
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.problems import MatchProblem

# Quotas count as few if the matching has at least so many edges for each that has a price.
_EDGES_PER_QUOTA = 8


def solve(problem: MatchProblem, control: Control, start: Answer | None = None) -> Answer:
    """Return the best matching found. The problem has no level left to settle."""
    graph, form = problem.graph, Formulation(problem.graph, problem.rules)
    program = form.program(problem.gain)
    implied = ImpliedMinimums(form, program)
    useful = UsefulColumns(implied.program, control, form.solution(start.edges if start else None))
    if problem.rules.others:
        proof, odd_sets = Rounds(useful.incumbent, relax(useful.incumbent)).run(), None
    else:
        proof, odd_sets = _search(
            graph if useful.is_whole else graph.select(useful.columns), useful.incumbent
        )
    found = useful.restore(proof.prices)
    status = control.status(found.value, found.bound)
    bound = None if status is Status.INFEASIBLE else problem.sign * found.bound + 0.0
    if found.columns is None:
        return Answer(status, bound=bound)
    edges, proving = form.edges(found.columns), implied.prices(found.prices)
    shown = form.rule_prices(marginal_prices(form, program, proving, control)).groups
    certificate = Certificate(problem.sign * found.priced, (form.rule_prices(proving, odd_sets),))
    return Answer(status, problem.value(edges), bound, edges, prices=shown, certificate=certificate)


def _search(graph: Graph, incumbent: Incumbent, rounds: float = math.inf) -> tuple[Proof, OddSets | None]:
    def solve_part(edges: Ints, part: Incumbent) -> None:
        _search(graph.select(edges), part, PART_ROUNDS)

    relaxation = relax(incumbent)
    if (
        incumbent.control.expired
        or incumbent.bound == -math.inf
        or (incumbent.program.hi[: graph.n] > 1).any()
    ):
        return Rounds(incumbent, relaxation).run(rounds, solve_part), None
    if incumbent.closed and incumbent.control.gap > DEFAULT_GAP:
        return Proof(relaxation.best), None
    tight = _price_odd_sets(
        graph, incumbent, match_at(graph, incumbent.program, relaxation.best, incumbent.control)
    )
    sets = tight.matching.odd_sets
    proof = Proof(tight.prices, partial(odd_set_cuts, graph, sets))
    few = _EDGES_PER_QUOTA * np.count_nonzero(tight.prices.rows[graph.n :]) <= len(tight.matching.edges)
    finder = Recombination(graph, incumbent, tight) if few and not incumbent.over else None
    best = Rounds(incumbent, relaxation, proof, finder).run(rounds, solve_part)
    return best, sets if best is proof else None


def _price_odd_sets(graph: Graph, incumbent: Incumbent, first: Lagrangian) -> Lagrangian:
    """Take in the bound with odd sets. If they matter, the quotas' prices are worth tuning to them."""
    degrees = Degrees(
        graph, np.where(incumbent.program.lo[: graph.n] > 0, 1, 0), np.ones(graph.n, int), incumbent.control
    )
    if not degrees.are_kept(first.matching) and degrees.extreme(1).optimal and degrees.known is None:
        incumbent.prove(-math.inf)
    shortfall = incumbent.bound - first.prices.bound
    incumbent.offer(first.matching.edges)
    incumbent.prove(first.prices.bound)
    if incumbent.over or shortfall <= 0.5 * incumbent.control.gap * abs(incumbent.bound):
        return first
    tuned = tune(graph, incumbent.program, first, shortfall, incumbent.control)
    incumbent.offer(tuned.matching.edges)
    incumbent.prove(tuned.prices.bound)
    return tuned
