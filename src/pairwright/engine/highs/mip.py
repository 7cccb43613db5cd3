"""Solve a program with HiGHS, at any scale of weights and within the deadline."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs import worker as highs_worker
from pairwright.engine.highs.threads import started
from pairwright.engine.linear import Linear
from pairwright.engine.program import Program
from pairwright.model.arrays import NO_EDGES, Ints

# A small program gets a short try in this process, which spares starting a child. HiGHS is deterministic, so
# the answer is the same wherever it runs.
_SMALL_ENTRIES = 40_000
_SHORT_TRY = 0.6

# HiGHS's tolerances are absolute. Gains are scaled so that this is negligible and none is huge.
_HIGHS_TOLERANCE = 1e-6
_LARGEST_GAIN, _TYPICAL_GAIN, _RESOLUTION = 2.0**32, 2.0**12, 1e-2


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
    options
        More options for HiGHS, such as `mip_max_nodes`.
    enough
        Stop at a solution of this value.
    slack
        Stop when the bound is within this much of the value.
    """
    if program.is_hopeless:
        return Outcome(bound=-math.inf)
    best = Outcome(bound=float(program.gain[program.gain > 0].sum()))
    for known in (NO_EDGES, start):
        if known is not None and program.allows(known) and program.value(known) > best.value:
            best.columns, best.value = known, program.value(known)
    if not program.columns:
        best.bound = best.value
    while best.value < min(best.bound, enough) and not control.expired:
        run = _Run(program, best, control, on_news)
        run.solve({"mip_abs_gap": slack * run.scale} | (options or {}), enough)
        if run.refused is None:
            break
        program = program.excluding(run.refused)
    return best


def run_job(job: dict[str, Any], hear: Callable[[highs_worker.News], None], control: Control) -> None:
    """Run a job of `worker.run` with the control's gap, seed and threads, until it ends or time runs out."""

    def tell(news: highs_worker.News) -> None:
        if news[0] == "end" and news[1] == "kMemoryLimit":
            raise MemoryError("HiGHS ran out of memory")
        hear(news)

    # HiGHS divides its gap by the value, and we by the larger of value and bound: its test is no weaker.
    settings = {"mip_rel_gap": control.gap, "random_seed": control.seed % 2**31, "threads": control.threads}
    job = job | {"options": settings | job["options"]}
    if len(job["row"]) <= _SMALL_ENTRIES:
        limit = {"time_limit": min(_SHORT_TRY, control.remaining)}
        news: list[highs_worker.News] = []
        started(lambda: highs_worker.run(job | {"options": job["options"] | limit}, news.append)).result()
        is_short = news[-1] == ("end", "kTimeLimit")
        if not is_short or control.remaining < _SHORT_TRY:
            for item in news:
                tell(item)
        if not is_short:
            return
    if not control.expired:
        from pairwright.engine.highs.process import run_in_child

        run_in_child(job, tell, control)


class _Run:
    """One run of HiGHS, which improves `best`.

    Large amounts let HiGHS pass a limit within its tolerance. If its last solution does, that is `refused`.
    """

    def __init__(
        self, program: Program, best: Outcome, control: Control, on_news: Callable[[Outcome], None] | None
    ) -> None:
        self._program, self._best, self._control, self._on_news = program, best, control, on_news
        self.refused: Ints | None = None
        precision = control.precision
        self._precision = precision._replace(step=max(precision.step, program.scale.safe_step))
        wanted = max(_TYPICAL_GAIN / program.typical_gain, _RESOLUTION / (precision.resolution or math.inf))
        wanted = 1 / self._precision.step if self._precision.step else wanted
        self._linear = Linear.of(program)
        self.scale = min(wanted, _LARGEST_GAIN / float(np.abs(self._linear.gain).max() or 1.0), 1e300)

    def solve(self, options: dict[str, Any], enough: float) -> None:
        linear = self._linear
        gain = linear.gain * self.scale
        target = {"objective_target": enough * self.scale} if enough < math.inf else {}
        job: dict[str, Any] = linear._asdict() | {
            "gain": np.rint(gain) if self._precision.step * self.scale > 1 - 1e-12 else gain,
            "whole": self._program.columns,
            "first": None if self._best.columns is None else Linear.point(self._program, self._best.columns),
            "options": target | options,
        }
        run_job(job, self._hear, self._control)

    def _hear(self, news: highs_worker.News) -> None:
        kind, content = news
        best, program = self._best, self._program
        if kind == "solution":
            columns = np.flatnonzero(content[: program.columns] > 0.5)
            self.refused = None if program.allows(columns) else columns
            if self.refused is None and (value := program.value(columns)) > best.value:
                best.columns, best.value, best.bound = columns, value, max(best.bound, value)
        elif kind == "bound" and math.isfinite(content):
            bound = self._precision.round_down(content / self.scale)
            # Within HiGHS's tolerance a bound meets the value; rescaling must not reopen the gap.
            met = (bound - best.value) * self.scale <= _HIGHS_TOLERANCE + 1e-15 * abs(content)
            best.bound = best.value if met else min(best.bound, bound)
        elif kind == "end" and content == "kInfeasible" and best.columns is None:
            best.bound = -math.inf
        if self._on_news:
            self._on_news(best)
