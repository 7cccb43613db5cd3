"""Tasks on local threads or on any `Executor`, under one budget."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from pairwright.engine.control import Budget

T = TypeVar("T")
U = TypeVar("U")

# How long running tasks get to hand in their best answers once the budget has ended, in seconds.
GRACE = 0.4


class Allowance:
    """A task's share of a budget. In this process it ends with the budget; a pickled copy has the time left."""

    def __init__(self, budget: Budget, seconds: float = math.inf, threads: int = 1) -> None:
        self._budget, self._seconds, self._threads = budget, seconds, threads

    def start(self) -> Budget:
        return self._budget.inner(self._budget.gap, time_limit=self._seconds, threads=self._threads)

    def __reduce__(self) -> tuple[Any, ...]:
        budget = self._budget
        return _rebuild, (budget.remaining, budget.gap, budget.seed, self._seconds, self._threads)


def _rebuild(remaining: float, gap: float, seed: int, seconds: float, threads: int) -> Allowance:
    return Allowance(Budget(remaining, gap, seed=seed), seconds, threads)


@dataclass(frozen=True)
class Workers:
    """An executor, and how many tasks it runs at once."""

    executor: Executor
    width: int

    def map(
        self,
        work: Callable[[T, Budget], U],
        items: Iterable[T],
        budget: Budget,
        *,
        seconds: float = math.inf,
    ) -> Iterator[U]:
        """Yield `work(item, its own budget of so many seconds)` in order, and stop short if the budget ends.

        Only a few items a worker are drawn ahead, so memory does not grow with their number.
        """
        waiting: deque[Future[U]] = deque()
        upcoming = iter(items)
        allowance = Allowance(budget, seconds)
        give_up = math.inf
        try:
            while True:
                while len(waiting) < 2 * self.width + 1 and not budget.expired:
                    try:
                        item = next(upcoming)
                    except StopIteration:
                        break
                    waiting.append(self.executor.submit(_run, work, item, allowance))
                if not waiting:
                    return
                while not waiting[0].done():
                    if budget.expired:
                        give_up = min(give_up, time.monotonic() + GRACE)
                    if time.monotonic() > give_up:
                        return
                    wait([waiting[0]], timeout=0.05)
                try:
                    result = waiting.popleft().result()
                except KeyboardInterrupt:  # a terminal sends Ctrl-C to a pool's processes too
                    budget.stop.interrupt()
                    return
                except Exception:
                    if budget.interrupted:
                        return
                    raise
                yield result
        finally:
            for future in waiting:
                future.cancel()


def _run(work: Callable[[T, Budget], U], item: T, allowance: Allowance) -> U:
    return work(item, allowance.start())


@contextmanager
def local_workers(budget: Budget) -> Iterator[Workers]:
    """Lend the budget's number of threads."""
    pool = ThreadPoolExecutor(budget.threads)
    try:
        yield Workers(pool, budget.threads)
    except BaseException:
        budget.stop.interrupt()  # nobody will read what the other tasks find
        raise
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
