"""Matchings under any rules: price the rules, discard the hopeless edges, and work hard on the rest."""

import math
from functools import partial

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.prices import Prices
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.proof import Proof
from pairwright.engine.search.rounds import PART_ROUNDS, Rounds, relax
from pairwright.engine.search.useful import UsefulColumns
from pairwright.formulation.matching import Formulation
from pairwright.matching.implied_minimums import ImpliedMinimums
from pairwright.matching.lagrangian import Lagrangian, match_at, odd_set_cuts, tune
from pairwright.matching.marginal import marginal_prices
from pairwright.matching.recombination import Recombination
from pairwright.matching.subproblems import Subproblem
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Ints
from pairwright.model.certificates import Certificate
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
    odd_sets = None
    if problem.rules.others:
        proof = Rounds(useful.incumbent, relax(useful.incumbent)).run()
    else:
        part = Subproblem.of(graph, problem.rules, implied.program)
        part = part if useful.is_whole else part.select(useful.columns, useful.incumbent.program)
        proof, tight = _search(part, useful.incumbent)
        # Teeth rest on the minimums as they are stated.
        if tight and not (part.has_teeth and implied.program is not program):
            proof, odd_sets = Proof(tight.prices), tight.odd_sets and tight.odd_sets.within(useful.columns)
    found = useful.restore(proof.prices)
    status = control.status(found.value, found.bound)
    bound = None if status is Status.INFEASIBLE else problem.sign * found.bound + 0.0
    if found.columns is None:
        return Answer(status, bound=bound)
    edges, proving = form.edges(found.columns), implied.prices(found.prices)
    shown = form.rule_prices(marginal_prices(form, program, proving, control)).groups
    certificate = Certificate(problem.sign * found.priced, (form.rule_prices(proving, odd_sets),))
    return Answer(status, problem.value(edges), bound, edges, prices=shown, certificate=certificate)


def _search(
    part: Subproblem, incumbent: Incumbent, rounds: float = math.inf
) -> tuple[Proof, Lagrangian | None]:
    """Return the best prices that the rounds used, and the subproblem's if those are no worse."""

    def solve_part(edges: Ints, inner: Incumbent) -> None:
        _search(part.select(edges, inner.program), inner, PART_ROUNDS)

    program, control = incumbent.program, incumbent.control
    if part.network is not None:  # the side rules may not bind at all
        unpriced = Prices(np.zeros(program.rows), program.gain, math.inf, np.zeros(program.columns))
        free = _taken_in(match_at(part, unpriced, control), incumbent)
        if incumbent.bound <= incumbent.value:
            return Proof(free.prices), None
    relaxation = relax(incumbent)
    if control.expired or incumbent.bound == -math.inf or (incumbent.closed and control.gap > DEFAULT_GAP):
        return Proof(relaxation.best), None
    tight = _tightened(part, incumbent, match_at(part, relaxation.best, control))
    cuts = partial(odd_set_cuts, part.graph, tight.odd_sets) if tight.odd_sets else None
    proof = None if part.has_teeth else Proof(tight.prices, cuts)
    few = _EDGES_PER_QUOTA * np.count_nonzero(tight.prices.rows[part.side]) <= len(tight.edges)
    finder = Recombination(part, incumbent, tight) if few and not incumbent.over else None
    best = Rounds(incumbent, relaxation, proof, finder).run(rounds, solve_part)
    return best, tight if tight.prices.bound <= best.prices.bound else None


def _tightened(part: Subproblem, incumbent: Incumbent, first: Lagrangian) -> Lagrangian:
    """Take in the subproblem's bound. If that is much better, the side rows' prices are worth tuning to it."""
    if part.is_hopeless(first.edges, incumbent.control):
        incumbent.prove(-math.inf)
    shortfall = incumbent.bound - first.prices.bound
    _taken_in(first, incumbent)
    # A b-matching has no warm start, so its many solves would cost more than they gain.
    if incumbent.over or part.has_teeth or shortfall <= 0.5 * incumbent.control.gap * abs(incumbent.bound):
        return first
    return _taken_in(tune(part, first, shortfall, incumbent.control), incumbent)


def _taken_in(found: Lagrangian, incumbent: Incumbent) -> Lagrangian:
    incumbent.offer(found.edges)
    incumbent.prove(found.prices.bound)
    return found
