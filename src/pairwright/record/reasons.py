"""Why each unmatched vertex is in no pair: what stands in the way, given the pairs that were chosen."""

import numpy as np

from pairwright.model.arrays import Bools, Ints
from pairwright.model.problems import MatchProblem

# For a person with wishes, for what they wish for, and for a vertex of any other problem.
_NO_EDGES = "listed nothing", "nobody listed it", "has no possible partner"
_PARTNERS_FULL = "all their choices are full", "all who listed it are placed", "all its partners are taken"
_QUOTA_FULL = "all their choices are full or at a quota", *["a full quota bars its remaining pairs"] * 2


def reasons(problem: MatchProblem, chosen: Ints) -> list[str]:
    """Return a reason for each unmatched vertex, in the order of the vertices."""
    graph, rules = problem.graph, problem.rules
    used = graph.degrees(chosen)
    is_out, has_room = used == 0, used < rules.hi
    if not is_out.any():
        return []
    with_room = np.flatnonzero(has_room[graph.u] & has_room[graph.v])
    allowed = with_room
    for grouping in rules.groupings:
        is_open = np.append(grouping.counts(chosen) < grouping.hi, True)
        allowed = allowed[is_open[grouping.group[allowed]]]
    gainful = allowed[problem.gain[allowed] > 0] if rules.size == "any" and not rules.others else allowed

    def lacks(edges: Ints | slice) -> Bools:
        lacking = np.ones(graph.n, bool)
        lacking[graph.u[edges]] = lacking[graph.v[edges]] = False
        return lacking[is_out]

    causes = [
        (~has_room[is_out], ["has no places"] * 3),
        (lacks(slice(None)), _NO_EDGES),
        (lacks(with_room), _PARTNERS_FULL),
        (lacks(allowed), _QUOTA_FULL),
        (lacks(gainful), ["no open pair would improve the total"] * 3),
        (np.ones(is_out.sum(), bool), [_last_resort(problem)] * 3),
    ]
    first = np.argmax([holds for holds, _ in causes], axis=0)
    return np.array([texts for _, texts in causes], object)[first, _roles(problem)[is_out]].tolist()


def _last_resort(problem: MatchProblem) -> str:
    if isinstance(problem.rules.size, str):
        return "another rule stands in the way, or the answer is not the best"
    return "the number of pairs is fixed"


def _roles(problem: MatchProblem) -> Ints:
    """Return which wording fits each vertex."""
    graph = problem.graph
    roles = np.full(graph.n, 2 if graph.ranks is None else 1)
    if graph.ranks is not None:
        roles[: graph.left] = 0
    return roles
