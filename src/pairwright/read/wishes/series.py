"""A column for each choice: `Name, 1st choice, 2nd choice`."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import concatenated
from pairwright.read.table.numbers import numeric_share, sample
from pairwright.read.table.ranks import asks_for_ranks, rank_in_header
from pairwright.read.table.scores import holds_words
from pairwright.read.table.table import Table
from pairwright.read.wishes.grids import states_a_scale
from pairwright.read.wishes.wishes import Wishes, read_options, which_question

_NUMBERED = re.compile(r"(\D*)(\d{1,3})|(first|second|third|\d+(?:st|nd|rd|th))(\D+)")
_CHOSEN = headers.OPTIONS | {
    "",
    "option",
    "topic",
    "club",
    "workshop",
    "elective",
    "activity",
    "module",
    "seminar",
}


def find_series(table: Table, reading: Reading) -> Wishes | None:
    """Return the wishes of the columns whose headers say which choice they hold."""
    ranks = _worded(table) or _numbered(table, reading) or _under_one_header(table)
    if not ranks or len(ranks) == len(table.columns):
        return None
    columns = sorted(ranks, key=ranks.__getitem__)
    from_zero = min(ranks.values()) == 0
    wishes = read_series(table, columns, [ranks[k] + 1 if from_zero else ranks[k] for k in columns], reading)
    warn_of_more_choices(table, columns, wishes.options, reading)
    return wishes


def read_series(table: Table, columns: list[int], ranks: list[int], reading: Reading) -> Wishes:
    """Read these columns, best first."""
    by_row = np.arange(len(columns) * len(table), dtype=np.int32).reshape(len(columns), -1).T.ravel()
    chosen, options = read_options(table, concatenated([table.columns[k] for k in columns]), by_row, reading)
    rows = np.repeat(np.arange(len(table), dtype=np.int32), len(columns))
    filled = chosen >= 0
    return Wishes(columns, options, rows[filled], chosen[filled], np.tile(ranks, len(table))[filled])


def _worded(table: Table) -> dict[int, int]:
    """Find `1st choice` and `Preference 2`."""
    ranks = {k: rank for k, name in enumerate(table.names) if (rank := rank_in_header(name)) is not None}
    ranks = {k: rank for k, rank in ranks.items() if not states_a_scale(table.names[k])}
    if len(ranks) == 1 and not all(asks_for_ranks(table.names[k]) and ranks[k] == 1 for k in ranks):
        return {}
    is_weak = len(ranks) == 1 or not any(asks_for_ranks(re.sub(r"\d", " ", table.names[k])) for k in ranks)
    if is_weak and (table.has_weights or 0 in ranks):
        return {}
    if len(set(ranks.values())) < len(ranks):
        groups: defaultdict[int, list[int]] = defaultdict(list)
        seen: defaultdict[int, int] = defaultdict(int)
        for k, rank in ranks.items():
            groups[seen[rank]].append(k)
            seen[rank] += 1
        raise which_question(table, list(groups.values()))
    return ranks


def _numbered(table: Table, reading: Reading) -> dict[int, int]:
    """Find `project1, project2` and `1, 2, 3` over names. Over numbers they would head a matrix."""
    found = {k: match for k, word in enumerate(table.words) if (match := _NUMBERED.fullmatch(word))}
    nouns = {k: match[1] or match[4] or "" for k, match in found.items()}
    columns = [k for k in found if nouns[k] in _CHOSEN]
    if len(columns) < 2 or len({nouns[k] for k in columns}) > 1 or table.has_weights or columns[0] == 0:
        return {}
    cells = concatenated([table.columns[k] for k in columns[:2]])
    if numeric_share(cells) != 0 or holds_words(cells, reading) or table.words[0] in headers.ROW_ID - {"id"}:
        return {}
    names_person = not table.is_unnamed(0) and table.words[0] not in headers.WHEN | headers.ROW_ID
    return {k: rank + 1 for rank, k in enumerate(columns)} if names_person or columns[0] > 1 else {}


def _under_one_header(table: Table) -> dict[int, int]:
    """Find `choices` and the columns without a header after it."""
    words = table.words
    if (start := next((k for k, word in enumerate(words) if word in headers.CHOICES), None)) is None:
        return {}
    own = table.headers or []
    stop = next((k for k in range(start, len(words)) if own[k] not in ("", own[start])), len(words))
    return {k: k - start + 1 for k in range(start, stop)} if stop - start > 1 else {}


def warn_of_more_choices(table: Table, columns: list[int], names: list[Any], reading: Reading) -> None:
    """Warn of a column such as `Backup`, which holds options but is not among the choices."""
    options = {name for name in names if not str(name).isdecimal()}
    for k in range(min(columns) + 1, len(table.columns)):
        cells = [] if k in columns else sample(table.columns[k])
        if 2 * sum(isinstance(cell, str) and cell.strip() in options for cell in cells) > len(cells):
            reading.warn(
                f"{table.source}: {show(table.names[k])} holds options too, but is not read as a choice. "
                f"If it is one, name all of them with {option('choices', 'A,B,C')}."
            )
