"""The exact method for a problem with unlisted pairs."""

import math
from dataclasses import replace

from pairwright.engine.control import Control
from pairwright.matching.near.candidates import Candidates, renumbered
from pairwright.matching.near.filling import meet_minimums, reach_size, size_conflict
from pairwright.matching.near.generation import Generation
from pairwright.matching.near.greedy import extend_greedily
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import NO_EDGES
from pairwright.model.features import Feature
from pairwright.model.limits import MAX_EDGES
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Reached

TAKES = {
    Feature.COSTS,
    Feature.LARGEST,
    Feature.EXACT_SIZE,
    Feature.CAPACITIES,
    Feature.CLOSED_VERTICES,
    Feature.COVERED_VERTICES,
    Feature.QUOTAS,
    Feature.QUOTA_MINIMUMS,
}


def solve(problem: MatchProblem, control: Control) -> tuple[MatchProblem, Answer] | None:
    """Return the problem with the pairs that were listed, and its answer, which is about all pairs.

    Return None if prices cannot settle whether the rules can hold, or how many pairs they allow.
    """
    if problem.rules.size not in ("any", "perfect") and problem.most_pairs > MAX_EDGES:
        return None
    candidates = Candidates(problem, control)
    answer = _solve(problem, candidates, control)
    listed = problem.on_pairs(candidates.numbers)
    return None if answer is None else (listed, renumbered(answer, listed.graph.edges_at))


def _solve(problem: MatchProblem, candidates: Candidates, control: Control) -> Answer | None:
    chosen = (
        extend_greedily(problem, candidates, NO_EDGES, control) if problem.rules.has_minimums else NO_EDGES
    )
    if chosen is None:
        chosen, conflict = meet_minimums(problem, candidates, control)
        if chosen is None:
            return Answer(Status.INFEASIBLE, conflict=conflict) if conflict else _undecided(control)
    (chosen, reached, proof), rules = reach_size(problem, chosen, candidates, control), problem.rules
    assert chosen is not None
    if isinstance(rules.size, int):
        if not reached:
            return (
                Answer(Status.INFEASIBLE, conflict=size_conflict(problem, proof))
                if proof
                else _undecided(control)
            )
        chosen = chosen if len(chosen) == rules.size else None
    elif rules.size == "max":
        if not (reached or proof or control.expired):
            return None
        problem = replace(problem, rules=replace(rules, reached=Reached(len(chosen))))
    answer = Generation(problem, candidates, chosen, control).run()
    if answer.status is Status.INFEASIBLE:
        return None
    return answer if reached or proof else replace(answer, status=control.status(0.0, math.inf))


def _undecided(control: Control) -> Answer | None:
    return Answer(Status.UNKNOWN) if control.expired else None
