"""Which form a table of wishes has."""

from dataclasses import replace
from itertools import pairwise

from pairwright.read.notes import option
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.numbers import numeric_share
from pairwright.read.table.ranks import asks_for_ranks, rank_in_header
from pairwright.read.table.scores import holds_words, word_scores
from pairwright.read.table.table import Table
from pairwright.read.wishes.grids import find_grid, is_grid, questions, read_grid
from pairwright.read.wishes.lists import find_list, has_tick_boxes, lists_options, read_list
from pairwright.read.wishes.people import has_name_parts, identifies, is_question
from pairwright.read.wishes.series import find_series, guess_series, read_series
from pairwright.read.wishes.timestamps import is_form
from pairwright.read.wishes.wishes import Wishes, named_columns, span

# A table with three times as many columns is tested for a matrix on so many, evenly spaced.
_TESTED_COLUMNS = 16
_POLL = frozenset({"choice", "abstimmung", "keuze", "réponse", "opción", "consulta", "escolha", "scelta"})


def find_wishes(table: Table, reading: Reading) -> Wishes | None:
    """Return the wishes of a table with a row for each person, or None if it is of another kind."""
    if word_scores(reading) is not None and (reading.choices is None or _holds_scored_words(table, reading)):
        return None
    columns = named_columns(table, reading)
    if columns is None and _is_wide_matrix(table):
        return None
    if columns is None:
        found = (find(table, reading) for find in (find_grid, find_series, find_list, _find_answers))
        return next(filter(None, found), None)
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


def _find_answers(table: Table, reading: Reading) -> Wishes | None:
    """Return the wishes of a form whose headers do not speak of ranks."""
    if has_name_parts(table) and table.words[-1] in _POLL:  # Moodle has a row for each option that is ticked
        return replace(read_series(table, [len(table.columns) - 1], [1], reading), rows_add_up=True)
    if not is_plain_form(table):
        return None
    asked = [k for k in range(1, len(table.columns)) if is_question(table, k)]
    if len(asked) != 1 or asked[0] < 2 or numeric_share(table.columns[asked[0]]) != 0:
        return guess_series(table, reading)
    if has_tick_boxes(table.names[asked[0]]):
        return read_list(table, asked[0], reading)
    is_one = not (lists_options(table.columns[asked[0]]) or holds_words(table.columns[asked[0]], reading))
    return read_series(table, asked, [1], reading) if is_one else None


def is_plain_form(table: Table) -> bool:
    """Tell whether a table is a form's export, with none of the headers of an edge table."""
    words = table.words[:_TESTED_COLUMNS]
    if len(words) < 3 or table.has_weights or headers.known_count(words) or not is_form(table):
        return False
    if len(words) == 3 and headers.is_detail(words[0]) and not identifies(words[1]):
        return False
    things = {headers.thing(word) for word in words} - {None}
    return len(things) < 2 and not any(headers.surely_ends(*pair) for pair in pairwise(words))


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
