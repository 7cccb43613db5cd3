"""What loosening each quota alone is worth in the relaxation.

Many prices can prove the same bound, and a method's may be any of them. The gain from one more unit of a quota is the
smallest that it has in any of those, which shows when that quota alone is loosened a little. Small programs need this
most, and only there is it cheap.
"""

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.program import Program
from pairwright.formulation.matching import Formulation
from pairwright.model.arrays import Floats

# Up to this size it takes a few hundredths of a second.
_MOST_COLUMNS = 3000
_LOOSER = 1e-4


def is_worth_finding(columns: int, quota_prices: Floats, control: Control) -> bool:
    return control.wants_prices and columns <= _MOST_COLUMNS and bool(quota_prices.any())


def marginal_prices(form: Formulation, program: Program, proving: Floats, control: Control) -> Floats:
    """Return each quota's own gain among the rows' prices, or the `proving` ones if that is not worth the time."""
    is_quota = np.zeros(program.rows, bool)
    for rows in form.groupings:
        is_quota[rows] = True
    if not is_worth_finding(program.columns, proving[is_quota], control):
        return proving
    from pairwright.engine.highs.simplex import NumericalError, Simplex, Stopped
    from pairwright.engine.linear import Linear

    linear, scale = Linear.of(program), program.scale.largest or 1.0
    simplex = Simplex(linear.lo, linear.hi, control)
    simplex.add_columns(linear.gain / scale, linear.start, linear.row, linear.amount, linear.upper)
    try:
        prices = simplex.solve()[1]
        for row in np.flatnonzero(is_quota & (prices != 0))[:, None]:
            simplex.limit_rows(row, linear.hi[row] + _LOOSER, linear.lo[row] - _LOOSER)
            prices[row] = simplex.solve()[1][row]
            simplex.limit_rows(row, linear.hi[row], linear.lo[row])
    except (Stopped, NumericalError):
        return proving
    return np.array([float(f"{price * scale:.12g}") for price in prices]) + 0.0
