"""A size that leaves no room in some family of rules fills every rule of it.

With a hundred pairs wanted among a hundred students, each student gets one. Local search is guided far better by
those hundred minimums than by the one on the size, which they replace.
"""

from collections.abc import Iterator
from dataclasses import replace

from pairwright.engine.program import Program
from pairwright.model.arrays import Floats
from pairwright.model.problems import MatchProblem


class ImpliedMinimums:
    """`program` has the same solutions as the one given, whose last row is the size if the problem has one."""

    def __init__(self, problem: MatchProblem, program: Program) -> None:
        self.program = program
        self._filled: list[tuple[slice, int]] = []
        if problem.rules.size not in ("any", "perfect"):
            size = program.lo[-1]
            self._filled = [
                (rows, times) for rows, times in _families(problem) if program.hi[rows].sum() == times * size
            ]
        if self._filled and (program.lo <= program.hi).all():
            lo, hi = program.lo.copy(), program.hi.copy()
            for rows, _ in self._filled:
                lo[rows] = hi[rows]
            lo[-1], hi[-1] = 0, program.columns
            self.program = replace(program, lo=lo, hi=hi)

    def prices(self, prices: Floats) -> Floats:
        """Return prices that prove the same bound on the given program: the size pays for the added minimums."""
        prices = prices.copy()
        for rows, times in self._filled:
            lift = -prices[rows].min(initial=0.0)
            prices[rows] += lift
            prices[-1] -= times * lift
        return prices


def _families(problem: MatchProblem) -> Iterator[tuple[slice, int]]:
    """Yield sets of rows, and how many of them every edge lies in."""
    graph = problem.graph
    if graph.left is None:
        yield slice(0, graph.n), 2
    else:
        yield slice(0, graph.left), 1
        yield slice(graph.left, graph.n), 1
    first = graph.n
    for grouping in problem.rules.groupings:
        if (grouping.group >= 0).all():
            yield slice(first, first + len(grouping.keys)), 1
        first += len(grouping.keys)
