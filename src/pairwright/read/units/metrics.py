"""Each distance, as a way to turn the units' values into points."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.errors import InputError
from pairwright.model.units import EARTH_RADIUS, Length, within_sides
from pairwright.model.words import counted, listing
from pairwright.read.notes import quoted, show
from pairwright.read.table.headers import fold
from pairwright.read.units.columns import Variable

# A column follows from others if they leave less than this share of its standard deviation. R's `lm` has the same.
_COLLINEAR = 1e-7
_LATITUDE, _LONGITUDE = ("lat",), ("lon", "lng")


class Measured(NamedTuple):
    """The columns to measure on, with the first side's `left` rows first. `place` says where a row stands."""

    variables: Sequence[Variable]
    left: int | None
    source: str
    place: Callable[[int], str]

    def matrix(self, dropped_levels: int = 0) -> tuple[list[str], Floats]:
        """Return the names and a column for each, with text as indicators."""
        columns = [
            column
            for variable in self.variables
            for column in list(variable.expanded().items())[
                dropped_levels if len(variable.levels or ()) > 1 else 0 :
            ]
        ]
        return [name for name, _ in columns], np.column_stack([values for _, values in columns])


def _as_given(measured: Measured) -> Floats:
    return measured.matrix()[1]


def _scaled(measured: Measured) -> Floats:
    return _standardised(*measured.matrix(), measured)


def _standardised(names: list[str], values: Floats, measured: Measured) -> Floats:
    squares = (within_sides(values, measured.left) ** 2).sum(axis=0)
    for k in np.flatnonzero(squares == 0)[:1]:
        where = "in every row" if np.ptp(values[:, k]) == 0 else "within each side"
        raise InputError(
            f"{measured.source}: {show(names[k])} is constant {where}, so it has no spread to scale by. "
            "Leave it out of --on."
        )
    return (values - values.mean(axis=0)) / np.sqrt(squares / _freedom(values, measured))


def _freedom(values: Floats, measured: Measured) -> int:
    return len(values) - (1 if measured.left is None else 2)


def _whitened(measured: Measured) -> Floats:
    """One indicator of a text follows from the others, and leaving any out gives the same distances."""
    names, values = measured.matrix(dropped_levels=1)
    values, freedom = _standardised(names, values, measured), _freedom(values, measured)
    if freedom < len(names):
        raise InputError(
            f"{measured.source}: {counted(len(values), 'unit')} are too few for a covariance of "
            f"{counted(len(names), 'column')}. Name fewer in --on, or use --distance scaled."
        )
    root = np.linalg.qr(within_sides(values, measured.left) / np.sqrt(freedom)).R
    for k in np.flatnonzero(np.abs(np.diag(root)) < _COLLINEAR)[:1]:
        shares = np.abs(np.linalg.solve(root[:k, :k], root[:k, k]))
        others = listing([show(names[j]) for j in np.flatnonzero(shares > _COLLINEAR)])
        raise InputError(
            f"{measured.source}: {show(names[k])} is collinear with {others}: it follows from them, so the covariance "
            "has no inverse. Leave one of them out of --on, or use --distance scaled."
        )
    return np.einsum("ij,jk", values, np.linalg.inv(root))  # unlike BLAS, it rounds equal rows alike


def is_coordinate(name: str) -> bool:
    return _is_named(name, _LATITUDE) or _is_named(name, _LONGITUDE)


def _is_named(name: str, stems: tuple[str, ...]) -> bool:
    return any(fold(name).startswith(stem) or f"_{stem}" in name.lower().replace(" ", "_") for stem in stems)


def latitude_first(variables: Sequence[Variable], source: str) -> list[Variable]:
    """Put two coordinates in order: by their headers, or else as they were given."""
    if len(variables) != 2 or any(variable.levels is not None for variable in variables):
        raise InputError(
            f"{source}: haversine needs two columns of degrees, but got {quoted([v.name for v in variables])}. "
            "Name them with --on LATITUDE,LONGITUDE."
        )
    first, second = variables
    is_swapped = _is_named(first.name, _LONGITUDE) or _is_named(second.name, _LATITUDE)
    return [second, first] if is_swapped else [first, second]


def _on_earth(measured: Measured) -> Floats:
    for variable, kind, most in zip(measured.variables, ("latitude", "longitude"), (90, 360), strict=True):
        for row in np.flatnonzero(np.abs(variable.values) > most)[:1]:
            raise InputError(
                f"{measured.place(row)}: {variable.name} is {variable.values[row]:g}, but a {kind} lies between "
                f"-{most} and {most} degrees. Correct it, or name the columns with --on LATITUDE,LONGITUDE."
            )
    north, east = (np.radians(variable.values) for variable in measured.variables)
    return EARTH_RADIUS * np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )


METRICS: dict[str, tuple[Callable[[Measured], Floats], Length]] = {
    "euclidean": (_as_given, Length.EUCLIDEAN),
    "manhattan": (_as_given, Length.MANHATTAN),
    "haversine": (_on_earth, Length.ARC),
    "scaled": (_scaled, Length.EUCLIDEAN),
    "mahalanobis": (_whitened, Length.EUCLIDEAN),
    "euc_2d": (_as_given, Length.ROUNDED),
    "ceil_2d": (_as_given, Length.ROUNDED_UP),
}
