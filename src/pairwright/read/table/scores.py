"""The `scores` option, and the marks that need none: what a rank or a word weighs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_WEIGHT
from pairwright.read.labels import key
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import Column, LookupColumn, concatenated, is_blank
from pairwright.read.table.numbers import has_no_value, is_number, sample
from pairwright.read.table.table import Table

# A weight of None is no edge.
Words = dict[str, float | None]

YES = frozenset({"x", "yes", "y", "true", "✓", "✔", "ja", "oui", "sí"})
NO = frozenset({"no", "n", "false", "nein", "non"})
_MARKS: Words = dict.fromkeys(YES, 1.0) | dict.fromkeys(NO)
# These stand for weights too, but it takes the option to say for which.
_BIDS = frozenset({"maybe", "conflict", "ifneedbe", "if need be", "if needed"})
_EXAMPLE = "as in 10,6,3 or yes=2,maybe=1,conflict=never"


def rank_scores(reading: Reading) -> list[float | None] | None:
    """Return the weight of each rank, if the option lists those."""
    scores = _parsed(reading.scores)
    return scores if isinstance(scores, list) else None


def word_scores(reading: Reading) -> Words | None:
    """Return the weight of each word, if the option gives those."""
    scores = _parsed(reading.scores)
    return scores if isinstance(scores, dict) else None


def _parsed(given: Any) -> list[float | None] | Words | None:
    if given is None:
        return None
    if isinstance(given, str) and "=" in given:
        # A word may have commas, and a weight has none.
        pieces = given.rstrip(", ").split("=")
        weights, _, words = zip(*(piece.partition(",") for piece in pieces[1:]), strict=True)
        if words[-1]:
            raise InputError(
                f"{option('scores', 'LIST')} gives {show(words[-1])} no weight. Write it {_EXAMPLE}."
            )
        given = dict(zip([pieces[0], *words[:-1]], weights, strict=True))
    if isinstance(given, Mapping):
        return {word_of(word): _weight(weight) for word, weight in given.items()}
    items = given.split(",") if isinstance(given, str) else given if isinstance(given, Iterable) else [given]
    return [_weight(item) for item in items]


def _weight(given: Any) -> float | None:
    if given is None or word_of(given) == "never":
        return None
    try:
        weight = float(given)
    except (TypeError, ValueError, OverflowError):
        weight = math.nan
    if not abs(weight) <= MAX_WEIGHT:
        raise InputError(f"{option('scores', 'LIST')}: {show(given)} is not a weight. Write it {_EXAMPLE}.")
    return weight


def word_of(cell: object) -> str:
    return " ".join(key(cell).casefold().split())


def holds_words(column: Column, reading: Reading) -> bool:
    """Tell whether a column has words that stand for weights: those of the option, or else mostly yes and no."""
    scores = word_scores(reading)
    words = [word_of(cell) for cell in sample(column) if not is_number(cell) or isinstance(cell, bool)]
    if scores is not None:
        return not scores.keys().isdisjoint(words)
    are_ids = {"x", "y"} <= set(words)
    return not are_ids and 2 * sum(word in _MARKS or word in _BIDS for word in words) > len(words)


def with_numbers(table: Table, which: list[int], reading: Reading) -> Table:
    """Put a weight in place of each word in these columns, and the forbidding infinity for `never`."""
    scores = word_scores(reading)
    if not which or (scores is None and len(which) == 1 and table.columns[which[0]].typed):
        return table
    cells = concatenated([table.columns[k] for k in which])
    if scores is None and not (holds_words(cells, reading) and _has_no_numbers(cells)):
        return table
    codes, values = table.labels(cells)
    is_contrast = codes.min(initial=0) < 0 or not NO.isdisjoint(map(word_of, values))
    if scores is None and not is_contrast and table.has_weights:  # under `weight`, a lone x is rather a slip
        return table
    weights = _MARKS if scores is None else scores
    never = math.inf if reading.minimize else -math.inf
    for code, value in enumerate(values):
        if word_of(value) in weights:
            weight = weights[word_of(value)]
            values[code] = never if weight is None else weight
        elif not (is_number(value) or has_no_value(value)):
            column, row = divmod(int((codes == code).argmax()), len(table))
            raise InputError(
                f"{table.place(row)}: {table.names[which[column]]} {show(value)} has no score. "
                f"Give each word one with {option('scores', 'WORD=N,...')}; never rules a pair out."
                + (f" It has {quoted(list(scores))}." if scores else "")
            )
    if "" in weights or (scores is None and len(which) == 1):  # in a list of marks, an empty cell says no
        blank = weights.get("")
        codes, values = np.where(codes < 0, len(values), codes), [*values, never if blank is None else blank]
    columns, numbers = list(table.columns), LookupColumn(codes, values)
    for position, k in enumerate(which):
        columns[k] = LookupColumn(codes[position * len(table) : (position + 1) * len(table)], numbers.values)
    return replace(table, columns=columns)


def _has_no_numbers(column: Column) -> bool:
    return all(isinstance(cell, bool) or is_blank(cell) or not is_number(cell) for cell in sample(column))
