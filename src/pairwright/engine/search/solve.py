"""The whole search on a program of which nothing more is known."""

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome, solve_mip
from pairwright.engine.program import Program
from pairwright.engine.search.rounds import Rounds, relax
from pairwright.engine.search.useful import UsefulColumns

# Up to this many columns, HiGHS is done before the prices would be.
SMALL = 200


def search(program: Program, control: Control) -> Outcome:
    """Return the best solution found and a bound, to the control's gap."""
    if program.columns <= SMALL:
        return solve_mip(program, control)
    useful = UsefulColumns(program, control)
    found = useful.restore(Rounds(useful.incumbent, relax(useful.incumbent)).run().prices)
    return Outcome(found.columns, found.value, found.bound)
