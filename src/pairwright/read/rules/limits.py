"""Limits that are given as options: `2`, `project=3`, `nurse,week=3..5`."""

import math
import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_WEIGHT, UNLIMITED
from pairwright.read.edges.edges import Edges
from pairwright.read.labels import suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.rules.sums import says_no_limit
from pairwright.read.table.numbers import parse


class Limit(NamedTuple):
    """From `lo` to `hi` edges for each combination of the values in these columns, or a budget on the one column."""

    columns: tuple[Any, ...]
    lo: float
    hi: float


def whole_number(value: Any, name: str) -> int:
    """Check an option that counts edges."""
    if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,30}\s*", value):
        value = int(value)
    number: Any = value
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not number >= 0
        or min(number, UNLIMITED) % 1
    ):
        raise InputError(f"{option(name, 'N')} is a whole number from 0, not {show(value)}.")
    return int(min(number, UNLIMITED))


def read_limits(given: Any, name: str, reading: Reading) -> list[Limit]:
    """Read the option `name`: a number, a range, text, a dict by columns, or a list of these."""
    if given is None:
        return []
    is_several = isinstance(given, list | tuple) and any(isinstance(item, str | Mapping) for item in given)
    limits: dict[tuple[Any, ...], Limit] = {}
    for item in given if is_several else [given]:
        for columns, span in _entries(item):
            limit = Limit(columns, *_span(span, name))
            if limits.get(columns, limit) != limit:
                reading.warn(f"--{name} is given twice for the same edges, and only the last counts.")
            limits[columns] = limit
    return list(limits.values())


def _entries(item: Any) -> list[tuple[tuple[Any, ...], Any]]:
    if isinstance(item, Mapping):
        return [
            (columns if isinstance(columns, tuple) else (columns,), span) for columns, span in item.items()
        ]
    if isinstance(item, str) and "=" in item:
        columns, _, span = item.rpartition("=")
        return [((columns,), span)]
    return [((), item)]


def _amount(value: Any, name: str) -> float:
    number = parse(value, ".") if isinstance(value, str) else None
    amount: Any = number[0] if number and "," not in value else value
    if isinstance(amount, bool) or not isinstance(amount, Real) or not abs(float(amount)) <= MAX_WEIGHT:
        raise InputError(
            f"{option(name, 'X=N')} takes a plain number up to 1e15, as in 1250.5, not {show(value)}."
        )
    return float(amount)


def _span(given: Any, name: str) -> tuple[float, float]:
    if isinstance(given, str) and ".." in given:
        given = [part.strip() or None for part in given.split("..")]
    lo, hi = given if isinstance(given, list | tuple) and len(given) == 2 else (None, given)
    read, least, most = (_amount, -math.inf, math.inf) if name == "budget" else (whole_number, 0, UNLIMITED)
    is_open, ceiling = hi is None or says_no_limit(hi) or hi == math.inf, most
    least, most = (
        least if lo is None or lo == -math.inf else read(lo, name),
        most if is_open else read(hi, name),
    )
    if least > most or least == ceiling:
        raise InputError(
            f"{option(name, 'MIN..MAX')}: the minimum {least:.15g} is above the maximum. Lower it."
        )
    return least, most


def columns_of(named: Sequence[Any], edges: Edges, name: str) -> list[int]:
    """Return the columns of the edges that an option names. Text may name several, between commas."""
    names = list(named)
    if len(names) == 1 and isinstance(names[0], str) and names[0] not in edges.table.names:
        names = names[0].split(",")
    columns = []
    for header in names:
        if (column := edges.column(str(header))) is None:
            raise InputError(
                f"--{name}: {show(header)} is not a column of {edges.table.source}, which has "
                f"{quoted(edges.table.names, 20)}.{suggestion(header, edges.table.names)}"
                + (
                    f" To call {show(edges.end_names[1])} so, use {option('v', str(header))}."
                    if edges.origin and edges.covariates is None
                    else ""
                )
            )
        columns.append(column)
    return list(dict.fromkeys(columns))
