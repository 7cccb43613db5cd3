"""`verify`: recheck an answer, wherever it came from."""

import os
from pathlib import Path
from typing import Any

from pairwright.api.results import Plan, Result
from pairwright.api.solving import AnyProblem, model_of
from pairwright.io import saved
from pairwright.io.restoring import restore
from pairwright.model.errors import InputError
from pairwright.report.record import Record
from pairwright.verify.answers import check
from pairwright.verify.report import Report


def verify(problem: AnyProblem, answer: Result | Plan | dict[str, Any] | str | os.PathLike[str]) -> Report:
    """Recheck an answer against a problem, with no solver. The report is true when everything holds.

    The answer may be a result, a saved file, or parsed JSON. Its edges are found by their names, so it need
    not come from this problem.

    Examples
    --------
    >>> import pairwright as pw
    >>> edges = [("Ada", "desk", 7, "early"), ("Ben", "gate", 6, "early")]
    >>> result = pw.solve(pw.Matching(edges))
    >>> pw.verify(pw.Matching(edges, quotas={"early": 1}), result).faults
    ['color early has 2 pairs, but may have at most 1']
    """
    model = model_of(problem)
    restored, found = restore(_record(answer), model)
    report = check(model, restored)
    report.faults[:0], report.notes[:0] = found.faults, found.notes
    return report


def _record(answer: object) -> Record:
    if isinstance(answer, Result | Plan):
        return answer.record
    if isinstance(answer, dict):
        return saved.from_document(answer, "The answer")
    if isinstance(answer, str | os.PathLike):
        return saved.load(Path(answer))
    raise InputError(
        f"The answer cannot be a {type(answer).__name__}. Give a result, or the path of a saved one."
    )
