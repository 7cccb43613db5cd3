"""The smallest loosening that lets conflicting rules hold, found by making their limits soft."""

from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.program import Program
from pairwright.engine.search.solve import search
from pairwright.formulation.matching import Formulation
from pairwright.formulation.plan import PlanFormulation
from pairwright.model.arrays import Bools, Floats
from pairwright.model.problems import MatchProblem, Problem
from pairwright.model.words import LISTED, listing

# What a pair more or less costs. Of equally small changes, the most natural is to give more places, then to ask
# for less, and last to let someone have a second partner.
_RAISING, _LOWERING, _DOUBLING = 100.0, 101.0, 102.0
# The search gets this long, or this share of what the solve took. Larger problems take longer than it is worth.
_SECONDS, _SHARE, _MOST_WEIGHTS = 1.0, 0.5, 200_000


def way_out(problem: Problem, control: Control) -> str | None:
    """Return a sentence on which limits to change, unless none is found in time. The problem is infeasible."""
    if problem.rules is None or sum(map(np.size, problem.weight_arrays)) > _MOST_WEIGHTS:
        return None
    rules = problem.rules.hard_part()
    rules = replace(rules, size="any" if rules.size == "max" else rules.size)
    if isinstance(problem, MatchProblem):
        form, copies = Formulation(problem.graph, rules), 1
        stated = form.stated
    else:
        plan = PlanFormulation(replace(problem, rules=rules), every_edge=True)
        form, stated, copies = plan.each, plan.stated, problem.r
    may_bend = np.pad(np.tile(form.has_numbers & ~form.given, copies), (0, stated.rows - copies * form.rows))
    control = control.inner(time_limit=max(_SECONDS, _SHARE * control.elapsed))
    found = search(_softened(stated, may_bend), control)
    if found.columns is None:
        return None
    load = stated.load(found.columns)[: copies * form.rows].reshape(copies, -1)
    changes = _changes(form, load.min(axis=0), load.max(axis=0))
    is_least = copies == 1 and control.closed(found.value, found.bound)
    return f"{'The smallest' if is_least else 'One'} way out: {changes}." if changes else None


def _softened(stated: Program, may_bend: Bools) -> Program:
    """Return the program without gains, in which each limit that may bend has a soft row of its own."""
    mins = stated.select_rows(may_bend & (stated.lo > stated.least))
    each = stated.typical_amount
    program = replace(stated, gain=0 * stated.gain, lo=np.where(may_bend, -np.inf, stated.lo))
    program = program.with_rows(mins.row, mins.column, mins.lo, np.full(mins.rows, np.inf), mins.amount)
    raising = np.where(may_bend, np.where(stated.hi == 1, _DOUBLING, _RAISING) / each, np.inf)
    return replace(program, penalty=np.append(raising, _LOWERING / mins.typical_amount)).cut()


def _changes(form: Formulation, least: Floats, most: Floats) -> str:
    stated = form.stated
    raised, lowered = np.flatnonzero(most > stated.hi), np.flatnonzero(least < stated.lo)

    def change(row: int, verb: str, old: Floats, new: Floats) -> str:
        return f"{verb} {form.name(row)} from {form.shown(row, old[row]):,} to {form.shown(row, new[row]):,}"

    changes = [change(row, "raise", stated.hi, most) for row in raised[:LISTED].tolist()]
    changes += [change(row, "lower the minimum of", stated.lo, least) for row in lowered[:LISTED].tolist()]
    return listing(changes, total=len(raised) + len(lowered)) if changes else ""
