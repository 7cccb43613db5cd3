"""The exact method for problems that are flows."""

from functools import partial

from pairwright.driver.levels import Method
from pairwright.engine.control import Control
from pairwright.matching.flow.min_cost import any_flow, best_flow
from pairwright.matching.flow.network import Network, find_network
from pairwright.matching.outright import WITHOUT_QUOTAS, cut_short, proven
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Ints
from pairwright.model.features import Feature
from pairwright.model.problems import MatchProblem

_TAKES = WITHOUT_QUOTAS | {Feature.QUOTAS, Feature.QUOTA_MINIMUMS}


def method_for(problem: MatchProblem) -> Method | None:
    """Return the method, if the graph has two sides and all rules nest."""
    network = find_network(problem.graph, problem.rules) if problem.features <= _TAKES else None
    return None if network is None or network.crossing.any() else partial(_solve, network)


def _solve(network: Network, problem: MatchProblem, control: Control, start: Answer | None) -> Answer:
    largest, step = problem.rules.size == "max", problem.scale.weight_step
    flow = best_flow(network, problem.weight, control, sign=problem.sign, step=step, largest=largest)
    if len(flow.cut):
        return Answer(Status.INFEASIBLE)
    if flow.optimal:
        return proven(problem, flow.edges, flow.prices, flow.error, control)

    def repair(edges: Ints, grace: Control) -> Ints:
        return any_flow(network, grace, edges, largest=largest).edges

    return cut_short(problem, flow.edges, flow.prices, control, start, repair)
