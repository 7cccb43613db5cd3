"""The problem on a table of units: with all its pairs listed, or with none if they are many and the rules allow."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pairwright.engine.neighbours import all_pairs
from pairwright.model.arrays import NO_EDGES, Ints
from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Grouping, Rules
from pairwright.model.units import Unlisted
from pairwright.read.edges.edges import Edges
from pairwright.read.notes import quoted
from pairwright.read.reading import Reading
from pairwright.read.units.columns import Variable
from pairwright.read.units.pairs import PairColumns, on_pairs
from pairwright.read.units.units import Units

# Up to so many pairs are listed at once, which takes a tenth of a second.
MOST_LISTED = 1_000_000

Builder = Callable[[Edges, Reading], MatchProblem]


def problem_of_units(sample: Edges, units: Units, build: Builder, reading: Reading) -> MatchProblem:
    """`build` reads the rules on some edges. The `sample` has every unit in an edge."""
    space = units.space
    cause = (
        "A small problem"
        if space.count <= MOST_LISTED
        else _needs_listing(sample, build(sample, reading.quiet()))
    )
    edges = on_pairs(sample, space, all_pairs(space, cause)) if cause else sample
    problem = build(edges, reading)
    balance = tuple(_fine_balance(variable, edges, problem.rules) for variable in units.balanced)
    rules = replace(problem.rules, groupings=(*problem.rules.groupings, *balance))
    problem = replace(problem, rules=rules)
    if cause:
        return problem
    unlisted = Unlisted(space, tuple(_vertex_groups(grouping, sample) for grouping in rules.groupings))
    graph = replace(problem.graph, source=PairColumns(sample, space))
    return replace(problem, graph=graph, unlisted=unlisted).on_pairs(NO_EDGES)


def _needs_listing(edges: Edges, problem: MatchProblem) -> str | None:
    """Name an objective, or a rule whose price cannot be put on the vertices, if there is one."""
    if problem.objectives:
        return "--objective"
    for grouping in problem.rules.groupings:
        if _end_of(grouping, edges) is None:
            return f"The quota on {quoted(grouping.columns)}, which does not go by one side alone,"
    return next((f"The use of {rule.title}" for rule in problem.rules.others), None)


def _end_of(grouping: Grouping, edges: Edges) -> int | None:
    """Return the side that all the grouping's columns describe, if there is one."""
    columns = map(edges.table.names.index, grouping.columns)
    ends = {edges.attributes[k].end if k in edges.attributes else edges.end_at(k) for k in columns}
    return ends.pop() if len(ends) == 1 and edges.left is not None else None


def _vertex_groups(grouping: Grouping, sample: Edges) -> Ints:
    groups = np.full(len(sample.labels), -1, np.int32)
    groups[sample.v if _end_of(grouping, sample) else sample.u] = grouping.group
    return groups


def _fine_balance(variable: Variable, edges: Edges, rules: Rules) -> Grouping:
    """Each category gets as many of the second side as its units on the first side have places."""
    assert variable.levels is not None
    lo, hi, codes = rules.lo[: edges.left], rules.hi[: edges.left], variable.values.astype(np.int32)
    if ((lo > 0) & (lo < hi)).any() or hi.sum() >= UNLIMITED:
        raise InputError(
            f"--balance needs a fixed number of partners for each unit, as in --capacity {edges.end_names[0]}=2..2."
        )
    counts = np.bincount(codes[: edges.left], hi, len(variable.levels)).astype(np.int64)
    return Grouping(
        (f"v_{variable.name}",), [(level,) for level in variable.levels], codes[edges.v], counts, counts
    )
