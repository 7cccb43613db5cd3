"""Whether a set of edges keeps the rules of a matching, or is a spanning tree."""

from collections.abc import Iterator

import numpy as np

from pairwright.checker.arithmetic import BLOCK
from pairwright.checker.forests import parts
from pairwright.checker.kinds import findings
from pairwright.model.arrays import Ints
from pairwright.model.graph import Graph
from pairwright.model.ragged import Ragged
from pairwright.model.rules import Rules
from pairwright.model.words import counted


def vertex_name(graph: Graph, vertex: int) -> str:
    """Name a vertex, with its side where the sides have separate ids."""
    side = "vertex" if graph.left is None else graph.end_names[vertex >= graph.left]
    return f"{side} {graph.labels[vertex]}"


def edge_name(graph: Graph, edge: int) -> str:
    row = edge if graph.index is None else graph.index[edge]
    return f"{graph.labels[graph.u[edge]]} – {graph.labels[graph.v[edge]]} (index {row})"


def repeats(graph: Graph, edges: Ints) -> Iterator[str]:
    ordered = np.sort(edges, kind="stable")  # which merges rising runs in linear time
    for edge in dict.fromkeys(ordered[1:][ordered[1:] == ordered[:-1]].tolist()):
        yield f"the edge {edge_name(graph, edge)} is chosen more than once"


def broken_rules(graph: Graph, rules: Rules, edges: Ints, caps: Ints | None = None) -> Iterator[str]:
    """List each rule that these edges break. `caps` raises the maximums of the only grouping."""
    degree, needed = graph.degrees(edges), rules.needed
    for vertex in np.flatnonzero((degree > rules.hi) | (degree < needed)).tolist():
        limit = _limit(degree[vertex], needed[vertex], rules.hi[vertex])
        yield f"{vertex_name(graph, vertex)} is in {_pairs(degree[vertex])}, but {limit}"
    for grouping in rules.groupings:
        used = grouping.counts(edges)
        hi = grouping.hi if caps is None else np.maximum(grouping.hi, caps)
        for group in np.flatnonzero((used > hi) | (used < grouping.lo)).tolist():
            limit = _limit(used[group], grouping.lo[group], hi[group])
            if hi[group] > grouping.hi[group]:
                limit += f" (the stated cap on its quota of {grouping.hi[group]})"
            yield f"{grouping.name(group)} has {_pairs(used[group])}, but {limit}"
    if not isinstance(rules.size, str) and len(edges) != rules.size:
        yield f"the matching has {_pairs(len(edges))}, but its size must be exactly {rules.size}"
    for rule in rules.others:
        yield from (found for found in findings(graph, rule, edges) if isinstance(found, str))


def penalty(graph: Graph, rules: Rules | None, edges: Ints) -> float:
    """Return what the soft rules charge for these edges."""
    soft = [rule for rule in (rules.others if rules else ()) if rule.is_soft]
    return float(
        sum(found for rule in soft for found in findings(graph, rule, edges) if not isinstance(found, str))
    )


def doubtful_scenarios(graph: Graph, rules: Rules | None, now: Ints, later: Ragged) -> Ints:
    """Return the scenarios in which `repeats` or `broken_rules` may find something, with no Python for each."""
    is_doubtful = np.full(len(later), bool(rules and rules.others))
    widest = max(
        [graph.n, len(now), 1, *(len(grouping.keys) for grouping in (rules.groupings if rules else ()))]
    )
    for start in range(0, len(later), step := max(1, BLOCK // widest)):
        part, doubts = later[start : start + step], is_doubtful[start : start + step]
        both = part.joined(Ragged.repeated(now, len(part)))
        doubts[both.owner[1:][(np.diff(both.flat) == 0) & (np.diff(both.owner) == 0)]] = True
        if rules is None:
            continue
        counts = [(both.counts(graph.u, graph.n) + both.counts(graph.v, graph.n), rules.needed, rules.hi)]
        counts += [(both.counts(g.group, len(g.keys)), g.lo, g.hi) for g in rules.groupings]
        for used, lo, hi in counts:
            doubts |= ((used < lo) | (used > hi)).any(axis=1)
        if not isinstance(rules.size, str):
            doubts |= both.lengths != rules.size
    return np.flatnonzero(is_doubtful)


def excesses(rules: Rules, edges: Ints, caps: Ints) -> Iterator[str]:
    """List each quota that is exceeded within its cap."""
    (grouping,) = rules.groupings
    used = grouping.counts(edges)
    for group in np.flatnonzero((used > grouping.hi) & (used <= caps)).tolist():
        yield (
            f"{grouping.name(group)} has {_pairs(used[group])}, {used[group] - grouping.hi[group]} over its "
            f"quota of {grouping.hi[group]} and within the stated cap of {caps[group]}"
        )


def broken_trees(graph: Graph, now: Ints, later: Ragged) -> Iterator[tuple[int, str]]:
    """List each scenario in which the two stages are no spanning tree. The first is contracted once for all."""
    if not graph.n:
        return
    names, part = np.unique(parts(graph.n, graph.u[now], graph.v[now]), return_inverse=True)
    count, step = len(names), max(1, BLOCK // len(names))
    for start in range(0, len(later), step):
        stages = later[start : start + step]
        shift = stages.owner * count
        joined = parts(
            count * len(stages), part[graph.u[stages.flat]] + shift, part[graph.v[stages.flat]] + shift
        )
        is_apart = joined.reshape(len(stages), count) != joined[::count, None]
        for scenario in np.flatnonzero(is_apart.any(axis=1)).tolist():
            other = vertex_name(graph, names[is_apart[scenario].argmax()])
            yield start + scenario, f"no chosen path joins {vertex_name(graph, 0)} and {other}"
    sizes = len(now) + later.lengths
    for scenario in np.flatnonzero(sizes >= graph.n).tolist():
        yield scenario, f"{sizes[scenario]} edges hold a cycle: a spanning tree has {graph.n - 1}"


def _pairs(count: int) -> str:
    return counted(count, "pair")


def _limit(count: int, lo: int, hi: int) -> str:
    return f"may have at most {hi}" if count > hi else f"needs at least {lo}"
