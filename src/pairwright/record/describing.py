"""Put an answer into the user's names."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pairwright.model.answers import Answer
from pairwright.model.arrays import NO_EDGES, Floats, Ints
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import PlanProblem, Problem
from pairwright.model.ragged import Ragged
from pairwright.record.pairs import Later, Pairs
from pairwright.record.reasons import reasons
from pairwright.record.record import Quota, Record, kind_of

if TYPE_CHECKING:
    from pairwright.model.units import Balance


def describe(problem: Problem, answer: Answer) -> Record:
    graph, rules = problem.graph, problem.rules
    certificate = answer.certificate and answer.certificate.renumbered(graph.rows)
    record = Record(
        kind=kind_of(problem),
        minimize=problem.minimize,
        answer=replace(answer, edges=None, later=(), certificate=certificate),
        names=(*graph.end_names, graph.weight_name),
        vertices=graph.labels,
        left=graph.left,
        rules=rules and rules.select(NO_EDGES),
        color_name=graph.color_name,
        description=graph.description,
        quotas=_quotas(problem, answer),
    )
    if isinstance(problem, PlanProblem):
        probabilities = dict(zip(problem.scenarios, problem.probabilities.tolist(), strict=True))
        record = replace(record, probabilities=probabilities, risk=problem.risk)
    if rules and rules.others:
        record = _with_limits(record, problem, answer)
    if answer.edges is None:
        return record
    if isinstance(problem, PlanProblem):
        later = Ragged.of(answer.later)
        return replace(
            record,
            edges=_pairs(graph, answer.edges, problem.now[answer.edges]),
            later=Later(
                problem.scenarios, _pairs(graph, later.flat, later.lookup(problem.later)), later.start
            ),
        )
    return replace(
        record,
        edges=_pairs(graph, answer.edges, problem.weight[answer.edges]),
        ranks=None
        if graph.ranks is None
        else dict(sorted(Counter(graph.ranks[answer.edges].tolist()).items())),
        balance=_balance(graph, answer.edges),
        find_reasons=partial(reasons, problem, answer.edges),
    )


def _with_limits(record: Record, problem: Problem, answer: Answer) -> Record:
    """Add the use of the further rules, and their penalties."""
    assert problem.rules is not None
    later, chances = ([NO_EDGES], np.ones(1))
    if isinstance(problem, PlanProblem):
        later, chances = list(answer.later), problem.probabilities / (problem.probabilities.sum() or 1)
    solutions = [] if answer.edges is None else [np.append(answer.edges, further) for further in later]
    uses = [rule.uses(problem.graph, solutions) for rule in problem.rules.others]
    limits = tuple(limit for own in uses for limit in own.summary(chances[: len(solutions)]))
    if not solutions:
        return replace(record, limits=limits)
    penalties = np.sum([own.costs.sum(axis=1) for own in uses], axis=0)
    answer = replace(record.answer, penalty=float(chances @ penalties))
    return replace(
        record,
        answer=answer,
        limits=limits,
        penalties=penalties if record.is_plan and penalties.any() else None,
    )


def _balance(graph: Graph, edges: Ints) -> tuple["Balance", ...]:
    if graph.covariates is None or graph.left is None:
        return ()
    return graph.covariates.balance(graph.left, graph.u[edges], graph.v[edges])


def _pairs(graph: Graph, edges: Ints, weights: Floats) -> Pairs:
    rows, ends = graph.rows(edges), np.column_stack(graph.ends(edges))
    u, v = np.fromiter(graph.labels, object, graph.n)[ends.T].tolist()
    return Pairs(rows.tolist(), u, v, weights.tolist(), graph.other_columns(edges), ends)


def _quotas(problem: Problem, answer: Answer) -> tuple[Quota, ...]:
    if not (problem.rules and problem.rules.groupings):
        return ()
    later = Ragged.of(answer.later if isinstance(problem, PlanProblem) else [NO_EDGES])
    quotas = []
    for position, grouping in enumerate(problem.rules.groupings):
        most = least = blank = [None] * len(grouping.keys)
        if answer.edges is not None and later:
            counts = grouping.counts(answer.edges) + later.counts(grouping.group, len(grouping.keys))
            most, least = counts.max(0).tolist(), counts.min(0).tolist()
        price = (answer.prices[position] + 0.0).tolist() if answer.prices else blank
        hi = [None if limit >= UNLIMITED else limit for limit in grouping.hi.tolist()]
        rows = zip(grouping.keys, grouping.lo.tolist(), hi, most, least, price, strict=True)
        quotas += [Quota(position, grouping.columns, *row) for row in rows]
    return tuple(quotas)
