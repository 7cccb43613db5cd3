"""A user's tables become a matching problem."""

from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.problems import MatchProblem
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.ends import choose_ends
from pairwright.read.edges.matrices import edges_of_grid, grid_of, is_matrix
from pairwright.read.edges.roles import choose_color, choose_weight
from pairwright.read.edges.vertices import edges_of
from pairwright.read.edges.weights import read_weights
from pairwright.read.formats.sources import read_source
from pairwright.read.notes import option
from pairwright.read.reading import Reading
from pairwright.read.rules.quotas import key_columns, read_quota_tables
from pairwright.read.rules.rules import read_rules
from pairwright.read.table.columns import ArrayColumn
from pairwright.read.table.grid import Grid
from pairwright.read.table.headers import SCENARIO
from pairwright.read.table.table import Table, check_size


def read_matching(source: Any, reading: Reading) -> MatchProblem:
    edges = with_attributes(_edges(read_source(source, "edges", reading, reading.matrix), reading), reading)
    edges, quotas = read_quota_tables(edges, reading)
    column = choose_weight(edges, key_columns(edges, quotas), reading)
    edges, weights = _weights(edges, column, reading)
    edges, rules = read_rules(edges, quotas, reading)
    graph = edges.graph([]) if column is None else edges.graph([column], edges.table.names[column])
    return MatchProblem(graph, weights, rules, reading.minimize)


def with_attributes(edges: Edges, reading: Reading) -> Edges:
    """Return the edges with the joined columns, and with the colour found among all columns."""
    if reading.join is not None:
        from pairwright.read.edges.joins import with_joins

        edges = with_joins(edges, reading)
    return replace(edges, color=choose_color(edges.table, edges.ends, reading))


def _edges(table: Table | Grid, reading: Reading) -> Edges:
    if isinstance(table, Table) and is_matrix(table, reading):
        table = grid_of(table, reading)
    if isinstance(table, Grid):
        return edges_of_grid(table, reading)
    check_size(table.source, edges=len(table))
    if SCENARIO.intersection(table.words):
        reading.warn(f"{table.source} has scenarios, but each row is read as an edge. Did you mean to plan?")
    if table.headers is not None:
        return edges_of(table, choose_ends(table, reading), reading)
    if table.from_file and len(table) == len(table.columns) > 2 and reading.matrix is None:
        reading.note(
            f"{table.source}: each row is read as one edge. If each cell is one, use {option('matrix')}."
        )
    more = [f"column {k + 1}" for k in range(4, len(table.columns))]
    table = table.named(["u", "v", "weight", "color", *more])
    return edges_of(table, choose_ends(table, reading), reading)


def _weights(edges: Edges, column: int | None, reading: Reading) -> tuple[Edges, Floats]:
    """Return the edges that are available, and their weights."""
    if column is None:
        return edges, np.ones(len(edges.u))
    cells = edges.table.columns[column]
    if edges.from_matrix and column < edges.own and isinstance(cells, ArrayColumn):
        return edges, cells.array
    weights = read_weights(edges, [column], reading)[0]
    available = ~np.isnan(weights)
    return edges.where(available), weights if available.all() else weights[available]
