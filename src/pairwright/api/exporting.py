"""`export`: write a problem as a 0/1 program for another solver."""

import os
from pathlib import Path

from pairwright.api.solving import AnyProblem, model_of
from pairwright.io import export as programs
from pairwright.io.outputs import check_outputs


def export(problem: AnyProblem, path: str | os.PathLike[str]) -> list[str]:
    """Write a matching or two-stage matching as an .mps or .lp file, and return notes on how to read it."""
    model = model_of(problem)
    check_outputs([Path(path)], problem.files, programs.FORMATS)
    return programs.write(Path(path), model)
