"""A search needs only some of a program's columns. This reduction drops the others, and can undo that."""

from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.prices import Prices
from pairwright.engine.program import Program
from pairwright.engine.search.incumbent import Incumbent
from pairwright.model.arrays import Floats, Ints


class Searched(NamedTuple):
    """A search's end in the terms of the whole program. The rows' `prices` alone prove `priced`."""

    columns: Ints | None
    value: float
    bound: float
    prices: Floats
    priced: float


class UsefulColumns:
    """`incumbent` searches the `columns` that are not banned, and that gain or may be needed."""

    def __init__(self, program: Program, control: Control, start: Ints | None = None) -> None:
        self._whole, self.columns = program, program.fitting()
        if program.is_packing:
            self.columns = self.columns[program.gain[self.columns] > 0]
        self.is_whole = len(self.columns) == program.columns
        self.incumbent = Incumbent(program if self.is_whole else program.select(self.columns), control)
        if start is not None:
            self.incumbent.offer(np.flatnonzero(np.isin(self.columns, start)))

    def restore(self, prices: Prices) -> Searched:
        incumbent = self.incumbent
        columns = None if incumbent.columns is None else self.columns[incumbent.columns]
        rows = self._whole.with_bans_priced(prices.rows)
        return Searched(columns, incumbent.value, incumbent.bound, rows, prices.bound)
