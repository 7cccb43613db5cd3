"""Which two columns hold the ends of each edge."""

import re
from itertools import combinations

from pairwright.model.errors import InputError
from pairwright.read.edges.roles import MATRIX_ADVICE, is_row_id
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import combine
from pairwright.read.table.numbers import is_numeric, sample
from pairwright.read.table.table import Table

_WEIGHTS = headers.WEIGHT | headers.SCORE | {"now"}
_NOT_ENDS = _WEIGHTS | headers.COLOR | headers.SCENARIO | headers.PROBABILITY
_FRACTION = re.compile(r"\s*-?\d*[.,]\d*[1-9]\d*\s*")
# The ends are looked for among this many columns, unless their headers leave no doubt.
_FIRST_COLUMNS = 12


def choose_ends(table: Table, reading: Reading, skip: int | None = None) -> tuple[int, int]:
    """Return the two end columns: those named, else those with usual headers, else the first two that fit.

    The column `skip` is known to be none.
    """
    asked = ("u", reading.u), ("v", reading.v)
    u, v = (None if name is None else table.require(name, f"--{end}") for end, name in asked)
    if u is not None and v is not None:
        if u == v:
            raise InputError(f"--u and --v both name {show(table.names[u])}. Name two different columns.")
        return u, v
    a, b = _found_ends(table, u, v, skip, reading)
    if (u, v) == (None, None) and all(
        is_numeric(table.columns[k]) and _has_fractions(table, k) for k in (a, b)
    ):
        reading.warn(
            f"{table.source}: the fractions under {show(table.names[a])} and {show(table.names[b])} are read as "
            f"ids. If each cell is a weight, use {option('matrix')}."
        )
    return a, b


def _found_ends(
    table: Table, u: int | None, v: int | None, skip: int | None, reading: Reading
) -> tuple[int, int]:
    taken = {skip} | {table.find(name) for name in (reading.weight, reading.now) if name is not None}
    words = table.words
    if len(words) > 3:  # the scenarios of a long table, under a header such as month
        periods = [k for k in (0, 1) if words[k] in headers.WHEN]
        taken |= {k for k in periods if "now" in map(headers.fold, table.coded(k)[1])}
    for a, b in headers.END_PAIRS:
        if words.count(a) == words.count(b) == 1:
            pair = words.index(a), words.index(b)
            if u in (None, pair[0]) and v in (None, pair[1]) and not taken.intersection(pair):
                return pair
    free = [k for k, word in enumerate(words) if k not in taken and word not in _NOT_ENDS][:_FIRST_COLUMNS]
    # What follows the weight describes the edge, as a rule.
    weights = [k for k, word in enumerate(words) if k in taken or word in _WEIGHTS]
    stop = next((k for k in weights if len(free) > 1 and k > free[1]), len(words))
    color = None if reading.color is None else table.find(reading.color)
    if color in free and sum(k < stop and k != color for k in free) >= 2:
        free.remove(color)
    free = _likely_ends(table, [k for k in free if k not in (u, v)], u is None and v is None)
    if u is not None and free:
        return u, _partner(table, u, free, stop, reading)
    if v is not None and free:
        return _partner(table, v, free, stop, reading), v
    if len(free) < 2:
        raise InputError(
            f"{table.source} needs two columns for the ends of each edge, but has only {quoted(table.names)}. "
            f"Name the ends with {option('u', 'COLUMN')} and {option('v', 'COLUMN')}"
            + (f", or the separator with {option('delimiter', 'MARK')}." if table.delimiter else ".")
        )
    return _guess_ends(table, free, stop, reading)


def _partner(table: Table, end: int, free: list[int], stop: int, reading: Reading) -> int:
    """Return the other end, when only one is named."""
    words = table.words
    if alike := [k for k in free if headers.one_kind(words[end], words[k])]:
        return alike[0]
    rivals = _rivals(table, [end, *free], stop)[1:]
    things = [k for k in rivals if headers.thing(words[k])]
    partner = things[0] if len(things) == 1 else rivals[0]
    if len(rivals) > 1:
        _tell(table, end, partner, reading)
    return partner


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


def _guess_ends(table: Table, free: list[int], stop: int, reading: Reading) -> tuple[int, int]:
    words, (a, b) = table.words, free[:2]
    if headers.one_kind(words[a], words[b]):
        return a, b
    alike = [(i, j) for i, j in combinations(free, 2) if headers.surely_ends(words[i], words[j])]
    if len(alike) == 1 and (stop < len(words) or a in alike[0] or not _heads_a_series(table, a, alike[0][0])):
        if alike[0][0] != a and stop == len(words):
            _tell(table, *alike[0], reading)
        return alike[0]
    rivals = _rivals(table, free, stop)
    if len(free) > 2 and (alike or _in_doubt(table, free, rivals)):
        cells = all(map(is_numeric, table.columns[-2:]))
        raise InputError(
            f"{table.source}: the ends of an edge could be any two of {quoted([table.names[k] for k in free])}. "
            f"Name them with {option('u', 'COLUMN')} and {option('v', 'COLUMN')}."
            + (
                f" {MATRIX_ADVICE}"
                if cells
                else f" For each person's choices, use {option('choices', 'A,B,C')}."
            )
        )
    ends = rivals[0], rivals[1]
    more = len(rivals) > 2 or (len(free) > 2 and not is_numeric(table.columns[free[2]]))
    is_plain = (
        all(headers.thing(words[k]) for k in ends) and sum(bool(headers.thing(words[k])) for k in free) == 2
    )
    if ends != (a, b) or (not is_plain and (more or (b > 1 and not table.is_unnamed(0)))):
        _tell(table, *ends, reading)
    return ends


def _heads_a_series(table: Table, first: int, second: int) -> bool:
    """Tell whether a table like `worker,task1,task2` may be a matrix, or a list of choices."""
    is_matrix = is_numeric(table.columns[second]) and not is_numeric(table.columns[first])
    return is_matrix or table.words[first] == "name" or headers.thing(table.words[first]) is not None


def _tell(table: Table, a: int, b: int, reading: Reading) -> None:
    reading.note(
        f"{table.source}: each row pairs {show(table.names[a])} with {show(table.names[b])}. "
        "Name other ends with --u and --v."
    )


def _rivals(table: Table, free: list[int], stop: int) -> list[int]:
    """Return at least two columns that could be ends: no gender or email, and no name beside its id."""
    words = table.words
    rivals = free[:2] + [
        k for k in free[2:] if k < stop and (headers.thing(words[k]) or not is_numeric(table.columns[k]))
    ]
    for k in list(rivals):
        thing = headers.thing(words[k])
        is_repeat = any(
            headers.thing(words[other]) == thing and words[other] != words[k]
            for other in rivals[: rivals.index(k)]
            if thing
        )
        if len(rivals) > 2 and (is_repeat or headers.is_detail(words[k])):
            rivals.remove(k)
    return rivals


def _in_doubt(table: Table, free: list[int], rivals: list[int]) -> bool:
    """Tell whether the headers or the cells speak against the first two rivals."""
    words, (a, b), later = table.words, rivals[:2], rivals[2:]
    if later and headers.one_kind(words[b], words[later[0]]):
        return True
    if "now" not in words and (is_row_id(table, free[0]) or _name_one_thing(table, a, b)):
        return True
    ends = [k for k in later if not (_follows(table, k, a) or _follows(table, k, b))]
    things = [k for k in (a, b, *ends) if headers.thing(words[k])]
    if not ends or things == [a, b]:
        return False
    is_odd = words[a] in headers.WHEN or not headers.NAME_PARTS.isdisjoint((words[a], words[b]))
    if is_odd or (len(things) > 1 and things[:2] != [a, b]):
        return True
    # In `student,major,project` the major follows from the student, and the project tells their rows apart.
    return (_follows(table, a, b) or _follows(table, b, a)) and _count(table, a, b, *ends) > _count(
        table, a, b
    )


def _count(table: Table, *columns: int) -> int:
    """Count the rows that differ in these columns."""
    return len(combine([table.coded(k)[0] for k in columns])[1])


def _follows(table: Table, k: int, key: int) -> bool:
    """Tell whether the rows that share a key, and some do, agree in column `k`."""
    return _count(table, key, k) == _count(table, key) < len(table)


def _name_one_thing(table: Table, first: int, second: int) -> bool:
    """Tell whether two columns go together one to one, as an id and a name do."""
    return _follows(table, second, first) and 1 < _count(table, first) == _count(table, second)
