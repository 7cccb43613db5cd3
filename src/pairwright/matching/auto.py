"""The default method: price the rules, discard the hopeless edges, and work hard on the rest."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.program import Program
from pairwright.engine.search.core import Proof
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.rounds import PART_ROUNDS, Rounds, relax
from pairwright.formulation.matching import build, rule_prices
from pairwright.matching import plain
from pairwright.matching.implied_minimums import ImpliedMinimums
from pairwright.matching.lagrangian import Lagrangian, match_at, odd_set_cuts, tune
from pairwright.matching.marginal import marginal_prices
from pairwright.matching.recombination import Recombination
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import Certificate, OddSets
from pairwright.model.graph import Graph
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.problems import MatchProblem

# Quotas count as few if the matching has at least so many edges for each that has a price.
_EDGES_PER_QUOTA = 8
# Under size `max`, finding the size may take this share of the time, unless no solution is known by then.
_SIZE_SHARE = 0.7


@dataclass(frozen=True, eq=False)
class _Searched:
    """A search's end in the terms of the whole program. The prices alone prove `priced`."""

    edges: Ints | None
    value: float
    bound: float
    prices: Floats
    odd_sets: OddSets | None
    priced: float


def solve(problem: MatchProblem, control: Control) -> Answer:
    """Return the best matching found, with a bound on every matching that keeps the rules."""
    start = None
    if plain.applies(problem):
        answer = plain.solve(problem, control)
        if answer.status in (Status.OPTIMAL, Status.WITHIN_GAP, Status.INFEASIBLE):
            return answer
        if control.expired and answer.bound is not None:
            return answer
        start = answer.edges
    program, size_is_proven = build(problem), True
    if problem.rules.size == "max":
        most = _largest(problem.graph, program, start, control)
        if most.edges is None:
            return Answer(control.status(most.value, most.bound))
        start, size_is_proven = most.edges, most.bound <= most.value
        program = replace(program, lo=np.append(program.lo[:-1], len(start)))
    implied = ImpliedMinimums(problem, program)
    found = _solve(problem.graph, implied.program, start, control)
    status = control.status(found.value, found.bound if size_is_proven else math.inf)
    if found.edges is None:
        return Answer(status, bound=None if status is Status.INFEASIBLE else problem.sign * found.bound + 0.0)
    proving = implied.prices(found.prices)
    shown = marginal_prices(program, problem.rules, proving, control)
    return Answer(
        status,
        problem.value(found.edges),
        problem.sign * found.bound + 0.0,
        found.edges,
        prices=rule_prices(problem.rules, shown).groups,
        certificate=Certificate(
            problem.sign * found.priced, (rule_prices(problem.rules, proving, found.odd_sets),)
        ),
    )


def _largest(graph: Graph, program: Program, start: Ints | None, control: Control) -> _Searched:
    counting = program.with_gain(np.ones(program.columns))
    most = _solve(graph, counting, start, control.inner(time_limit=_SIZE_SHARE * control.remaining))
    return (
        _solve(graph, counting, None, control.inner())
        if most.value < most.bound and most.edges is None
        else most
    )


def _solve(graph: Graph, program: Program, start: Ints | None, control: Control) -> _Searched:
    """Drop the edges that no solution needs, and search among the rest."""
    useful = program.fitting() if (program.hi < 1).any() else np.arange(program.columns)
    if not program.lo.any():
        useful = useful[program.gain[useful] > 0]
    whole = len(useful) == program.columns
    incumbent = Incumbent(program if whole else program.select(useful), control)
    if start is not None:
        incumbent.offer(np.flatnonzero(np.isin(useful, start)))
    proof, odd_sets = _search(graph if whole else graph.select(useful), incumbent)
    prices = program.with_bans_priced(proof.prices.rows) if (program.hi < 1).any() else proof.prices.rows
    edges = None if incumbent.columns is None else useful[incumbent.columns]
    return _Searched(edges, incumbent.value, incumbent.bound, prices, odd_sets, proof.prices.bound)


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
    needed = incumbent.program.lo[: graph.n] > 0
    covered = graph.degrees(first.matching.edges)[needed].all()
    if not covered and plain.largest_covering(graph, needed, incumbent.control) is None:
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
