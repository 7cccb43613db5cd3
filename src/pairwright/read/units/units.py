"""A table of units, or two, become points with ids."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.units import Covariates, Space
from pairwright.read.edges.roles import is_row_id
from pairwright.read.labels import suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.options import DISTANCES
from pairwright.read.reading import Reading
from pairwright.read.table.columns import LookupColumn, combine
from pairwright.read.table.numbers import is_numeric
from pairwright.read.table.table import Table
from pairwright.read.units.columns import Variable, categories, complete_rows, names_in, place_of, variable
from pairwright.read.units.metrics import METRICS, Measured, is_coordinate, latitude_first
from pairwright.read.units.sides import id_column, read_ids, read_split

# Text with more values is hardly meant as indicators, each of which is a coordinate and a row of the balance table.
_MOST_LEVELS = 100
# 0.8 - 0.6 is within a caliper of 0.2, though floating point makes it larger by less than this share.
_CALIPER_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Units:
    """The vertices, with the first side first. `details` has each end's columns, with a cell for each of its side."""

    labels: list[Any]
    space: Space
    covariates: Covariates
    details: list[dict[str, LookupColumn]]
    balanced: list[Variable]
    origin: str


def read_units(tables: Sequence[Table], reading: Reading) -> Units:
    """Read the units of one table, or of one for each side."""
    first, metric = tables[0], _metric(reading)
    split = [] if reading.split is None else [read_split(first, reading)]
    exact, balanced = (
        [categories(tables, name, f"--{purpose}", reading) for name in names_in(given, first)]
        for purpose, given in (("exact", reading.exact), ("balance", reading.balance))
    )
    names, used = names_in(reading.on, first), [v.name for v in (*split, *exact, *balanced)]
    keys = [id_column(table, [*used, *names], reading) for table in tables]
    on = _measured_on(
        tables, names or _default_columns(first, used, keys[0], metric, reading), metric, reading
    )

    side = split[0].values if split else np.repeat(np.arange(len(tables)), [*map(len, tables)])
    rows = np.flatnonzero(complete_rows(tables, [*split, *on, *exact, *balanced], reading))
    rows = rows[np.argsort(side[rows], kind="stable")]
    left = int(np.count_nonzero(side[rows] == 0)) if split or len(tables) > 1 else None
    if len(rows) < 2 or left in (0, len(rows)):
        raise InputError(
            f"{first.source}: there is no pair to make. It takes two units, one on each side if it has sides."
        )
    on, exact, balanced = ([v.take(rows) for v in kind] for kind in (on, exact, balanced))

    place, length = METRICS[metric]
    points = place(Measured(on, left, first.source, lambda row: place_of(tables, rows[row])))
    _warn_of_constants(on, first, reading)
    stratum = combine([np.zeros(len(rows), np.int64), *(v.values.astype(np.int64) for v in exact)])[0]
    ids = [label for table, k in zip(tables, keys, strict=True) for label in read_ids(table, k)]
    return Units(
        [ids[row] for row in rows.tolist()],
        Space(points, length, left, stratum, _caliper(reading)),
        _covariates(on, [*exact, *balanced], is_map=metric == "haversine"),
        _details(tables, keys, rows, left),
        balanced,
        f"{metric} distances on {', '.join(v.name for v in on)}",
    )


def _metric(reading: Reading) -> str:
    name = str(reading.distance).strip().lower()
    if name not in METRICS:
        raise InputError(
            f"There is no distance {show(name)}.{suggestion(name, DISTANCES)} Choose one of: {', '.join(DISTANCES)}."
        )
    return name


def _caliper(reading: Reading) -> float:
    caliper = np.inf if reading.caliper is None else reading.caliper
    if isinstance(caliper, bool) or not isinstance(caliper, Real) or not float(caliper) >= 0:
        raise InputError(f"{option('caliper', 'D')} is a distance, 0 or more, not {show(caliper)}.")
    return float(caliper) * (1 + _CALIPER_ROUNDING)


def _default_columns(
    table: Table, used: list[str], key: int | None, metric: str, reading: Reading
) -> list[str]:
    free = [k for k, name in enumerate(table.names) if k != key and name not in used]
    names = [table.names[k] for k in free if is_numeric(table.columns[k]) and not is_row_id(table, k)]
    if metric == "haversine" and any(map(is_coordinate, names)):
        return list(filter(is_coordinate, names))
    if not names:
        raise InputError(
            f"{table.source} has no numbers to measure on. Name columns with {option('on', 'A,B')}."
        )
    reading.note(
        f"{table.source}: all numbers are measured on: {quoted(names, 20)}. To choose, use {option('on', 'A,B')}."
    )
    return names


def _measured_on(tables: Sequence[Table], names: list[Any], metric: str, reading: Reading) -> list[Variable]:
    on = list({v.name: v for v in (variable(tables, name, "--on", reading) for name in names)}.values())
    for name, _, levels in on:
        if levels is not None and len(levels) > _MOST_LEVELS:
            raise InputError(
                f"{tables[0].source}: {show(name)} is text with {len(levels):,} values, too many for indicators "
                f"({_MOST_LEVELS}). Leave it out of --on; to pair only equal values, use {option('exact', name)}."
            )
    return latitude_first(on, tables[0].source) if metric == "haversine" else on


def _warn_of_constants(on: list[Variable], table: Table, reading: Reading) -> None:
    if constant := [v.name for v in on if np.ptp(v.values) == 0]:
        reading.warn(
            f"{table.source}: {quoted(constant)} is constant in every row, and adds nothing to a distance."
        )


def _covariates(on: list[Variable], further: list[Variable], *, is_map: bool) -> Covariates:
    shown = [
        *on,
        *(v for v in further if len(v.levels or ()) <= _MOST_LEVELS and v.name not in (o.name for o in on)),
    ]
    columns = {name: values for v in shown for name, values in v.expanded().items()}
    is_plane = len(on) == 2 and all(v.levels is None for v in on)
    plane = (1, 0) if is_map else (0, 1) if is_plane else None
    return Covariates(tuple(columns), np.column_stack(list(columns.values())), plane, is_map)


def _details(
    tables: Sequence[Table], keys: list[int | None], rows: Ints, left: int | None
) -> list[dict[str, LookupColumn]]:
    sides = (rows, rows) if left is None else (rows[:left], rows[left:] - sum(map(len, tables[:-1])))
    return [
        {
            name: LookupColumn(own, tables[end].columns[k])
            for k, name in enumerate(tables[end].names)
            if k != keys[end]
        }
        for end, own in zip((0, -1), sides, strict=True)
    ]
