"""`export`: write a problem as a 0/1 program for another solver."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from pairwright.api.methods import find_method
from pairwright.api.solve import AnyProblem, model_of
from pairwright.engine.control import Control
from pairwright.model.answers import Status
from pairwright.model.errors import InputError
from pairwright.model.problems import MatchProblem, Problem
from pairwright.model.rules import Rules
from pairwright.write import program as programs
from pairwright.write.outputs import check_outputs
from pairwright.write.program_text import FORMATS


def export(problem: AnyProblem, path: str | os.PathLike[str], *, time_limit: float = 60.0) -> list[str]:
    """Write a matching or two-stage matching as an .mps or .lp file, and return notes on how to read it.

    One program cannot ask first for the most pairs and then for the best value. So under size `max` the number
    of pairs is found here, within `time_limit` seconds, and written as a rule.
    """
    model = model_of(problem)
    if model.rules is None:
        raise InputError(
            "A spanning tree has no compact 0/1 program to export: it needs a row for every set of vertices. "
            "Leave out --export to solve it here; --method mip adds those rows to HiGHS as they are needed."
        )
    check_outputs([Path(path)], problem.files, FORMATS)
    most = _most_pairs(model, model.rules, Control(time_limit)) if model.rules.size == "max" else 0
    return programs.write(Path(path), model, most)


def _most_pairs(problem: Problem, rules: Rules, control: Control) -> int:
    """Count the pairs of a largest solution, over all scenarios; 0 if there is no solution."""
    counting = replace(problem, rules=replace(rules, size="any"), minimize=False)
    if isinstance(counting, MatchProblem):
        counting = replace(counting, weight=np.ones(problem.graph.m))
    else:
        r = counting.r
        now, later = counting.now * 0 + r, counting.later * 0 + r
        counting = replace(counting, now=now, later=later, probabilities=np.full(r, 1 / r))
    method = find_method("auto", {}, plan=not isinstance(counting, MatchProblem)).load()
    answer = control.run(lambda: method(counting, control))
    if control.interrupted:
        raise KeyboardInterrupt
    if answer.status not in (Status.OPTIMAL, Status.INFEASIBLE):
        raise InputError(
            "The size is max, and the most pairs that the rules allow was not found in time. Give a longer "
            "--time-limit, or a number as --size."
        )
    return round(answer.value or 0)
