"""The weight of each edge of a matching: a column's number, a rank, or a rank's score."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.errors import InputError
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.roles import choose_weight, note_idle_numbers, warn_if_maximised
from pairwright.read.edges.weights import read_weights
from pairwright.read.notes import option
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import ArrayColumn
from pairwright.read.table.scores import rank_scores, word_scores


def weigh(edges: Edges, taken: Collection[int], reading: Reading) -> tuple[Edges, int | None]:
    """Return the edges with their weights, and the column that holds those, if one does.

    Ranks are costs, so `reading` then minimises. The `taken` columns serve another purpose.
    """
    scores = rank_scores(reading)
    if edges.rank is not None and reading.weight is None:
        if word_scores(reading) is not None:
            raise InputError(f"{edges.table.source} has ranks. Give {option('scores', 'LIST')} as in 10,6,3.")
        column: int | None = edges.rank
        reading.minimize = reading.minimize or scores is None
        note_idle_numbers(edges, [*taken, edges.rank], reading)
    else:
        column = choose_weight(edges, taken, reading, needed=reading.scores is not None)
    if column is None:
        return replace(edges, weights=np.ones(len(edges.u))), None
    weights = edges.weights if column < edges.own else None
    weights = read_weights(edges, [column], reading)[0] if weights is None else weights
    edges = replace(edges, weights=weights)
    if scores is not None:
        return _scored(_ranked(edges, column, weights), scores), None
    if column != edges.rank and edges.left is not None and _are_ranks(edges, column, weights):
        if reading.minimize:
            return _ranked(edges, column, weights), column
        if edges.from_matrix:
            reading.warn(
                f"{edges.table.source}: each row counts 1, 2 and so on, and is maximised. If 1 is a first choice, "
                f"use {option('minimize')}."
            )
    warn_if_maximised(edges.table, [edges.ends[0] if edges.from_matrix else column], reading)
    return edges, column


def _are_ranks(edges: Edges, column: int, weights: Floats) -> bool:
    """Tell whether the weights are ranks: by their header, or as each row of a matrix counts up from 1."""
    if not len(weights) or not (edges.from_matrix or edges.table.words[column] in headers.RANK):
        return False
    if weights[0] % 1 or weights.min() != 1 or weights.max() > len(edges.side(1)) or (weights % 1).any():
        return False
    if not edges.from_matrix:
        return True
    counts = np.bincount(edges.u)
    sums, squares = np.bincount(edges.u, weights), np.bincount(edges.u, weights**2)
    counts_up = (2 * sums == counts * (counts + 1)) & (3 * squares == sums * (2 * counts + 1))
    return edges.table.from_file and counts.max() > 1 and len(counts) > 1 and bool(counts_up.all())


def _ranked(edges: Edges, column: int, weights: Floats) -> Edges:
    """Take the numbers of a column as ranks."""
    if column == edges.rank:
        return edges
    edges = edges.where(~np.isnan(weights))
    weights = weights[~np.isnan(weights)]
    wrong = np.flatnonzero((weights < 1) | (weights % 1 > 0))
    if len(wrong):
        raise InputError(
            f"{edges.table.source}: {option('scores', 'LIST')} weighs ranks, but {edges.pair(wrong[0])} has "
            f"{weights[wrong[0]]:g}. Ranks are whole numbers from 1; to weigh other values, write VALUE=WEIGHT."
        )
    table = edges.table.with_column(column, ArrayColumn(weights.astype(np.int64)))
    if edges.from_matrix and column == 2 and not table.has("rank"):
        table = table.named([*table.names[:2], "rank", *table.names[3:]])
    return replace(edges, table=table, rank=column)


def _scored(edges: Edges, scores: list[float | None]) -> Edges:
    """A rank past the list is as if it had not been given; one that scores `never` rules its pair out."""
    assert edges.ranks is not None
    edges = edges.where(edges.ranks <= len(scores))
    return replace(edges, weights=np.array([None, *scores], float)[edges.ranks])
