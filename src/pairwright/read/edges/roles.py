"""Which columns hold the colour, the weight and row numbers."""

import re
from collections.abc import Collection, Sequence

from pairwright.model.errors import InputError
from pairwright.model.words import LISTED
from pairwright.read.edges.edges import Edges
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import Column
from pairwright.read.table.numbers import is_numeric, numeric_share, sample
from pairwright.read.table.scores import holds_words, word_of, word_scores
from pairwright.read.table.table import Table

_LIKE_A_WEIGHT = r"(?i)(\b|_)(weight|score|cost)s?(\b|_)"
MATRIX_ADVICE = (
    f"If each cell is a weight, use {option('matrix')}, and add --minimize for costs or ranks. If the cells are "
    f"numbered options, name their columns with {option('choices', 'FIRST..LAST')}."
)


def is_row_id(table: Table, k: int) -> bool:
    """Tell whether a column only tells the rows apart, as a saved index does."""
    if table.is_unnamed(k):
        return is_numeric(table.columns[0]) or not len(table)
    is_named = table.words[k] in headers.ROW_ID or (
        k == 0 and table.names[k].lower() in ("no", "no.", "nr", "nr.", "#")
    )
    return is_named and len(table.coded(k)[1]) == len(table)


def choose_color(table: Table, ends: tuple[int, int], reading: Reading) -> int | None:
    if reading.color is not None:
        return table.require(reading.color, "--color")
    found = [k for k, word in enumerate(table.words) if word in headers.COLOR and k not in ends]
    return found[0] if len(found) == 1 else None


def needed_color(edges: Edges, purpose: str, reading: Reading) -> int:
    """Return the colour column for a rule that cannot do without one."""
    if edges.color is not None:
        return edges.color
    table = edges.table
    free = [k for k in range(len(table.columns)) if k not in edges.ends]
    colors, kinds = (
        [k for k in free if table.words[k] in words] for words in (headers.COLOR, headers.CATEGORY)
    )
    if len(kinds) == 1 and not colors:
        reading.note(f"{table.source}: {show(table.names[kinds[0]])} is taken as the colour.")
        return kinds[0]
    cause = f"has {len(colors)} colour columns" if colors else "has no colour column"
    raise InputError(
        f"{purpose} limits the edges of each colour, but {table.source} {cause}. "
        f"Name one with {option('color', 'COLUMN')}. The columns are {quoted(table.names, 20)}."
    )


def choose_weight(
    edges: Edges, taken: Collection[int], reading: Reading, *, needed: bool = False
) -> int | None:
    """Return the weight column, or None if every edge weighs 1. The `taken` columns serve another purpose."""
    table = edges.table
    if reading.weight is not None:
        if (
            str(reading.weight).lower() in ("none", "false")
            and table.find(reading.weight) is None
            and not needed
        ):
            return None
        k = table.require(reading.weight, "--weight")
        if k in edges.ends:
            raise InputError(f"{table.source}: {show(table.names[k])} cannot be both an end and the weight.")
        return k
    free = [k for k in range(edges.own) if k not in edges.ends and k != edges.color]
    named = [k for k in free if table.words[k] in headers.WEIGHT | headers.SCORE]
    numeric = _numeric_columns(edges, taken)
    # A cost under a budget is not also to be maximised.
    is_spent = bool(numeric) or not (reading.minimize or needed)
    named = [k for k in named if not (k in edges.summed and table.words[k] in headers.COST and is_spent)]
    named = [k for k in named if k not in taken or table.words[k] in headers.WEIGHT] or named
    worded = _worded_weight(edges, [k for k in free if k not in taken], named, reading)
    if worded is not None:
        return worded
    if named:
        note_idle_numbers(edges, [*taken, *named], reading)
        return _one_weight(table, named, reading)
    alike = [k for k in numeric if re.search(_LIKE_A_WEIGHT, table.names[k])]
    if len(alike) == 1 or (needed and len(numeric) == 1):
        reading.note(f"{table.source}: {show(table.names[(alike or numeric)[0]])} is taken as the weight.")
        return (alike or numeric)[0]
    if numeric or needed:
        raise _which_weight(edges, numeric, needed)
    if any(k not in taken and not is_row_id(table, k) for k in free):
        reading.note(f"{table.source} has no weight column, so every edge weighs 1.")
    return None


def _numeric_columns(edges: Edges, taken: Collection[int]) -> list[int]:
    table = edges.table
    free = [k for k in range(edges.own) if k not in (*edges.ends, edges.color) and k not in taken]
    return [k for k in free if is_numeric(table.columns[k]) and not is_row_id(table, k)]


def note_idle_numbers(edges: Edges, used: Collection[int], reading: Reading) -> None:
    if idle := [edges.table.names[k] for k in _numeric_columns(edges, used)]:
        reading.note(f"{edges.table.source}: the numbers under {quoted(idle)} are only carried along.")


def _worded_weight(edges: Edges, free: list[int], named: list[int], reading: Reading) -> int | None:
    """Return the column whose words are the weights: those of the `scores` option, or marks under `available`."""
    table, is_scored = edges.table, word_scores(reading) is not None
    if named and not is_scored:
        return None
    worded = [k for k in free if holds_words(table.columns[k], reading)]
    found = [
        k for k in worded if k in named or table.words[k] in headers.BID or _has_crosses(table.columns[k])
    ]
    found = found or (worded if is_scored else [])
    if len(found) > 1:
        raise _several_weights(table, found)
    bids = [k for k in free if table.words[k] in headers.BID and numeric_share(table.columns[k]) == 0]
    if not (found or named) and (doubts := [k for k in (*worded, *bids) if edges.described_end(k) is None]):
        reading.warn(
            f"{table.source}: every row is an edge, whatever it has under {show(table.names[doubts[0]])}. To weigh "
            f"its words, use {option('scores', 'WORD=N,...')}."
        )
    return found[0] if found else None


def _has_crosses(column: Column) -> bool:
    return {word_of(cell) for cell in sample(column)} == {"x"} and bool(column.blank().any())


def _several_weights(table: Table, columns: list[int]) -> InputError:
    names = quoted([table.names[k] for k in columns])
    return InputError(
        f"{table.source}: each of {names} could be the weight. Choose one with {option('weight', 'COLUMN')}."
    )


def _one_weight(table: Table, named: list[int], reading: Reading) -> int:
    named = [k for k in named if len(named) > 1 and numeric_share(table.columns[k]) != 0] or named
    exact = [k for k in named if table.words[k] == "weight"]
    names = quoted([table.names[k] for k in named])
    if len(named) > 1 and len(exact) != 1:
        raise _several_weights(table, named)
    k = (exact or named)[0]
    if len(named) > 1:
        reading.warn(
            f"{table.source}: of {names}, {show(table.names[k])} is taken as the weight. "
            f"Choose another with {option('weight', 'COLUMN')}."
        )
    return k


def warn_if_maximised(table: Table, columns: Sequence[int], reading: Reading) -> None:
    """Warn if the header of one of these columns names something of which less is better."""
    costs = [table.names[k] for k in columns[:LISTED] if headers.is_cost(table.names[k])]
    if costs and not reading.minimize and reading.scores is None:
        reading.warn(
            f"{table.source}: {show(costs[0])} is maximised. For the least total, use {option('minimize')}."
        )


def _which_weight(edges: Edges, numeric: list[int], needed: bool) -> InputError:
    table = edges.table
    could = f", but {quoted([table.names[k] for k in numeric])} could be it" if numeric else ""
    text = f"{table.source} has no column named weight{could}. Choose with {option('weight', 'COLUMN')}"
    text += "." if needed else ", or use --weight none to give every edge the weight 1."
    has_a_row_each = len(edges.side(0)) == len(edges.u)
    if costs := [table.names[k] for k in numeric if headers.is_cost(table.names[k])]:
        text += f" For the least {costs[0]}, add {option('minimize')}."
    if "now" in table.words or headers.SCENARIO.intersection(table.words):
        text += "" if needed else " For scenarios, use `pairwright plan`."
    elif numeric and (is_numeric(table.columns[edges.ends[1]]) or (len(numeric) > 1 and has_a_row_each)):
        text += f" {MATRIX_ADVICE}"
    return InputError(text)
