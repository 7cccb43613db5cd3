"""What is known about a program so far: its best solution and its best bound."""

import math

from pairwright.engine.control import Control
from pairwright.engine.program import Program
from pairwright.model.arrays import Ints

# A search aims a little inside the wanted gap, so that rounding cannot leave it just outside.
_INSIDE = 0.999
# A bound must be this share of the floor, and of a typical gain, below the floor to show that nothing is above it.
_CLEARLY = 1e-6


class Incumbent:
    """The best solution and bound of a program. Every improvement is reported to the control.

    Without a solution `columns` is None and `value` is -inf. If there can be none, `bound` is -inf too.
    """

    def __init__(self, program: Program, control: Control) -> None:
        self.program, self.control = program, control
        self.columns: Ints | None = None
        self.value, self.bound = -math.inf, math.inf
        worst = float(program.gain[program.gain < 0].sum())
        if program.penalty is not None:
            worst -= float(program.dearest_penalties.sum())
        self.floor = worst - _CLEARLY * (program.typical_gain - worst)  # no solution is worth less
        if not control.precision.step:
            control.adopt_step(program.scale.safe_step)
        self.prove(-math.inf if program.is_hopeless else math.inf)

    def offer(self, columns: Ints | None) -> None:
        """Keep these columns (rising) if they are a better solution."""
        if columns is None or (value := self.program.value(columns)) <= self.value:
            return
        if self.program.allows(columns):
            self.columns, self.value, self.bound = columns, value, max(self.bound, value)
            self.control.report(value, self.bound)

    def prove(self, bound: float) -> None:
        """Take note that no solution is worth more than this, or than the best one."""
        if self.columns is None and bound < self.floor:
            bound = -math.inf
        self.bound = min(self.bound, max(self.control.precision.round_down(bound), self.value))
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
        nearest = 0.0 if self.value <= 0 <= self.bound else min(abs(self.bound), abs(self.value))
        if not math.isfinite(nearest):
            return 0.0
        return _INSIDE * max(gap * nearest, self.control.precision.tolerance(nearest))

    @property
    def enough(self) -> float:
        """The value of a solution that would end the search."""
        return self.bound - self.slack()
