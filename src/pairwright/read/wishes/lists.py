"""A list in one cell: `name, choices` with `Art, Band` or `Art;Band`."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, combinations, takewhile
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.read.labels import key
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import Column, FileColumn, is_blank, objects
from pairwright.read.table.numbers import is_numeric, sample
from pairwright.read.table.ranks import asks_for_ranks
from pairwright.read.table.table import Table
from pairwright.read.wishes.grids import questions
from pairwright.read.wishes.wishes import Wishes, read_options, which_question

# In the order of trust: the names in a list may have commas, but hardly semicolons.
_SEPARATORS = (";", "\n", "|", ">", ",")
_PRINTED_LIST = re.compile(r"(?<![^\0])\[([^\0]*)\](?![^\0])")
_TICK_BOXES = r"(?i)\ball that appl|\b(tick|check|select|choose) (all|as many|any)\b"
_NUMBERED = r"(?s)(\d{1,3})[.):] *(\D.*)"
_JOINED = r" *[,/=+&] *| and | or "
# So many unlike lists hardly all follow one order by chance.
_ENOUGH_LISTS = 6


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
    ranks = np.arange(1, len(rows) + 1) - (np.cumsum(lengths) - lengths)[rows]
    wishes = _without_numbers(Wishes([k], options, rows, chosen, ranks))
    _warn_of_joined_options(table, wishes.options, reading)
    if has_tick_boxes(table.names[k]):
        reading.note(f"{table.source}: what is ticked has no order, so each is a first choice.")
        return replace(wishes, ranks=np.ones_like(ranks))
    if reading.weight is None and _follow_one_order(_lists(sample(table.columns[k]))):
        reading.warn(
            f"{table.source}: the lists under {show(table.names[k])} all follow one order, as tick boxes do, but are "
            f"read as best first. If all are equally good, use {option('weight', 'none')}."
        )
    return wishes


def has_tick_boxes(question: str) -> bool:
    return bool(re.search(_TICK_BOXES, question)) and headers.tokens(question).isdisjoint({"rank", "order"})


def _without_numbers(wishes: Wishes) -> Wishes:
    """Read `1. Art, 2. Band`, if each number is its option's place in the list."""
    found = list(takewhile(bool, (re.fullmatch(_NUMBERED, str(name)) for name in wishes.options)))
    if not found or len(found) < len(wishes.options):
        return wishes
    numbers, names = zip(*(match.groups() for match in found if match), strict=True)
    if (np.array(numbers, int)[wishes.chosen] != wishes.ranks).any():
        return wishes
    codes, options = objects(names).distinct()
    return replace(wishes, options=options, chosen=codes[wishes.chosen])


def _warn_of_joined_options(table: Table, options: list[Any], reading: Reading) -> None:
    """Warn of `Art/Band`, where both also stand in other options."""
    names = [name for name in options if isinstance(name, str)]
    if not re.search(_JOINED, "\0".join(names)):
        return
    parts = {name: set(re.split(_JOINED, name)) for name in names}
    uses = Counter(chain.from_iterable(parts.values()))
    joined = [name for name in names if len(parts[name]) > 1 and all(uses[part] > 1 for part in parts[name])]
    if joined:
        reading.warn(
            f"{table.source}: {show(joined[0])} is read as one option. If it is several, put the same mark, such "
            "as a semicolon, between the options of every list."
        )


def _follow_one_order(lists: list[list[str]]) -> bool:
    unlike = {tuple(parts[:_ENOUGH_LISTS]) for parts in lists if len(parts) > 1}
    pairs = Counter(pair for parts in unlike for pair in combinations(parts, 2))
    recurring = sum(count > 1 for count in pairs.values())
    return min(len(unlike), recurring) >= _ENOUGH_LISTS and not any((b, a) in pairs for a, b in pairs)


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
