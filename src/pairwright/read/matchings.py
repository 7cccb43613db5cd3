"""A user's tables become a matching problem."""

from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.model.problems import MatchProblem
from pairwright.read.bare_matrix import read_bare_matrix
from pairwright.read.description import described
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.roles import choose_color
from pairwright.read.formats.sources import read_source
from pairwright.read.notes import option
from pairwright.read.objectives import objectives_of
from pairwright.read.options import DISTANCES, UnitOptions
from pairwright.read.reading import Reading
from pairwright.read.rules.quotas import key_columns
from pairwright.read.rules.rules import RuleTables, read_rule_tables, rules_of
from pairwright.read.table.grid import Grid
from pairwright.read.unranked import with_unranked
from pairwright.read.weighing import weigh


def read_matching(source: Any, reading: Reading) -> MatchProblem:
    table = read_source(source, "edges", reading, reading.matrix if reading.distance is None else False)
    if reading.distance is None:
        _refuse_unit_options(reading)
        if isinstance(table, Grid) and (problem := read_bare_matrix(table, reading)):
            return problem
        from pairwright.read.edges.makers import make_edges

        edges, tables = read_rule_tables(with_attributes(make_edges(table, reading), reading), reading)
        return _problem(tables, edges, reading)
    from pairwright.read.units.pairs import sample_edges
    from pairwright.read.units.problem import problem_of_units

    sample, units = sample_edges(table, reading)
    sample, tables = read_rule_tables(with_attributes(sample, reading), reading)
    return problem_of_units(sample, units, partial(_problem, tables), reading)


def _refuse_unit_options(reading: Reading) -> None:
    for name in (field.name for field in fields(UnitOptions) if getattr(reading, field.name) is not None):
        raise InputError(
            f"--{name.rstrip('_')} is for a table with a row for each unit. Add {option('distance', 'NAME')}, one of: "
            f"{', '.join(DISTANCES)}."
        )


def _problem(tables: RuleTables, edges: Edges, reading: Reading) -> MatchProblem:
    edges, column = weigh(edges, key_columns(edges, tables.quotas), reading)
    if reading.unranked is not None:
        edges = with_unranked(edges, column, reading)
    assert edges.weights is not None
    edges = edges.where(~np.isnan(edges.weights))
    rules = rules_of(edges, tables, reading)
    assert edges.weights is not None
    unnamed = "weight" if reading.scores is None else "score"
    graph = edges.graph([], unnamed) if column is None else edges.graph([column], edges.table.names[column])
    problem = MatchProblem(
        graph, edges.weights, rules, reading.minimize, objectives_of(edges, rules, reading)
    )
    return described(problem, edges.table.source, edges.origin, reading)


def with_attributes(edges: Edges, reading: Reading) -> Edges:
    """Return the edges with the joined columns, and with the colour found among all columns."""
    if reading.join is not None:
        from pairwright.read.joins import with_joins

        edges = with_joins(edges, reading)
    return replace(edges, color=choose_color(edges.table, edges.ends, reading))
