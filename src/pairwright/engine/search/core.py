"""HiGHS on the columns that the prices leave in doubt."""

import math

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome, solve_mip
from pairwright.engine.prices import largest
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.proof import Part, Proof

# HiGHS took under a second on cores up to this size, if no more of their columns than this were fractional.
_EASY_SIZE, _EASY_FRACTIONAL = 12_000, 100


class Core:
    """The columns in doubt, if the search is to end within `gap`. It remembers the search as it stands now."""

    def __init__(self, incumbent: Incumbent, proof: Proof, gap: float) -> None:
        self._program, self._proof, self._start = incumbent.program, proof, incumbent.columns
        self._slack, self._precision = incumbent.slack(gap), incumbent.control.precision
        self._enough = incumbent.bound - self._slack if gap else math.inf
        self._floor = max(incumbent.value, incumbent.floor)
        self._split = proof.prices.fractional
        self.fractional = int(np.count_nonzero(self._split))
        better_by = 0.0 if incumbent.columns is None else self._slack
        self.size = int(np.count_nonzero(proof.loss <= proof.room(self._program, self._floor) - better_by))

    @property
    def is_easy(self) -> bool:
        """Whether HiGHS should make short work of all the columns in doubt, as the relaxation is nearly whole."""
        return self.size <= _EASY_SIZE and self.fractional <= _EASY_FRACTIONAL

    def part(self, size: int) -> Part:
        """Return the part on at most `size` of the columns in doubt, and on those that the best solution needs."""
        doubt = np.zeros(self._program.columns, bool)
        rank = -self._proof.loss
        if size < self.size:
            rank[self._split] = np.inf
        doubt[largest(rank, min(size, self.size))] = True
        if self._start is not None:
            against = self._proof.prices.reduced_cost > 0
            against[self._start] ^= True
            doubt |= against
        return Part(self._program, self._proof, doubt, self._floor)

    def solve(self, size: int, nodes: int, control: Control) -> Outcome:
        """Search among at most `size` of the columns in doubt. The outcome's bound holds for the whole program."""
        part = self.part(size)
        control.precision = self._precision
        found = solve_mip(
            part.program,
            control,
            start=None if self._start is None else np.flatnonzero(np.isin(part.free, self._start)),
            options={"mip_max_nodes": nodes},
            enough=self._enough - part.base,
            slack=self._slack,
        )
        bound = max(found.bound + part.base, part.outside)
        if found.columns is None:
            return Outcome(bound=bound)
        columns = part.solution(found.columns)
        value = self._program.value(columns)
        return Outcome(columns, value, bound if bound > found.value + part.base else value)
