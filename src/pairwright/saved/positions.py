"""Put an answer that is in the user's names back into the positions of a problem, so that it can be checked.

The answer may have been edited, and the problem's rows may have moved. Names decide; `index` only tells
parallel edges apart, or stands in for names that are left out.
"""

from dataclasses import replace

import numpy as np

from pairwright.checker.report import Report
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Floats, Ints, distinct
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem, Problem
from pairwright.model.ragged import Ragged
from pairwright.model.words import LISTED
from pairwright.record.pairs import Pairs
from pairwright.record.record import Record, kind_of
from pairwright.saved.finder import EdgeFinder, vertex_positions, weights_agree
from pairwright.saved.proofs import restore_certificate, restore_guarantee


def with_named_pairs(problem: Problem, record: Record) -> Problem:
    """Return the problem with an edge for each of the record's pairs that it has, if its pairs are unlisted."""
    if not isinstance(problem, MatchProblem) or problem.unlisted is None or record.edges is None:
        return problem
    space, graph, pairs = problem.unlisted.space, problem.graph, record.edges
    u, v = vertex_positions(pairs.u, pairs.v, graph.labels, graph.left)
    teeth = record.answer.certificate.teeth.tolist() if record.answer.certificate else []
    cells = len(space.sides[0]) * len(space.sides[1])
    indexed = [number for number in (*pairs.index, *teeth) if number is not None and 0 <= number < cells]
    numbers = distinct(space.numbers(u, v)[(u >= 0) & (v >= 0)], np.array(indexed, np.int64))
    return problem.on_pairs(numbers[space.allows(*space.ends(numbers))])


def restore(record: Record, problem: Problem) -> tuple[Answer, Report]:
    """Return the answer on the problem's own edges, and a report of what does not fit."""
    if record.kind != kind_of(problem):
        raise InputError(
            f"The answer is a {record.kind}, but the problem is a {kind_of(problem)}. "
            "Check it with the command that made it."
        )
    report, answer = Report(), record.answer
    if record.minimize != problem.minimize:
        senses = ("maximises", "minimises")
        report.faults.append(
            f"the answer {senses[record.minimize]}, but the problem {senses[problem.minimize]}"
        )
        answer = replace(answer, bound=None, certificate=None, guarantee=None, status=Status.APPROXIMATE)
    risk = None if isinstance(problem, MatchProblem) else problem.risk
    if record.risk != risk and (answer.value, answer.bound) != (None, None):
        own, asked = (measure.meaning if measure else "the mean" for measure in (record.risk, risk))
        report.faults.append(f"the answer's value is {own}, but the problem asks for {asked} (--risk)")
        answer = Answer(Status.APPROXIMATE)
    if record.edges is None:
        return record.answer, report

    finder = _Restorer(problem.graph, report, states_value=answer.value is not None)
    first = problem.weight if isinstance(problem, MatchProblem) else problem.now
    edges = finder.edges(record.edges, np.zeros(len(record.edges), np.int64), first[None])
    answer = replace(answer, edges=edges.flat)
    if not isinstance(problem, MatchProblem):
        later, known = record.later, {name: place for place, name in enumerate(problem.scenarios)}
        report.faults += [f"the problem has no scenario {name}" for name in later if name not in known]
        report.faults += [f"the answer has no scenario {name}" for name in sorted(known.keys() - later.names)]
        scenario = np.array([known.get(name, -1) for name in later], np.int64)[later.parts.owner]
        answer = replace(answer, later=tuple(finder.edges(later.pairs, scenario, problem.later)))
    if finder.moved:
        report.notes.append(f"Edges found by their names, as their index points elsewhere: {finder.moved}.")
    return replace(
        answer,
        guarantee=answer.guarantee and restore_guarantee(answer.guarantee, record, problem),
        certificate=answer.certificate
        and restore_certificate(answer.certificate, record, problem, finder.moved > 0),
    ), report


class _Restorer:
    """Turns pairs into edges, and reports those that do not fit. `moved` counts those whose index is wrong."""

    def __init__(self, graph: Graph, report: Report, *, states_value: bool) -> None:
        """A stale weight is a fault only in an answer that states a value."""
        self._graph, self._faults = graph, report.faults
        self._stale = report.faults if states_value else report.notes
        self._finder = EdgeFinder(graph, graph.other_columns)
        self.moved = 0

    def edges(self, pairs: Pairs, stage: Ints, weights: Floats) -> Ragged:
        """Return the edges of each stage, which has a row of `weights`. Pairs of the stage -1 are left out."""
        edges, ends = self._by_index(pairs.index), self._finder.ends(pairs)
        unnamed = np.array([a is None or b is None for a, b in zip(pairs.u, pairs.v, strict=True)], bool)
        fits = (edges >= 0) & (stage >= 0)
        ends[fits & unnamed] = self._finder.ends_of(edges[fits & unnamed])
        same_weight = weights_agree(np.array(pairs.weight, float)[fits], weights[stage[fits], edges[fits]])
        fits[fits] = same_weight & (self._finder.ends_of(edges[fits]) == ends[fits])

        lost = np.flatnonzero(~fits & (stage >= 0)).tolist()
        taken = set(zip(stage[fits].tolist(), edges[fits].tolist(), strict=True)) if lost else set()
        for k in lost:
            name = f"with index {pairs.index[k]}" if unnamed[k] else f"{pairs.u[k]} – {pairs.v[k]}"
            options = self._options(pairs[k : k + 1], name, int(ends[k]), int(edges[k]), weights[stage[k]])
            edge = min(options, key=lambda edge: (stage[k], edge) in taken, default=-1)
            if edge not in (-1, edges[k]) and pairs.index[k] is not None:
                self.moved += 1
            edges[k] = edge
            taken.add((stage[k], edge))
        order = np.lexsort([edges, stage])
        order = order[(edges[order] >= 0) & (stage[order] >= 0)]
        return Ragged.grouped(stage[order], edges[order], len(weights))

    def _options(self, pair: Pairs, name: str, ends: int, indexed: int, weight: Floats) -> list[int]:
        """Return the edges that one pair stands for equally well."""
        edges = self._finder.candidates(pair, ends, weight)
        if indexed in edges:
            edges = np.array([indexed])
        if not len(edges):
            self._faults.append(f"the input has no edge {name}")
        elif len(edges) > 1 and not self._finder.are_twins(edges, weight):
            rows = ", ".join(map(str, self._graph.rows(edges[:LISTED])))
            self._faults.append(f"the edge {name} could be any of {len(edges)} rows: give its index ({rows})")
            return []
        elif not weights_agree(np.array(pair.weight, float), weight[edges]).all():
            stated, actual = pair.weight[0], weight[edges[0]]
            self._stale.append(f"the edge {name} is said to weigh {stated:.12g}, but weighs {actual:.12g}")
        return edges.tolist()

    def _by_index(self, index: list[int | None]) -> Ints:
        wanted = np.array([row if row is not None and 0 <= row < 2**62 else -1 for row in index], np.int64)
        return self._graph.edges_at(wanted)
