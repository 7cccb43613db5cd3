"""Prices for an answer that was proven without any, so that a check can still recompute a bound."""

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.certificates import Certificate, ScenarioPrices
from pairwright.model.problems import MatchProblem, Problem

# So many rounds come within a few parts in 10,000 of the relaxation, and take about this long for each weight.
_ROUNDS, _SECONDS_A_WEIGHT = 16, 2e-6
# They get this long, or as long as the method took.
_SECONDS = 0.04


def certificate_for(problem: Problem, answer: Answer, control: Control) -> Certificate:
    """Return the relaxation's prices, or rough ones if those would take too long. The problem has rules."""
    seconds = _SECONDS_A_WEIGHT * sum(map(np.size, problem.weight_arrays))
    if seconds > min(max(control.elapsed, _SECONDS), control.remaining):
        return rough_certificate(problem)
    from pairwright.driver.programs import AsProgram
    from pairwright.engine.prices import find_prices

    form = AsProgram(problem, answer)
    program = form.program
    prices = find_prices(program.select(program.fitting()), control, rounds=_ROUNDS)
    proving = program.with_bans_priced(prices.rows)
    return Certificate(problem.sign * prices.bound + 0.0, form.rule_prices(proving))


def rough_certificate(problem: Problem) -> Certificate:
    """Take one look at the weights: each vertex asks half of its heaviest edge."""
    graph, rules = problem.graph, problem.rules
    assert rules is not None
    if isinstance(problem, MatchProblem):
        heaviest, chances = problem.gain, np.ones(1)
    else:
        heaviest = np.fmax(problem.gain_now, np.fmax.reduce(problem.gain_later, axis=0, initial=0.0))
        chances = problem.probabilities
    half = np.zeros(graph.n)
    for ends in (graph.u, graph.v):
        np.maximum.at(half, ends, heaviest / 2)
    bound = float(half @ np.minimum(rules.hi, graph.degrees())) + problem.scale.noise
    return Certificate(problem.sign * bound + 0.0, ScenarioPrices(np.outer(chances, half), (), 0 * chances))
