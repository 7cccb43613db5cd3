"""The columns of the units' tables, as numbers or as categories."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.labels import find_keys, warn_of_lookalikes
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table.numbers import is_numeric, read_numbers
from pairwright.read.table.table import Table

# Distances between such numbers stay below the limit on weights.
_LARGEST = 1e13


class Variable(NamedTuple):
    """One column, through all tables. Text has a code among its `levels` for each row. NaN stands for no value."""

    name: str
    values: Floats
    levels: list[Any] | None = None

    def take(self, rows: Ints) -> "Variable":
        """Return these rows, which all have a value, and only the levels that they use."""
        if self.levels is None:
            return self._replace(values=self.values[rows])
        used, codes = np.unique(self.values[rows].astype(np.int64), return_inverse=True)
        return Variable(self.name, codes.astype(float), [self.levels[code] for code in used.tolist()])

    def expanded(self) -> dict[str, Floats]:
        """Return the numbers, or an indicator for each level."""
        if self.levels is None:
            return {self.name: self.values}
        return {
            f"{self.name}: {level}": (self.values == code).astype(float)
            for code, level in enumerate(self.levels)
        }


def names_in(given: Any, table: Table) -> list[Any]:
    """Return the headers in an option: one, text with commas between several, or a list of either."""
    names = []
    for item in (
        [] if given is None else given if np.iterable(given) and not isinstance(given, str) else [given]
    ):
        is_list = isinstance(item, str) and item not in table.names
        names += [name.strip() for name in item.split(",")] if is_list else [item]
    return names


def variable(tables: Sequence[Table], name: Any, purpose: str, reading: Reading) -> Variable:
    """Read a column as numbers, if it is meant so in any table, or else as categories."""
    places = [(table, table.require(name, purpose)) for table in tables]
    if not any(
        is_numeric(table.columns[k]) or isinstance(table.columns[k].cell(0), bool) for table, k in places
    ):
        return categories(tables, name, purpose, reading)
    parts = [read_numbers(table, [k], reading)[0] for table, k in places]
    for (table, k), values in zip(places, parts, strict=True):
        for row in np.flatnonzero(np.abs(values) > _LARGEST)[:1]:
            raise InputError(
                f"{table.place(row)}: {table.names[k]} is {values[row]:g}, but values are limited to {_LARGEST:g} in "
                "size. Correct it, or use a larger unit."
            )
    return Variable(tables[0].names[places[0][1]], np.concatenate(parts))


def categories(tables: Sequence[Table], name: Any, purpose: str, reading: Reading) -> Variable:
    """Read a column's values as levels. The second table's `1.0` is the first's `1`."""
    levels: list[Any] = []
    parts = []
    for table in tables:
        column = table.columns[table.require(name, purpose)]
        codes, labels = table.labels(column)
        places = np.array(find_keys(labels, levels)[0], float)
        places[places < 0] = len(levels) + np.arange(np.count_nonzero(places < 0))
        levels += [label for label, place in zip(labels, places, strict=True) if place >= len(levels)]
        parts.append(np.append(places, np.nan)[codes])
    name = tables[0].names[tables[0].require(name, purpose)]
    warn_of_lookalikes(levels, f"{tables[0].source}: in {show(name)}, the values", reading)
    if "NA" in levels:
        reading.warn(
            f'{tables[0].source}: "NA" under {show(name)} is read as a category. If it is none, empty its cells.'
        )
    return Variable(name, np.concatenate(parts), levels)


def place_of(tables: Sequence[Table], row: int) -> str:
    """Say where a row is, counted through all tables."""
    return tables[0].place(row) if row < len(tables[0]) else tables[1].place(row - len(tables[0]))


def complete_rows(tables: Sequence[Table], variables: Sequence[Variable], reading: Reading) -> Bools:
    """Mark the units that have all their values. The others are an error, unless they are to be skipped."""
    is_empty = np.isnan([variable.values for variable in variables])
    rows = np.flatnonzero(is_empty.any(axis=0))
    if len(rows):
        first = (
            f"{place_of(tables, rows[0])}: {variables[int(is_empty[:, rows[0]].argmax())].name} is missing"
        )
        if reading.missing != "skip":
            more = f", and {counted(len(rows) - 1, 'more row')} with a missing value" if len(rows) > 1 else ""
            raise InputError(
                f"{first}{more}. Fill it in, or leave such units out with {option('missing', 'skip')}."
            )
        reading.note(f"{first}; {counted(len(rows), 'unit')} with a missing value left out.")
    return np.asarray(~is_empty.any(axis=0))
