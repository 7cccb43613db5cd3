"""Our own branch and bound, on the relaxation that keeps some rows whole as knapsacks. It proves, and it improves.

To prove, it asks whether any solution is worth more than a floor just under the bound, and lowers the floor until one
is: a high floor leaves few columns in doubt (Posta, Ferland and Michelon, 2012). To improve, it frees part of the best
solution, most readily the columns that the relaxation does not favour, and dives on those.
"""

import math
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome
from pairwright.engine.prices import Prices, largest
from pairwright.engine.program import Program
from pairwright.engine.search.incumbent import Incumbent
from pairwright.model.arrays import NO_EDGES, Bools, Ints, distinct
from pairwright.model.scale import typical_size

# All of these did best on generalised assignment of types C, D and E, and on the three-index assignment.
# The subgradient steps at the root, how many may fail before they shorten, and the steps at a node.
_ROOT_STEPS, _PATIENCE, _PROOF_STEPS, _DIVE_STEPS = 600, 20, 30, 20
# The core holds so many columns for each that the relaxation takes. It is priced at most so many times.
_CORE_PER_COLUMN, _LEAST_CORE, _PRICINGS = 5, 1500, 3
# Each floor leaves this many times as many columns in doubt as the last.
_MORE_DOUBT = 1.12
# The columns that one dive may price, the share that the first one frees, and how that follows success and failure.
_DIVE_WORK, _FIRST_SHARE, _WIDER, _NARROWER = 500_000, 0.5, 1.1, 0.85
# A column that the relaxation always takes is freed this much as readily as one that it never takes is more so.
_ANYWAY = 0.3
# Without a solution, the steps at the root aim this share of the bound below it.
_AIM = 0.01
# The steps at a node aim below its bound by at most this many typical losses, or this share of what the knapsacks
# took off the bound. Each dive draws its own multiple of that.
_REACH, _GAINED, _REACH_SPREAD = 3.0, 0.3, 0.5
# A typical loss is one of so many best columns for each that the relaxation takes, or uses at all.
_TYPICAL_PER_COLUMN, _IN_USE = 3, 0.01
# Setting up a search counts as the pricing of so many columns, and of one in so many of the program's.
_CALL, _GLANCES = 20_000, 4
# A dive from the root may price so many columns, or the core so many times.
_ROOT_WORK, _ROOT_PRICINGS = 5_000_000, 1000


def kept_rows(program: Program, prices: Prices) -> Ints:
    """Choose rows that are knapsacks and share no column: the dearest of those with amounts, then of those with 1."""
    has_amounts = program.typical_amount > 1
    fits = (
        (program.penalties == np.inf) & (program.least == 0) & (program.lo <= 0) & (program.hi < program.most)
    )
    fits &= (has_amounts & (program.hi > 0)) | (program.hi == 1)
    rank = np.where(fits, np.lexsort((np.abs(prices.rows) * program.hi, has_amounts)).argsort(), -1)
    first = np.full(program.columns, -1)
    np.maximum.at(first, program.column, rank[program.row])
    fits[program.row[rank[program.row] < first[program.column]]] = False
    return np.flatnonzero(fits)


class _Found(NamedTuple):
    columns: Ints | None
    is_complete: bool
    work: int


class Knapsacks:
    """The relaxation at its best prices. It proves `bound`, which falls by `abs(lead[j])` if column `j` goes against
    the sign of that.
    """

    def __init__(self, incumbent: Incumbent, prices: Prices, kept: Ints) -> None:
        self._incumbent, self._kept, self._prices = incumbent, kept, prices.rows.copy()
        program, stop = incumbent.program, incumbent.control.stop
        self._size = max(_CORE_PER_COLUMN * int(prices.x.sum()), _LEAST_CORE)
        aim = max(incumbent.value, prices.bound - _AIM * max(abs(prices.bound), program.typical_gain))
        steps = _ROOT_STEPS if (program.typical_amount[kept] > 1).any() else 1
        self._usage, self.lead, rank = prices.x.copy(), np.zeros(program.columns), prices.reduced_cost
        for _ in range(_PRICINGS):
            core = largest(np.where(self._usage > 0, np.inf, rank), self._size)
            usage, lead = np.zeros((2, len(core)))
            kernel = program.select(core).weighted_kernel
            within = kernel.decompose(kept, self._prices, usage, lead, steps, _PATIENCE, aim, stop)
            whole = program.weighted_kernel.decompose(
                kept, self._prices.copy(), np.zeros(program.columns), self.lead, 1, 1, aim, stop
            )
            self._usage[core], rank = usage if steps > 1 else prices.x[core], self.lead
            if steps == 1 or whole - within <= 0.1 * (whole - aim):
                break
        self._error = program.rounding_error(self._prices) + program.rounding_error(prices.rows)
        self.bound = whole + self._error
        rank = np.where(self._usage > _IN_USE, np.inf, self.lead)
        self._core = np.zeros(program.columns, bool)
        self._core[largest(rank, self._size)] = True
        near = self.lead[largest(rank, _TYPICAL_PER_COLUMN * int(prices.x.sum()))]
        self._reach = max(
            _REACH * typical_size(near[np.isfinite(near)]), _GAINED * (prices.bound - self.bound)
        )

    def _search(
        self,
        free: Bools,
        fixed: Ints,
        floor: float,
        slack: float,
        work: int,
        control: Control,
        dive: "np.random.Generator | None" = None,
    ) -> _Found:
        """Look for solutions above `floor` that have the `fixed` columns, and others only among the `free`."""
        program, names = self._incumbent.program, np.flatnonzero(free)
        names = names[program.select(names, fixed).fitting()]
        goal = floor - program.gain_of(fixed) - self._error, slack + 2 * self._error
        reach, steps = (dive.lognormal(0, _REACH_SPREAD), _DIVE_STEPS) if dive else (1.0, _PROOF_STEPS)
        found, columns, is_complete, spent = program.select(names, fixed).weighted_kernel.branch(
            self._kept, self._prices, *goal, reach * self._reach, bool(dive), steps, work, control.stop
        )
        return _Found(
            distinct(fixed, names[columns]) if found else None,
            is_complete,
            spent + _CALL + len(free) // _GLANCES,
        )

    def prove(self, work: int, control: Control, gap: float | None = None) -> Outcome:
        """Lower the bound until it is near enough to a solution, or so many columns have been priced."""
        incumbent, slack = self._incumbent, self._incumbent.slack(gap)
        best, enough = Outcome(bound=incumbent.bound), max(incumbent.value + slack, incumbent.floor)
        while work > 0 and best.bound > enough and best.columns is None:
            floor = max(self._floor_under(best.bound), enough)
            free = np.abs(self.lead) < self.bound - floor
            found = self._search(free, np.flatnonzero(~free & (self.lead > 0)), floor, slack, work, control)
            if found.columns is not None:
                best.columns, best.value = found.columns, incumbent.program.value(found.columns)
            if not found.is_complete:
                break
            best.bound, work = max(floor, best.value + slack + 3 * self._error), work - found.work
        return Outcome(bound=-math.inf) if best.bound <= incumbent.floor else best

    def _floor_under(self, bound: float) -> float:
        """Return the next floor, which is worth a search of its own."""
        precision, losses = self._incumbent.control.precision, np.sort(np.abs(self.lead))
        doubt = int(_MORE_DOUBT * np.searchsorted(losses, self.bound - bound, side="right")) + 1
        if doubt >= len(losses) or losses[doubt] == np.inf:
            return -math.inf
        floor = precision.round_down(min(self.bound - losses[doubt], bound - precision.step))
        return floor + precision.tolerance(floor) if precision.step else floor

    def improve(self, work: int, seed: int, control: Control, *, afresh: bool) -> Outcome:
        """Search near the best solution. Dive from the root first if there is none, or if asked to start `afresh`."""
        incumbent, program, rng = self._incumbent, self._incumbent.program, np.random.default_rng(seed)
        best, share, slack = incumbent.columns, _FIRST_SHARE, incumbent.slack(0.0)
        if afresh or best is None:
            floor = incumbent.floor
            found = self._search(
                self._core,
                NO_EDGES,
                floor,
                slack,
                max(_ROOT_WORK, _ROOT_PRICINGS * self._size),
                control,
                dive=rng,
            )
            if found.columns is not None and program.value(found.columns) > incumbent.value:
                best = found.columns
            work -= found.work
        if best is None:
            return Outcome()
        while work > 0 and (value := program.value(best)) < incumbent.enough and not control.expired:
            is_freed = rng.random(len(best)) < share * (1 + _ANYWAY - self._usage[best])
            free = self._core & (self.lead > value - self.bound)
            free[best] = is_freed
            floor = value + slack + 2 * self._error
            found = self._search(free, best[~is_freed], floor, slack, _DIVE_WORK, control, dive=rng)
            best = best if found.columns is None else found.columns
            if found.is_complete and is_freed.all():
                break
            share, work = (
                min(share * (_WIDER if found.is_complete else _NARROWER), 1 / _ANYWAY),
                work - found.work,
            )
        return Outcome(best, program.value(best))
