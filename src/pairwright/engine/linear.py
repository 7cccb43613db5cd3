"""A program as other solvers take it: they know no soft rows, so these get columns for their excess."""

from typing import NamedTuple

import numpy as np

from pairwright.engine.program import Program
from pairwright.model.arrays import Floats, Ints


class Linear(NamedTuple):
    """The program's own columns, then one for each soft row that can be overfilled, then one for each left short.

    Column `j` runs from 0 to `upper[j]`. A limit that cannot be passed is infinite.
    """

    gain: Floats
    upper: Floats
    start: Ints
    row: Ints
    amount: Floats
    lo: Floats
    hi: Floats

    @classmethod
    def of(cls, program: Program) -> "Linear":
        over, short = _passable(program)
        soft = np.concatenate([over, short])
        upper = np.concatenate([(program.most - program.hi)[over], (program.lo - program.least)[short]])
        return cls(
            np.append(program.gain, -program.penalties[soft]),
            np.append(np.ones(program.columns), upper),
            np.append(program.start, program.start[-1] + 1 + np.arange(len(soft))).astype(np.int32),
            np.append(program.row, soft).astype(np.int32),
            np.concatenate([program.amounts, -np.ones(len(over)), np.ones(len(short))]),
            np.where(program.lo > program.least, program.lo, -np.inf),
            np.where(program.hi < program.most, program.hi, np.inf),
        )

    @staticmethod
    def point(program: Program, columns: Ints) -> Floats:
        """Return the value of every column in a solution."""
        (over, short), load = _passable(program), program.load(columns)
        excess = np.concatenate([(load - program.hi)[over], (program.lo - load)[short]])
        return np.append(np.bincount(columns, minlength=program.columns), np.maximum(excess, 0))


def _passable(program: Program) -> tuple[Ints, Ints]:
    soft = np.isfinite(program.penalties)
    return np.flatnonzero(soft & (program.hi < program.most)), np.flatnonzero(
        soft & (program.lo > program.least)
    )
