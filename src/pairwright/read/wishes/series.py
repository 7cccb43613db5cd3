"""A column for each choice: `Name, 1st choice, 2nd choice`."""

import re
from collections import defaultdict
from itertools import groupby
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import concatenated
from pairwright.read.table.numbers import numeric_share, sample
from pairwright.read.table.ranks import asks_for_ranks, rank_in_header
from pairwright.read.table.scores import holds_words
from pairwright.read.table.table import Table
from pairwright.read.wishes.grids import states_a_scale
from pairwright.read.wishes.people import identifies
from pairwright.read.wishes.timestamps import holds_moments
from pairwright.read.wishes.wishes import Wishes, read_options, which_question

_NUMBERED = re.compile(r"(\D*)(\d{1,3})|(first|second|third|\d+(?:st|nd|rd|th))(\D+)")
_CHOSEN = headers.OPTIONS | {
    "",
    *["option", "topic", "club", "workshop", "elective", "activity", "module", "seminar"],
}
_RESERVE = frozenset({"last", "reserve", "backup", "alternate", "alternative", "fallback"})
# People seldom list an option twice, but often give two questions the same answer.
_MOST_REPEATS = 0.2
_TESTED_ROWS = 200

# The rank that each column holds.
Ranks = dict[int, int]


def find_series(table: Table, reading: Reading) -> Wishes | None:
    """Return the wishes of the columns whose headers say which choice they hold."""
    ranks = _worded(table) or _numbered(table, reading) or _under_one_header(table)
    if not ranks or len(ranks) == len(table.columns):
        return None
    if min(ranks.values()) == 0:
        ranks = {k: rank + 1 for k, rank in ranks.items()}
    ranks = _with_neighbours(table, ranks)
    if absent := sorted(set(range(1, max(ranks.values()))).difference(ranks.values())):
        reading.warn(
            f"{table.source}: no header says choice {absent[0]}. If a column holds it, name all of them with "
            f"{option('choices', 'A,B,C')}."
        )
    columns = sorted(ranks, key=ranks.__getitem__)
    wishes = read_series(table, columns, [ranks[k] for k in columns], reading)
    warn_of_more_choices(table, columns, wishes.options, reading)
    return wishes


def guess_series(table: Table, reading: Reading) -> Wishes | None:
    """Return the wishes of a form in any language: those of neighbouring columns that draw on one set of options."""
    runs = groupby(range(2, len(table.columns) - 1), lambda k: _goes_on(table, k, reading))
    found = [[*(own := list(run)), own[-1] + 1] for goes_on, run in runs if goes_on]
    if len(found) > 1:
        raise which_question(table, found)
    if not found:
        return None
    (columns,) = found
    reading.warn(
        f"{table.source}: {show(table.names[columns[0]])} to {show(table.names[columns[-1]])} are taken as choices, "
        f"best first. Confirm that with --choices {columns[0] + 1}..{columns[-1] + 1}, or name other columns."
    )
    wishes = read_series(table, columns, list(range(1, len(columns) + 1)), reading)
    warn_of_more_choices(table, columns, wishes.options, reading)
    return wishes


def _goes_on(table: Table, k: int, reading: Reading) -> bool:
    """Tell whether the column after `k` holds the next choice."""
    pair, names = table.columns[k : k + 2], table.names[k : k + 2]
    if headers.surely_ends(*table.words[k : k + 2]) or holds_moments(table, k):
        return False
    if any(numeric_share(column) != 0 or holds_words(column, reading) for column in pair):
        return False
    rows = np.arange(min(len(table), _TESTED_ROWS))
    first, second = table.labels(concatenated([column.take(rows) for column in pair]))[0].reshape(2, -1)
    if np.count_nonzero((first == second) & (first >= 0)) > _MOST_REPEATS * np.count_nonzero(second >= 0):
        return False
    is_numbered = len({re.sub(r"\d+", "0", name) for name in names}) == 1
    shared = np.isin(second[second >= 0], first)
    return bool(shared.any()) if is_numbered else "[" not in names[0] and 2 * shared.sum() > len(shared)


def _with_neighbours(table: Table, ranks: Ranks) -> Ranks:
    """Add a first choice that is asked for in other words, and a last one such as `Reserve`."""
    before, after = min(ranks) - 1, max(ranks) + 1
    if min(ranks.values()) == 2 and before > 0:
        options = {str(cell).strip() for k in ranks for cell in sample(table.columns[k])}
        if any(str(cell).strip() in options for cell in sample(table.columns[before])):
            ranks = {before: 1, **ranks}
    words = headers.tokens(table.names[after]) if after < len(table.columns) else frozenset()
    if words & _RESERVE and words - _RESERVE <= _CHOSEN | headers.PREFERENCE | {"your"}:
        ranks = {**ranks, after: max(ranks.values()) + 1}
    return ranks


def read_series(table: Table, columns: list[int], ranks: list[int], reading: Reading) -> Wishes:
    """Read these columns, best first."""
    by_row = np.arange(len(columns) * len(table), dtype=np.int32).reshape(len(columns), -1).T.ravel()
    chosen, options = read_options(table, concatenated([table.columns[k] for k in columns]), by_row, reading)
    rows = np.repeat(np.arange(len(table), dtype=np.int32), len(columns))
    if (padding := _padding(chosen.reshape(-1, len(columns)), options)) is not None:
        reading.note(
            f"{table.source}: {show(options.pop(padding))} only fills up short lists, and is no choice."
        )
        chosen = np.where(chosen == padding, -1, chosen - (chosen > padding))
    filled = chosen >= 0
    return Wishes(columns, options, rows[filled], chosen[filled], np.tile(ranks, len(table))[filled])


def _padding(chosen: Ints, options: list[Any]) -> int | None:
    """Return the code of a 0 or -1 that stands twice in some row, and never before an option."""
    code = next((options.index(mark) for mark in ("0", "-1", 0, -1) if mark in options), None)
    if code is None:
        return None
    following = chosen[:, 1:][chosen[:, :-1] == code]
    return code if (following == code).any() and np.isin(following, (code, -1)).all() else None


def _worded(table: Table) -> Ranks:
    """Find `1st choice` and `Preference 2`."""
    ranks = {k: rank for k, name in enumerate(table.names) if (rank := rank_in_header(name)) is not None}
    ranks = {k: rank for k, rank in ranks.items() if not states_a_scale(table.names[k])}
    if len(ranks) == 1 and not all(asks_for_ranks(table.names[k]) and ranks[k] <= 2 for k in ranks):
        return {}
    is_weak = len(ranks) == 1 or not any(asks_for_ranks(re.sub(r"\d", " ", table.names[k])) for k in ranks)
    if is_weak and (
        table.has_weights or 0 in ranks or not ranks or min(_with_neighbours(table, ranks).values()) > 1
    ):
        return {}
    if is_weak and len(ranks) == 2 and not any(identifies(word) for word in table.words):
        return {}  # `first,second` may be two ends
    groups: defaultdict[int, list[int]] = defaultdict(list)
    seen: defaultdict[int, int] = defaultdict(int)
    for k, rank in ranks.items():
        groups[seen[rank]].append(k)
        seen[rank] += 1
    if len(groups) > 1 and not _are_branches(table, list(groups.values())):
        raise which_question(table, list(groups.values()))
    return ranks


def _are_branches(table: Table, groups: list[list[int]]) -> bool:
    """Tell whether nobody answers two of these sets of columns, as when a form has a page for each year."""
    answered = [~np.all([table.columns[k].blank() for k in group], axis=0) for group in groups]
    return bool((np.sum(answered, axis=0) <= 1).all())


def _numbered(table: Table, reading: Reading) -> Ranks:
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


def _under_one_header(table: Table) -> Ranks:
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
