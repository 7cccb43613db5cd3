"""The rules of a matching: capacities, quotas and the size."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Rule, Rules, Size
from pairwright.read.edges.edges import Edges
from pairwright.read.notes import option, show
from pairwright.read.options import SIZES
from pairwright.read.reading import Reading
from pairwright.read.rules.capacities import CapacityTable, capacities_of, read_capacity_tables
from pairwright.read.rules.groupings import groupings_of
from pairwright.read.rules.limits import whole_number
from pairwright.read.rules.quotas import QuotaTable, read_quota_tables
from pairwright.read.table import headers


class RuleTables(NamedTuple):
    quotas: list[QuotaTable]
    capacities: list[CapacityTable]


# Each gives the rules of one further kind that the input states.
READERS: list[Callable[[Edges, RuleTables, Reading], Iterable[Rule]]] = []


def read_rule_tables(edges: Edges, reading: Reading) -> tuple[Edges, RuleTables]:
    """Read the rules as far as is possible before the weights. They may settle the colour, and add vertices."""
    edges, quotas = read_quota_tables(edges, reading)
    edges, capacities, more = read_capacity_tables(edges, reading)
    return edges, RuleTables(quotas + more, capacities)


def rules_of(edges: Edges, tables: RuleTables, reading: Reading) -> Rules:
    """Return the rules on the edges that are left once the weights are read."""
    groupings = groupings_of(edges, tables.quotas, reading)
    lo, hi, default = capacities_of(edges, tables.capacities, reading)
    others = tuple(rule for read in READERS for rule in read(edges, tables, reading))
    rules = Rules(lo, hi, groupings, size_of(reading), default, others)
    if reading.capacities is None and reading.capacity is None:
        _warn_of_unused_room(edges, rules, reading)
    else:
        _note_parallel_rows(edges, rules, reading)
    return rules


def _warn_of_unused_room(edges: Edges, rules: Rules, reading: Reading) -> None:
    """Warn where the input speaks of several edges at a vertex, but every capacity is 1."""
    table, advice = (
        edges.table,
        f"every vertex takes one edge. Use {option('capacities', 'FILE')} to allow more.",
    )
    for name, word in zip(table.names, table.words, strict=True):
        if word == "capacity" and not (reading.weight is not None and headers.fold(reading.weight) == word):
            reading.warn(f"{table.source}: the column {show(name)} is no rule, and {advice}")
    for grouping in rules.groupings:
        ends = [name for name in grouping.columns if name in edges.end_names]
        if ends and ((grouping.hi > 1) & (grouping.hi < UNLIMITED)).any():
            reading.warn(f"A quota on {show(ends[0])} is above 1, but {advice}")


def _note_parallel_rows(edges: Edges, rules: Rules, reading: Reading) -> None:
    rows = np.flatnonzero((rules.hi[edges.u] > 1) & (rules.hi[edges.v] > 1))
    u, v = edges.u[rows], edges.v[rows]
    pairs = np.sort(np.minimum(u, v).astype(np.int64) * len(edges.labels) + np.maximum(u, v))
    if len(repeats := pairs[1:][pairs[1:] == pairs[:-1]]):
        a, b = (show(edges.labels[vertex]) for vertex in divmod(int(repeats[0]), len(edges.labels)))
        reading.note(
            f"{edges.table.source}: {a} – {b} has several rows. Each is an edge, so the pair may be chosen twice."
        )


def size_of(reading: Reading) -> Size:
    size: Any = reading.size.strip().lower() if isinstance(reading.size, str) else reading.size
    if size is None:
        return "max" if reading.minimize else "any"
    if not isinstance(size, str) or size.isdecimal():
        return whole_number(size, "size")
    if size not in SIZES:
        raise InputError(
            f"{option('size', 'SIZE')} is any, max, perfect or a whole number, not {show(size)}."
        )
    word: Any = size
    return word
