"""Recheck a whole answer against its problem."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pairwright.checker.claims import check_claims, check_stated
from pairwright.checker.levels import check_levels
from pairwright.checker.report import Report
from pairwright.checker.risk import measure_weights
from pairwright.checker.solutions import (
    broken_rules,
    broken_trees,
    doubtful_scenarios,
    edge_name,
    excesses,
    penalty,
    repeats,
)
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import NO_EDGES, Ints
from pairwright.model.limits import TOLERANCE
from pairwright.model.problems import MatchProblem, PlanProblem, Problem
from pairwright.model.ragged import Ragged


def check(problem: Problem, answer: Answer) -> Report:
    """Recheck every rule, the value, the guarantee, and as much of the bound as the answer's prices prove."""
    report = Report()
    if answer.edges is None:
        _check_absence(problem, answer, report)
        return report
    edges, later = np.asarray(answer.edges, np.int64), Ragged.of(answer.later)
    answer = replace(answer, edges=edges, later=later)
    scenarios = problem.r if isinstance(problem, PlanProblem) else 0
    if len(later) != scenarios:
        report.faults.append(f"the answer has {len(later)} scenarios, but the problem has {scenarios}")
    elif any(((stage < 0) | (stage >= problem.graph.m)).any() for stage in (edges, later.flat)):
        report.faults.append("the answer holds an edge that the problem does not have")
    elif isinstance(problem, MatchProblem):
        _check_matching(problem, answer, edges, report)
    else:
        _check_plan(problem, answer, edges, report)
    return report


def _check_absence(problem: Problem, answer: Answer, report: Report) -> None:
    if answer.status not in (Status.INFEASIBLE, Status.UNKNOWN):
        report.faults.append(f"the status is {answer.status}, but the answer holds no solution")
    elif answer.status is Status.INFEASIBLE:
        if problem.rules is not None and not any(broken_rules(problem.graph, problem.rules, NO_EDGES)):
            report.faults.append("the status is infeasible, but choosing no edges keeps every rule")
        else:
            report.notes.append("That no solution exists rests on the solver and is not checked.")


def _check_matching(problem: MatchProblem, answer: Answer, edges: Ints, report: Report) -> None:
    rules = problem.rules
    caps = answer.guarantee.caps if answer.guarantee and answer.status is Status.APPROXIMATE else None
    if caps is not None and [grouping.hi.shape for grouping in rules.groupings] != [caps.shape]:
        caps = None
    report.faults += [*repeats(problem.graph, edges), *broken_rules(problem.graph, rules, edges, caps)]
    if caps is not None:
        report.violations += excesses(rules, edges, caps)
    report.value = problem.value(edges)
    check_levels(problem, answer, edges, report)
    charged = _checked_penalty(problem, edges, report)
    _check_stated_penalty(answer, charged, report)
    magnitude = float(np.abs(problem.weight[edges]).sum()) + charged
    check_claims(problem, answer, report.value, magnitude, report)


def _check_plan(problem: PlanProblem, answer: Answer, now: Ints, report: Report) -> None:
    graph, later = problem.graph, Ragged.of(answer.later)
    report.faults += [
        f"the edge {edge_name(graph, edge)} is taken now, but is not available now"
        for edge in now[np.isnan(problem.now[now])]
    ]
    # A fault of the first stage shows in every scenario, and is listed once.
    places = defaultdict(list)
    for scenario, fault in _scenario_faults(problem, now, later):
        places[fault].append(problem.scenarios[scenario])
    for fault, names in places.items():
        everywhere = len(names) == problem.r > 1
        place = "every scenario" if everywhere else f"scenario{'s' * (len(names) > 1)} {', '.join(names)}"
        report.faults.append(f"in {place}, {fault}")

    sizes = np.abs(problem.now[now]).sum() + later.sums(np.abs(later.lookup(problem.later)))
    charged = np.zeros(problem.r)
    if problem.rules and problem.rules.others:
        charged += [_checked_penalty(problem, np.append(now, edges), report) for edges in later]
    _check_stated_penalty(
        answer, float(problem.probabilities @ charged) / (problem.probabilities.sum() or 1), report
    )
    sizes += charged
    if np.isnan(sizes).any() or np.isnan(problem.now[now]).any():
        return
    magnitude = float(problem.probabilities @ sizes)
    if problem.risk and problem.probabilities.any():
        outcomes = problem.outcomes(now, later)
        report.expected = math.fsum((problem.probabilities * outcomes).tolist())
        check_stated("expected value", answer.expected, report.expected, magnitude, problem, report)
        weights = measure_weights(problem.risk, problem.sign * outcomes, problem.probabilities)
        report.value, magnitude = math.fsum((weights * outcomes).tolist()), float(weights @ sizes)
        magnitude += float(
            sizes[weights > (1 - problem.risk.aversion) * problem.probabilities].max(initial=0.0)
        )
    else:
        report.value = problem.value(now, later)
    check_claims(problem, answer, report.value, magnitude, report)


def _checked_penalty(problem: Problem, edges: Ints, report: Report) -> float:
    """Count a solution's penalty, and compare it with what the problem's value is net of."""
    own = penalty(problem.graph, problem.rules, edges)
    if (
        problem.rules
        and problem.rules.others
        and not math.isclose(own, problem.penalties.of(edges), rel_tol=1e-12)
    ):
        report.faults.append(
            f"the penalty is taken to be {problem.penalties.of(edges):.15g}, but is {own:.15g}"
        )
    return own


def _check_stated_penalty(answer: Answer, charged: float, report: Report) -> None:
    if answer.penalty is not None and not math.isclose(answer.penalty, charged, rel_tol=TOLERANCE):
        report.faults.append(
            f"the stated penalty is {answer.penalty:.15g}, but the soft limits charge {charged:.15g}"
        )


def rank_faults(problem: Problem, answer: Answer, stated: dict[int, int] | None) -> list[str]:
    """Compare the pairs that a saved answer counts at each rank with its edges."""
    ranks = problem.graph.ranks
    if stated is None or ranks is None or answer.edges is None:
        return []
    counts = Counter(ranks[answer.edges].tolist())
    return [
        f"the answer counts {stated.get(rank, 0)} of rank {rank}, but its edges have {counts[rank]}"
        for rank in sorted(stated.keys() | counts.keys())
        if stated.get(rank, 0) != counts[rank]
    ]


def _scenario_faults(problem: PlanProblem, now: Ints, later: Ragged) -> Iterator[tuple[int, str]]:
    graph = problem.graph
    is_absent = np.isnan(later.lookup(problem.later))
    for scenario, edge in zip(later.owner[is_absent].tolist(), later.flat[is_absent].tolist(), strict=True):
        yield scenario, f"the edge {edge_name(graph, edge)} is taken, but is not available"
    for scenario in doubtful_scenarios(graph, problem.rules, now, later).tolist():
        edges = np.concatenate([now, later[scenario]])
        yield from ((scenario, fault) for fault in repeats(graph, edges))
        if problem.rules is not None:
            yield from ((scenario, fault) for fault in broken_rules(graph, problem.rules, edges))
    if problem.rules is None:
        yield from broken_trees(graph, now, later)
