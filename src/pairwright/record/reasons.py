"""Why each unmatched vertex is in no pair: what stands in the way, given the pairs that were chosen."""

from collections import defaultdict

import numpy as np

from pairwright.model.arrays import Bools, Ints, distinct
from pairwright.model.problems import MatchProblem
from pairwright.model.words import listing

# As many as fit the line of one reason.
_MOST_OBSTACLES = 3
# For a person with wishes, for what they wish for, and for a vertex of any other problem.
_NO_EDGES = "listed nothing", "nobody listed it", "has no possible partner"
_PARTNERS_FULL = "all their choices are full", "all who listed it are placed", "all its partners are taken"
_QUOTA_FULL = "all their choices are full or at a quota", *["a full quota bars its remaining pairs"] * 2


def reasons(problem: MatchProblem, chosen: Ints) -> list[str]:
    """Return a reason for each unmatched vertex, in the order of the vertices. That takes all pairs listed."""
    graph, rules = problem.graph, problem.rules
    used = graph.degrees(chosen)
    is_out, has_room = used == 0, used < rules.hi
    if not is_out.any() or problem.unlisted:
        return []
    with_room = np.flatnonzero(has_room[graph.u] & has_room[graph.v])
    allowed = with_room
    for grouping in rules.groupings:
        is_open = np.append(grouping.counts(chosen) < grouping.hi, True)
        allowed = allowed[is_open[grouping.group[allowed]]]
    obstacle, obstacles = _obstacles(problem, chosen, allowed)
    free = allowed[obstacle < 0]
    gainful = free[problem.gain[free] > 0] if rules.size == "any" else free

    def lacks(edges: Ints | slice) -> Bools:
        lacking = np.ones(graph.n, bool)
        lacking[graph.u[edges]] = lacking[graph.v[edges]] = False
        return lacking[is_out]

    causes = [
        (~has_room[is_out], ["has no places"] * 3),
        (lacks(slice(None)), _NO_EDGES),
        (lacks(with_room), _PARTNERS_FULL),
        (lacks(allowed), _QUOTA_FULL),
        (lacks(free), [None] * 3),
        (lacks(gainful), ["no open pair would improve the total"] * 3),
        (np.ones(is_out.sum(), bool), [_last_resort(problem)] * 3),
    ]
    first = np.argmax([holds for holds, _ in causes], axis=0)
    found = np.array([texts for _, texts in causes], object)[first, _roles(problem)[is_out]].tolist()
    held = _held_back(problem, allowed[obstacle >= 0], obstacle[obstacle >= 0], obstacles, is_out)
    return [text or held[vertex] for text, vertex in zip(found, np.flatnonzero(is_out).tolist(), strict=True)]


def _obstacles(problem: MatchProblem, chosen: Ints, edges: Ints) -> tuple[Ints, list[str]]:
    """Return for each edge a limit of a further rule that adding it would pass, or -1, and those limits' names."""
    graph, names = problem.graph, list[str]()
    obstacle = np.full(graph.m if problem.rules.others else 0, -1)
    for rule in problem.rules.others:
        block = rule.block(graph)
        closed = {limit.name for limit in rule.uses(graph, [chosen]).summary(np.ones(1)) if limit.closed}
        row, column, amount = block.all_entries()
        load = block.loads(graph.m, [chosen])[0][row] + amount
        passes = (column < graph.m) & np.where(amount > 0, load > block.hi[row], load < block.lo[row])
        rows, which = np.unique(row[passes], return_inverse=True)
        obstacle[column[passes]] = len(names) + which
        names += [f"{name} (closed)" if name in closed else name for name in map(block.name, rows.tolist())]
    return obstacle[edges] if names else np.full(len(edges), -1), names


def _held_back(
    problem: MatchProblem, edges: Ints, obstacle: Ints, names: list[str], is_out: Bools
) -> dict[int, str]:
    """Name the obstacles to these edges at each unmatched vertex."""
    ends, count = np.append(problem.graph.u[edges], problem.graph.v[edges]).astype(np.int64), len(names)
    met: dict[int, dict[str, None]] = defaultdict(dict)
    for code in distinct((ends * count + np.tile(obstacle, 2))[is_out[ends]]).tolist():
        met[code // count][names[code % count]] = None
    return {vertex: f"held back by {listing(list(own), most=_MOST_OBSTACLES)}" for vertex, own in met.items()}


def _last_resort(problem: MatchProblem) -> str:
    if isinstance(problem.rules.size, str) and problem.objectives:
        return "the objectives or another rule stand in the way"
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
