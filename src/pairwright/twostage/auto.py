"""The default method for plans: the fastest exact method that applies."""

from dataclasses import replace

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.certificates import Certificate
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.twostage.dynamic import chain, forest
from pairwright.twostage.dynamic.rooted import Rooted

# About a second. Beyond it the search is usually sooner done than the tables of `forest`.
_FOREST_STEPS = 1e9
# Up to this many later weights, prices cost only hundredths of a second.
_PRICED_CELLS = 20_000


def solve(problem: PlanProblem, control: Control) -> Answer:
    if problem.is_tree:
        from pairwright.twostage.tree import auto as tree_auto

        return tree_auto.solve(problem, control)
    answer = _solve_matching(problem, control)
    if answer.edges is None or answer.certificate or problem.later.size > _PRICED_CELLS or control.expired:
        return answer
    return replace(answer, certificate=_certificate(problem, control))


def _solve_matching(problem: PlanProblem, control: Control) -> Answer:
    if (rooted := _as_forest(problem, control)) is not None:
        if chain.applies(rooted):
            return chain.solve_rooted(rooted, control)
        if forest.steps(rooted) <= _FOREST_STEPS:
            return forest.solve_rooted(rooted, control)
    from pairwright.twostage.matching import auto as matching_auto

    return matching_auto.solve(problem, control)


def _certificate(problem: PlanProblem, control: Control) -> Certificate | None:
    """Return prices for a plan that was proven without any, so that a check can still recompute a bound."""
    from pairwright.engine.prices import find_prices
    from pairwright.formulation.plan import build, rules_of

    if rules_of(problem).size == "max":  # prices cannot state a size that is counted over all scenarios
        return None
    form = build(problem)
    prices = find_prices(form.program, control, rounds=16)
    return Certificate(problem.sign * prices.bound + 0.0, form.rule_prices(prices.rows))


def _as_forest(problem: PlanProblem, control: Control) -> Rooted | None:
    try:
        return Rooted.of(problem, control, "forest")
    except InputError:
        return None
