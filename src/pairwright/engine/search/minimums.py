"""When minimums resist, forget the costs and fill the minimums as far as they go.

Every choice that keeps the maximums solves that program, so local search moves freely, and its bound may show that the
minimums cannot all be met.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pairwright.engine.search.incumbent import Incumbent
from pairwright.model.arrays import Ints

# Works for a while on a search whose program has these columns of a larger one, and the same rows.
PartSolver = Callable[[Ints, Incumbent], object]


def meet_minimums(incumbent: Incumbent, solve: PartSolver) -> None:
    """Give the search a solution, or the proof that it has none, if `solve` finds either and the rows only count."""
    program = incumbent.program
    if not program.is_counting:
        return
    needed = program.lo > 0
    served = program.crossings(needed)
    serving = np.flatnonzero(served)
    hi = np.where(needed, program.lo, program.hi)
    filling = Incumbent(
        replace(program, gain=served, lo=0 * hi, hi=hi).select(serving), incumbent.control.inner()
    )
    solve(serving, filling)
    if filling.columns is not None:
        incumbent.offer(serving[filling.columns])
    # Otherwise a solution might need to pass a minimum, which the filling forbids.
    if (hi == program.hi).all() and filling.bound < program.lo.sum() - 0.5:
        incumbent.prove(-math.inf)
