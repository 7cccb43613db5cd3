"""Plans under any rules, as one program for the engine: prices, annealing, and HiGHS on a core."""

import numpy as np

from pairwright.engine.closing import Closing, relax
from pairwright.engine.core import Proof
from pairwright.engine.search import Search
from pairwright.model.arrays import Bools, Floats
from pairwright.twostage import potential
from pairwright.twostage.approximation import best_plan
from pairwright.twostage.incumbent import Incumbent
from pairwright.twostage.matching_oracle import is_matching
from pairwright.twostage.program import PlanProgram, build, rules_of, stage_gains
from pairwright.twostage.stages import Stages

# Under quotas each scenario is a hard problem of its own, so `potential` gets at most this share of the time.
_POTENTIAL_SHARE = 0.25


def close(best: Incumbent) -> None:
    """Improve the best plan and its bound until they meet or the budget ends."""
    problem, budget = best.problem, best.budget
    form = build(problem, best.sizes, _useful(best))
    search = Search(form.program, budget)
    _give(best, form, search)
    relaxation = relax(search)
    if not is_matching(rules_of(problem)) and search.value < search.bound and not budget.expired:
        limited = budget.inner(time_limit=_POTENTIAL_SHARE * budget.remaining)
        best.offer(best_plan(potential.method(), Stages.of(problem, limited)))
        _give(best, form, search)
    _take(best, form, search, Closing(search, relaxation).run())


def _useful(best: Incumbent) -> Bools:
    """Mark the entries of `stage_gains` that some best plan may need."""
    graph, rules = best.problem.graph, rules_of(best.problem)
    gains = stage_gains(best.problem)
    useful = ~np.isnan(gains) if rules.has_minimums else gains > 0
    useful[0] &= best.stages.worth_taking_now
    useful &= (rules.hi[graph.u] > 0) & (rules.hi[graph.v] > 0) & (rules.size != 0)
    for grouping in rules.groupings:
        useful &= np.append(grouping.hi, 1)[grouping.group] > 0
    return useful


def _give(best: Incumbent, form: PlanProgram, search: Search) -> None:
    if best.plan is not None:
        now, later, _ = best.plan
        can_wait = ~best.stages.worth_taking_now[now]
        search.offer(form.columns(now[~can_wait], tuple(np.append(edges, now[can_wait]) for edges in later)))
    search.prove(best.bound)


def _take(best: Incumbent, form: PlanProgram, search: Search, proof: Proof) -> None:
    if search.columns is not None:
        best.offer(best.stages.plan(*form.edges(search.columns)))
    if not (best.sizes and best.sizes.short):  # a certificate has no place for the row of the shortfall
        best.certify(proof.prices.bound, form.rule_prices(_with_bans_priced(best, form, proof.prices.rows)))
    best.limit(search.bound if search.bound > search.value else best.gain)


def _with_bans_priced(best: Incumbent, form: PlanProgram, prices: Floats) -> Floats:
    """A row that holds nothing can ask any price. Let it ask enough for the columns that were dropped from it."""
    rules, r = rules_of(best.problem), best.problem.r
    if rules.hi.all() and rules.size != 0 and all(grouping.hi.all() for grouping in rules.groupings):
        return prices
    whole = build(best.problem, best.sizes)
    program, shared = whole.program, r * form.block
    prices = np.append(prices[:shared], np.zeros(program.rows - shared)) * (program.hi > 0)
    owed = program.surplus(prices) / np.where(whole.stage == 0, r, 1)
    is_ban = program.hi[program.row] < 1
    np.maximum.at(prices, program.row[is_ban], np.repeat(owed, np.diff(program.start))[is_ban])
    return prices
