"""The exact method for problems that are flows."""

from functools import partial

import numpy as np

from pairwright.driver.levels import Method
from pairwright.engine.control import Control
from pairwright.matching.flow.min_cost import Flow, any_flow, best_flow
from pairwright.matching.flow.network import Network, find_network
from pairwright.matching.outright import WITHOUT_QUOTAS, cut_short, proven
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Ints
from pairwright.model.features import Feature
from pairwright.model.problems import MatchProblem

_TAKES = WITHOUT_QUOTAS | {Feature.QUOTAS, Feature.QUOTA_MINIMUMS}
# A further solve cuts all losses to so many times the largest weight that the last one chose.
_RELEVANT = 64


def method_for(problem: MatchProblem) -> Method | None:
    """Return the method, if the graph has two sides and all rules nest."""
    network = find_network(problem.graph, problem.rules) if problem.features <= _TAKES else None
    return None if network is None or network.crossing.any() else partial(_solve, network)


def _solve(network: Network, problem: MatchProblem, control: Control, start: Answer | None) -> Answer:
    largest, step = problem.rules.size == "max", problem.scale.weight_step
    flow = best_flow(network, problem.weight, control, sign=problem.sign, step=step, largest=largest)
    if len(flow.cut):
        return Answer(Status.INFEASIBLE, cut=flow.cut)
    if flow.optimal:
        flow = _refined(network, problem, flow, control)
        return proven(problem, flow.edges, flow.prices, flow.error, control)

    def repair(edges: Ints, grace: Control) -> Ints:
        return any_flow(network, grace, edges, largest=largest).edges

    return cut_short(problem, flow.edges, flow.prices, control, start, repair)


def _refined(network: Network, problem: MatchProblem, flow: Flow, control: Control) -> Flow:
    """Hopeless edges made the rounding coarse. With their losses cut, the prices are still a bound."""
    precision, largest = control.precision, problem.rules.size == "max"
    while flow.error > min(precision.tolerance(problem.value(flow.edges)), precision.resolution):
        floor = -_RELEVANT * np.abs(problem.weight[flow.edges]).max()
        finer = best_flow(network, np.maximum(problem.gain, floor), control, largest=largest)
        is_uncut = problem.gain[finer.edges].min(initial=0.0) >= floor
        if not (finer.optimal and is_uncut and finer.error < flow.error):
            break
        flow = finer
    return flow
