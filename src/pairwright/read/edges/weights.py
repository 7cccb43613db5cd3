"""What counts as a weight: empty cells, infinities, and the limit on its size."""

from collections.abc import Callable, Sequence

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_WEIGHT
from pairwright.model.words import counted
from pairwright.read.edges.edges import Edges
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import is_blank
from pairwright.read.table.numbers import read_numbers
from pairwright.read.table.scores import with_numbers

# Given a position among the weights, says where it is and what stands there: `f.csv, row 3: weight of "a" – "b"`.
Describe = Callable[[int], str]


def read_weights(edges: Edges, columns: Sequence[int], reading: Reading) -> Floats:
    """Return a row of weights for each of these columns, NaN where the edge is not available."""
    table = edges.table
    values = read_numbers(with_numbers(table, list(columns), reading), columns, reading)

    def describe(position: int) -> str:
        which, edge = divmod(position, len(table))
        cell = table.columns[columns[which]].cell(edge)
        text = f" ({show(cell)})" if isinstance(cell, str) and not is_blank(cell) else ""
        return f"{table.place(edge)}: {table.names[columns[which]]}{text} of {edges.pair(edge)}"

    settle(values.reshape(-1), describe, table.source, reading)
    return values


def settle(values: Floats, describe: Describe, source: str, reading: Reading) -> None:
    """Leave finite weights, and NaN for what is not available."""
    if not len(values) or -MAX_WEIGHT <= values.min() <= values.max() <= MAX_WEIGHT:
        return
    empty = np.isnan(values)
    forbidden = values == (np.inf if reading.minimize else -np.inf)
    huge = (np.abs(values) > MAX_WEIGHT) & ~forbidden
    if huge.any():
        raise _too_large(float(values[huge.argmax()]), describe(int(huge.argmax())), reading)
    if empty.any():
        first = f"{describe(int(empty.argmax()))} is missing (empty or NaN)"
        values[empty] = missing_weight(int(empty.sum()), first, source, reading)
    if forbidden.any():
        values[forbidden] = np.nan
        reading.note(f"{source}: {counted(int(forbidden.sum()), 'forbidden pair')} left out.")


def missing_weight(number: int, first: str, source: str, reading: Reading) -> float:
    """Return what stands in for a weight that is not given. `first` says where the first of `number` such is."""
    if reading.missing == "error":
        more = f", as {'is 1 more' if number == 2 else f'are {number - 1:,} more'}" if number > 1 else ""
        raise InputError(
            f"{first}{more}. Give it a weight, or use {option('missing', 'skip')} if the "
            "edge is not available there, or --missing zero if it weighs 0."
        )
    meaning = "not available" if reading.missing == "skip" else "0"
    reading.note(f"{source}: {counted(number, 'missing weight')} read as {meaning}.")
    return np.nan if reading.missing == "skip" else 0.0


def _too_large(value: float, what: str, reading: Reading) -> InputError:
    forbid = f"To forbid a pair, leave it out or write {'inf' if reading.minimize else '-inf'}"
    if np.isinf(value):
        aim = "minimising" if reading.minimize else "maximising"
        return InputError(
            f"{what} is infinite, which beats everything when {aim}. {forbid}. To force one, give it a quota "
            "with the minimum 1."
        )
    return InputError(
        f"{what} is {value:.17g}, but weights are limited to 1e15 in size. Use a larger unit. {forbid}."
    )
