"""Which form a table of wishes has."""

from pairwright.read.notes import option
from pairwright.read.reading import Reading
from pairwright.read.table.numbers import numeric_share
from pairwright.read.table.ranks import asks_for_ranks, rank_in_header
from pairwright.read.table.scores import holds_words, word_scores
from pairwright.read.table.table import Table
from pairwright.read.wishes.grids import find_grid, is_grid, questions, read_grid
from pairwright.read.wishes.lists import find_list, read_list
from pairwright.read.wishes.series import find_series, read_series
from pairwright.read.wishes.wishes import Wishes, named_columns, span

# A table with three times as many columns is tested for a matrix on so many, evenly spaced.
_TESTED_COLUMNS = 16


def find_wishes(table: Table, reading: Reading) -> Wishes | None:
    """Return the wishes of a table with a row for each person, or None if it is of another kind."""
    if word_scores(reading) is not None and (reading.choices is None or _holds_scored_words(table, reading)):
        return None
    columns = named_columns(table, reading)
    if columns is None and _is_wide_matrix(table):
        return None
    if columns is None:
        return find_grid(table, reading) or find_series(table, reading) or find_list(table, reading)
    if len(columns) == 1:
        return read_list(table, columns[0], reading)
    if is_grid(table, columns):
        return read_grid(table, columns, reading)
    wishes = read_series(table, columns, list(range(1, len(columns) + 1)), reading)
    are_places = {*map(str, wishes.options)} <= {str(rank + 1) for rank in range(len(columns))}
    if are_places and table.headers and not any(map(_is_numbered, (table.names[k] for k in columns))):
        reading.warn(
            f"{table.source}: the numbers under {span(table, columns)} are read as the options' names. If they "
            f"are ranks, use {option('matrix')} with {option('minimize')} in place of --choices."
        )
    return wishes


def _is_wide_matrix(table: Table) -> bool:
    """Tell a matrix of numbers by a few of its columns, which spares a look at each."""
    step = len(table.columns) // _TESTED_COLUMNS
    tested = range(1, len(table.columns), step) if step > 2 else ()
    is_plain = not any(asks_for_ranks(table.names[k]) for k in tested) and not questions(table)
    return bool(tested) and is_plain and all(numeric_share(table.columns[k]) in (1, None) for k in tested)


def _is_numbered(header: str) -> bool:
    return any(map(str.isdigit, header)) or rank_in_header(header) is not None


def _holds_scored_words(table: Table, reading: Reading) -> bool:
    return any(holds_words(table.columns[k], reading) for k in named_columns(table, reading) or ())
