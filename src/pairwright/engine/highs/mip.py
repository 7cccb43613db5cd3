"""Solve a program with HiGHS, at any scale of weights and within the deadline."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs import worker as highs_worker
from pairwright.engine.program import Program
from pairwright.engine.steps import round_down
from pairwright.model.arrays import Bools, Ints

# A small program gets a short try in this process, which spares starting a child. HiGHS is deterministic, so
# the answer is the same wherever it runs.
_SMALL_ENTRIES = 40_000
_SHORT_TRY = 0.6

# HiGHS's tolerances are absolute, about 1e-6. Costs are scaled so that this is negligible and none is huge.
_LARGEST_COST = 2.0**32
_TYPICAL_COST = 2.0**12


@dataclass
class Outcome:
    """The best solution, if any, and a bound on the program. The bound is -inf if there is no solution."""

    columns: Ints | None = None
    value: float = -math.inf
    bound: float = math.inf


def solve_mip(
    program: Program,
    control: Control,
    *,
    start: Ints | None = None,
    integral: Bools | None = None,
    options: dict[str, Any] | None = None,
    enough: float = math.inf,
    slack: float = 0.0,
    on_news: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Solve to the wanted gap, or until it ends. Nothing is reported to the control; `on_news` hears all progress.

    Parameters
    ----------
    start
        A solution to begin from. It is ignored unless the program allows it.
    integral
        The columns to branch on, if fixing them leaves the others a program with whole-number vertices.
    options
        More options for HiGHS, such as `mip_max_nodes`.
    enough
        Stop at a solution of this value.
    slack
        Stop when the bound is within this much of the value.
    """
    best = Outcome(bound=float(program.gain[program.gain > 0].sum()))
    if (program.lo > np.minimum(program.hi, np.bincount(program.row, minlength=program.rows))).any():
        return Outcome(bound=-math.inf)
    for known in (np.arange(0), start):
        if known is not None and program.allows(known) and program.value(known) > best.value:
            best.columns, best.value = known, program.value(known)
    ceiling, scale = best.bound, 0.0
    while best.value < min(best.bound, enough) and not control.expired:
        # Dropping the columns too costly for any better solution may allow a finer scale, and so a second run.
        useful = program.gain + ceiling * (1 + 1e-9) >= best.value * (1 + math.copysign(1e-9, -best.value))
        part = program if useful.all() else program.select(np.flatnonzero(useful))
        coarse, scale = scale, _scale(part)
        if scale <= 2 * coarse:
            break
        best.bound = ceiling
        run = _Run(part, np.flatnonzero(useful), scale, best, on_news)
        settings = {"mip_abs_gap": slack * scale} | (options or {})
        run.solve(control, None if integral is None else integral[useful], settings, enough)
        if best.columns is None or run.resolves(best.value):
            break
    return best


def _scale(program: Program) -> float:
    sizes = np.abs(program.gain[program.gain != 0])
    if not len(sizes):
        return 1.0
    wanted = 1 / program.step if program.step else _TYPICAL_COST / float(np.median(sizes))
    return min(wanted, _LARGEST_COST / float(sizes.max()), 1e300)


class _Run:
    """One run of HiGHS on the columns `names` of a larger program, whose `best` it improves."""

    def __init__(
        self,
        part: Program,
        names: Ints,
        scale: float,
        best: Outcome,
        on_news: Callable[[Outcome], None] | None,
    ) -> None:
        self.part, self.names, self.scale, self.best, self.on_news = part, names, scale, best, on_news
        self.status = ""
        self.fractional: np.ndarray | None = None

    def resolves(self, value: float) -> bool:
        """Whether HiGHS's tolerance is small beside a step of the costs, or beside this value."""
        return self.part.step * self.scale >= 1e-3 or (not self.part.step and abs(value) * self.scale >= 1e4)

    def solve(self, control: Control, integral: Bools | None, options: dict[str, Any], enough: float) -> None:
        part, gain = self.part, self.part.gain * self.scale
        first = None if self.best.columns is None else np.isin(self.names, self.best.columns).astype(float)
        # HiGHS divides its gap by the value, and we by the larger of value and bound: its test is no weaker.
        settings: dict[str, Any] = {"mip_rel_gap": control.gap, "random_seed": control.seed % 2**31}
        if enough < math.inf:
            settings["objective_target"] = enough * self.scale
        job: dict[str, Any] = {
            "gain": np.rint(gain) if abs(part.step * self.scale - 1) < 1e-12 else gain,
            "start": part.start.astype(np.int32),
            "row": part.row,
            "lo": np.where(part.lo > 0, part.lo, -np.inf),
            "hi": part.hi,
            "integral": (np.ones(part.columns) if integral is None else integral).astype(np.int32),
            "first": first,
            "options": settings | options,
        }
        if not part.columns:
            self.status = "kInfeasible" if part.lo.any() else "kOptimal"
            self.best.bound = self.best.value
        elif len(part.row) <= _SMALL_ENTRIES:
            limit = {"time_limit": min(_SHORT_TRY, control.remaining)}
            news: list[highs_worker.News] = []
            highs_worker.run(job | {"options": job["options"] | limit}, news.append)
            if news[-1] != ("end", "kTimeLimit") or control.remaining < _SHORT_TRY:
                for item in news:
                    self._hear(item)
        if self.status in ("", "kTimeLimit") and not control.expired:
            from pairwright.engine.highs.process import run_in_child

            run_in_child(job, self._hear, control)
        if self.fractional is not None and integral is not None:
            self._complete(self.fractional, integral, control)

    def _hear(self, news: highs_worker.News) -> None:
        kind, content = news
        best = self.best
        if kind == "solution":
            whole = np.abs(content - np.rint(content)).max() < 1e-4
            self.fractional = None if whole else content
            self._offer(np.flatnonzero(content > 0.5))
        elif kind == "bound" and math.isfinite(content):
            bound = round_down(content / self.scale, self.part.step)
            # Within HiGHS's tolerance a bound meets the value; rescaling must not reopen the gap.
            met = (bound - best.value) * self.scale <= 1e-6 + 1e-15 * abs(content)
            best.bound = best.value if met else min(best.bound, bound)
        elif kind == "end":
            self.status = content
            if content == "kMemoryLimit":
                raise MemoryError("HiGHS ran out of memory")
            if content == "kInfeasible" and best.columns is None:
                best.bound = -math.inf
        if self.on_news and (best.columns is None or self.resolves(best.value)):
            self.on_news(best)

    def _offer(self, columns: Ints) -> None:
        if self.part.value(columns) > self.best.value and self.part.allows(columns):
            self.best.columns, self.best.value = self.names[columns], self.part.value(columns)
            self.best.bound = max(self.best.bound, self.best.value)

    def _complete(self, x: np.ndarray, integral: Bools, control: Control) -> None:
        """Turn a solution that is fractional outside the branched columns into a whole one as good."""
        fixed, free = np.flatnonzero(integral & (x > 0.5)), np.flatnonzero(~integral & (x > 1e-6))
        rest = solve_mip(self.part.select(free, fixed), control.inner())
        if rest.columns is not None:
            self._offer(np.sort(np.concatenate([fixed, free[rest.columns]])))
