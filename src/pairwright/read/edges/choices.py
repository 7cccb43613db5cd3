"""A table of wishes becomes edges from each person to each of their choices, with its rank."""

from dataclasses import replace

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.ends import choose_ends
from pairwright.read.edges.vertices import edges_of, warn_of_similar_ids
from pairwright.read.notes import option
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import ArrayColumn, Column, LookupColumn, combine
from pairwright.read.table.numbers import is_numeric, sample
from pairwright.read.table.ranks import rank_in_cell
from pairwright.read.table.scores import word_scores
from pairwright.read.table.table import Table, check_size
from pairwright.read.wishes.forms import find_wishes
from pairwright.read.wishes.grids import read_ranks
from pairwright.read.wishes.people import find_people
from pairwright.read.wishes.wishes import Wishes, span


def edges_of_choices(table: Table, reading: Reading) -> Edges | None:
    """Return the edges of a table of wishes, or None if it is none."""
    if reading.choices is None:
        if reading.matrix or table.headers is None or _names_column(table, reading.weight):
            return None
        if reading.matrix is False or table.sides is not None or _names_column(table, reading.v):
            return _of_ranked_rows(table, reading)
    wishes = find_wishes(table, reading)
    if wishes is None:
        return _of_ranked_rows(table, reading)
    responses = table.without_headers(table.repeated_headers(0), reading).without_total(0, reading)
    if len(responses) < len(table):
        return edges_of_choices(responses, reading)
    return _of_responses(table, wishes, reading)


def _names_column(table: Table, name: object) -> bool:
    return name is not None and table.has(name)


def _of_responses(table: Table, wishes: Wishes, reading: Reading) -> Edges:
    if reading.bipartite is False:
        raise InputError(
            f"{table.source}: people and their choices are two separate sets. Leave out --general."
        )
    check_size(table.source, edges=len(wishes.rows))
    asked = reading.u if table.headers is not None else None
    people = find_people(table, wishes.columns, asked, reading, rows_add_up=wishes.rows_add_up)
    name = people.name if table.headers is not None else str(reading.u or "person")
    u, chosen, ranks = people.of_row[wishes.rows], wishes.chosen, wishes.ranks
    if u.min(initial=0) < 0:
        u, chosen, ranks = u[u >= 0], chosen[u >= 0], ranks[u >= 0]
    if (best := _best(u, chosen, ranks, table.source, reading)) is not None:
        u, chosen, ranks = u[best], chosen[best], ranks[best]
    columns: list[Column] = [
        LookupColumn(u, people.labels),
        LookupColumn(chosen, wishes.options),
        ArrayColumn(ranks),
    ]
    made = Table(table.source, [name, str(reading.v or "choice"), "rank"], columns, table.from_file)
    left, origin = len(people.labels), span(table, wishes.columns)
    edges = Edges(
        made, (0, 1), people.labels + wishes.options, u, chosen + left, left, 3, rank=2, origin=origin
    )
    warn_of_similar_ids(edges, reading)
    return edges.with_details(people.details, made=() if reading.scores is None else ["score"])


def _best(people: Ints, options: Ints, ranks: Ints, source: str, reading: Reading) -> Ints | None:
    """Return the wishes that no better one repeats, or None if that is all of them."""
    pairs = np.sort(people.astype(np.int64) * (int(options.max(initial=0)) + 1) + options)
    repeats = int(np.count_nonzero(pairs[1:] == pairs[:-1]))
    if not repeats:
        return None
    reading.note(
        f"{source}: a choice that is listed again counts at its best rank ({counted(repeats, 'time')})."
    )
    order = np.argsort(ranks, kind="stable")
    return np.sort(order[combine([people[order], options[order]])[1]])


def _of_ranked_rows(table: Table, reading: Reading) -> Edges | None:
    """Read `student, project, rank`."""
    rank = _rank_column(table, reading)
    if rank is None:
        return None
    ends = choose_ends(table, reading, skip=rank)
    first, second = (table.words[k] for k in ends)
    if headers.one_kind(first, second) and not reading.bipartite:
        return None
    if reading.u is None and reading.v is None and headers.thing(second) in headers.PEOPLE:
        ends = ends if headers.thing(first) in headers.PEOPLE else (ends[1], ends[0])
    if table.words[rank] not in headers.RANK and not _counts_from_one(table, ends[0], rank):
        return None
    edges = edges_of(replace(table, sides=table.sides or ([], [])), ends, reading)
    if (edges.table.columns[rank].floats() == 0).any():
        raise InputError(
            f"{table.source}: ranks count from 1, but {table.names[rank]} has a 0. If that is the best, use "
            f"{option('weight', table.names[rank])} with {option('minimize')}; if it is no wish, remove its rows."
        )
    ranks = read_ranks(edges.table, [rank], reading)[0]
    if not ranks.all():
        reading.warn(f"{edges.table.place(int(ranks.argmin()))}: a row without a rank is read as no wish.")
    edges = replace(edges, table=edges.table.with_column(rank, ArrayColumn(ranks)), rank=rank).where(
        ranks > 0
    )
    best = _best(edges.u, edges.v, ranks[ranks > 0], table.source, reading)
    return edges if best is None else edges.take(best)


def _rank_column(table: Table, reading: Reading) -> int | None:
    is_settled = reading.weight is not None or reading.bipartite is False or word_scores(reading) is not None
    if is_settled or len(table.columns) < 3:
        return None
    words, ends = table.words, {table.find(name) for name in (reading.u, reading.v) if name is not None}
    ranks = [k for k, word in enumerate(words) if word in headers.RANK]
    if table.has_weights:  # they go before ranks, but for a cost that is not minimised: a rule may sum it
        has_rules = any(rule is not None for rule in (reading.budget, reading.capacities, reading.quotas))
        is_cost = (headers.WEIGHT | headers.SCORE).intersection(words) <= headers.COST
        found = ranks if has_rules and is_cost and not reading.minimize else []
    else:  # in `person, choice` the choice is an end
        found = [
            k
            for k, word in enumerate(words)
            if word in headers.PREFERENCE and (k > 1 or headers.thing(words[2]))
        ]
        found += ranks
    return next((k for k in reversed(found) if k not in ends and _holds_ranks(table.columns[k])), None)


def _holds_ranks(column: Column) -> bool:
    return is_numeric(column) or all(rank_in_cell(cell) for cell in sample(column))


def _counts_from_one(table: Table, person: int, k: int) -> bool:
    """Tell whether each person's numbers are 1, 2 and so on. Words such as `2nd` leave no doubt."""
    if not is_numeric(table.columns[k]):
        return bool(sample(table.columns[k]))
    people, numbers = table.coded(person)[0], table.columns[k].floats()
    order = np.lexsort((numbers, people))
    turns = np.arange(len(order)) - np.searchsorted(people[order], people[order])
    return bool(turns.any()) and bool((numbers[order] == turns + 1).all())
