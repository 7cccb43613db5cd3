"""A quick answer over all pairs: the nearest listed pairs first, and then the nearest partners that have room."""

from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.greedy import greedy_by_rank
from pairwright.formulation.matching import Formulation
from pairwright.matching.near.candidates import Candidates
from pairwright.model.arrays import NO_EDGES, Floats, Ints, distinct
from pairwright.model.problems import MatchProblem

# The last searches get so many seconds after the deadline.
_GRACE = 0.5


def extend_greedily(
    problem: MatchProblem, candidates: Candidates, chosen: Ints, control: Control
) -> Ints | None:
    """Add to the `chosen` pairs while the maximums allow, and list them. Return None if a minimum is not met."""
    rules = problem.rules
    if rules.size in ("any", "perfect"):  # further pairs would only cost
        rules = replace(rules, hi=np.minimum(rules.hi, np.maximum(rules.needed, 1)))
    problem = replace(problem, rules=rules)
    chosen, is_feasible = _extended(problem, candidates, chosen, candidates.numbers, control)
    if control.expired:
        chosen, is_feasible = _extended(problem, candidates, chosen, NO_EDGES, Control(_GRACE))
    candidates.add(chosen)
    return chosen if is_feasible else None


def _extended(
    problem: MatchProblem, candidates: Candidates, chosen: Ints, offered: Ints, control: Control
) -> tuple[Ints, bool]:
    while True:
        listed = problem.on_pairs(distinct(chosen, offered))
        graph, form = listed.graph, Formulation(listed.graph, listed.rules)
        edges = greedy_by_rank(
            form.program(listed.gain), listed.gain, np.arange(graph.m), graph.edges_at(chosen)
        )
        chosen, load = graph.rows(edges), form.stated.load(edges)
        is_full = len(chosen) >= problem.most_pairs
        offered = NO_EDGES if is_full else candidates.between(_places(listed, form, load), chosen, control)
        if not len(offered):
            return chosen, bool((load >= form.lo).all())


def _places(problem: MatchProblem, form: Formulation, load: Floats) -> Ints:
    """Return how many more pairs each vertex may have, by its own maximum and those of its groups."""
    assert problem.unlisted is not None
    room = np.clip(form.hi - load, 0, problem.graph.n).astype(np.int64)
    places = room[form.vertices]
    for rows, group in zip(form.groupings, problem.unlisted.groups, strict=True):
        places = np.minimum(places, np.append(room[rows], problem.graph.n)[group])
    return places
