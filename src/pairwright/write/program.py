"""The textbook 0/1 program of a matching or a plan, as an MPS or LP file in the user's names."""

from pathlib import Path

import numpy as np

from pairwright.engine.linear import Linear
from pairwright.formulation.matching import Formulation
from pairwright.formulation.plan import PlanFormulation
from pairwright.formulation.risk import RiskFormulation
from pairwright.model.problems import MatchProblem, PlanProblem, Problem
from pairwright.model.words import listing
from pairwright.write.named_program import NamedProgram, distinct, word
from pairwright.write.program_text import write_program


def write(path: Path, problem: Problem) -> list[str]:
    """Write the program, and return notes on how to read it. The problem has rules, and no level left to settle."""
    assert problem.rules is not None
    if isinstance(problem, MatchProblem):
        named = _matching(problem)
        notes = ["The variable x7_A_B is 1 if data row 7 (counted from 0), which joins A and B, is chosen."]
    else:
        named = _plan(problem)
        notes = [
            "The variable now7_A_B is 1 if the edge of data row 7 (counted from 0), which joins A and B, is "
            "taken now, and later7_A_B_in_S if it is taken in scenario S."
        ]
        if problem.risk:
            notes.append(
                "The objective is the measure of risk. The variable cutoff is the later gain at which the worst "
                "outcomes begin, and shortfall_in_S is how far scenario S stays below that. A cost is a negative gain."
            )
    if reached := problem.rules.reached:
        notes.append(
            f"The size is max: the program asks for {reached.total:,} pairs, the most that the rules allow."
        )
    if isinstance(problem, MatchProblem) and problem.objectives:
        names = listing([str(objective) for objective in problem.objectives if objective.name != "total"])
        notes.append(f"The rows objective_... hold the program to the best on {names}.")
    return write_program(path, named, notes)


def _matching(problem: MatchProblem) -> NamedProgram:
    form = Formulation(problem.graph, problem.rules)
    columns = [f"x{name}" for name in _column_words(form)]
    linear, rows = Linear.of(form.stated.with_gain(form.gains(problem.gain))), _row_words(form)
    return _named(linear, columns, _excess_words(linear, columns, rows), rows, problem)


def _plan(problem: PlanProblem) -> NamedProgram:
    form = PlanFormulation(problem.reweighted(np.ones(problem.r)) if problem.risk else problem)
    sources, scenarios = _column_words(form.each), distinct(map(word, problem.scenarios))
    columns = [
        f"later{sources[source]}_in_{scenarios[stage - 1]}" if stage else f"now{sources[source]}"
        for source, stage in zip(form.source.tolist(), form.stage.tolist(), strict=True)
    ]
    rules = _row_words(form.each)
    rows = [f"{rule}_in_{scenario}" for scenario in scenarios for rule in rules]
    rows += [columns[column].replace("later", "once", 1) for column in form.once.tolist()]
    linear, rows = Linear.of(form.stated), [*rows, "most_pairs"][: form.stated.rows]
    reals = _excess_words(linear, columns, rows)
    if problem.risk:
        linear = RiskFormulation(linear, form.stages(linear), problem.probabilities, problem.risk).linear
        reals += ["cutoff", *(f"shortfall_in_{scenario}" for scenario in scenarios)]
        rows += [f"tail_in_{scenario}" for scenario in scenarios]
    return _named(linear, columns, reals, rows, problem)


def _excess_words(linear: Linear, columns: list[str], rows: list[str]) -> list[str]:
    return [f"past_{rows[row]}" for row in linear.row[linear.start[len(columns)] :].tolist()]


def _named(
    linear: Linear, binaries: list[str], reals: list[str], rows: list[str], problem: Problem
) -> NamedProgram:
    return NamedProgram(
        [*binaries, *reals],
        problem.sign * linear.gain + 0.0,
        rows,
        linear.lo,
        linear.hi,
        linear.row,
        np.repeat(np.arange(len(linear.gain)), np.diff(linear.start)),
        linear.amount,
        problem.minimize,
        column_lo=linear.lower,
        column_hi=linear.upper,
        integer=np.arange(len(linear.gain)) < len(binaries),
    )


def _column_words(form: Formulation) -> list[str]:
    graph = form.graph
    labels = [word(label) for label in graph.labels]
    ends = zip(graph.rows(np.arange(graph.m)).tolist(), graph.u.tolist(), graph.v.tolist(), strict=True)
    own = (f"_rule{k}" for k in range(form.columns - graph.m))
    return [*(f"{index}_{labels[u]}_{labels[v]}" for index, u, v in ends), *own]


def _row_words(form: Formulation) -> list[str]:
    return [
        "size" if row == form.size.start else f"{form.kind(row)}_{word(form.name(row))}"
        for row in range(form.rows)
    ]
