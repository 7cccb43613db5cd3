"""Tabu search on a tree's first stage, among the edges on which some good plans disagree.

Each of those plans is best under some reweighting, and so leans to some scenarios. A mix of their edges evens that out.
"""

import random
from collections.abc import Sequence

import numpy as np

from pairwright.kernels._trees import Minors
from pairwright.model.arrays import Bools, Floats, Ints, distinct
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.oracles.tree import best_forests

# These were chosen on the grids. The search ends after so many moves for each edge without a better plan.
_PATIENCE, _MOST_PATIENCE = 4, 400
# An edge that has moved stays as it is for a number of moves from this range, or half as many as there are edges.
_TENURE = 3, 12
# A plan that leads by less than this share of the totals is no better: they are summed move by move.
_ROUNDING = 1e-12


def recombine(best: PlanIncumbent, firsts: Sequence[Ints], rng: random.Random) -> None:
    """Offer the best first stage that is found between that of the best plan and these."""
    problem, stages, plan = best.problem, best.stages, best.plan
    graph, forests = problem.graph, best_forests(problem.graph, stages.later, best.control)
    if plan is None or forests is None:
        return
    votes = np.bincount(np.concatenate([plan.now, *firsts]), minlength=graph.m)
    edges = np.flatnonzero(votes)
    is_agreed = votes[edges] > len(firsts)
    minors = Minors(
        graph.n, graph.u, graph.v, forests, np.take_along_axis(stages.later, forests, axis=1), edges
    )
    rest, _ = minors.decide(is_agreed.astype(np.int8), best.control.threads)
    assert rest is not None  # the best plan has those edges
    disputed = edges[~is_agreed]
    totals = stages.now[plan.now].sum() + stages.later_gains(plan.now, plan.later)
    is_taken = _search(best, rest, stages.now[disputed], np.isin(disputed, plan.now), totals, rng)
    best.offer(stages.complete(distinct(edges[is_agreed], disputed[is_taken])))


def _search(
    best: PlanIncumbent, minors: Minors, gain: Floats, is_taken: Bools, totals: Floats, rng: random.Random
) -> Bools:
    """Take or drop one edge at a time, and return the best choice seen. `totals` are those of the first."""
    risk, probabilities, control = best.problem.risk, best.problem.probabilities, best.control
    assert risk
    thresholds, free_from = np.empty((len(totals), len(gain))), np.zeros(len(gain))
    record, choice = best.gain, is_taken.copy()
    move = last_record = 0
    while move < last_record + min(_PATIENCE * len(gain), _MOST_PATIENCE):
        shares = np.tile(np.where(is_taken, np.inf, -np.inf), (len(totals), 1))
        if not minors.thresholds(shares, thresholds, control.threads, control.stop):
            break
        can_move = np.isfinite(thresholds).all(axis=0)  # neither a bridge nor on a cycle
        after = totals[:, None] + np.where(is_taken, -1, 1) * (gain - np.where(can_move, thresholds, 0))
        values = risk.measure(after, probabilities)
        is_record = values > record + _ROUNDING * np.abs(totals).max()
        allowed = np.flatnonzero(can_move & (is_record | (free_from <= move)))
        if not len(allowed):
            break
        edge = allowed[values[allowed].argmax()]
        move += 1
        is_taken[edge] ^= True
        totals, free_from[edge] = after[:, edge], move + min(rng.randint(*_TENURE), len(gain) // 2)
        if is_record[edge]:
            record, choice, last_record = values[edge], is_taken.copy(), move
    return choice
