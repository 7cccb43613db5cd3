"""The default method under risk.

A plain matching is branched on as for the mean, with the reweighting among each node's prices. Other plans get
their bound and candidates from solves for the mean under reweightings, and what gap remains is closed by
branching on a tree's edges, or by HiGHS.
"""

from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage.incumbent import PlanIncumbent
from pairwright.twostage.matching import auto as matching_auto
from pairwright.twostage.risk.completion import solve_by

# With up to so many later weights HiGHS is done sooner than more than a few solves for the mean.
_SMALL, _FEW_SOLVES, _MOST_SOLVES = 400, 2, 60


def solve(problem: PlanProblem, control: Control, start: Answer | None = None) -> Answer:
    if not problem.risk:  # the level that counts pairs
        return matching_auto.solve(problem, control, start)
    return solve_by(_search, problem, control, start)


def _search(best: PlanIncumbent) -> None:
    problem = best.problem
    if not problem.is_tree:
        matching_auto.search(best)
    if best.done:
        return
    from pairwright.twostage.risk import branching, mip
    from pairwright.twostage.risk.reweighting import Bundle

    root = Bundle.whole(best)
    root.descend(best, _FEW_SOLVES if not problem.is_tree and problem.later.size <= _SMALL else _MOST_SOLVES)
    if problem.is_tree:
        branching.branch(best, root)
    else:
        mip.close(best)
