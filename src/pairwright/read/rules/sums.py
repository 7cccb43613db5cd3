"""The columns of a table of limits that go beyond a count: `max X`, `min X`, `penalty` and `optional`."""

import re

import numpy as np

from pairwright.model.arrays import Bools, Floats
from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_WEIGHT
from pairwright.read.edges.edges import Edges
from pairwright.read.labels import suggestion
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import objects
from pairwright.read.table.numbers import has_no_value, is_numeric, numeric_share, read_numbers
from pairwright.read.table.scores import NO, YES, word_of
from pairwright.read.table.table import Table

_NO_LIMIT = {"unlimited", "nolimit", "any", "∞"}
_BOUND = r"(max|min)(?:imum|imal)?"
_BOUND_FIRST = rf"(?i){_BOUND}(?:[\W_]+?|(?=(?-i:[A-Z][a-z])))\(?(\w.*)"
_BOUND_LAST = rf"(?i)(\w.*?)[\W_]+(?:{_BOUND}|limit|cap)\W*"
# A limit on one of these is no number of pairs, whether or not the edges have such a column.
_MEASURES = headers.COST | {"weight", "credits", "ects", "hours", "minutes", "budget", "points"}
# A header that is this like a column of numbers is taken for a slip.
_SLIP = 0.8


def bound_of(header: object) -> tuple[str, str] | None:
    """Return which limit a header gives, and of what.

    >>> bound_of("max_credits"), bound_of("Hours (min)"), bound_of("maximum")
    (('max', 'credits'), ('min', 'Hours'), None)
    """
    if found := re.fullmatch(_BOUND_FIRST, str(header)):
        return found[1].lower(), found[2] if "(" in found[2] else found[2].rstrip(")")
    found = re.fullmatch(_BOUND_LAST, str(header))
    return ((found[2] or "max").lower(), found[1]) if found else None


def is_limit_field(header: object, edges: Edges) -> bool:
    """Tell whether a key of a dict names a limit, as opposed to a vertex or a column."""
    bound = bound_of(header) if isinstance(header, str) else None
    return headers.fold(header) in ("min", "max") or (bound is not None and edges.table.has(bound[1]))


def sum_columns(table: Table, edges: Edges) -> dict[int, dict[str, int]]:
    """Return for each summed column of the edges where its "min" and its "max" stand in the table."""
    found: dict[int, dict[str, int]] = {}
    for k, name in enumerate(table.names):
        if (bound := bound_of(name)) is None or (column := _measure(table, name, bound[1], edges)) is None:
            continue
        if found.setdefault(column, {}).setdefault(bound[0], k) != k:
            first = table.names[found[column][bound[0]]]
            raise InputError(
                f"{table.source}: {show(first)} and {show(name)} are the same limit. Remove one."
            )
    return found


def _measure(table: Table, header: str, what: str, edges: Edges) -> int | None:
    """Return the column that a header such as `max credits` sums. None if, like `max students`, it counts pairs."""
    own = edges.table
    column = own.find(what) if own.has(what) else own.find(re.sub(r"(?i)^(total|sum of|sum)[ _]", "", what))
    if column in edges.ends or table.has(what):
        return None
    if column is not None:
        return summable(edges, column, f"{table.source}: {show(header)}")
    numeric = [name for k, name in enumerate(own.names) if k not in edges.ends and is_numeric(own.columns[k])]
    hint = suggestion(what, [name for name in numeric if not table.has(name)], _SLIP)
    if hint or headers.fold(what) in _MEASURES:
        raise InputError(
            f"{table.source}: {show(header)} limits the sum of {show(what)}, which is no column of {own.source}.{hint} "
            f"Add it, perhaps with {option('join', 'FILE')}. For a number of pairs, write just max or min."
        )
    return None


def summable(edges: Edges, column: int, rule: str) -> int:
    """Return the column, once it is known that `rule` can sum it."""
    if column in edges.ends or numeric_share(edges.table.columns[column]) == 0:
        name = edges.table.names[column]
        raise InputError(
            f"{rule} limits the sum of {show(name)}, which holds {'ids' if column in edges.ends else 'text'}. Name "
            f"a column of numbers. To count the pairs of each {name}, use --quota {name}=N."
        )
    return column


def says_no_limit(cell: object) -> bool:
    return isinstance(cell, str) and cell.lower().replace(" ", "") in _NO_LIMIT


def read_amounts(table: Table, k: int | None, reading: Reading) -> Floats:
    """Return the limits on a sum in a column, if there is one: any numbers, and NaN where none is given."""
    if k is None:
        return np.full(len(table), np.nan)
    cells = objects([None if says_no_limit(cell) else cell for cell in table.columns[k].cells()])
    return read_numbers(table.with_column(k, cells), [k], reading, side=True)[0]


def read_penalties(table: Table, k: int | None, reading: Reading) -> Floats:
    """Return what a unit past each row's limits costs; infinity where they must hold."""
    values = np.nan_to_num(read_amounts(table, k, reading), nan=np.inf, posinf=np.inf)
    if k is not None and len(
        wrong := np.flatnonzero((values < 0) | (np.isfinite(values) & (values > MAX_WEIGHT)))
    ):
        raise InputError(
            f"{table.place(wrong[0])}: the penalty {show(table.columns[k].cell(wrong[0]))} is negative or too large. "
            "Write a cost from 0 to 1e15, or leave it empty for a limit that must hold."
        )
    return values


def read_optional(table: Table, k: int | None) -> tuple[Bools, Bools]:
    """Return the rows that say yes to being optional, and those that say no."""
    words = (
        [""] * len(table)
        if k is None
        else [word_of("" if has_no_value(c) else c) for c in table.columns[k].cells()]
    )
    yes, no = (
        np.array([word in own for word in words], bool) for own in (YES | {"1", "optional"}, NO | {"0"})
    )
    if wrong := [row for row in np.flatnonzero(~yes & ~no).tolist() if words[row]]:
        raise InputError(
            f"{table.place(wrong[0])}: optional is yes, no or empty, not {show(words[wrong[0]])}."
        )
    return yes, no


def amounts_of(edges: Edges, column: int, counted: Bools, reading: Reading) -> Floats:
    """Return each edge's number in a summed column. Only the `counted` edges need one."""
    values = np.where(counted, read_numbers(edges.table, [column], reading, side=True)[0], 0)
    values[np.isnan(values) & (reading.missing == "zero")] = 0
    if len(wrong := np.flatnonzero(~(np.abs(values) <= MAX_WEIGHT))):
        cause = "is empty" if np.isnan(values[wrong[0]]) else "is beyond 1e15"
        raise InputError(
            f"{edges.table.source}: {edges.table.names[column]} of {edges.pair(wrong[0])} {cause}, but a limit sums "
            f"it. Give it a number, or use {option('missing', 'zero')} if an empty cell is 0."
        )
    return values
