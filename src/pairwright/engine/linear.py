"""A program as other solvers take it: they know no soft rows, so these get columns for their excess."""

from typing import NamedTuple

import numpy as np

from pairwright.engine.program import Program
from pairwright.model.arrays import Floats, Ints

# A row whose amounts have more bits than this is scaled down, as solvers cannot factor it precisely.
_MOST_BITS = 20


class Linear(NamedTuple):
    """The program's own columns, then one for each soft row that can be overfilled, then one for each left short.

    Column `j` runs from `lower[j]` to `upper[j]`. A limit that cannot be passed is infinite.
    """

    gain: Floats
    lower: Floats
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
        factor = _factors(program)
        return cls(
            np.append(program.gain, -program.penalties[soft] / factor[soft]),
            np.zeros(program.columns + len(soft)),
            np.append(np.ones(program.columns), upper * factor[soft]),
            np.append(program.start, program.start[-1] + 1 + np.arange(len(soft))).astype(np.int32),
            np.append(program.row, soft).astype(np.int32),
            np.concatenate([program.amounts * factor[program.row], -np.ones(len(over)), np.ones(len(short))]),
            np.where(program.lo > program.least, program.lo * factor, -np.inf),
            np.where(program.hi < program.most, program.hi * factor, np.inf),
        )

    @staticmethod
    def point(program: Program, columns: Ints) -> Floats:
        """Return the value of every column in a solution."""
        (over, short), load = _passable(program), program.load(columns)
        excess = np.concatenate([(load - program.hi)[over], (program.lo - load)[short]])
        return np.append(
            np.bincount(columns, minlength=program.columns),
            np.maximum(excess, 0) * _factors(program)[np.append(over, short)],
        )


def _factors(program: Program) -> Floats:
    return 2.0 ** -np.maximum(np.ceil(np.log2(program.typical_amount)) - _MOST_BITS, 0)


def _passable(program: Program) -> tuple[Ints, Ints]:
    soft = np.isfinite(program.penalties)
    return np.flatnonzero(soft & (program.hi < program.most)), np.flatnonzero(
        soft & (program.lo > program.least)
    )
