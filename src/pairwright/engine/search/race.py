"""Two pieces of work side by side, with a result that does not depend on the number of threads."""

import operator
from collections.abc import Callable, Iterable

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome
from pairwright.engine.search.incumbent import Incumbent

Task = Callable[[Control], Outcome]


def race(incumbent: Incumbent, first: Task, second: Task, spares: Iterable[Task] = ()) -> list[Outcome]:
    """Run both tasks, give the search what they find, and return that. The tasks must not change the search.

    If the first task ends the search, the second is cut short and does not count. A thread that is left waiting for
    the second runs the `spares`. How far those get depends on the machine, so they count only if time runs out.
    """
    control = incumbent.control
    own, other, waiting = (control.inner(threads=1) for _ in range(3))
    extra: list[Outcome] = []

    def leading() -> Outcome:
        found = first(own)
        if control.closed(found.value, incumbent.bound):
            other.stop.expire()
        for spare in spares if control.threads > 1 else ():
            if other.expired or waiting.expired:
                break
            extra.append(spare(waiting))
        return found

    def following() -> Outcome:
        try:
            return Outcome() if other.expired else second(other)
        finally:
            waiting.stop.expire()

    found = control.map(operator.call, [leading, following])
    for outcome in found + extra * control.expired:
        if not incumbent.closed:
            incumbent.offer(outcome.columns)
            incumbent.prove(outcome.bound)
    return found
