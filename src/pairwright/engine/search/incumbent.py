"""What is known about a program so far: its best solution, its best bound, and the prices behind that bound."""

import math

from pairwright.engine.control import Control
from pairwright.engine.program import Program
from pairwright.engine.steps import round_down
from pairwright.model.arrays import Ints
from pairwright.model.limits import TOLERANCE


class Incumbent:
    """The best solution and bound of a program. Every improvement is reported to the control.

    Without a solution `columns` is None and `value` is -inf. If there can be none, `bound` is -inf too.
    """

    def __init__(self, program: Program, control: Control) -> None:
        self.program, self.control = program, control
        self.columns: Ints | None = None
        self.value, self.bound = -math.inf, math.inf
        # No solution is worth less.
        self.floor = float(program.gain[program.gain < 0].sum()) * (1 + 1e-9)
        control.step = program.step
        self.prove(-math.inf if (program.lo > program.hi).any() else math.inf)

    def offer(self, columns: Ints | None) -> None:
        """Keep these columns (rising) if they are a better solution."""
        if columns is None or (value := self.program.value(columns)) <= self.value:
            return
        if self.program.allows(columns):
            self.columns, self.value, self.bound = columns, value, max(self.bound, value)
            self.control.report(value, self.bound)

    def prove(self, bound: float) -> None:
        """Take note that no solution is worth more than this, or than the best one."""
        if self.columns is None and bound < self.floor - 1e-6 * self.program.typical_gain:
            bound = -math.inf
        self.bound = min(self.bound, max(round_down(bound, self.program.step), self.value))
        self.control.report(bound=self.bound)

    @property
    def closed(self) -> bool:
        return self.bound == -math.inf or self.control.closed(self.value, self.bound)

    @property
    def over(self) -> bool:
        return self.closed or self.control.expired

    def slack(self, gap: float | None = None) -> float:
        """Return how far apart value and bound may end, under the wanted gap or this one."""
        gap = self.control.gap if gap is None else gap
        if not self.program.step:
            gap = max(gap, TOLERANCE)
        nearest = 0.0 if self.value <= 0 <= self.bound else min(abs(self.bound), abs(self.value))
        return 0.999 * gap * nearest if math.isfinite(nearest) else 0.0

    @property
    def enough(self) -> float:
        """The value of a solution that would end the search."""
        return self.bound - max(self.slack(), 1e-3 * self.program.step)
