"""Scenarios one below the other: `u,v,scenario,weight`, where the scenario `now` is the first stage."""

from dataclasses import replace

import numpy as np

from pairwright.model.arrays import Floats, Ints
from pairwright.model.errors import InputError
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import read_keys, refuse_disagreement
from pairwright.read.edges.roles import choose_weight
from pairwright.read.edges.weights import missing_weight, read_weights
from pairwright.read.labels import key, warn_of_lookalikes
from pairwright.read.notes import show
from pairwright.read.scenarios.probabilities import chances_in
from pairwright.read.scenarios.stages import Request, StageWeights, chances_of, find_now, named_scenarios
from pairwright.read.table import headers
from pairwright.read.table.columns import LookupColumn, combine
from pairwright.read.table.numbers import is_numeric, numeric_share
from pairwright.read.table.table import check_size


def scenario_column(edges: Edges) -> int | None:
    """Return the column that names each row's scenario, if the table is of this form."""
    table, words = edges.table, edges.table.words[: edges.own]
    found = [k for k, word in enumerate(words) if word in headers.SCENARIO and k not in edges.ends]
    if not found:  # under another header, such as month, the first stage gives it away
        texts = (
            () if "now" in words else (k for k in range(edges.own) if numeric_share(table.columns[k]) == 0)
        )
        return next(
            (k for k in texts if k not in edges.ends and "now" in map(headers.fold, edges.coded(k)[1])), None
        )
    is_wide = "now" in words and is_numeric(table.columns[found[0]])
    return None if is_wide and not (headers.WEIGHT | headers.SCORE).intersection(words) else found[0]


def read_long(edges: Edges, column: int, request: Request) -> StageWeights:
    reading, words = request.reading, edges.table.words[: edges.own]
    chance = next((k for k, word in enumerate(words) if word in headers.PROBABILITY), None)
    beside = (
        words.index("now") if "now" in words else None
    )  # today's weight, repeated in each of an edge's rows
    special = [k for k in (column, chance, beside) if k is not None]
    weight = choose_weight(edges, {*request.keys, *special}, reading, needed=True)
    assert weight is not None
    edges, stage, scenarios = _stages(edges, column, beside is None, request)
    table = edges.table
    chances = request.chances
    if chances is None and chance is not None:
        chances = chances_in(table.take(np.flatnonzero(stage)), column, chance, reading)
    probabilities = chances_of(scenarios, table.source, chances)

    edges, edge, first = _identify(edges, stage, [*special, weight], request)
    check_size(table.source, edges=len(first), cells=len(first) * len(scenarios))
    weights = np.full((1 + len(scenarios), len(first)), np.nan)
    given = np.zeros(weights.shape, bool)
    weights[stage, edge], given[stage, edge] = _weights(edges, weight, stage, request), True
    if beside is not None:
        today = _weights(edges, beside, np.zeros_like(stage), request)
        refuse_disagreement(table, edge, today, "weight now")
        weights[0] = today[first]
    given[0] |= beside is not None or not request.needs_now
    edges = edges.take(first)
    if not given.all():
        absent, row = divmod(int(given.argmin()), len(first))
        name = show(["now", *scenarios][absent])
        what = f"{edges.table.place(row)}: the row of {edges.pair(row)} for {name} is missing"
        weights[~given] = missing_weight(int((~given).sum()), what, table.source, reading)
    return StageWeights(
        edges, weights[0], weights[1:], scenarios, probabilities, [*special, weight], table.names[weight]
    )


def _weights(edges: Edges, column: int, stage: Ints, request: Request) -> Floats:
    """Read a column. Where today's weights are not needed, they may be empty."""
    if request.needs_now or stage.all():
        return read_weights(edges, [column], request.reading)[0]
    values = np.empty(len(stage))
    for rows, reading in ((stage == 0, request.reading.quiet(missing="skip")), (stage > 0, request.reading)):
        values[rows] = read_weights(edges.where(rows), [column], reading)[0]
    return values


def _stages(edges: Edges, column: int, has_now: bool, request: Request) -> tuple[Edges, Ints, list[str]]:
    """Return the rows in use, the stage of each (0 for now, then from 1), and the scenarios' names."""
    source, reading = edges.table.source, request.reading
    codes, labels = read_keys(edges.table, column)
    spelling = {"now" if headers.fold(label) == "now" else key(label): None for label in labels}
    names, place = list(spelling), {name: k for k, name in enumerate(spelling)}
    codes = np.array([place.get(key(label), place.get("now")) for label in labels], np.int32)[codes]
    warn_of_lookalikes(names, f"{source}: the scenarios", reading)
    now = find_now(names, source, "scenario", request) if has_now else None
    later = [k for k in range(len(names)) if k != now]
    if reading.scenarios is not None:
        later = [
            later[k] for k in named_scenarios([names[k] for k in later], source, "scenario", request) or ()
        ]
    if not later:
        raise InputError(f"{source} has no scenario but the first stage. Add rows for at least one.")
    if not has_now and "now" in names:
        raise InputError(f"{source} has both a column and a scenario named now. Keep one of the two.")
    stage = np.full(len(names), -1, np.int32)
    stage[later] = np.arange(1, len(later) + 1)
    stage[[] if now is None else [now]] = 0
    stage = stage[codes]
    return edges.where(stage >= 0), stage[stage >= 0], [names[k] for k in later]


def _identify(edges: Edges, stage: Ints, special: list[int], request: Request) -> tuple[Edges, Ints, Ints]:
    """Tell which rows are one edge. Return the rows, the edge of each, and the first row of each edge.

    Rows with the same ends, colour and quota keys are one edge, unless a scenario has several of them.
    """
    edge, first = combine([np.minimum(edges.u, edges.v), np.maximum(edges.u, edges.v)])
    keys = [k for k in sorted(request.keys) if k < edges.own and k not in (*special, *edges.ends)]
    for k in keys:
        edges = _filled_in(edges, k, edge, len(first))
    if keys:
        edge, first = combine([edge, *(edges.coded(k)[0] for k in keys)])
    if _turns(edge, stage).any():
        others = [k for k in range(edges.own) if k not in (*special, *edges.ends, *keys)]
        for codes in (edges.u, *(edges.coded(k)[0] for k in others)):
            finer = combine([edge, codes])[0]
            edge = finer if _fewest_edges(finer, stage) == _fewest_edges(edge, stage) else edge
        edge, first = combine([edge, _in_order(edges, edge, stage, request)])
    return edges, edge, first


def _filled_in(edges: Edges, k: int, pair: Ints, pairs: int) -> Edges:
    """Copy a key that some of a pair's rows leave empty from the others, if those agree on it."""
    codes, labels = edges.coded(k)
    if codes.min(initial=0) >= 0:
        return edges
    high, low = np.full(pairs, -1), np.full(pairs, len(labels))
    np.maximum.at(high, pair, codes)
    np.minimum.at(low, pair[codes >= 0], codes[codes >= 0])
    filled = LookupColumn(np.where((high == low)[pair], high[pair], codes), labels)
    return replace(edges, table=edges.table.with_column(k, filled))


def _turns(edge: Ints, stage: Ints) -> Ints:
    """Return for each row how many earlier ones have its edge and its stage."""
    cell, first = combine([edge, stage])
    turns = np.zeros(len(cell), np.int64)
    if len(first) < len(cell):
        order = np.argsort(cell, kind="stable")
        turns[order] = np.arange(len(cell)) - np.searchsorted(cell[order], cell[order])
    return turns


def _fewest_edges(edge: Ints, stage: Ints) -> int:
    return len(combine([edge, _turns(edge, stage)])[1])


def _in_order(edges: Edges, edge: Ints, stage: Ints, request: Request) -> Ints:
    """Pair up parallel rows that nothing else tells apart, provided that every stage has as many of them."""
    turns = _turns(edge, stage)
    if not turns.any():
        return turns
    parallel = combine([edge, turns])[0]
    stages = np.bincount(edge[turns == 0], minlength=int(edge.max()) + 1)
    uneven = np.flatnonzero(np.bincount(parallel)[parallel] != stages[edge])
    row = int(uneven[0] if len(uneven) else turns.argmax())
    earlier = edges.table.line(int(((edge == edge[row]) & (stage == stage[row])).argmax()))
    cause = f"{edges.table.place(row)}: {edges.pair(row)} is also in row {earlier} for the same scenario"
    if len(uneven):
        raise InputError(
            f"{cause}. Keep one of the two rows. If they are parallel edges, add a column that tells them apart."
        )
    request.reading.warn(f"{cause}. Such rows are parallel edges, taken in the same order in every scenario.")
    return turns
