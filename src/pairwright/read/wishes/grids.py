"""A grid from a form: a column for each option, as in `Rank the clubs [Art]`, and a rank in each cell."""

import re
from collections import defaultdict
from itertools import groupby
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import Column, concatenated
from pairwright.read.table.numbers import has_no_value, is_number, sample
from pairwright.read.table.ranks import asks_for_ranks, rank_in_cell, rank_in_header
from pairwright.read.table.scores import NO, word_of
from pairwright.read.table.table import Table
from pairwright.read.wishes.people import identifies
from pairwright.read.wishes.wishes import Wishes, span, which_question

# Google Forms, Moodle and Qualtrics write the question, and then the option.
_QUESTION = re.compile(r"(?s)(.*?)\s*\[(.+)\]|(.+?)->(.+)|(.+\S) - (\S.*)")
_MEANS = r"\s*(=|is|being|for|as|means|-|:|\()\s*(the |your )?"
_BEST, _WORST = (
    "(most|best|high|top|fav|first|very (high|interested|keen))",
    "(least|worst|(very )?low|last|not )",
)
_MORE_IS_BETTER = (
    rf"(?i)\b([2-9]|10){_MEANS}{_BEST}|\b1{_MEANS}{_WORST}|\b{_WORST}[a-z ]{{0,15}}\(1\)"
    r"|\bfrom least\b"
)
_ONE_IS_BEST = rf"(?i)\b1{_MEANS}{_BEST}|\b{_BEST}[a-z ]{{0,15}}\(1\)"
_RATING = frozenset({"rate", "rating", "ratings", "score", "scores", "points", "interest", "interested"})
_ORDERING = frozenset({"rank", "ranks", "ranking", "order"})
_DECLINED = NO | {"not interested", "no preference", "not ranked", "unranked", "never", "no thanks"}


def questions(table: Table) -> dict[str, list[int]]:
    """Return the columns of each question that has several."""
    groups = defaultdict(list)
    for k, name in enumerate(table.names):
        if parts := _question_and_option(name):
            groups[parts[0]].append(k)
    return {question: columns for question, columns in groups.items() if len(columns) > 1}


def _question_and_option(header: str) -> tuple[str, str] | None:
    found = _QUESTION.fullmatch(header) if "[" in header or "-" in header else None
    parts = [part for part in found.groups() if part is not None] if found else None
    return (parts[0], parts[1].strip()) if parts else None


def options_of(table: Table, columns: list[int]) -> list[str] | None:
    """Return the options that these columns are about, if they all belong to one question."""
    parts = [found for k in columns if (found := _question_and_option(table.names[k]))]
    is_one = len(parts) == len(columns) > 1 and len({question for question, _ in parts}) == 1
    return [name for _, name in parts] if is_one else None


def is_rating(question: str) -> bool:
    """Tell whether a question says that a higher number is better."""
    words = headers.tokens(question)
    return states_a_scale(question) or (bool(words & _RATING) and "rank" not in words)


def states_a_scale(question: str) -> bool:
    """Tell whether a question has words such as `5 = most preferred`."""
    return bool(re.search(_MORE_IS_BETTER, question)) and not re.search(_ONE_IS_BEST, question)


def find_grid(table: Table, reading: Reading) -> Wishes | None:
    found = [
        columns
        for question, columns in questions(table).items()
        if is_grid(table, columns)
        and (_is_worded(_cells(table, columns)) or _means_ranks(table, question, columns))
    ]
    if not found and not table.has_weights:  # Microsoft Forms writes only the option
        runs = groupby(range(len(table.columns)), lambda k: _may_be_option(table, k))
        found = [columns for holds, run in runs if holds and is_grid(table, columns := list(run))]
    if len(found) > 1:
        raise which_question(table, found)
    return read_grid(table, found[0], reading) if found else None


def _may_be_option(table: Table, k: int) -> bool:
    """Tell whether a column has ranks such as `2nd`, or nothing, and is no question such as the year."""
    is_question = table.names[k].endswith("?") or headers.tokens(table.names[k]) & (
        headers.TRAITS | headers.REMARK
    )
    is_detail = identifies(table.words[k]) or "modified" in table.words[k] or table.words[k] == ""
    return not (is_question or is_detail) and _is_worded(table.columns[k]) is not False


def _means_ranks(table: Table, question: str, columns: list[int]) -> bool:
    """Tell whether 1 is best. Preferences on a scale, or with ties in most rows, may as well be ratings."""
    if re.search(_ONE_IS_BEST, question):
        return True
    if not asks_for_ranks(question) or is_rating(question):
        return False
    words = headers.tokens(question)
    if words & _ORDERING or "scale" in words:
        return bool(words & _ORDERING)
    numbers = np.sort([table.columns[k].floats() for k in columns], axis=0)
    return bool(2 * (numbers[1:] == numbers[:-1]).any(0).sum() <= len(table))


def is_grid(table: Table, columns: list[int]) -> bool:
    """Tell whether these columns are options with ranks under them, as opposed to ranks with options."""
    if len(columns) < 2:
        return False
    cells, names = _cells(table, columns), options_of(table, columns)
    if _is_worded(cells):
        return True
    return names is not None and not all(map(rank_in_header, names)) and _are_ranks(sample(cells))


def _cells(table: Table, columns: list[int]) -> Column:
    return concatenated([table.columns[k] for k in columns])


def _is_worded(column: Column) -> bool | None:
    """Tell whether a column has ranks such as `2nd`. None if it has nothing to tell by."""
    cells = [cell for cell in sample(column) if word_of(cell) not in _DECLINED]
    return not all(map(is_number, cells)) and _are_ranks(cells) if cells else None


def _are_ranks(cells: list[object]) -> bool:
    cells = [cell for cell in cells if word_of(cell) not in _DECLINED]
    return 2 * sum(rank_in_cell(cell) is not None for cell in cells) > len(cells)


def read_grid(table: Table, columns: list[int], reading: Reading) -> Wishes:
    own = table.names if table.from_file or table.headers is None else table.headers
    options = options_of(table, columns) or _without_question([own[k] for k in columns])
    if len({table.words[k] and str((table.headers or own)[k]) for k in columns} - {""}) < len(columns):
        raise InputError(f"{table.source}: each column of {span(table, columns)} needs a header of its own.")
    ranks = read_ranks(table, columns, reading).T
    rows, chosen = np.nonzero(ranks)
    order = np.lexsort((ranks[rows, chosen], rows))
    return Wishes(columns, options, rows[order], chosen[order], ranks[rows, chosen][order])


def _without_question(names: list[Any]) -> list[Any]:
    """Microsoft Forms may write `Rank the clubs.Art`."""
    found = re.match(r"(?s).+ .*?\.(?=[^\W\d])", str(names[0]))
    if found is None or not all(str(name).startswith(found[0]) for name in names):
        return names
    return [name.removeprefix(found[0]) for name in names]


def read_ranks(table: Table, columns: list[int], reading: Reading) -> Ints:
    """Return a row of ranks for each of these columns, with 0 where none is given."""
    codes, cells = table.labels(_cells(table, columns))
    ranks = [0 if has_no_value(cell) or word_of(cell) in _DECLINED else rank_in_cell(cell) for cell in cells]
    if None in ranks:
        column, row = divmod(int((codes == ranks.index(None)).argmax()), len(table))
        raise InputError(
            f"{table.place(row)}: {table.names[columns[column]]} {show(cells[ranks.index(None)])} is not a rank. "
            f"Write 1, 2nd or Third choice, or weigh each answer with {option('scores', 'WORD=N,...')}."
        )
    scale = next((cell for cell in cells if isinstance(cell, str) and states_a_scale(cell)), None)
    if scale is not None and reading.scores is None and states_a_scale(", ".join(map(str, cells))):
        scores = ",".join(str(k + 1) for k in range(max(filter(None, ranks), default=1)))
        raise InputError(
            f"{table.source}: {show(scale)} says that 1 is not the first choice. To take the numbers as points, "
            f"use {option('scores', scores)}."
        )
    if unranked := [cell for cell, rank in zip(cells, ranks, strict=True) if rank == 0]:
        tell = reading.warn if any(map(is_number, unranked)) else reading.note
        tell(f"{table.source}: ranks count from 1, so {quoted(unranked)} is read as not listed.")
    return np.array([*ranks, 0], np.int64)[codes].reshape(len(columns), len(table))
