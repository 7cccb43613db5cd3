"""List enough pairs to meet the minimums and to reach the size, or prove that all pairs cannot.

Either is a problem of its own, in which a pair gains what its two ends are *worth*, whatever its distance.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.formulation.matching import Formulation
from pairwright.matching.near.candidates import Candidates, solve_listed
from pairwright.matching.near.duals import Duals, reach_at
from pairwright.model.answers import Conflict
from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.certificates import RulePrices
from pairwright.model.problems import MatchProblem
from pairwright.model.words import LISTED, listing

# The searches overlook so little worth in each pair that a whole solution has at most twice this.
_OVERLOOKED = 1 / 8


class Filled(NamedTuple):
    """The numbers of the `chosen` pairs, and whether they reach the target. If none can, `proof` may show it."""

    chosen: Ints | None
    reached: bool
    proof: Duals | None = None


def meet_minimums(
    problem: MatchProblem, candidates: Candidates, control: Control
) -> tuple[Ints | None, Conflict | None]:
    """Return pairs that meet every minimum but the size, or else the conflict if that is proven.

    Each minimum becomes a maximum, and a pair is worth 1 for each that it counts towards.
    """
    rules, needed = problem.rules, problem.rules.needed
    target = int(needed.sum()) + sum(int(grouping.lo.sum()) for grouping in rules.groupings)
    if not target:
        return NO_EDGES, None
    groupings = tuple(replace(g, lo=0 * g.lo, hi=_lowered(g.lo, g.hi)) for g in rules.groupings)
    loose = replace(rules, lo=0 * needed, hi=_lowered(needed, rules.hi), groupings=groupings, size="any")
    worth = RulePrices(
        np.where(needed > 0, -1.0, 0), tuple(np.where(g.lo > 0, -1.0, 0) for g in rules.groupings)
    )
    filled = _fill(replace(problem, rules=loose), worth, target, None, candidates, control)
    if filled.reached:
        return filled.chosen, None
    if filled.proof:
        prices = _rows(filled.proof.prices, problem) + _rows(worth, problem)
        lo, hi = np.concatenate([(needed, rules.hi), *((g.lo, g.hi) for g in rules.groupings)], axis=1)
        if not (_maximums(prices, filled.proof) & (_lowered(lo, hi) < hi)).any():
            return None, _conflict(problem, prices, filled.proof, "")
    # What failed may be only the lowered maximums.
    listed = replace(problem, rules=replace(rules, lo=needed, size="any")).on_pairs(candidates.numbers)
    return solve_listed(listed.with_weights(np.zeros_like), None, control).edges, None


def reach_size(problem: MatchProblem, chosen: Ints, candidates: Candidates, control: Control) -> Filled:
    """Return at least as many pairs as the size asks for, or the most. The `chosen` meet the minimums."""
    if problem.rules.size in ("any", "perfect"):
        return Filled(chosen, True)
    target = problem.most_pairs if problem.rules.size == "max" else problem.rules.most_pairs
    if len(chosen) >= target:
        return Filled(chosen, True)
    counting, worth = replace(problem, rules=replace(problem.rules, size="any")), np.zeros(problem.graph.n)
    return _fill(counting, RulePrices(worth, size=-1.0), target, chosen, candidates, control)


def size_conflict(problem: MatchProblem, proof: Duals) -> Conflict:
    """Name the rules that keep the number of pairs below the size."""
    ending = f" They allow at most {int(proof.bound + 2 * _OVERLOOKED):,} pairs."
    return _conflict(problem, np.append(_rows(proof.prices, problem), -1.0), proof, ending)


def _lowered(lo: Ints, hi: Ints) -> Ints:
    return np.where(lo > 0, np.minimum(lo, hi), hi)


def _fill(
    problem: MatchProblem,
    worth: RulePrices,
    target: int,
    chosen: Ints | None,
    candidates: Candidates,
    control: Control,
) -> Filled:
    """`worth` is given as the prices that would pay it."""
    own = reach_at(worth, problem)
    least = _OVERLOOKED / max(problem.most_pairs, 1)
    factor = candidates.space.diameter / least  # worth goes first, and distance breaks its ties
    while True:
        listed = problem.on_pairs(candidates.numbers)
        listed = replace(listed, weight=own[listed.graph.u] + own[listed.graph.v], minimize=False)
        answer = solve_listed(listed, chosen, control)
        chosen = chosen if answer.edges is None else answer.edges
        reached = answer.value is not None and answer.value >= target
        if reached or control.expired or answer.certificate is None or answer.value is None:
            return Filled(chosen, reached)
        duals = Duals.of(listed, answer.certificate)
        reach = factor * (own + duals.reach - least / 2)
        if candidates.add_best(reach, duals.prices.times(factor).odd_sets, control) <= 0:
            is_proven = duals.bound + 2 * _OVERLOOKED < answer.value + 1
            return Filled(chosen, False, duals if is_proven else None)


def _rows(prices: RulePrices, problem: MatchProblem) -> Floats:
    return np.concatenate([prices.vertex, *(prices.groups or [0.0 * g.lo for g in problem.rules.groupings])])


def _maximums(prices: Floats, proof: Duals) -> Bools:
    """Mark the rows whose maximum the proof rests on."""
    is_used = prices > 0
    if sets := proof.prices.odd_sets:
        is_used[: len(sets.home)] |= sets.home >= 0
    return is_used


def _conflict(problem: MatchProblem, prices: Floats, proof: Duals, ending: str) -> Conflict:
    form = Formulation(problem.graph, problem.rules)
    mins = [form.rule(row, "min") for row in np.flatnonzero(prices < 0).tolist()]
    maxs = [form.rule(row, "max") for row in np.flatnonzero(_maximums(prices, proof)).tolist()]
    needs, limits = (
        listing([f"{r.name} ({r.limit:,})" for r in own[:LISTED]], len(own)) for own in (mins, maxs)
    )
    cause = f"within the maximums of {limits}" if maxs else "at all"
    message = f"The pairs that are allowed cannot meet the minimum{'s' * (len(mins) > 1)} of {needs} {cause}.{ending}"
    return Conflict(message, (*mins, *maxs))
