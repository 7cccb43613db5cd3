"""A list in one cell: `name, choices` with `Art, Band` or `Art;Band`."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.read.labels import key
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import Column, FileColumn, is_blank, objects
from pairwright.read.table.numbers import is_numeric, sample
from pairwright.read.table.ranks import asks_for_ranks
from pairwright.read.table.table import Table
from pairwright.read.wishes.grids import questions
from pairwright.read.wishes.series import read_series
from pairwright.read.wishes.wishes import Wishes, read_options, which_question

# In the order of trust: the names in a list may have commas, but hardly semicolons.
_SEPARATORS = (";", "\n", "|", ">", ",")
_PRINTED_LIST = re.compile(r"(?<![^\0])\[([^\0]*)\](?![^\0])")


def find_list(table: Table, reading: Reading) -> Wishes | None:
    """Return the wishes of the one column that holds lists in order of preference."""
    later = sorted(
        set(range(len(table.columns)) if len(table.columns) > 1 else ()).difference(
            *questions(table).values()
        )
    )
    found = [k for k in later if table.words[k] in headers.CHOICES - headers.RANK or _is_ranking(table, k)]
    if len(found) > 1:
        found = [k for k in found if lists_options(table.columns[k])] or found
    if len(found) > 1:
        raise which_question(table, [[k] for k in found])
    if found and not (table.has_weights and not lists_options(table.columns[found[0]])):
        return read_list(table, found[0], reading)
    if "choice" in table.words and len(headers.NAME_PARTS.intersection(table.words)) > 1:  # a poll in Moodle
        return replace(read_series(table, [table.words.index("choice")], [1], reading), rows_add_up=True)
    return None


def _is_ranking(table: Table, k: int) -> bool:
    """Tell whether a column has lists under a header that asks for an order, or the same options in many orders."""
    if table.has_weights and table.words[k] != "ranking":
        return False
    column = table.columns[k]
    if asks_for_ranks(table.names[k]):
        is_decimal = table.words[k] in headers.RANK | headers.PREFERENCE and len(table.columns) > 2
        is_plural = bool(headers.tokens(table.names[k]) & (headers.CHOICES | {"order", "rank"}))
        return lists_options(column, share=0 if is_plural else 0.5) and not (
            is_decimal and is_numeric(column)
        )
    lists = {tuple(parts) for parts in _lists(sample(column))}
    return len(lists) > 1 and len({frozenset(parts) for parts in lists}) == 1 and min(map(len, lists)) > 1


def lists_options(column: Column, share: float = 0.5) -> bool:
    """Tell whether cells have several parts, over this share of which recur in unlike cells. Free text has few."""
    cells = sample(column)
    lists = {tuple(parts) for parts in _lists(cells)}
    uses = Counter(chain.from_iterable(lists))
    recur = sum(count for count in uses.values() if count > 1) > share * uses.total()
    is_closed = all(
        isinstance(cell, str) and cell.endswith(";") for cell in cells
    )  # as Microsoft Forms writes them
    return (recur or is_closed) and any(len(parts) > 1 for parts in lists)


def read_list(table: Table, k: int, reading: Reading) -> Wishes:
    cells = table.columns[k].cells()
    rows, parts = _split(cells)
    is_text = isinstance(parts, FileColumn)  # which has spaces to trim, also if it came from Python
    chosen, options = read_options(
        replace(table, from_file=table.from_file or is_text), parts, slice(None), reading
    )
    rows, chosen = rows[chosen >= 0], chosen[chosen >= 0]
    lengths = np.bincount(rows)
    return Wishes(
        [k], options, rows, chosen, np.arange(1, len(rows) + 1) - (np.cumsum(lengths) - lengths)[rows]
    )


def _split(cells: Sequence[Any]) -> tuple[Ints, Column]:
    """Return the parts of all cells, and the cell of each. Text is split at one separator throughout."""
    if not any(isinstance(cell, str) for cell in cells):
        lists = [list(cell) if isinstance(cell, list | tuple | np.ndarray) else [cell] for cell in cells]
        rows = np.repeat(np.arange(len(lists)), np.array([len(own) for own in lists], np.int64))
        return rows, objects(list(chain.from_iterable(lists)))
    text = "\0".join(cell.replace("\0", "") if isinstance(cell, str) else _printed(cell) for cell in cells)
    if "[" in text:
        text = _PRINTED_LIST.sub(
            lambda found: re.sub(r"""(^|,) *['"]|['"](?= *(,|$))""", r"\1", found[1]), text
        )
    mark = next(
        (mark for mark in _SEPARATORS if mark in text), " " if re.fullmatch(r"[\d \0]*", text) else "\0"
    )
    data = text.replace('"', '""').encode(errors="replace") + b"\0"
    letters = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((letters == ord(mark)) | (letters == 0))
    return np.append(0, np.cumsum(letters[ends[:-1]] == 0)), FileColumn.ending_at(data, ends)


def _printed(cell: Any) -> str:
    return "" if is_blank(cell) else str(cell) if isinstance(cell, list) else key(cell)


def _lists(cells: Sequence[Any]) -> list[list[str]]:
    rows, parts = _split(cells)
    lists: list[list[str]] = [[] for _ in cells]
    for row, part in zip(rows.tolist(), parts.cells(), strict=True):
        lists[row] += [] if is_blank(part) else [key(part)]
    return lists
