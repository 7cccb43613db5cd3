"""What loosening each quota is worth.

Many prices can prove the same bound, and the engine's may be any of them. Loosening every quota a little picks out the
smallest, which are the gains from one more unit. Small programs need this most, and only there is it cheap.
"""

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.simplex import NumericalError, Simplex, Stopped
from pairwright.engine.program import Program
from pairwright.model.arrays import Floats
from pairwright.model.rules import Rules

_MOST_COLUMNS = 3000
_LOOSER = 1e-4


def marginal_prices(program: Program, rules: Rules, proving: Floats, control: Control) -> Floats:
    """Return the rows' prices under slightly looser quotas, or the `proving` ones if that is not worth the time."""
    quotas = slice(len(rules.lo), len(rules.lo) + sum(len(grouping.keys) for grouping in rules.groupings))
    if program.columns > _MOST_COLUMNS or not proving[quotas].any():
        return proving
    lo, hi = program.lo.copy(), program.hi.copy()
    lo[quotas] -= _LOOSER
    hi[quotas] += _LOOSER
    scale = float(np.abs(program.gain).max()) or 1.0
    simplex = Simplex(lo, hi, control)
    simplex.add_columns(program.gain / scale, program.start, program.row)
    try:
        return np.array([float(f"{price * scale:.12g}") for price in simplex.solve()[1]]) + 0.0
    except (Stopped, NumericalError):
        return proving
