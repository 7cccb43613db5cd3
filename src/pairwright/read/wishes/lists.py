"""A list in one cell: `name, choices` with `Art, Band` or `Art;Band`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import Column, is_blank, objects
from pairwright.read.table.numbers import is_numeric, sample
from pairwright.read.table.ranks import asks_for_ranks
from pairwright.read.table.table import Table
from pairwright.read.wishes.wishes import Wishes, read_options, which_question

# In the order of trust: the names in a list may have commas, but hardly semicolons.
_SEPARATORS = (";", "\n", "|", ">", ",")


def find_list(table: Table, reading: Reading) -> Wishes | None:
    """Return the wishes of the one column that holds lists in order of preference."""
    later = range(1, len(table.columns))
    found = [k for k in later if table.words[k] in headers.CHOICES - headers.RANK or _is_ranking(table, k)]
    if len(found) > 1:
        found = [k for k in found if lists_options(table.columns[k])] or found
    if len(found) > 1:
        raise which_question(table, [[k] for k in found])
    if found and not (table.has_weights and not lists_options(table.columns[found[0]])):
        return read_list(table, found[0], reading)
    if "choice" in table.words and len(headers.NAME_PARTS.intersection(table.words)) > 1:  # a poll in Moodle
        return replace(read_list(table, table.words.index("choice"), reading, split=False), rows_add_up=True)
    return None


def _is_ranking(table: Table, k: int) -> bool:
    """Tell whether a column has lists under a header that asks for an order, or the same options in many orders."""
    if table.has_weights and table.words[k] != "ranking":
        return False
    column = table.columns[k]
    if asks_for_ranks(table.names[k]):
        is_decimal = table.words[k] in headers.RANK | headers.PREFERENCE and len(table.columns) > 2
        return lists_options(column) and not (is_decimal and is_numeric(column))
    lists = {tuple(parts) for parts in _lists(sample(column))}
    return len(lists) > 1 and len({frozenset(parts) for parts in lists}) == 1 and min(map(len, lists)) > 1


def lists_options(column: Column) -> bool:
    """Tell whether cells have several parts, of which some recur in other cells. Free text has none that do."""
    lists = _lists(sample(column))
    parts = list(chain.from_iterable(lists))
    recur = len(set(parts)) < len(parts) or len(lists) == 1
    return recur and any(len(own) > 1 for own in lists)


def read_list(table: Table, k: int, reading: Reading, *, split: bool = True) -> Wishes:
    cells = table.columns[k].cells()
    lists = _lists(cells) if split else [[cell] for cell in cells]
    lengths = np.fromiter(map(len, lists), np.int64, len(lists))
    parts = objects(list(chain.from_iterable(lists)))
    chosen, options = read_options(table, parts, np.arange(len(parts)), reading)
    rows = np.repeat(np.arange(len(lists), dtype=np.int32), lengths)
    ranks = np.arange(1, len(rows) + 1) - (np.cumsum(lengths) - lengths)[rows]
    filled = chosen >= 0
    return Wishes([k], options, rows[filled], chosen[filled], ranks[filled])


def _lists(cells: Sequence[Any]) -> list[list[Any]]:
    """Split all cells at one separator. A list of Python's, also a printed one, needs none."""
    text = "\0".join(cell for cell in cells if isinstance(cell, str))
    mark = next((mark for mark in _SEPARATORS if mark in text), None)
    if mark is None and not re.fullmatch(r"[\d \0]*", text):
        mark = "\0"
    is_tidy = mark is not None and not re.search(r"[\[\]]|\s(?:[;|>,\0]|$)|(?:[;|>,\0]|^)\s", text)
    return [_parts(cell, mark, is_tidy) for cell in cells]


def _parts(cell: Any, mark: str | None, is_tidy: bool) -> list[Any]:
    if not isinstance(cell, str):
        return list(cell) if isinstance(cell, list | tuple | np.ndarray) else [] if is_blank(cell) else [cell]
    if is_tidy:
        return list(filter(None, cell.split(mark)))
    is_printed = cell.startswith("[") and cell.endswith("]")
    parts = map(str.strip, (cell[1:-1] if is_printed else cell).split(mark))
    return [part.strip("'\"") if is_printed else part for part in parts if part]
