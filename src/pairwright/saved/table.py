"""Read back an answer that was saved as a table of pairs, and perhaps edited in a spreadsheet since."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.answers import Answer, Status
from pairwright.model.errors import InputError
from pairwright.model.problems import MatchProblem, Problem
from pairwright.model.ragged import starts
from pairwright.read.formats.sources import read_table
from pairwright.read.reading import Reading
from pairwright.read.table.table import Table
from pairwright.record.describing import describe
from pairwright.record.pairs import Later, Pairs
from pairwright.record.record import Record
from pairwright.saved.finder import positions, vertex_positions
from pairwright.saved.formulas import unguarded


def load(source: Any, problem: Problem) -> Record:
    """Return the pairs in a table with the problem's headers. A table claims no value, bound or status."""
    table = read_table(source, "pairs", Reading())
    record = describe(problem, Answer(Status.APPROXIMATE))
    if table.headers is None:  # in the order of `result.edges`
        first = [] if isinstance(problem, MatchProblem) else ["scenario"]
        table = table.named([*first, *record.names, *table.names[len(first) + len(record.names) :]])
    table = table.named([unguarded(name) for name in table.names])
    if isinstance(problem, MatchProblem):
        return replace(record, edges=_pairs(table, record))
    stages = list(map(str, _filled(table, "scenario", "each pair's stage")))
    names = list(dict.fromkeys(["now", *problem.scenarios, *stages]))
    stage = positions(stages, names)
    pairs = _pairs(table.take(np.argsort(stage, kind="stable")), record)
    start = starts(np.bincount(stage, minlength=len(names)))
    later = Later(names[1:], pairs[start[1] :], start[1:] - start[1])
    return replace(record, edges=pairs[: start[1]], later=later)


def _pairs(table: Table, record: Record) -> Pairs:
    first, second, weight = record.names
    index = [None if row is None else int(row) for row in _numbers(table, "index")]
    other = {name: _cells(table, column) for column, name in enumerate(table.names) if name != "index"}
    u, v = (_filled(table, name, "an end of each pair") for name in (first, second))
    ends = np.column_stack(vertex_positions(u, v, record.vertices, record.left))
    return Pairs(index, u, v, _numbers(table, weight), other, ends)


def _cells(table: Table, column: int) -> list[Any]:
    codes, labels = table.labels(table.columns[column])
    return [None if code < 0 else unguarded(labels[code]) for code in codes.tolist()]


def _filled(table: Table, name: str, purpose: str) -> list[Any]:
    cells = _cells(table, table.require(name, purpose))
    if None in cells:
        raise InputError(f"{table.place(cells.index(None))}: {name} is empty. Fill it in, or delete the row.")
    return cells


def _numbers(table: Table, name: str) -> list[float | None]:
    """These only tell parallel edges apart, so a column or a cell may be left out."""
    column = table.find(name)
    if column is None:
        return [None] * len(table)
    cells = table.columns[column]
    values = np.fmax(cells.floats(), cells.floats(comma=True))
    return [value if math.isfinite(value) else None for value in values.tolist()]
