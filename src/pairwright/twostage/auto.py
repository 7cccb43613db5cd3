"""The default method for plans: the fastest exact method that applies."""

from contextlib import suppress

from pairwright.driver.exactly import drive, exactly
from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.twostage.dynamic import chain, forest
from pairwright.twostage.dynamic.rooted import Rooted
from pairwright.twostage.parallel_edges import is_plain
from pairwright.twostage.settling import settle

# About a second. Beyond it the search is usually sooner done than the tables of `forest`.
_FOREST_STEPS = 1e9


def solve(problem: PlanProblem, control: Control, start: Answer | None = None) -> Answer:
    if problem.risk:
        from pairwright.twostage.risk import auto as cautious

        return drive(cautious.solve, problem, control, start, settle)
    if problem.is_tree:
        from pairwright.twostage.tree import auto

        return exactly(auto.solve, problem, control, start, settle)
    return drive(_solve_matching, problem, control, start)


def _solve_matching(problem: PlanProblem, control: Control, start: Answer | None) -> Answer:
    if is_plain(problem):
        with suppress(InputError):  # the graph has a cycle
            rooted = Rooted.of(problem, control, "forest")
            if chain.applies(rooted):
                return chain.solve_rooted(rooted, control)
            if forest.steps(rooted) <= _FOREST_STEPS:
                return forest.solve_rooted(rooted, control)
    from pairwright.twostage.matching import auto

    return auto.solve(problem, control, start)
