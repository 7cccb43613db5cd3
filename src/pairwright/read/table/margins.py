"""The rows and columns at the edge of a matrix that hold no weights: totals, means, supplies and demands."""

import re
from typing import Any

import numpy as np

from pairwright.model.arrays import Bools, Floats
from pairwright.model.errors import InputError
from pairwright.model.limits import TOLERANCE
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers

_AMOUNTS = headers.MAX - {"hi", "upper", "ub"} | {
    "supply",
    "supplies",
    "demand",
    "demands",
    "required",
    "needed",
}
# A margin that is named as one may be off by this share, as when it or its terms were rounded.
_ROUNDING = 0.01
# A mean is often shown with two decimals.
_HALF_A_CENT = 0.00501
# So many cells rule out nearly every line that is no margin.
_GLANCE = 8
# A whole number up to n fits by chance about once in n times. A margin without a name must have odds of 2 to the
# power of this against it.
_BITS = {"sum": 7, "mean": 12}


def is_summary(label: object) -> bool:
    """Tell whether a label has a word such as total or mean."""
    return headers.fold(label) in headers.SUMMARY or not headers.SUMMARY.isdisjoint(
        headers.tokens(str(label))
    )


def summarises(line: Floats, others: Floats, *, rounded: bool) -> str | None:
    """Return "sum" or "mean" if `line` is that of the rows of `others`: exactly as shown, or else `rounded`."""
    filled = np.isfinite(others)
    sums, counts = np.where(filled, others, 0).sum(0), filled.sum(0)
    given = (counts > 0) & (np.isfinite(line) | (not rounded))
    for kind, expected, shown in (("sum", sums, 0), ("mean", sums / np.maximum(counts, 1), _HALF_A_CENT)):
        slack = np.where(line % 1 == 0, 0, shown) + TOLERANCE * np.abs(line)
        if rounded:
            slack = np.maximum(_ROUNDING * np.abs(line), 0.5 if kind == "mean" else 0)
        if given.any() and (np.abs(line - expected) <= slack)[given].all():
            return kind
    return None


def is_no_accident(line: Floats, others: Floats, kind: str) -> bool:
    """Tell whether it is too unlikely that a line is the sum or the mean of the others by chance."""
    others = np.nan_to_num(others, posinf=0, neginf=0)
    telling = line[((others != 0).sum(0) > 1) & (others != line).any(0) & np.isfinite(line)]
    size = np.abs(telling).max(initial=0)
    if len(telling) < 2 or (telling % 1).any():
        return len(telling) > 1
    are_ranks = kind == "sum" and size <= len(others) + 1
    return not are_ranks and bool(len(telling) * np.log2(max(size, 1)) >= _BITS[kind])


def without_margins(
    values: Floats, rows: list[Any], columns: list[Any], source: str, reading: Reading
) -> tuple[Bools, Bools]:
    """Return which rows and which columns of a matrix hold weights."""
    with np.errstate(all="ignore"):
        plain_rows, plain_columns = _unnamed(rows), _unnamed(columns)
        inner = values if plain_columns.all() else values[:, plain_columns]
        kept_rows = _kept(inner, rows, f"{source}: the row", reading)
        inner = values if (plain := plain_rows & kept_rows).all() else values[plain]
        kept_columns = _kept(inner.T, columns, f"{source}: the column", reading)
    for kind, labels, kept in (("row", rows, kept_rows), ("column", columns, kept_columns)):
        _refuse_amounts(kind, [labels[k] for k in np.flatnonzero(kept)], source)
    return kept_rows, kept_columns


def _outer(size: int) -> list[int]:
    """Return where margins may stand, from the outside in."""
    return [k for k in dict.fromkeys([size - 1, size - 2, size - 3, 0]) if k >= 0 and size > 1]


def _unnamed(labels: list[Any]) -> Bools:
    plain = np.ones(len(labels), bool)
    plain[[k for k in _outer(len(labels)) if is_summary(labels[k])]] = False
    return plain


def _kept(lines: Floats, labels: list[Any], what: str, reading: Reading) -> Bools:
    kept, plain = np.ones(len(labels), bool), _unnamed(labels)
    for k in _outer(len(labels)):
        named = not plain[k]
        if not named and (k not in (0, len(labels) - 1) or not plain.all() or _continues_series(labels, k)):
            continue
        others = plain & kept & (np.arange(len(labels)) != k)
        fits = named or summarises(lines[k, :_GLANCE], lines[others, :_GLANCE], rounded=True)
        kind = summarises(lines[k], lines[others], rounded=named) if fits else None
        if named and (kind or (headers.fold(labels[k]) in headers.TOTAL and k > 0)):
            reading.note(
                f"{what} {show(labels[k])} is {'the ' + kind if kind else 'a total'}, and is skipped."
            )
            kept[k] = False
        elif kind and is_no_accident(lines[k], lines[others], kind):
            reading.warn(
                f"{what} {show(labels[k])} is the {kind} of the others, and is skipped. If it holds weights of its "
                "own, move it between the others."
            )
            kept[k] = False
        elif named:
            reading.warn(
                f"{what} {show(labels[k])} is no sum or mean of the others, and so is read as weights."
            )
    return kept


def _continues_series(labels: list[Any], k: int) -> bool:
    """Tell whether a label is like its neighbour, as `c3` is like `c2`, or `Team C` like `Team B`."""
    own, neighbour = (re.sub(r"\d+|\b\w\b", "#", str(labels[at])) for at in (k, k - 1 if k else 1))
    return own == neighbour


def _refuse_amounts(kind: str, labels: list[Any], source: str) -> None:
    for k in _outer(len(labels)):
        if headers.fold(labels[k]) in _AMOUNTS and (
            kind == "column" or str(labels[k]).lower() not in ("max", "cap")
        ):
            raise InputError(
                f"{source}: the {kind} {show(labels[k])} holds amounts, not weights. Pairwright chooses each pair at "
                f"most once, and ships no amounts. Remove the {kind}; if it counts pairs, give it in "
                f"{option('capacities', 'FILE')}. If it does hold weights, rename it."
            )
