"""Method `greedy`: take the heaviest edge that fits, again and again. A third of the LP value, in O(m log m)."""

from pairwright.engine.control import Control
from pairwright.engine.prices import find_prices
from pairwright.matching.approx.approximation import answer, greedy_matching
from pairwright.matching.approx.colored import Colored
from pairwright.matching.approx.lp import proof_from
from pairwright.model.answers import Answer, Guarantee, Status
from pairwright.model.problems import MatchProblem

# The scan's own prices prove the ratio but are loose. A few rounds of the engine's give a more telling bound.
_PRICE_ROUNDS = 4


def solve(problem: MatchProblem, control: Control) -> Answer:
    """Return a matching within every quota that is worth at least a third of the LP value."""
    graph = Colored.of(problem, "greedy")
    edges, prices = greedy_matching(graph)
    candidates = prices, find_prices(graph.program, control, rounds=_PRICE_ROUNDS).rows
    proof = min((proof_from(graph.program, rows) for rows in candidates), key=lambda proof: proof.bound)
    text = "The value is at least 1/3 of the bound, and so of the LP's optimum. Every quota is kept."
    return answer(graph, edges, proof, Status.APPROXIMATE, Guarantee(text, 1 / 3, "LP"), show_prices=False)
