"""Who the units are: their ids, and the side of each."""

from collections.abc import Collection
from typing import Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.edges.keys import read_keys
from pairwright.read.edges.roles import is_row_id
from pairwright.read.labels import find_keys, find_lookalikes, suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table.numbers import numeric_share
from pairwright.read.table.scores import NO, YES
from pairwright.read.table.table import Table
from pairwright.read.units.columns import Variable, categories

_TREATED, _CONTROL = YES | {"1", "1.0", "treated", "treatment"}, NO | {"0", "0.0", "control", "untreated"}


def read_split(table: Table, reading: Reading) -> Variable:
    """Return 0 for each treated unit and 1 for each control."""
    name, value = reading.split, None
    if isinstance(name, str) and "=" in name and name not in table.names:
        name, value = (part.strip() for part in name.split("=", 1))
    name, codes, levels = categories([table], name, "--split", reading)
    assert levels is not None
    treated = (
        _usual_treated(levels, name, table, reading) if value is None else _named(value, levels, name, table)
    )
    if len(treated) == len(levels):
        raise InputError(
            f"{table.source}: {show(name)} is {quoted(levels)} in every row, so there are no controls."
        )
    controls = [level for code, level in enumerate(levels) if code not in treated]
    if not _CONTROL.issuperset(map(_word, controls)):
        reading.note(
            f"{table.source}: in {show(name)}, {show(levels[treated[0]])} is treated and {quoted(controls)} control."
        )
    return Variable(name, np.where(np.isnan(codes), np.nan, ~np.isin(codes, treated)))


def _word(level: Any) -> str:
    return str(level).casefold()


def _usual_treated(levels: list[Any], name: str, table: Table, reading: Reading) -> list[int]:
    treated = [code for code, level in enumerate(levels) if _word(level) in _TREATED]
    is_plain = (_TREATED | _CONTROL).issuperset(map(_word, levels))
    if treated and (is_plain or len(levels) == 2):
        return treated
    cause = "but a split has two sides" if len(levels) > 2 else "and none is 1, true or yes"
    raise InputError(
        f"{table.source}: {show(name)} has {counted(len(levels), 'value')} ({quoted(levels)}), {cause}. Name the "
        f"treated with {option('split', f'{name}={levels[0] if levels else 1}')}; all others are then controls."
    )


def _named(value: str, levels: list[Any], name: str, table: Table) -> list[int]:
    texts = [str(level) for level in levels]
    code = find_keys([value], texts)[0][0]
    code = code if code >= 0 else find_lookalikes([value], texts)[0]
    if code < 0:
        raise InputError(
            f"{table.source}: no row has {show(value)} under {show(name)}, whose values are {quoted(levels)}."
            + suggestion(value, texts)
        )
    return [code]


def id_column(table: Table, used: Collection[str], reading: Reading) -> int | None:
    """Return the column of ids: the first of text that serves nothing else, and is no mere category."""
    if reading.u is not None:
        return table.require(reading.u, "--u")
    free = [k for k in range(len(table.columns)) if k not in map(table.find, used)]
    for k in free:
        if (share := numeric_share(table.columns[k])) is not None and share < 1:
            count = len(table.labels(table.columns[k])[1])
            if count == len(table) or (k == 0 and 2 * count > len(table)):
                return k
    if named := [table.names[k] for k in free if is_row_id(table, k)]:
        reading.note(
            f"{table.source}: the ids are row numbers from 1. For its own, use {option('u', named[0])}."
        )
    return None


def read_ids(table: Table, k: int | None) -> list[Any]:
    """Return each row's id. Without a column of them, they are the rows' numbers."""
    if k is None:
        numbers = range(1, len(table) + 1)
        return list(map(str, numbers) if table.from_file else numbers)
    codes, ids = read_keys(table, k)
    if len(ids) < len(table):
        row = int((codes != np.arange(len(table))).argmax())
        raise InputError(
            f"{table.place(row)}: {show(ids[codes[row]])} under {show(table.names[k])} is the id of row "
            f"{table.line(codes[row])} too. Give each unit its own, or name other ids with {option('u', 'COLUMN')}."
        )
    return ids
