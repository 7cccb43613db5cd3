"""Plans under any rules, as one program for the engine: prices, annealing, and HiGHS on a core."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.prices import Prices
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.proof import Proof
from pairwright.engine.search.rounds import Rounds, relax
from pairwright.formulation.plan import PlanFormulation, rules_of, stage_gains
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.certificates import Certificate
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.ragged import Ragged
from pairwright.model.rules import Rules
from pairwright.twostage.approx import potential
from pairwright.twostage.approx.approximation import best_plan
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.matching.diving import dived
from pairwright.twostage.matching.first_stages import FirstStages
from pairwright.twostage.oracles.matching import is_matching
from pairwright.twostage.stages import Stages

# Under quotas each scenario is a hard problem of its own, so completing first stages gets only a share of the time.
_COMPLETING_SHARE, _COMPLETING_SECONDS = 0.25, 30.0
# The first plan gets this part of that.
_FIRST_PART = 0.2
# An edge is tried now if the relaxation takes more of it than this.
_MOSTLY = 0.55
# A program of so few columns is proven sooner than first stages are searched.
_FEW_COLUMNS = 1500


def close(best: PlanIncumbent) -> None:
    """Improve the best plan and its bound until they meet or time runs out."""
    problem, control = best.problem, best.control
    is_hard = not is_matching(rules_of(problem))
    if is_hard:  # a plan of one solve, since a large program takes a while to price
        best.offer(_limited_stages(best, _FIRST_PART).on_means)
    if is_hard and rules_of(problem).reached:
        best.offer(_limited_stages(best, 1).all_later)
    if control.expired:
        return
    form = PlanFormulation(problem, useful_cells(best))
    if control.expired:
        return
    incumbent = Incumbent(form.program, control)
    _give(best, form, incumbent)
    relaxation = relax(incumbent)
    if is_hard and incumbent.value < incumbent.bound and not control.expired:
        stages = _limited_stages(best, 1)
        for first in () if incumbent.closed else _first_stages(best, form, relaxation.best):
            best.offer(stages.complete(first))
        best.offer(best_plan(potential.method(), stages))
        _give(best, form, incumbent)
    finder = None
    if is_hard and form.program.columns > _FEW_COLUMNS:
        finder = FirstStages(incumbent, relaxation, form.stage == 0, partial(_completed, best, form))
    _take(best, form, incumbent, Rounds(incumbent, relaxation, finder=finder).run())


def _completed(best: PlanIncumbent, form: PlanFormulation, first: Ints, control: Control) -> Ints | None:
    plan = Stages.of(best.problem, control).complete(form.source[first])
    return None if plan is None else form.solution(plan.now, plan.later)


def _limited_stages(best: PlanIncumbent, share: float) -> Stages:
    seconds = share * min(_COMPLETING_SHARE * best.control.remaining, _COMPLETING_SECONDS)
    return Stages.of(best.problem, best.control.inner(time_limit=seconds))


def _first_stages(best: PlanIncumbent, form: PlanFormulation, prices: Prices) -> Iterator[Ints]:
    """Yield the first stage of a plain matching that pays the quotas' prices, and that of the relaxation."""
    problem, rules = best.problem, rules_of(best.problem)
    likely = problem.probabilities > 0
    if (rules.hi <= 1).all() and not rules.lo.any() and not best.control.expired:
        paid = form.rule_prices(prices.rows)
        charge = np.repeat(paid.size[:, None], problem.graph.m, axis=1)
        for grouping, price in zip(rules.groupings, paid.groups, strict=True):
            charge += np.pad(price, ((0, 0), (0, 1)))[:, grouping.group]
        now = problem.gain_now - charge.sum(axis=0)
        now[np.isin(np.arange(len(now)), form.source[form.stage == 0], invert=True)] = np.nan
        later = problem.gain_later - charge / np.where(likely, problem.probabilities, 1.0)[:, None]
        plain = replace(problem, now=now, later=later, rules=Rules(rules.lo, rules.hi), minimize=False)
        yield dived(plain, best.control.inner(DEFAULT_GAP)).now
    yield form.source[(form.stage == 0) & (prices.x > _MOSTLY)]


def useful_cells(best: PlanIncumbent) -> Bools:
    """Mark the entries of `stage_gains` that some best plan may need."""
    graph, rules = best.problem.graph, rules_of(best.problem)
    gains = stage_gains(best.problem)
    useful = ~np.isnan(gains) if rules.has_minimums else gains > 0
    useful[0] &= best.stages.worth_taking_now
    useful &= (rules.hi[graph.u] > 0) & (rules.hi[graph.v] > 0) & (rules.size != 0)
    for grouping in rules.groupings:
        useful &= np.append(grouping.hi, 1)[grouping.group] > 0
    return useful


def _give(best: PlanIncumbent, form: PlanFormulation, incumbent: Incumbent) -> None:
    if best.plan is not None:
        now, later, _ = best.plan
        can_wait = ~best.stages.worth_taking_now[now]
        incumbent.offer(
            form.solution(now[~can_wait], later.joined(Ragged.repeated(now[can_wait], len(later))))
        )
    incumbent.prove(best.bound)


def _take(best: PlanIncumbent, form: PlanFormulation, incumbent: Incumbent, proof: Proof) -> None:
    if incumbent.columns is not None:
        best.offer(best.stages.plan(*form.edges(incumbent.columns)))
    prices = form.rule_prices(_with_bans_priced(best, form, proof.prices.rows))
    best.certify(Certificate(best.problem.sign * proof.prices.bound + 0.0, prices))
    best.limit(incumbent.bound if incumbent.bound > incumbent.value else best.gain)


def _with_bans_priced(best: PlanIncumbent, form: PlanFormulation, prices: Floats) -> Floats:
    """A row that holds nothing can ask any price. Let it ask enough for the columns that were dropped from it."""
    rules, r = rules_of(best.problem), best.problem.r
    if rules.hi.all() and rules.size != 0 and all(grouping.hi.all() for grouping in rules.groupings):
        return prices
    whole, shared = PlanFormulation(best.problem), r * form.each.rows
    program = whole.program
    prices = np.concatenate([prices[:shared], np.zeros(len(whole.once)), prices[shared + len(form.once) :]])
    return program.with_bans_priced(prices, np.where(whole.stage == 0, r, 1))
