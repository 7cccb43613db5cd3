"""The options `risk` and `aversion` become a measure of risk."""

import math
from decimal import Decimal

from pairwright.model.errors import InputError
from pairwright.model.statistics.risk import WORST, Risk
from pairwright.read.notes import option, show


def read_risk(risk: object, aversion: object) -> Risk | None:
    """
    >>> read_risk("7%", None), read_risk("Worst", 0.5)
    (Risk(share=0.07, aversion=1.0), Risk(share=0.0, aversion=0.5))
    """
    if risk is None:
        if aversion is not None:
            raise InputError(
                f"{option('aversion', 'L')} says how much the worst outcomes count, but not which they are. "
                f"Add {option('risk', '0.2')}, or leave it out."
            )
        return None
    is_worst = str(risk).strip().lower() == "worst"
    if not (is_worst or 0 < _share(risk) <= 1):
        raise InputError(
            f"{option('risk', 'A')} cannot be {show(risk)}. Give the share of outcomes that count as the worst, "
            'above 0 and up to 1: 0.2 is the worst fifth. Or give "worst" for the worst scenario alone.'
        )
    if aversion is not None and not 0 <= _share(aversion) <= 1:
        raise InputError(
            f"{option('aversion', 'L')} cannot be {show(aversion)}. Give a share from 0, where only the mean "
            "counts, to 1, where only the worst outcomes do."
        )
    return Risk(WORST if is_worst else _share(risk), 1.0 if aversion is None else _share(aversion))


def _share(given: object) -> float:
    """Return a number or a percentage as a number, and anything else as NaN."""
    text = str(given).strip()
    try:
        return float(Decimal(text[:-1]) / 100) if text.endswith("%") else float(text)
    except (ValueError, ArithmeticError):
        return math.nan
