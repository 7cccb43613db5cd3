"""The exact optimum of a program whose gains are too far apart for floating point, one scale after another.

A search in floating point is right to within its noise. So take the large columns of its best solution, settle the
small ones beside them on a finer scale, and rule that choice of large columns out. Go on until the bound on the
other choices is clearly below the best solution, whose value is summed exactly.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome
from pairwright.engine.program import Program
from pairwright.engine.search.solve import SMALL, search
from pairwright.model.arrays import NO_EDGES, Ints, distinct
from pairwright.model.scale import Precision, Scale

# A gain counts as large down to this share of the largest, which is far above the noise.
_LARGE = 2.0**-20
# Ties among large gains are tried one by one. After searches on so many columns in all, that is given up.
# A search counts as no less than a small one.
_MOST_WORK = 200_000


class Settling:
    """Improves the solution `best`. `worth` gives the exact gain of any columns, which are multiples of `step`."""

    def __init__(
        self, program: Program, best: Ints, worth: Callable[[Ints], Fraction], step: float, control: Control
    ) -> None:
        self._program, self._worth, self._step, self._control = program, worth, step, control
        self.best, self._value = best, worth(best)
        self._work = -3 * program.columns  # a solve, the proof that the next best is worse, and one spare

    def run(self, free: Ints | None = None, fixed: Ints = NO_EDGES) -> bool:
        """Return whether no solution with the `fixed` columns, and others only from `free`, is better in the end."""
        free = np.arange(self._program.columns) if free is None else free
        part, base = self._program.select(free, fixed).cut(), self._base(fixed)
        precision = self._precision(part.scale)
        is_large = np.abs(part.gain) >= _LARGE * part.scale.largest
        while (found := self._search(part, precision)) is not None:
            if found.columns is None:
                return True
            self._offer(distinct(fixed, free[found.columns]))
            if not precision.is_wide or base + Fraction(found.bound + 2 * precision.noise) <= self._value:
                return True
            taken = found.columns[is_large[found.columns]]
            if not is_large.any() or not self.run(free[~is_large], np.append(fixed, free[taken])):
                return False
            part = part.excluding(taken, np.flatnonzero(is_large))
        return False

    def _base(self, fixed: Ints) -> Fraction:
        """Return the gain of the fixed columns before penalties, which stay with the rows."""
        fixed = np.sort(fixed)
        return self._worth(fixed) + Fraction(self._program.gain_of(fixed) - self._program.value(fixed))

    def _precision(self, scale: Scale) -> Precision:
        if self._step > 4 * scale.noise or (self._step and not scale.safe_step):
            return Precision(self._step if self._step > 4 * scale.noise else 0.0, self._step / 4, scale.noise)
        return scale.precision(exact=True)

    def _search(self, program: Program, precision: Precision) -> Outcome | None:
        """Return the optimum in floating point, or None if time or patience runs out first."""
        self._work += max(program.columns, SMALL)
        if self._work > _MOST_WORK or self._control.expired:
            return None
        control = self._control.inner()
        control.precision = precision
        found = search(program, control)
        return found if found.bound == -np.inf or control.closed(found.value, found.bound) else None

    def _offer(self, columns: Ints) -> None:
        if (value := self._worth(columns)) > self._value:
            self.best, self._value = columns, value
