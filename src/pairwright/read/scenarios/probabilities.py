"""How likely each scenario is."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.errors import InputError
from pairwright.read.edges.keys import read_keys, refuse_disagreement
from pairwright.read.edges.roles import is_row_id
from pairwright.read.formats.python import is_columns
from pairwright.read.formats.sources import is_file, read_table
from pairwright.read.labels import key
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import objects
from pairwright.read.table.numbers import is_numeric, read_numbers
from pairwright.read.table.table import Table

# However coarsely the probabilities are rounded, their sum may be off by no more than this.
_MOST_ROUNDING = 0.02
_IN_HEADER = re.compile(
    r"(?<![-+−\d.,])(\d[\d.,]* ?%)|(?:[(\[]|\b(?:p|prob\w*) ?[=:]? ?)(0?[.,]\d+|\d/\d+)(?![\d/])"
)
_FRACTION = re.compile(r"\s*([0-9]{1,15})\s*/\s*([1-9][0-9]{0,14})\s*")


@dataclass(frozen=True, eq=False)
class Chances:
    """Probabilities that sum to 1. Without `names` they are in the order of the scenarios."""

    table: Table
    names: list[str] | None
    values: Floats
    rows: Sequence[int]

    def place(self, position: int) -> str:
        return self.table.place(self.rows[position])


def read_chances(source: Any, reading: Reading) -> Chances:
    """Read a table `scenario,probability`, a dict, or a bare list."""
    if isinstance(source, Mapping) and not is_columns(source):
        columns: Any = [objects(list(source)), objects(list(source.values()))]
        table = Table("probabilities", ["scenario", "probability"], columns, keys=list(source))
    elif _is_list(source):
        table = Table("probabilities", ["probability"], [objects(list(source))])
    else:
        table = read_table(source, "probabilities", reading)
    if not len(table):
        raise InputError(f"{table.source} lists no scenario. Give a row of scenario,probability for each.")
    if len(table.columns) == 1 and not table.from_file:
        return Chances(table, None, _scaled(_values(table, 0, reading), table, reading), range(len(table)))
    return chances_in(*_columns(_upright(table), reading), reading)


def _upright(table: Table) -> Table:
    """Turn one row of probabilities, under the scenarios' names, into a row for each scenario."""
    is_named = (headers.SCENARIO | headers.PROBABILITY | {"p"}).intersection(table.words)
    if len(table) > 1 or table.headers is None or is_named or not all(map(is_numeric, table.columns)):
        return table
    columns = [objects(table.names), objects([column.cell(0) for column in table.columns])]
    lines = np.full(len(table.names), table.line(0))
    return replace(table, headers=["scenario", "probability"], columns=[*columns], lines=lines)


def _is_list(source: Any) -> bool:
    if hasattr(source, "iloc"):
        return (
            source.ndim == 1
            and source.index.dtype.kind == "i"
            and list(source.index) == [*range(len(source))]
        )
    if hasattr(source, "shape"):
        return len(source.shape) == 1
    is_sequence = isinstance(source, Sequence) and not is_file(source)
    return is_sequence and not any(isinstance(x, Iterable) and not isinstance(x, str) for x in source)


def _columns(table: Table, reading: Reading) -> tuple[Table, int, int]:
    """Return the table without a total at its foot, and its columns of names and of probabilities."""
    free = list(range(len(table.columns)))
    if len(free) > 2 and table.is_unnamed(0) and is_row_id(table, 0):
        free.remove(0)
    names = [k for k in free if table.words[k] in headers.SCENARIO] or free[:1]
    free.remove(names[0])
    values = [k for k in free if table.words[k] in headers.PROBABILITY | {"p"}]
    values = values or (free if len(free) == 1 else [k for k in free if is_numeric(table.columns[k])])
    if len(names) != 1 or len(values) != 1:
        raise InputError(
            f"{table.source} needs the two columns scenario and probability, but has {quoted(table.names)}."
        )
    return table.without_total(names[0], reading), names[0], values[0]


def chances_in(table: Table, names: int, column: int, reading: Reading) -> Chances:
    """Read two columns of a table. A scenario may stand in several rows if they agree."""
    codes, scenarios = read_keys(table, names)
    values = _values(table, column, reading)
    refuse_disagreement(table, codes, values, "probability")
    rows = np.unique(codes, return_index=True)[1]
    return Chances(table, [*map(key, scenarios)], _scaled(values[rows], table, reading), rows.tolist())


def chances_in_headers(table: Table, columns: list[int], reading: Reading) -> Chances | None:
    """Read the probabilities of headers such as `low (30%)` or `wet p=0.7`, if all have one and they sum to 1."""
    names = [table.names[k] for k in columns]
    if not set("%.,/").intersection("".join(names)):
        return None
    if not (found := [match[1] or match[2] for name in names if (match := _IN_HEADER.search(name))]):
        return None
    numbers = objects([text.replace(",", ".") for text in found])
    own = Table(table.source, ["scenario", "probability"], [objects(names), numbers])
    try:
        chances = chances_in(own, 0, 1, reading.quiet()) if len(found) == len(names) else None
    except InputError:
        chances = None
    if chances is None:
        reading.warn(
            f"{table.source}: {quoted(found)} in the headers are no probabilities that sum to 1, so all scenarios "
            f"are equally likely. Give others with {option('probabilities', 'FILE')}."
        )
    else:
        reading.note(f"{table.source}: the probabilities {quoted(found)} are taken from the headers.")
    return chances


def _values(table: Table, k: int, reading: Reading) -> Floats:
    column = table.columns[k]
    numbers = objects([_number(cell) for cell in column.cells()])
    values = read_numbers(table.with_column(k, numbers), [k], reading, side=True)[0]
    wrong = np.flatnonzero(~((values >= 0) & (values < np.inf)))
    if len(wrong):
        row = wrong[0]
        cause = "is empty" if np.isnan(values[row]) else f"{show(column.cell(row))} is negative"
        raise InputError(
            f"{table.place(row)}: the probability {cause if values[row] != np.inf else 'is infinite'}. "
            "Give a number from 0 to 1, or a percentage."
        )
    return values


def _number(cell: Any) -> Any:
    """Read `1/3`, and `33,333`, which cannot be in the thousands. Leave the rest to the reader of numbers."""
    if not isinstance(cell, str):
        return cell
    if parts := _FRACTION.fullmatch(cell):
        return float(Fraction(int(parts[1]), int(parts[2])))
    return re.sub(r"^\s*(\d{1,2})[.,](\d{3})(?=\s*%?\s*$)", lambda found: found[0] + "0", cell)


def _scaled(values: Floats, table: Table, reading: Reading) -> Floats:
    """Return the values scaled to a sum of 1, if they are fractions or percentages up to their rounding."""
    total = math.fsum(np.minimum(values, 1e300 / len(values)).tolist())
    whole = 100 if total > 10 else 1
    places = max(-int(Decimal(f"{value:.12g}").as_tuple().exponent) for value in values.tolist())
    rounding = min(0.4999 * len(values) * 10.0 ** -max(places, 0) / whole, _MOST_ROUNDING)
    off = abs(total / whole - 1)
    if off > max(rounding + 1e-12, 1e-6):
        raise InputError(
            f"{table.source}: the probabilities sum to {total:.12g}. They must sum to 1, or to 100 as "
            "percentages. Correct them, or add the scenario that is missing."
        )
    if whole == 100:
        reading.note(f"{table.source}: the probabilities are read as percentages.")
    if off > 1e-6:
        reading.note(
            f"{table.source}: the probabilities sum to {total:.12g}, and are scaled to make up for it."
        )
    return values / total
