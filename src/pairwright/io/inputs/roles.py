"""Which columns hold the ends, the colour and the weight."""

import re
from collections.abc import Collection
from itertools import combinations

from pairwright.io.inputs.edges import Edges
from pairwright.io.notes import listing, option, show
from pairwright.io.reading import Reading
from pairwright.io.tables import headers
from pairwright.io.tables.columns import combine
from pairwright.io.tables.numbers import is_numeric, numeric_share, sample
from pairwright.io.tables.table import Table
from pairwright.model.errors import InputError

_NOT_ENDS = headers.WEIGHT | headers.SCORE | headers.COLOR | headers.SCENARIO | headers.PROBABILITY | {"now"}
_LIKE_A_WEIGHT = re.compile(r"(?i)(\b|_)(weight|score|cost)s?(\b|_)")
_FRACTION = re.compile(r"\s*-?\d*[.,]\d*[1-9]\d*\s*")
# The ends are looked for among this many columns, unless their headers leave no doubt.
_FIRST_COLUMNS = 12


def choose_ends(table: Table, reading: Reading) -> tuple[int, int]:
    """Return the two end columns: those named, else those with usual headers, else the first two that fit."""
    asked = ("u", reading.u), ("v", reading.v)
    u, v = (None if name is None else table.require(name, f"--{end}") for end, name in asked)
    if u is not None and v is not None:
        if u == v:
            raise InputError(f"--u and --v both name {show(table.names[u])}. Name two different columns.")
        return u, v
    taken = {table.find(name) for name in (reading.weight, reading.color, reading.now) if name is not None}
    words = table.words
    free = [k for k, word in enumerate(words) if k not in taken and word not in _NOT_ENDS]
    for a, b in headers.END_PAIRS:
        if words.count(a) == words.count(b) == 1:
            pair = words.index(a), words.index(b)
            if u in (None, pair[0]) and v in (None, pair[1]) and not taken.intersection(pair):
                return pair
    free = _likely_ends(table, [k for k in free[:_FIRST_COLUMNS] if k not in (u, v)], u is None and v is None)
    if u is not None and free:
        return u, _partner(table, u, free)
    if v is not None and free:
        return _partner(table, v, free), v
    if len(free) < 2:
        raise InputError(
            f"{table.source} needs two columns for the ends of each edge, but has only {listing(table.names)}. "
            f"Name the ends with {option('u', 'COLUMN')} and {option('v', 'COLUMN')}"
            + (f", or the separator with {option('delimiter', 'MARK')}." if table.delimiter else ".")
        )
    return _guess_ends(table, free, reading)


def _partner(table: Table, end: int, free: list[int]) -> int:
    return next((k for k in free if headers.one_kind(table.words[end], table.words[k])), free[0])


def _likely_ends(table: Table, free: list[int], both: bool) -> list[int]:
    """Leave out row numbers and fractions, as long as enough columns remain."""
    needed, words = 1 + both, table.words
    for k in list(free):
        if len(free) <= needed or k not in free[:needed] or headers.one_kind(words[free[0]], words[free[1]]):
            break
        # In `id,project,hours` the id may well be an end.
        rest = [is_numeric(table.columns[other]) for other in free if other != k][:2]
        doubtful = not table.is_unnamed(k) and (rest == [False, True] or _has_fractions(table, free[needed]))
        if (is_row_id(table, k) and not doubtful) or _has_fractions(table, k):
            free.remove(k)
    return free


def _has_fractions(table: Table, k: int) -> bool:
    cells = sample(table.columns[k], 20)
    return any(isinstance(cell, str | float) and _FRACTION.fullmatch(str(cell)) for cell in cells)


def is_row_id(table: Table, k: int) -> bool:
    """Tell whether a column only tells the rows apart, as a saved index does."""
    if table.is_unnamed(k):
        return is_numeric(table.columns[0]) or not len(table)
    is_named = table.words[k] in headers.ROW_ID or (
        k == 0 and table.names[k].lower() in ("no", "no.", "nr", "nr.", "#")
    )
    return is_named and len(table.labels(table.columns[k])[1]) == len(table)


def _guess_ends(table: Table, free: list[int], reading: Reading) -> tuple[int, int]:
    words, (a, b) = table.words, free[:2]
    if headers.one_kind(words[a], words[b]):
        return a, b
    alike = [(i, j) for i, j in combinations(free, 2) if headers.surely_ends(words[i], words[j])]
    if len(alike) == 1:
        return alike[0]
    third_is_text = len(free) > 2 and not is_numeric(table.columns[free[2]])
    if len(free) > 2 and (
        alike
        or (third_is_text and headers.one_kind(words[b], words[free[2]]))
        or ("now" not in words and (is_row_id(table, a) or _describes(table, a, b)))
    ):
        raise InputError(
            f"{table.source}: the ends of an edge could be any two of {listing([table.names[k] for k in free])}. "
            f"Name them with {option('u', 'COLUMN')} and {option('v', 'COLUMN')}."
        )
    if third_is_text or (b > 1 and not table.is_unnamed(0)):
        reading.note(
            f"{table.source}: each row pairs {show(table.names[a])} with {show(table.names[b])}. "
            "Name other ends with --u and --v."
        )
    return a, b


def _describes(table: Table, first: int, second: int) -> bool:
    """Tell whether two columns name one thing twice, as an id and a name do."""
    (a, ids), (b, names) = (table.labels(table.columns[k]) for k in (first, second))
    return 1 < len(ids) == len(names) == len(combine([a, b])[1]) < len(table)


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
        f"Name one with {option('color', 'COLUMN')}. The columns are {listing(table.names, 20)}."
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
    named = [k for k in named if k not in taken or table.words[k] in headers.WEIGHT] or named
    if named:
        return _one_weight(table, named, reading)
    numeric = [k for k in free if k not in taken and is_numeric(table.columns[k]) and not is_row_id(table, k)]
    alike = [k for k in numeric if _LIKE_A_WEIGHT.search(table.names[k])]
    if len(alike) == 1 or (needed and len(numeric) == 1):
        reading.note(f"{table.source}: {show(table.names[(alike or numeric)[0]])} is taken as the weight.")
        return (alike or numeric)[0]
    if numeric or needed:
        raise _which_weight(edges, numeric, needed)
    if any(k not in taken and not is_row_id(table, k) for k in free):
        reading.note(f"{table.source} has no weight column, so every edge weighs 1.")
    return None


def _one_weight(table: Table, named: list[int], reading: Reading) -> int:
    named = [k for k in named if len(named) > 1 and numeric_share(table.columns[k]) != 0] or named
    exact = [k for k in named if table.words[k] == "weight"]
    names = listing([table.names[k] for k in named])
    if len(named) > 1 and len(exact) != 1:
        raise InputError(
            f"{table.source}: each of {names} could be the weight. Choose one with {option('weight', 'COLUMN')}."
        )
    k = (exact or named)[0]
    if len(named) > 1:
        reading.warn(
            f"{table.source}: of {names}, {show(table.names[k])} is taken as the weight. "
            f"Choose another with {option('weight', 'COLUMN')}."
        )
    if table.words[k] in headers.COST and not reading.minimize:
        reading.warn(
            f"{table.source}: {show(table.names[k])} is maximised. For the least cost, use {option('minimize')}."
        )
    return k


def _which_weight(edges: Edges, numeric: list[int], needed: bool) -> InputError:
    table = edges.table
    could = f", but {listing([table.names[k] for k in numeric])} could be it" if numeric else ""
    text = f"{table.source} has no column named weight{could}. Choose with {option('weight', 'COLUMN')}"
    text += "." if needed else ", or use --weight none to give every edge the weight 1."
    if "now" in table.words or headers.SCENARIO.intersection(table.words):
        text += "" if needed else " For scenarios, use `pairwright plan`."
    elif len(numeric) == edges.own - 2 and is_numeric(table.columns[1]):
        text += f" If each cell is a weight, use {option('matrix')}."
    return InputError(text)
