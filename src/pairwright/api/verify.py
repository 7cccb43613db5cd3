"""`verify`: recheck an answer, wherever it came from."""

import os
from pathlib import Path
from typing import Any

from pairwright.api.results import Plan, Result
from pairwright.api.solve import AnyProblem, model_of
from pairwright.checker.answers import check, rank_faults
from pairwright.checker.claims import gap_faults
from pairwright.checker.report import Report
from pairwright.model.errors import InputError
from pairwright.model.problems import Problem
from pairwright.read.formats.python import library_of
from pairwright.record.record import Record
from pairwright.saved import loading as saved
from pairwright.saved import table as saved_table
from pairwright.saved.positions import restore, with_named_pairs

_TABLES = (".csv", ".tsv", ".xlsx", ".parquet")


def verify(problem: AnyProblem, answer: Any) -> Report:
    """Recheck an answer against a problem, with no solver. The report is true when everything holds.

    The answer may be a result, parsed JSON, a table or list of pairs, or a file of either. Its edges are found by
    their names, so it need not come from this problem.

    Examples
    --------
    >>> import pairwright as pw
    >>> edges = [("Ada", "desk", 7, "early"), ("Ben", "gate", 6, "early")]
    >>> result = pw.solve(pw.Matching(edges))
    >>> pw.verify(pw.Matching(edges, quotas={"early": 1}), result).faults
    ['color early has 2 pairs, but may have at most 1']
    """
    model = model_of(problem)
    record, stated_gap = _read(answer, model)
    model = with_named_pairs(model, record)
    restored, found = restore(record, model)
    report = check(model, restored)
    report.faults = [*found.faults, *report.faults, *gap_faults(record.answer, stated_gap)]
    report.faults += rank_faults(model, restored, record.ranks)
    report.notes[:0] = found.notes
    return report


def _read(answer: object, problem: Problem) -> tuple[Record, object]:
    """Return the answer's record, and the gap that it states, if it does."""
    if isinstance(answer, Result | Plan):
        return answer.record, None
    name = "The answer"
    if isinstance(answer, str | os.PathLike):
        path = Path(answer)
        if path.suffix.lower() in _TABLES:
            return saved_table.load(path, problem), None
        document, name = saved.read_document(path), str(path)
    elif isinstance(answer, dict):
        document = answer
    elif isinstance(answer, list | tuple | set) or library_of(answer):
        return saved_table.load(answer, problem), None
    else:
        raise InputError(
            f"The answer cannot be a {type(answer).__name__}. Give a result, its pairs, or the path of a saved one."
        )
    return saved.from_document(document, name), document.get("gap")
