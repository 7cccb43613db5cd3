"""The default method for plans: the fastest exact method that applies."""

from pairwright.engine.budget import Budget
from pairwright.model.answers import Answer
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.twostage import chain, forest
from pairwright.twostage.rooted import Rooted

# About a second. Beyond it the search is usually sooner done than the tables of `forest`.
_FOREST_STEPS = 1e9


def solve(problem: PlanProblem, budget: Budget) -> Answer:
    if problem.is_tree:
        from pairwright.twostage import tree_auto

        return tree_auto.solve(problem, budget)
    if (rooted := _as_forest(problem, budget)) is not None:
        if chain.applies(rooted):
            return chain.solve_rooted(rooted, budget)
        if forest.steps(rooted) <= _FOREST_STEPS:
            return forest.solve_rooted(rooted, budget)
    from pairwright.twostage import matching_auto

    return matching_auto.solve(problem, budget)


def _as_forest(problem: PlanProblem, budget: Budget) -> Rooted | None:
    try:
        return Rooted.of(problem, budget, "forest")
    except InputError:
        return None
