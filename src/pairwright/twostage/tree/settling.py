"""The exact optimum of a small two-stage spanning tree, whatever the sizes of its weights.

A heaviest tree needs only comparisons, which are exact. So is the bound in which each scenario may still choose the
stage of every undecided edge, once it is summed in fractions. This branches on the edges that they would take now.
"""

from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.arrays import NO_EDGES
from pairwright.model.problems import PlanProblem, exact_gain
from pairwright.twostage.stages import Stages

# The search is given up after looking at so many weights, which takes a few seconds. A node counts as at least 50.
_MOST_WORK, _LEAST_NODE = 500_000, 50


def settle(problem: PlanProblem, answer: Answer, control: Control) -> tuple[Answer, bool]:
    """Return a plan at least as good as the answer's, and whether it is proven the best."""
    assert answer.edges is not None
    stages, best = Stages.of(problem, control), exact_gain(problem, answer.edges, answer.later)
    nodes = [(NO_EDGES, stages.now)]  # the edges taken now, and the gains now of those still undecided
    for _ in range(_MOST_WORK // max(problem.later.size, _LEAST_NODE)):
        if not nodes or control.expired:
            break
        taken, undecided = nodes.pop()
        gains = np.fmax(undecided, stages.later)
        later, found = stages.oracle.further(gains, taken)
        if (
            not found.all()
            or (bound := exact_gain(replace(problem, later=problem.sign * gains), taken, later)) <= best
        ):
            continue
        wanted = later.flat[~(later.lookup(stages.later) >= later.lookup(gains))]
        if not len(wanted):
            answer, best = replace(answer, edges=np.sort(taken), later=later), bound
            continue
        edge = wanted[np.abs(undecided[wanted]).argmax()]
        rest = np.where(np.arange(len(undecided)) == edge, np.nan, undecided)
        nodes += [(taken, rest), (np.append(taken, edge), rest)]
    return answer, not nodes and not control.expired
