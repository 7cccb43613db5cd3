"""Pieces of work side by side, with a result that does not depend on the number of threads."""

import threading
from collections.abc import Callable, Iterator, Sequence

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome
from pairwright.engine.search.incumbent import Incumbent

Task = Callable[[Control], Outcome]


def race(incumbent: Incumbent, tasks: Sequence[Task], spares: Iterator[Task]) -> list[Outcome]:
    """Run the tasks, give the search what they find, and return that. The tasks must not change the search.

    A task that ends the search cuts the later ones short, and they do not count. Threads with no task left run the
    `spares` meanwhile. How far those get depends on the machine, so they count only if time runs out.
    """
    control = incumbent.control
    controls, waiting = [control.inner(threads=1) for _ in tasks], control.inner(threads=1)
    found, extra = [Outcome() for _ in tasks], list[Outcome]()
    upcoming, unfinished, lock = iter(range(len(tasks))), set(range(len(tasks))), threading.Lock()

    def run(place: int) -> None:
        try:
            if not controls[place].expired:
                found[place] = own = tasks[place](controls[place])
                if control.closed(max(own.value, incumbent.value), min(own.bound, incumbent.bound)):
                    for later in controls[place + 1 :]:
                        later.stop.expire()
        finally:
            with lock:
                unfinished.remove(place)
                if not unfinished:
                    waiting.stop.expire()

    def work(_: int) -> None:
        for place in upcoming:
            run(place)
        while not waiting.expired:
            with lock:
                spare = next(spares, None)
            if spare is None:
                return
            extra.append(spare(waiting))

    control.map(work, range(control.threads))
    for outcome in [*found, *extra] if control.expired else found:
        if not incumbent.closed:
            incumbent.offer(outcome.columns)
            incumbent.prove(outcome.bound)
    return found
