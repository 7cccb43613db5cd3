"""The `min` and `max` of quotas and capacities."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.roles import is_row_id
from pairwright.read.formats.python import is_columns
from pairwright.read.formats.sources import read_table
from pairwright.read.notes import quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import Column, objects
from pairwright.read.table.numbers import is_numeric, read_numbers
from pairwright.read.table.table import Table

_NO_LIMIT = {"unlimited", "nolimit", "any", "∞"}
_LIKE_A_MAXIMUM = re.compile(
    r"(?i)^(?!.*(min|low|least|used|taken|filled)).*(\b|_)(capacity|quota|limit|places|seats|slots)(\b|_)"
)
_BOUND = r"(?:max|min)(?:imum|imal)?"
_LIMIT_OF = re.compile(
    rf"(?i){_BOUND}(?:[\W_]+|(?=(?-i:[A-Z][a-z])))(?:(?:total|sum of|sum)[ _])?(\w[\w ]*?)\W*"
    rf"|(\w[\w ]*?)[\W_]+(?:{_BOUND}|limit|cap)\W*"
)
_MEASURES = (
    headers.WEIGHT - {"w"} | headers.COST | {"credits", "ects", "hours", "minutes", "budget", "points"}
)
# With a decimal mark this would be no whole number.
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])(?!000)\d{3}")


@dataclass(frozen=True, eq=False)
class Spans:
    """The limits in each row of a table, NaN where none is given, and the table's other columns."""

    table: Table
    lo: Floats
    hi: Floats
    free: list[int]


def read_spans(source: Any, role: str, key: str, edges: Edges, reading: Reading) -> list[Spans]:
    """Read a table of limits on these edges, or a dict of them. A bare key is called `key`."""
    if isinstance(source, Real):
        single = "quota" if role == "quotas" else "capacity"
        raise InputError(f"{role} takes a table or a dict. For one limit on all, use {single}={source}.")
    if isinstance(source, Mapping) and not (
        is_columns(source) and {"min", "max"} & {*map(headers.fold, source)}
    ):
        tables = _from_dict(source, role, key)
    else:
        tables = [_with_headers(read_table(source, role, reading), key)]
        if not len(tables[0]):
            reading.warn(f"{tables[0].source} has no rows, and so limits nothing.")
    is_key = edges.table.has if role == "quotas" else lambda name: name in edges.end_names
    for table in tables:
        _refuse_sums(table, edges)
    return [_spans(table, is_key, reading) for table in tables]


def _refuse_sums(table: Table, edges: Edges) -> None:
    """A header such as `max_credits` limits a sum, and must not pass for a number of edges."""
    for name in table.names:
        found = _LIMIT_OF.fullmatch(name)
        if found is None or edges.table.has(name):
            continue
        what = found[1] or found[2]
        column = edges.table.find(what)
        is_number = (
            column is not None and column not in edges.ends and is_numeric(edges.table.columns[column])
        )
        if (is_number and headers.fold(what) not in headers.MAX | {"size"}) or headers.fold(
            what
        ) in _MEASURES:
            raise InputError(
                f"{table.source}: {show(name)} would limit the sum of {show(what)}, but a limit counts pairs. "
                "If it is a number of pairs, name the column max or min."
            )


def _from_dict(limits: Mapping[Any, Any], role: str, key: str) -> list[Table]:
    """Read `{key: max}`, `{key: (min, max)}`, or such a dict for each column or tuple of columns."""
    nested = {
        name: inner
        for name, inner in limits.items()
        if isinstance(inner, Mapping) and not (inner and inner.keys() <= {"min", "max"})
    }
    plain = {name: limit for name, limit in limits.items() if name not in nested}
    return [_dict_table(part, name, role) for name, part in [(key, plain), *nested.items()] if part]


def _dict_table(limits: Mapping[Any, Any], name: Any, role: str) -> Table:
    names = list(name) if isinstance(name, tuple) else [name]
    rows = []
    for key, limit in limits.items():
        cells = key if isinstance(name, tuple) else (key,)
        span = (limit.get("min"), limit.get("max")) if isinstance(limit, Mapping) else limit
        span = span if isinstance(span, tuple | list) else (None, span)
        if not isinstance(cells, tuple) or len(cells) != len(names) or len(span) != 2:
            raise InputError(
                f"{role}[{show(key)}]: give a value of {quoted(names)} as the key, and the maximum or "
                "(minimum, maximum) as the limit."
            )
        rows.append((*cells, *span))
    columns: list[Column] = [objects(cells) for cells in zip(*rows, strict=True)]
    return Table(role, [*names, "min", "max"], columns, keys=list(limits))


def _with_headers(table: Table, key: str) -> Table:
    if len(table.columns) == 2 and (table.headers is None or table.indexed):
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


def _spans(table: Table, is_key: Callable[[str], bool], reading: Reading) -> Spans:
    lo, hi = (_limit_column(table, word, is_key) for word in ("min", "max"))
    if hi is None and (
        lo is None or "capacity" in table.words[1:]
    ):  # a join has put it among the edges' columns
        hi = _limit_column(table, "max", lambda name: name == table.names[0])
    if lo is None and hi is None:
        raise InputError(
            f"{table.source} needs a column named min or max. Its columns are {quoted(table.names)}."
            + " For another sheet, write FILE.xlsx:NAME." * (", sheet " in table.source)
        )
    table = table.without_total(next((k for k in range(len(table.columns)) if k not in (lo, hi)), 0), reading)
    least, most = (np.full(len(table), np.nan) if k is None else _limits(table, k, reading) for k in (lo, hi))
    if (least >= UNLIMITED).any():
        raise InputError(
            f"{table.place(int(np.nanargmax(least)))}: no matching is as large as this minimum. Lower it."
        )
    if (least > most).any():
        row = int((least > most).argmax())
        raise InputError(
            f"{table.place(row)}: the minimum {least[row]:.0f} is above the maximum {most[row]:.0f}. Correct one."
        )
    free = [k for k in range(len(table.columns)) if k not in (lo, hi)]
    if len(free) > 1 and table.is_unnamed(0) and is_row_id(table, 0):
        free.remove(0)
    return Spans(table, least, most, free)


def _limit_column(table: Table, word: str, is_key: Callable[[str], bool]) -> int | None:
    """Return the column of the minimum or the maximum: by that word, a synonym, or a header that has it."""
    synonyms = headers.MIN if word == "min" else headers.MAX
    inside = re.compile(rf"(?i)(\b|_){word}(imum|imal)?(\b|_|(?-i:[A-Z]))")
    other = [k for k, name in enumerate(table.names) if not is_key(name)]
    for found in (
        [k for k, own in enumerate(table.words) if own in (word, word + "imum")],
        [k for k in other if inside.search(table.names[k])],
        [k for k in other if table.words[k] in synonyms],
        [k for k in other if word == "max" and _LIKE_A_MAXIMUM.search(table.names[k])],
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


def says_no_limit(cell: object) -> bool:
    return isinstance(cell, str) and cell.lower().replace(" ", "") in _NO_LIMIT
