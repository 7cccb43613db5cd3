"""The textbook 0/1 program of a matching or a plan, as an MPS or LP file in the user's names."""

from pathlib import Path

import numpy as np

from pairwright.formulation.named_plan_rows import PlanRows
from pairwright.formulation.named_rows import NamedRows
from pairwright.model.graph import Graph
from pairwright.model.problems import MatchProblem, PlanProblem, Problem
from pairwright.write.named_program import NamedProgram, distinct, word
from pairwright.write.program_text import write_program


def write(path: Path, problem: Problem, most: int = 0) -> list[str]:
    """Write the program, and return notes on how to read it. The problem must not be a tree.

    Under size `max`, `most` is the number of pairs that the rules allow: in a plan, over all scenarios.
    """
    if isinstance(problem, MatchProblem):
        form, counts = _matching(problem), np.ones(problem.graph.m)
        notes = ["The variable x7_A_B is 1 if data row 7 (counted from 0), which joins A and B, is chosen."]
    else:
        rows = PlanRows(problem)
        form, counts = _plan(problem, rows), np.where(rows.stage < 0, float(problem.r), 1.0)
        notes = [
            "The variable now7_A_B is 1 if the edge of data row 7 (counted from 0), which joins A and B, is "
            "taken now, and later7_A_B_in_S if it is taken in scenario S."
        ]
    if most:
        form = form.with_row("most_pairs", counts, most)
        notes.append(
            f"The size is max: the row most_pairs asks for {most:,} pairs, the most that the rules allow."
        )
    return write_program(path, form, notes)


def _matching(problem: MatchProblem) -> NamedProgram:
    names = NamedRows(problem.graph, problem.rules)
    row, column = names.entries(np.arange(problem.graph.m))
    columns = [f"x{edge}" for edge in _edge_words(problem.graph)]
    return NamedProgram(
        columns,
        problem.weight,
        _row_words(names),
        names.lo,
        names.hi,
        row,
        column,
        np.ones(len(row)),
        problem.minimize,
    )


def _plan(problem: PlanProblem, form: PlanRows) -> NamedProgram:
    edges, scenarios = _edge_words(problem.graph), distinct(map(word, problem.scenarios))
    columns = [
        f"now{edges[edge]}" if stage < 0 else f"later{edges[edge]}_in_{scenarios[stage]}"
        for edge, stage in zip(form.edge.tolist(), form.stage.tolist(), strict=True)
    ]
    later = problem.probabilities[form.stage] * problem.later[form.stage, form.edge]
    cost = np.where(form.stage < 0, problem.now[form.edge], later)
    rules = _row_words(form.names)
    rows = [f"{rule}_in_{scenario}" for scenario in scenarios for rule in rules]
    rows += [columns[column].replace("later", "once", 1) for column in form.once.tolist()]
    return NamedProgram(
        columns, cost, rows, form.lo, form.hi, form.row, form.column, np.ones(len(form.row)), problem.minimize
    )


def _edge_words(graph: Graph) -> list[str]:
    labels = [word(label) for label in graph.labels]
    ends = zip(graph.rows(np.arange(graph.m)).tolist(), graph.u.tolist(), graph.v.tolist(), strict=True)
    return [f"{index}_{labels[u]}_{labels[v]}" for index, u, v in ends]


def _row_words(names: NamedRows) -> list[str]:
    return [*(f"{names.kind(row)}_{word(names.name(row))}" for row in range(names.size_row)), "size"]
