"""Whether each cell of a table is a weight, and in which of its columns."""

from itertools import takewhile

import numpy as np

from pairwright.model.errors import InputError
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import Column, concatenated
from pairwright.read.table.grid import TOO_WIDE
from pairwright.read.table.numbers import holds_durations, is_numeric, numeric_share
from pairwright.read.table.scores import holds_words, word_scores
from pairwright.read.table.table import Table
from pairwright.read.wishes.grids import is_rating, questions
from pairwright.read.wishes.people import identifies
from pairwright.read.wishes.timestamps import timestamp_column
from pairwright.read.wishes.wishes import named_columns, which_question

# What a table is, and what describes its rows, shows in its first columns.
_FIRST_COLUMNS = 20
# Distinct whole numbers that are this many times every weight are ids.
_ID_FACTOR = 100


def weight_columns(table: Table, reading: Reading) -> list[int] | None:
    """Return the columns in which each cell is a weight, or None if each row is an edge."""
    if reading.matrix is False:
        return None
    if table.headers is None:
        return _bare_columns(table, reading)
    if (
        found := named_columns(table, reading)
        or moodle_ratings(table)
        or _answers(table, reading)
        or _marks_first(table, reading)
    ):
        return found
    if not (reading.matrix or _is_matrix(table, reading)):
        return None
    labelled = table.from_file or table.indexed or table.is_unnamed(0)
    labelled = labelled or any(numeric_share(column) == 0 for column in table.columns[:1])
    return _without_details(table, reading) if labelled else list(range(len(table.columns)))


def moodle_ratings(table: Table) -> list[int]:
    """Return the columns of Moodle's fair allocation: `Art`, before `Art (Text)` and `Art (Allocation)`."""
    names = table.names
    if len(names) < 4 or not names[-1].endswith(")"):
        return []
    found = [
        k for k in range(1, len(names) - 2) if all(names[k + j].startswith(f"{names[k]} (") for j in (1, 2))
    ]
    return found if found and found == list(range(found[0], len(names), 3)) and not table.has_weights else []


def _bare_columns(table: Table, reading: Reading) -> list[int] | None:
    if reading.matrix:
        labelled = bool(len(table)) and not _hold_weights(table.columns[:1], reading)
        return list(range(1 if labelled else 0, len(table.columns)))
    if len(table.columns) >= TOO_WIDE and _hold_weights(table.columns[1:], reading):
        raise InputError(
            f"{table.source} has {len(table.columns)} columns of numbers and no header. Use {option('matrix')} "
            f"if each cell is a weight, --no-matrix (matrix=False) if each row is an edge, or "
            f"{option('choices', '2..')} if each row is a person and their choices."
        )
    return None


def _answers(table: Table, reading: Reading) -> list[int] | None:
    """Return the columns of the one question of a form that is answered in weights or words."""
    asked = {question: columns for question, columns in questions(table).items() if columns[0] > 0}
    if not asked or (
        not reading.matrix and _has_ends(table, [k for own in asked.values() for k in own], reading)
    ):
        return None
    cells = {
        question: concatenated([table.columns[k] for k in columns]) for question, columns in asked.items()
    }
    worded = [question for question in asked if holds_words(cells[question], reading)]
    numeric = [question for question in asked if is_numeric(cells[question])]
    rated = [question for question in numeric if is_rating(question)]
    # Other words are refused later, for want of a score.
    is_form = timestamp_column(table, list(range(min(map(min, asked.values()))))) is not None
    found = (
        (worded if word_scores(reading) else rated + worded) or numeric or (list(asked) if is_form else [])
    )
    if len(found) > 1:
        raise which_question(table, [asked[question] for question in found])
    if (
        found
        and found[0] in numeric
        and not (rated or worded or reading.matrix or reading.scores is not None)
    ):
        raise InputError(
            f"{table.source}: the numbers under {show(found[0])} could be ratings or ranks. Use "
            f"{option('matrix')} if higher is better, and add {option('minimize')} if 1 is best."
        )
    return asked[found[0]] if found else None


def _marks_first(table: Table, reading: Reading) -> list[int]:
    """Return the columns of marks that stand before the one with the names."""
    marked = list(takewhile(lambda k: holds_words(table.columns[k], reading), range(len(table.columns))))
    return marked if 1 < len(marked) == len(table.columns) - 1 and not table.has_weights else []


def _is_matrix(table: Table, reading: Reading) -> bool:
    later = table.columns[1:]
    if table.axes:
        return _hold_weights(later, reading)
    if not later or (table.is_unnamed(0) and _names_edges(table, reading)):
        return False
    if table.is_unnamed(0) and _hold_weights(later, reading):
        if len(table.columns) <= TOO_WIDE and numeric_share(table.columns[0]):
            reading.warn(
                f"{table.source} is read as a matrix, with a weight in each cell. "
                "If each row is an edge, use --no-matrix (matrix=False)."
            )
        return True
    if table.has_weights:
        return False
    counts_up = table.names[1:] == [str(k) for k in range(1, len(table.columns))] and len(later) > 1
    if counts_up:
        return _hold_weights(later, reading)
    marked = [
        k for k in range(1, len(table.columns))[:_FIRST_COLUMNS] if holds_words(table.columns[k], reading)
    ]
    are_ends = headers.known_count(table.words) or all(headers.thing(table.words[k]) for k in marked)
    return len(marked) > 1 and not are_ends and not _has_ends(table, marked, reading)


def _has_ends(table: Table, answers: list[int], reading: Reading) -> bool:
    """Tell whether the columns beside these answers are those of an edge list."""
    if any(name is not None and table.has(name) for name in (reading.v, reading.weight)):
        return True
    rest = [k for k in range(len(table.columns)) if k not in set(answers)]
    if len(rest) < 2 or timestamp_column(table, rest[:_FIRST_COLUMNS]) is not None:
        return False
    words = [table.words[k] for k in rest if k < answers[0]]
    kinds = {headers.thing(word) or "person" for word in words if headers.thing(word) or word == "name"}
    is_pair = len(words) > 1 and (
        headers.one_kind(*words[:2]) or bool(len(kinds) > 1 and kinds - headers.PEOPLE)
    )
    repeats = len(words) > 1 and len(table.coded(0)[1]) < len(table) and not identifies(words[1])
    return is_pair or repeats or not (headers.WEIGHT | headers.SCORE).isdisjoint(table.words[k] for k in rest)


def _hold_weights(columns: list[Column], reading: Reading) -> bool:
    """Tell whether these columns hold weights. A stray word among them is an error that is reported later."""
    textual = [_is_text(column, reading) for column in columns[:_FIRST_COLUMNS]]
    return not any(textual[:2]) and 2 * sum(textual) < len(textual)


def _is_text(column: Column, reading: Reading) -> bool:
    return numeric_share(column) == 0 and not holds_words(column, reading) and not holds_durations(column)


def _names_edges(table: Table, reading: Reading) -> bool:
    """Tell whether the headers after an unnamed first column are those of an edge list."""
    if any(name is not None and table.find(name) for name in (reading.u, reading.v, reading.weight)):
        return True
    words = table.words[1:]
    if len(words) < 2:
        return bool(headers.known_count(words))
    if tuple(words[:2]) in headers.END_PAIRS and (len(words) == 2 or words[2] != "w"):
        return True
    if numeric_share(table.columns[0]) == 0:  # the rows have names, not numbers
        return "weight" in words[2:]
    series = len(words) > 2 and headers.shared_noun(words[0], words[1]) == words[2].rstrip("3c")
    if series or words[:3] in (["a", "b", "c"], ["x", "y", "z"]):
        return False
    is_pair = words[2:] == ["w"]
    nouns = headers.END_NOUNS.intersection(word.removesuffix("id") for word in words[:2])
    return bool(headers.known_count(words[:8]) or nouns or is_pair or headers.surely_ends(words[0], words[1]))


def _without_details(table: Table, reading: Reading) -> list[int]:
    """Return the columns after the first, without those that describe the rows: an id, an email, a remark."""
    later = list(range(1, len(table.columns)))
    is_form = timestamp_column(table, [0, *later[:_FIRST_COLUMNS]]) is not None
    leading = takewhile(lambda k: _describes_rows(table, k, reading), later[:-1])
    details = {*leading, *(k for k in later[-_FIRST_COLUMNS:] if _is_detail(table.words[k]))}
    if is_form:
        details |= {k for k in later if _is_text(table.columns[k], reading)}
    if names := [table.names[k] for k in sorted(details) if not _is_text(table.columns[k], reading)]:
        reading.note(f"{table.source}: {quoted(names)} is taken to describe the rows, and holds no weights.")
    return [k for k in later if k not in details]


def _is_detail(word: str) -> bool:
    is_id = identifies(word) and word not in headers.PEOPLE and not word[-1].isdigit()
    return word in headers.REMARK or (is_id and word != "no") or headers.is_detail(word)


def _describes_rows(table: Table, k: int, reading: Reading) -> bool:
    column = table.columns[k]
    if _is_detail(table.words[k]) or table.words[k] in headers.TRAITS:
        return True
    if not is_numeric(column) or len(table) < 2:
        return len(table) > 1 and _is_text(column, reading)
    numbers = column.floats()
    if not (np.isfinite(numbers).all() and (numbers % 1 == 0).all() and len(table.coded(k)[1]) == len(table)):
        return False
    rest = concatenated(table.columns[k + 1 : k + _FIRST_COLUMNS]).floats()
    is_id = (
        numbers.min() > _ID_FACTOR * np.nanmax(np.abs(rest), initial=1) and numbers.max() < 2 * numbers.min()
    )
    if is_id:
        reading.warn(
            f"{table.source}: the numbers under {show(table.names[k])} look like ids. "
            "If they are weights, move the column to the end."
        )
    return bool(is_id)
