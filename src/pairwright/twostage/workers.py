"""Tasks on local threads or on any `Executor`, under one control."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from pairwright.engine.control import Control

T = TypeVar("T")
U = TypeVar("U")

# How long running tasks get to hand in their best answers once time has run out, in seconds.
GRACE = 0.4
# How often a wait looks at the clock and at Ctrl-C. With `GRACE`, it keeps a stop well within a second.
POLL = 0.05


class Allowance:
    """A task's share of a control. In this process it ends with the control; a pickled copy has the time left."""

    def __init__(self, control: Control, seconds: float = math.inf, threads: int = 1) -> None:
        self._control, self._seconds, self._threads = control, seconds, threads

    def start(self) -> Control:
        return self._control.inner(self._control.gap, time_limit=self._seconds, threads=self._threads)

    def __reduce__(self) -> tuple[Any, ...]:
        control = self._control
        return _rebuild, (control.remaining, control.gap, control.seed, self._seconds, self._threads)


def _rebuild(remaining: float, gap: float, seed: int, seconds: float, threads: int) -> Allowance:
    return Allowance(Control(remaining, gap, seed=seed), seconds, threads)


@dataclass(frozen=True)
class Workers:
    """An executor, how many tasks it runs at once, and whether its processes are forks of this one."""

    executor: Executor
    width: int
    forked: bool = False

    def map(
        self,
        work: Callable[[T, Control], U],
        items: Iterable[T],
        control: Control,
        *,
        seconds: float = math.inf,
    ) -> Iterator[U]:
        """Yield `work(item, its own control of so many seconds)` in order, and stop short if time runs out.

        Only a few items a worker are drawn ahead, so memory does not grow with their number.
        """
        waiting: deque[Future[U]] = deque()
        upcoming = iter(items)
        allowance = Allowance(control, seconds)
        give_up = math.inf
        try:
            while True:
                while len(waiting) < 2 * self.width + 1 and not control.expired:
                    try:
                        item = next(upcoming)
                    except StopIteration:
                        break
                    waiting.append(self.executor.submit(_run, work, item, allowance))
                if not waiting:
                    return
                while not waiting[0].done():
                    if control.expired:
                        give_up = min(give_up, time.monotonic() + GRACE)
                    if time.monotonic() > give_up:
                        return
                    wait([waiting[0]], timeout=POLL)
                try:
                    result = waiting.popleft().result()
                except KeyboardInterrupt:  # a terminal sends Ctrl-C to a pool's processes too
                    control.stop.interrupt()
                    return
                except Exception:
                    if control.interrupted:
                        return
                    raise
                yield result
        finally:
            for future in waiting:
                future.cancel()


def _run(work: Callable[[T, Control], U], item: T, allowance: Allowance) -> U:
    return work(item, allowance.start())


class _InPlace(Executor):
    """Runs each task as it is submitted."""

    def submit(self, work: Callable[..., U], /, *arguments: Any, **keywords: Any) -> Future[U]:
        future: Future[U] = Future()
        future.set_result(work(*arguments, **keywords))
        return future


# For work that is itself a task of some worker.
THIS_THREAD = Workers(_InPlace(), 1)


@contextmanager
def local_workers(control: Control) -> Iterator[Workers]:
    """Lend the control's number of threads."""
    pool = ThreadPoolExecutor(control.threads)
    try:
        yield Workers(pool, control.threads)
    except BaseException:
        control.stop.interrupt()  # nobody will read what the other tasks find
        raise
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
