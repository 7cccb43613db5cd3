"""When to stop: the deadline, the wanted gap and Ctrl-C. Also the record of progress."""

import copy
import math
import os
import threading
import time
from collections.abc import Callable, Iterable
from typing import TypeVar

from pairwright.kernels._engine import Stop
from pairwright.model.answers import Progress, Status, relative_gap
from pairwright.model.scale import Precision

T = TypeVar("T")
U = TypeVar("U")


class Control:
    """The limits of one solve. Its clock starts when it is made.

    Values and bounds passed to it are gains; `sign` turns them into the user's sense for the history.
    Methods poll `expired` and hand `stop` to kernels, and return their best answer when it is reached.
    `precision` says how little a proof may leave open. Nobody `wants_prices` of a subproblem.
    """

    def __init__(
        self,
        time_limit: float = math.inf,
        gap: float = 0.0,
        *,
        seed: int = 0,
        threads: int | None = None,
        sign: float = 1.0,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.started = time.monotonic()
        self.stop = Stop(time_limit)
        self.gap = gap
        self.precision, self.wants_prices = Precision(), True
        self.seed = seed
        self.threads = threads or _cores()
        self.history: list[Progress] = []
        self._sign = sign
        self._on_progress = on_progress
        self._value, self._bound = -math.inf, math.inf

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return self.stop.remaining()

    @property
    def expired(self) -> bool:
        return self.stop.reached()

    @property
    def interrupted(self) -> bool:
        return self.stop.interrupted()

    def inner(
        self,
        gap: float = 0.0,
        *,
        time_limit: float = math.inf,
        threads: int | None = None,
        as_own: Callable[[float], float] | None = None,
    ) -> "Control":
        """Return a control for a subproblem, which ends no later than this one.

        Its progress counts as this one's only if `as_own` translates its gains.
        """
        inner = copy.copy(self)
        inner.stop = self.stop.within(time_limit)
        inner.gap, inner.precision, inner.threads = gap, Precision(), threads or self.threads
        inner.history, inner._on_progress, inner.wants_prices = [], None, False
        inner._value, inner._bound = -math.inf, math.inf
        if as_own:
            inner._on_progress = lambda _: self.report(as_own(inner._value), as_own(inner._bound))
        return inner

    def report(self, value: float = -math.inf, bound: float = math.inf) -> None:
        """Record a solution's gain, a bound on the whole problem, or both."""
        if value <= self._value and bound >= self._bound:
            return
        self._value, self._bound = max(value, self._value), min(bound, self._bound)
        shown = (self._sign * x + 0.0 if math.isfinite(x) else None for x in (self._value, self._bound))
        self.history.append(Progress(self.elapsed, *shown))
        if self._on_progress:
            self._on_progress(self.history[-1])

    def adopt_step(self, step: float) -> None:
        """Take note that `step`, unless it is 0, divides every value that is still of interest."""
        self.precision = self.precision._replace(step=max(step, self.precision.step))

    def closed(self, value: float, bound: float) -> bool:
        """Whether a solution is close enough to the bound to stop."""
        if not (math.isfinite(value) and math.isfinite(bound)):
            return False
        return self._proven(value, bound) or relative_gap(value, bound) <= self.gap

    def _proven(self, value: float, bound: float) -> bool:
        return bound <= value + self.precision.tolerance(value)

    def status(self, value: float, bound: float) -> Status:
        """Name the end of an exact method. Without a solution `value` is -inf; if none exists, so is `bound`."""
        if value == -math.inf:
            return Status.INFEASIBLE if bound == -math.inf else Status.UNKNOWN
        if self.closed(value, bound):
            return Status.OPTIMAL if self._proven(value, bound) else Status.WITHIN_GAP
        return Status.INTERRUPTED if self.interrupted else Status.TIME_LIMIT

    def map(self, work: Callable[[T], U], items: Iterable[T]) -> list[U]:
        """Apply `work` to every item on this control's threads, and return the results in order."""
        items = list(items)
        if self.threads == 1 or len(items) < 2:
            return [work(item) for item in items]
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(work, items))

    def run(self, work: Callable[[], T]) -> T:
        """Return `work()`. Ctrl-C meanwhile ends this control instead of raising.

        Python delivers Ctrl-C only between bytecodes of the main thread, so the work gets a thread of its own.
        """
        if threading.current_thread() is not threading.main_thread():
            return work()
        results: list[T] = []
        errors: list[BaseException] = []
        finished = threading.Event()

        def record() -> None:
            try:
                results.append(work())
            except BaseException as error:
                errors.append(error)
            finished.set()

        threading.Thread(target=record).start()
        while not finished.is_set():
            try:
                finished.wait(0.05)
            except KeyboardInterrupt:
                self.stop.interrupt()
            except BaseException:
                self.stop.interrupt()
                finished.wait()
                raise
        if errors:
            raise errors.pop()
        return results[0]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
