"""`export`: write a problem as a 0/1 program for another solver."""

import os
from pathlib import Path

from pairwright.api.methods import find_method
from pairwright.api.solve import AnyProblem, model_of
from pairwright.api.unlisted import listed
from pairwright.driver.levels import Method, settle_levels
from pairwright.engine.control import Control
from pairwright.model.answers import Status
from pairwright.model.errors import InputError
from pairwright.model.features import Feature
from pairwright.model.problems import MatchProblem, PlanProblem, Problem
from pairwright.write.outputs import check_outputs
from pairwright.write.program import write
from pairwright.write.program_text import FORMATS


def export(problem: AnyProblem, path: str | os.PathLike[str], *, time_limit: float = 60.0) -> list[str]:
    """Write a matching or two-stage matching as an .mps or .lp file, and return notes on how to read it.

    One program cannot ask first for the most pairs and then for the best value. So under size `max` the number
    of pairs is found here, within `time_limit` seconds, and written as a rule. So is the best on each objective.
    """
    model = listed(model_of(problem), "--export")
    if model.rules is None:
        raise InputError(
            "A spanning tree is not exported: its compact programs have a copy of every edge for each vertex in "
            "each scenario, which is too large to be useful. Leave out --export to solve it here; --method mip "
            "gives HiGHS the rows against cycles as they are needed."
        )
    check_outputs([Path(path)], problem.files, FORMATS)
    method, control = find_method("auto", {}, plan=isinstance(model, PlanProblem)).load(), Control(time_limit)
    held = control.run(lambda: _held(method, model, control))
    if control.interrupted:
        raise KeyboardInterrupt
    if held is not None:
        return write(Path(path), held)
    if Feature.OBJECTIVES in model.features:
        raise InputError(
            "The best on the objectives before the total was not proven, so they cannot be written as rules. "
            "Give a longer --time-limit, or leave out --objective."
        )
    raise InputError(
        "The size is max, and the most pairs that the rules allow was not found in time. Give a longer "
        "--time-limit, or a number as --size."
    )


def _held(method: Method, model: Problem, control: Control) -> Problem | None:
    """Return the problem with all that comes before the total as rules, or None if that is not proven."""
    if isinstance(model, MatchProblem) and model.objectives:
        from pairwright.objectives.ordered import as_rules

        return as_rules(method, model, control)
    settled = settle_levels(method, model, control)
    return settled.held if settled.proven or settled.answer.status is Status.INFEASIBLE else None
