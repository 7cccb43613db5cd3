"""Scenarios side by side: `u,v,now` and a column for each."""

import numpy as np

from pairwright.model.errors import InputError
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.roles import is_row_id
from pairwright.read.edges.weights import read_weights
from pairwright.read.notes import option, quoted, show
from pairwright.read.scenarios.probabilities import chances_in_headers
from pairwright.read.scenarios.stages import Request, StageWeights, chances_of, find_now, named_scenarios
from pairwright.read.table import headers
from pairwright.read.table.columns import concatenated
from pairwright.read.table.margins import is_no_accident, summarises
from pairwright.read.table.numbers import numeric_share, plainly_numeric, read_numbers, sample
from pairwright.read.table.scores import holds_words
from pairwright.read.table.table import check_size

_MEASURES = frozenset(
    {"km", "miles", "distance", "length", "capacity", "id", "year", "size", "count", "weight", "rank"}
)
# A sum or a mean shows in this many rows.
_COMPARED_ROWS = 20


def read_wide(edges: Edges, request: Request) -> StageWeights:
    table, reading = edges.table, request.reading
    free = [k for k in range(edges.own) if k not in edges.ends]
    if reading.weight is not None:  # with no other column to mean, it is today's, or the one outcome
        if request.needs_now and reading.now is None:
            if "now" in table.words and headers.fold(reading.weight) != "now":
                raise InputError(
                    f"{table.source} has a column of weights for each stage, so {option('weight', 'COLUMN')} could "
                    f"mean either. Use {option('now', 'NAME')} or {option('scenarios', 'A,B')}."
                )
            reading.now = reading.weight
        elif not request.needs_now and reading.scenarios is None:
            reading.scenarios = [reading.weight]
    place = find_now([table.names[k] for k in free], table.source, "column", request)
    now = None if place is None else free.pop(place)
    named = named_scenarios([table.names[k] for k in free], table.source, "column", request)
    row_ids = [k for k in free if is_row_id(table, k)]
    candidates = sorted(set(free) - {*request.keys, *row_ids})
    if named is None:
        if ids := [table.names[k] for k in row_ids if not table.is_unnamed(k)]:
            reading.note(f"{table.source}: {quoted(ids)} is taken to name the rows, not as a scenario.")
        columns = _numeric_columns(edges, candidates, request)
        _warn_of_suspects(edges, columns, now, request)
    else:
        columns = [free[k] for k in named]
        unused = [table.names[k] for k in set(candidates) - set(columns) if numeric_share(table.columns[k])]
        if unused and reading.scenarios is None:
            reading.note(f"{table.source}: left out, for want of a probability: {quoted(sorted(unused))}.")
    if not columns:
        raise InputError(
            f"{table.source} has no scenario: its columns are {quoted(table.names, 20)}. Add a column of "
            "weights for each, or write the table as u,v,scenario,weight."
        )
    check_size(table.source, edges=len(table), cells=len(table) * len(columns))
    scenarios = [table.names[k] for k in columns]
    chances = chances_of(
        scenarios, table.source, request.chances or chances_in_headers(table, columns, reading)
    )
    if now is not None and request.needs_now:
        weights = read_weights(edges, [now, *columns], reading)
        return StageWeights(edges, weights[0], weights[1:], scenarios, chances, [now, *columns])
    first = np.full(len(table), np.nan) if now is None else read_numbers(table, [now], reading)[0]
    first[np.isinf(first)] = np.nan
    later = read_weights(edges, columns, reading)
    return StageWeights(edges, first, later, scenarios, chances, columns if now is None else [now, *columns])


def _numeric_columns(edges: Edges, candidates: list[int], request: Request) -> list[int]:
    """Return the columns that are meant as weights. A word in one of them is an error, not a reason to drop it."""
    table, reading = edges.table, request.reading
    columns = []
    for k, is_plain in zip(candidates, plainly_numeric(table, candidates).tolist(), strict=True):
        if table.words[k] in headers.REMARK:
            continue
        share = 1.0 if is_plain else numeric_share(table.columns[k])
        if share is None and len(table) and reading.missing == "error":
            reading.warn(
                f"{table.source}: {show(table.names[k])} is empty, and so is not taken as a scenario."
            )
        elif (
            share is None
            or share >= 0.5
            or (reading.scores is not None and holds_words(table.columns[k], reading))
        ):
            columns.append(k)
        elif share or any(str(cell).strip()[0].isdigit() for cell in sample(table.columns[k], 5)):
            reading.warn(
                f"{table.source}: {show(table.names[k])} holds text, and so is not taken as a scenario. "
                f"To say which columns are, use {option('scenarios', 'A,B')}."
            )
    return columns


def _warn_of_suspects(edges: Edges, columns: list[int], now: int | None, request: Request) -> None:
    """Warn of the columns that are hardly scenarios: by their header, their place before `now`, or their sums."""
    table, reading = edges.table, request.reading
    words = headers.SUMMARY | headers.PROBABILITY | (_MEASURES if now is not None else set())
    first = now if now is not None and columns and now < columns[-1] else 0
    suspects = [table.names[k] for k in columns if k < first or table.words[k] in words]
    if not suspects and len(columns) > 2 and len(table) > 2:
        rows = np.arange(min(len(table), _COMPARED_ROWS))
        numbers = (
            concatenated([table.columns[k].take(rows) for k in columns]).floats().reshape(len(columns), -1)
        )
        kind = summarises(numbers[-1], numbers[:-1], rounded=False)
        suspects = (
            [table.names[columns[-1]]] if kind and is_no_accident(numbers[-1], numbers[:-1], kind) else []
        )
    if suspects:
        reading.warn(
            f"{table.source}: {quoted(suspects)} is taken as a scenario, like every column of numbers. "
            f"If it is none, list the scenarios with {option('scenarios', 'A,B')}."
        )
