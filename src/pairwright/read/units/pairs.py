"""Pairs of units as edges."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.units import Space
from pairwright.read.edges.edges import Attribute, Edges
from pairwright.read.formats.sources import read_table
from pairwright.read.notes import option
from pairwright.read.reading import Reading
from pairwright.read.table.columns import ArrayColumn, Column, LookupColumn
from pairwright.read.table.grid import Grid
from pairwright.read.table.table import Table
from pairwright.read.units.units import Units, read_units

DISTANCE = 2  # the column of the weights, after the ends
_FOR_EDGES = ("v", "weight", "scores", "choices", "unranked", "matrix", "bipartite")


def sample_edges(table: Table | Grid, reading: Reading) -> tuple[Edges, Units]:
    """Return edges that have each unit at each end that it may take. Rules can be read on them before any listing."""
    _refuse_mixtures(reading)
    if isinstance(table, Grid):
        raise InputError(f"{table.source} is a matrix of weights, but --distance needs a row for each unit.")
    tables = [table] if reading.with_ is None else [table, read_table(reading.with_, "with_", reading)]
    for own in tables:
        if not len(own):
            raise InputError(f"{own.source} has no rows. Give it a row for each unit.")
    units = read_units(tables, reading)
    reading.minimize, reading.weight = True, "distance"
    first, second = units.space.sides
    turn = np.arange(max(len(first), len(second)), dtype=np.int32)
    u, v = turn % len(first), (turn + 1) % len(second) + second.start
    names = ["u", "v"] if reading.split is None else ["treated", "control"]
    made = Table(table.source, [*names, "distance"], [], table.from_file)
    edges = Edges(
        made,
        (0, 1),
        units.labels,
        u,
        v,
        units.space.left,
        own=3,
        origin=units.origin,
        covariates=units.covariates,
    )
    details = {
        f"{prefix}_{name}": Attribute(end, cells)
        for end, prefix in enumerate("uv")
        for name, cells in units.details[end].items()
    }
    return _between(edges, units.space, u, v).with_attributes(details), units


def _refuse_mixtures(reading: Reading) -> None:
    for name in _FOR_EDGES:
        if getattr(reading, name) not in (None, False):
            raise InputError(
                f"--{name} is for a table of edges, but under --distance each row is a unit. Leave it out."
            )
    if reading.split is not None and reading.with_ is not None:
        raise InputError("--split and --with each make two sides. Give one of them.")
    if reading.balance is not None and reading.split is None and reading.with_ is None:
        raise InputError(
            f"--balance needs two sides. Make them with {option('split', 'COLUMN')} or --with FILE."
        )


def on_pairs(edges: Edges, space: Space, numbers: Ints) -> Edges:
    """Return the edges of the pairs with these numbers, with the same columns."""
    return replace(_between(edges, space, *space.ends(numbers)), index=numbers)


def _between(edges: Edges, space: Space, u: Ints, v: Ints) -> Edges:
    edges = replace(edges, u=u, v=v, weights=space.distances(u, v))
    assert edges.weights is not None
    places = edges.places(0), edges.places(1)
    columns: list[Column] = [LookupColumn(places[end], edges.side_labels(end)) for end in (0, 1)]
    columns += [
        ArrayColumn(edges.weights),
        *(LookupColumn(places[end], cells) for end, cells in edges.attributes.values()),
    ]
    return replace(edges, table=replace(edges.table, columns=columns))


@dataclass(frozen=True, eq=False)
class PairColumns:
    """The columns that ride along into an answer, for any pairs."""

    edges: Edges
    space: Space

    def other_columns(self, rows: Ints) -> dict[str, list[Any]]:
        graph = _between(self.edges, self.space, *self.space.ends(rows)).graph([DISTANCE])
        return graph.other_columns(np.arange(len(rows)))
