"""The limits in a table of quotas or capacities."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from pairwright.model.arrays import Bools, Floats
from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_WEIGHT, UNLIMITED
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.roles import is_row_id
from pairwright.read.formats.python import is_columns
from pairwright.read.formats.sources import read_table
from pairwright.read.notes import quoted, show
from pairwright.read.reading import Reading
from pairwright.read.rules.sums import (
    bound_of,
    is_limit_field,
    read_amounts,
    read_optional,
    read_penalties,
    says_no_limit,
    sum_columns,
)
from pairwright.read.table import headers
from pairwright.read.table.columns import Column, objects
from pairwright.read.table.numbers import read_numbers
from pairwright.read.table.table import Table

_LIKE_A_MAXIMUM = (
    r"(?i)^(?!.*(min|low|least|used|taken|filled)).*(\b|_)(capacity|quota|limit|places|seats|slots)(\b|_)"
)
# With a decimal mark this would be no whole number.
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])(?!000)\d{3}")


_HAS_BOUND = re.compile("(?i)m[ai][xn]")
_FLAGS = ("penalty", "optional")


@dataclass(frozen=True, eq=False)
class Spans:
    """The limits in each row of a table, NaN where none is given, and the table's other columns.

    Attributes
    ----------
    lo, hi
        The limits on the number of edges that must hold. `counts` marks the rows that could have them.
    further
        The minima and maxima of each summed column of the edges, and under None those of a soft count.
    penalty
        What a unit past a row's limits costs; infinite where they must hold.
    optional, required
        The rows that say that their group may be empty, and those that say that it may not.
    """

    table: Table
    lo: Floats
    hi: Floats
    free: list[int]
    counts: Bools
    further: dict[int | None, tuple[Floats, Floats]]
    penalty: Floats
    optional: Bools
    required: Bools

    @classmethod
    def of_option(cls, table: Table, lo: float, hi: float, measure: int | None = None) -> "Spans":
        """Return one row that must hold, whose columns are all keys."""
        limits, none = (np.array([lo], float), np.array([hi], float)), (np.array([np.nan]),) * 2
        counts, no = np.array([measure is None]), np.array([False])
        further: dict[int | None, tuple[Floats, Floats]] = {} if measure is None else {measure: limits}
        least, most = none if further else limits
        return cls(
            table, least, most, list(range(len(table.columns))), counts, further, np.array([np.inf]), no, no
        )

    def __len__(self) -> int:
        return len(self.lo)


def read_spans(source: Any, role: str, key: str, edges: Edges, reading: Reading) -> list[Spans]:
    """Read a table of limits on these edges, or a dict of them. A bare key is called `key`."""
    if isinstance(source, Real):
        single = "quota" if role == "quotas" else "capacity"
        raise InputError(f"{role} takes a table or a dict. For one limit on all, use {single}={source}.")
    if isinstance(source, Mapping) and not (is_columns(source) and has_limits(source, edges)):
        tables = _from_dict(source, role, key, edges)
    else:
        tables = [_with_headers(read_table(source, role, reading), key)]
        if not len(tables[0]):
            reading.warn(f"{tables[0].source} has no rows, and so limits nothing.")
    return [_spans(table, role, edges, reading) for table in tables]


def has_limits(fields: Mapping[Any, Any], edges: Edges) -> bool:
    """Tell whether a dict is a row of limits or a table of them, as opposed to one by vertex or by column."""
    return any(
        is_limit_field(name, edges) for name in fields if isinstance(name, str) and _HAS_BOUND.search(name)
    )


def is_row(fields: Mapping[Any, Any], edges: Edges) -> bool:
    return has_limits(fields, edges) and all(name in _FLAGS or is_limit_field(name, edges) for name in fields)


def _from_dict(limits: Mapping[Any, Any], role: str, key: str, edges: Edges) -> list[Table]:
    """Read `{key: max}`, `{key: (min, max)}`, `{key: row}`, or such a dict for each column or tuple of columns."""
    nested = {
        name: inner
        for name, inner in limits.items()
        if isinstance(inner, Mapping) and not is_row(inner, edges)
    }
    plain = {name: limit for name, limit in limits.items() if name not in nested}
    return [_dict_table(part, name, role) for name, part in [(key, plain), *nested.items()] if part]


def _dict_table(limits: Mapping[Any, Any], name: Any, role: str) -> Table:
    names = list(name) if isinstance(name, tuple) else [name]
    keys, rows = [key if isinstance(name, tuple) else (key,) for key in limits], []
    for cells, (key, limit) in zip(keys, limits.items(), strict=True):
        span = limit if isinstance(limit, tuple | list) else (None, limit)
        if not isinstance(cells, tuple) or len(cells) != len(names) or len(span) != 2:
            raise InputError(
                f"{role}[{show(key)}]: give a value of {quoted(names)} as the key, and the maximum or "
                "(minimum, maximum) as the limit."
            )
        rows.append(limit if isinstance(limit, Mapping) else {"min": span[0], "max": span[1]})
    fields = list(dict.fromkeys(field for row in rows for field in row))
    columns: list[Column] = [objects(cells) for cells in zip(*keys, strict=True)]
    columns += [objects([row.get(field) for row in rows]) for field in fields]
    return Table(role, [*names, *fields], columns, keys=list(limits))


def _with_headers(table: Table, key: str) -> Table:
    if len(table.columns) == 2 and (
        table.headers is None or (table.indexed and not bound_of(table.names[1]))
    ):
        own = table.headers[0] if table.headers and not table.is_unnamed(0) else key
        return table.named([own, "min" if table.words[1] in headers.MIN else "max"])
    if not table.from_file and table.headers and table.headers[-1] == "value":  # a series with no name
        return table.named([*table.headers[:-1], "max"])
    if table.headers is None:
        raise InputError(
            f"{table.source} has no header, so its columns cannot be told apart. Add one, such as {key},min,max."
        )
    if table.is_unnamed(0) and not is_row_id(table, 0):
        return table.named([key, *table.headers[1:]])
    return table


def _spans(table: Table, role: str, edges: Edges, reading: Reading) -> Spans:
    sums = sum_columns(table, edges)
    own = edges.table.words[: edges.own] if role == "quotas" else []  # under these headers a column is a key
    penalty, optional = (table.words.index(w) if w in table.words and w not in own else None for w in _FLAGS)
    used = {penalty, optional, *(k for columns in sums.values() for k in columns.values())}
    lo, hi = _count_columns(
        table, used, edges.table.has if role == "quotas" else edges.end_names.__contains__
    )
    if lo is None and hi is None and not sums:
        raise InputError(
            f"{table.source} needs a column named min or max. Its columns are {quoted(table.names)}."
            + (" For another sheet, write FILE.xlsx:NAME." if ", sheet " in table.source else "")
        )
    free = [k for k in range(len(table.columns)) if k not in {*used, lo, hi}]
    table = table.without_total(next(iter(free), 0), reading)
    if len(free) > 1 and table.is_unnamed(0) and is_row_id(table, 0):
        free.remove(0)
    least, most = (np.full(len(table), np.nan) if k is None else _limits(table, k, reading) for k in (lo, hi))
    if (least >= UNLIMITED).any():
        raise InputError(
            f"{table.place(int(np.nanargmax(least)))}: no matching is as large as this minimum. Lower it."
        )
    further: dict[int | None, tuple[Floats, Floats]] = {
        column: (read_amounts(table, at.get("min"), reading), read_amounts(table, at.get("max"), reading))
        for column, at in sums.items()
    }
    for limits in ((least, most), *further.values()):
        _refuse_crossed(table, *limits)
    penalties = read_penalties(table, penalty, reading)
    is_soft = np.isfinite(penalties)
    if is_soft.any():
        further[None] = np.where(is_soft, least, np.nan), np.where(is_soft, most, np.nan)
        least, most = np.where(is_soft, np.nan, least), np.where(is_soft, np.nan, most)
    counts = ~is_soft & ((lo, hi) != (None, None))
    return Spans(table, least, most, free, counts, further, penalties, *read_optional(table, optional))


def _refuse_crossed(table: Table, lo: Floats, hi: Floats) -> None:
    if len(rows := np.flatnonzero((lo > hi) | (lo == np.inf) | (hi == -np.inf))):
        raise InputError(
            f"{table.place(rows[0])}: the minimum {lo[rows[0]]:.15g} is above the maximum "
            f"{np.nan_to_num(hi[rows[0]], nan=MAX_WEIGHT, neginf=-np.inf):.15g}. Correct one."
        )


def _count_columns(
    table: Table, used: set[int | None], is_key: Callable[[str], bool]
) -> tuple[int | None, ...]:
    """Return the columns of the least and the most edges."""
    free = [k for k in range(len(table.columns)) if k not in used]
    lo, hi = (
        _limit_column(table, word, [k for k in free if not is_key(table.names[k])]) for word in ("min", "max")
    )
    has_limit = lo is not None or len(free) < len(table.columns)
    if hi is None and (
        not has_limit or "capacity" in table.words[1:]
    ):  # a join has put it among the edges' columns
        hi = _limit_column(table, "max", [k for k in free[1:] if k != lo])
    return lo, hi


def _limit_column(table: Table, word: str, other: list[int]) -> int | None:
    """Return the column of the minimum or the maximum: by that word, a synonym, or a header that has it."""
    synonyms = headers.MIN if word == "min" else headers.MAX
    inside = re.compile(rf"(?i)(\b|_){word}(imum|imal)?(\b|_|(?-i:[A-Z]))")
    for found in (
        [k for k, own in enumerate(table.words) if own in (word, word + "imum")],
        [k for k in other if inside.search(table.names[k])],
        [k for k in other if table.words[k] in synonyms],
        [k for k in other if word == "max" and re.search(_LIKE_A_MAXIMUM, table.names[k])],
    ):
        if len(found) > 1:
            raise InputError(
                f"{table.source}: each of {quoted([table.names[k] for k in found])} could be the {word}imum. "
                f"Give the header {word} to just one column."
            )
        if found:
            return found[0]
    return None


def _limits(table: Table, k: int, reading: Reading) -> Floats:
    column = table.columns[k]
    values = column.floats()
    if ((values == column.floats(comma=True)) & (values >= 0) & (values == np.floor(values))).all():
        return np.minimum(values, UNLIMITED)
    if not column.typed:
        cells = ["inf" if says_no_limit(cell) else cell for cell in column.cells()]
        table = table.with_column(k, objects(cells))
    grouped = (_THOUSANDS.fullmatch(cell) for cell in column.cells() if isinstance(cell, str))
    if found := next(
        (found for found in grouped if found and (found[1] == "," or table.delimiter == ";")), None
    ):
        reading.note(f"{table.source}: {show(found[0])} counts edges, and so is read as in the thousands.")
        reading = reading.quiet(decimal="." if found[1] == "," else ",")
    values = read_numbers(table, [k], reading, side=True)[0]
    wrong = (values < 0) | (np.floor(values) < values)
    wrong |= np.array([isinstance(cell, str) and "%" in cell for cell in column.cells()], bool)
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{table.place(row)}: {table.names[k]} {show(column.cell(row))} is not a number of edges. "
            "Write a whole number from 0, or leave it empty."
        )
    return np.minimum(values, UNLIMITED)
