"""Two pieces of work side by side, with a result that does not depend on the number of threads."""

import operator
from collections.abc import Callable, Iterable

from pairwright.engine.control import Budget
from pairwright.engine.highs.mip import Outcome
from pairwright.engine.search.incumbent import Search

Lane = Callable[[Budget], Outcome]


def race(search: Search, first: Lane, second: Lane, spares: Iterable[Lane] = ()) -> list[Outcome]:
    """Run both lanes, give the search what they find, and return that. The lanes must not change the search.

    If the first lane ends the search, the second is cut short and does not count. A thread that is left waiting for
    the second runs the `spares`. How far those get depends on the machine, so they count only if time runs out.
    """
    budget = search.budget
    own, other, waiting = (budget.inner(threads=1) for _ in range(3))
    extra: list[Outcome] = []

    def leading() -> Outcome:
        found = first(own)
        if budget.closed(found.value, search.bound):
            other.stop.expire()
        for spare in spares if budget.threads > 1 else ():
            if other.expired or waiting.expired:
                break
            extra.append(spare(waiting))
        return found

    def following() -> Outcome:
        try:
            return Outcome() if other.expired else second(other)
        finally:
            waiting.stop.expire()

    found = budget.map(operator.call, [leading, following])
    for outcome in found + extra * budget.expired:
        if not search.closed:
            search.offer(outcome.columns)
            search.prove(outcome.bound)
    return found
