"""The least total distance over all pairs: solve on those listed, list those that the prices miss, and repeat."""

import math
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.matching.near.candidates import Candidates, solve_listed
from pairwright.matching.near.duals import Duals
from pairwright.matching.near.greedy import extend_greedily
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import Certificate
from pairwright.model.limits import DEFAULT_GAP, TOLERANCE
from pairwright.model.problems import MatchProblem

# The share of an optimum's tolerance that goes to the pairs which the searches overlook.
_OVERLOOKED = 0.1
# With two sides, a search also lists the pairs that fall short by this share of the last worst miss. Of 0, 0.25 and 1,
# this took the fewest rounds on the shapes of benchmarks/distances.py. On one set, odd sets make far too many such.
_NEAR_MISS = 0.25
# A solve that is cut short keeps the time of so many searches, for one more that bounds it and for its check.
_SEARCHES_KEPT = 3
# That search gets so many seconds after the deadline.
_GRACE = 0.5
# A check of all pairs takes at most about this share of the time of the first search.
_CHECK_SHARE = 0.25


class Generation:
    """One such solve. `best` is its best answer so far, with pair numbers for edges and no bound."""

    def __init__(
        self, problem: MatchProblem, candidates: Candidates, chosen: Ints | None, control: Control
    ) -> None:
        self._problem, self._candidates, self._control = problem, candidates, control
        self.best = Answer(Status.UNKNOWN)
        if chosen is not None:
            self._offer(chosen)

    def run(self) -> Answer:
        """Return the answer on all pairs, but for the status `infeasible`, which is about the listed ones."""
        control, duals = self._control, None
        kept, margin = _CHECK_SHARE * self._candidates.seconds, 0.0
        while not (turn := control.inner(time_limit=control.remaining - kept)).expired:
            listed = self._problem.on_pairs(self._candidates.numbers)
            found = self._solve(listed, turn)
            if found.status is Status.INFEASIBLE:
                return found
            if found.certificate is None or self.best.value is None or turn.expired:
                break
            duals = self._lenient(Duals.of(listed, found.certificate))
            before = control.elapsed
            missed = self._candidates.add_best(duals.reach, duals.prices.odd_sets, turn, margin)
            if missed <= 0:
                return self._close_gap(duals, found)
            if control.gap > DEFAULT_GAP and (covering := self._covering(duals)):
                control.report(bound=covering.bound)
                if control.closed(-self.best.value, covering.bound):
                    return self._ended(covering)
            kept = max(kept, _SEARCHES_KEPT * (control.elapsed - before))
            margin = 0.0 if listed.graph.left is None else _NEAR_MISS * missed
        return self._ended(duals and self._covering(duals))

    def _solve(self, listed: MatchProblem, control: Control) -> Answer:
        found = solve_listed(listed, self.best.edges, control, self._control.gap)
        if (chosen := found.edges) is not None:
            if listed.rules.reached is not None and len(chosen) < listed.rules.reached.total:
                chosen = extend_greedily(self._problem, self._candidates, chosen, control)
            if chosen is not None:
                self._offer(chosen, found.prices)
        return found

    def _offer(self, chosen: Ints, prices: tuple[Floats, ...] = ()) -> None:
        value = math.fsum(self._problem.on_pairs(chosen).weight.tolist())
        if self.best.value is None or value <= self.best.value * (1 + TOLERANCE):
            self.best = Answer(Status.UNKNOWN, value, edges=chosen, prices=prices)
            self._control.report(-value)

    def _lenient(self, duals: Duals) -> Duals:
        """Raise the seekers' prices a little, so that no pair is listed for a mere rounding."""
        assert self.best.value is not None
        self._control.precision = duals.problem.scale.precision()
        seekers = self._candidates.neighbours.seekers
        allowed = _OVERLOOKED * min(self._control.precision.resolution, TOLERANCE * self.best.value)
        rise = np.zeros(duals.problem.graph.n)
        rise[seekers] = max(allowed / max(int(duals.places[seekers].sum()), 1), duals.rounding)
        return duals.raised(rise)

    def _close_gap(self, duals: Duals, found: Answer) -> Answer:
        """The prices miss no pair. If they leave a gap, list all pairs that a better answer may use."""
        assert self.best.value is not None
        control, gain, bound = self._control, -self.best.value, duals.bound
        margin = bound - gain - control.precision.tolerance(gain)
        if margin <= 0 or not gain or (found.status is not Status.OPTIMAL and control.closed(gain, bound)):
            return self._ended(duals)
        added = self._candidates.add_all(duals.reach + margin / 2, duals.prices.odd_sets, control)
        if added is None:
            return self._ended(duals)
        found = self._solve(self._problem.on_pairs(self._candidates.numbers), control) if added else found
        return self._ended(duals, math.inf if found.bound is None else -found.bound)

    def _covering(self, duals: Duals) -> Duals | None:
        """Raise each seeker's price until it covers all its unlisted pairs, if that takes little time."""
        graph, grace = duals.problem.graph, Control(self._control.remaining + _GRACE)
        found = self._candidates.neighbours.within(
            duals.reach, grace, odd_sets=duals.prices.odd_sets, known=graph.rows(np.arange(graph.m)), wants=1
        )
        if found is None:
            return None
        rise = np.zeros(graph.n)
        rise[found.seekers] = found.reduced_costs + duals.rounding
        return duals.raised(rise)

    def _plain_duals(self, size: int) -> Duals:
        """Return the prices of the nearest partners, or none at all if there is no time to check those."""
        candidates = self._candidates
        left = _GRACE + (0 if self._control.interrupted else self._control.remaining)
        closest = candidates.nearest.closest
        if _CHECK_SHARE * candidates.seconds > 2 * left:
            closest = np.zeros_like(closest)
        return Duals.of_closest(self._problem, closest, candidates.neighbours.seekers, size)

    def _ended(self, duals: Duals | None, bound: float = math.inf) -> Answer:
        """Return the best answer, with the better of this bound and that of prices which cover all pairs."""
        control, best = self._control, self.best
        if best.value is None or best.edges is None:
            return best
        if duals is None or duals.bound > 0 or not control.closed(-best.value, min(bound, duals.bound)):
            duals = min(filter(None, (duals, self._plain_duals(len(best.edges)))), key=lambda own: own.bound)
        bound = max(min(bound, control.precision.round_down(duals.bound)), -best.value)
        control.report(-best.value, bound)
        certificate = Certificate(0.0 - duals.bound, (duals.prices,))
        return replace(
            best, status=control.status(-best.value, bound), bound=0.0 - bound, certificate=certificate
        )
