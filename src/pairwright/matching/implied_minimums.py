"""A size that leaves no room in some family of rules fills every rule of it.

With a hundred pairs wanted among a hundred students, each student gets one. Local search is guided far better by
those hundred minimums than by the one on the size, which they replace.
"""

from collections.abc import Iterator
from dataclasses import replace

from pairwright.engine.program import Program
from pairwright.formulation.matching import Formulation
from pairwright.model.arrays import Floats


class ImpliedMinimums:
    """`program` has the same solutions as the one given."""

    def __init__(self, form: Formulation, program: Program) -> None:
        self.program, self._size = program, form.size
        sizes = program.lo[form.size].tolist()
        self._filled = [
            (rows, times)
            for size in sizes
            for rows, times in _families(form)
            if program.hi[rows].sum() == times * size
        ]
        if self._filled and (program.lo <= program.hi).all():
            lo, hi = program.lo.copy(), program.hi.copy()
            for rows, _ in self._filled:
                lo[rows] = hi[rows]
            lo[form.size], hi[form.size] = 0, form.graph.m
            self.program = replace(program, lo=lo, hi=hi)

    def prices(self, prices: Floats) -> Floats:
        """Return prices that prove the same bound on the given program: the size pays for the added minimums."""
        prices = prices.copy()
        for rows, times in self._filled:
            lift = -prices[rows].min(initial=0.0)
            prices[rows] += lift
            prices[self._size] -= times * lift
        return prices


def _families(form: Formulation) -> Iterator[tuple[slice, int]]:
    """Yield sets of rows, and how many of them every edge lies in."""
    graph = form.graph
    if graph.left is None:
        yield form.vertices, 2
    else:
        yield slice(0, graph.left), 1
        yield slice(graph.left, graph.n), 1
    for grouping, rows in zip(form.rules.groupings, form.groupings, strict=True):
        if (grouping.group >= 0).all():
            yield rows, 1
