"""The rules of a matching: capacities, quotas and the size."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pairwright.model.errors import InputError
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Grouping, GroupLimits, Rule, Rules, Size
from pairwright.read.edges.edges import Edges
from pairwright.read.notes import option, quoted, show
from pairwright.read.options import SIZES
from pairwright.read.reading import Reading
from pairwright.read.rules.capacities import CapacityTable, read_capacity_tables
from pairwright.read.rules.limits import columns_of, whole_number
from pairwright.read.rules.quotas import QuotaTable, read_quota_tables
from pairwright.read.rules.vertex_limits import vertex_limits
from pairwright.read.table import headers


class RuleTables(NamedTuple):
    quotas: list[QuotaTable]
    capacities: list[CapacityTable]


def _read_company(edges: Edges, _: RuleTables, reading: Reading) -> Iterable[Rule]:
    if reading.together is None and reading.apart is None:
        return ()
    from pairwright.read.rules.company import read_company

    return read_company(edges, reading)


# Each gives the rules of one further kind that the input states.
READERS: list[Callable[[Edges, RuleTables, Reading], Iterable[Rule]]] = [_read_company]


def read_rule_tables(edges: Edges, reading: Reading) -> tuple[Edges, RuleTables]:
    """Read the rules as far as is possible before the weights. They may settle the colour, and add vertices."""
    edges, quotas = read_quota_tables(edges, reading)
    edges, capacities, more = read_capacity_tables(edges, reading)
    tables = RuleTables(quotas + more, capacities)
    spans = [table.spans for table in tables.quotas] + [table.spans for table in capacities]
    return replace(edges, summed=frozenset(k for own in spans for k in own.further if k is not None)), tables


def rules_of(edges: Edges, tables: RuleTables, reading: Reading) -> Rules:
    """Return the rules on the edges that are left once the weights are read."""
    optional = _optional(edges, tables, reading)
    groupings: tuple[Grouping, ...] = ()
    on_groups: list[GroupLimits] = []
    if tables.quotas:
        from pairwright.read.rules.groupings import groupings_of

        groupings, on_groups = groupings_of(edges, tables.quotas, optional, reading)
    lo, hi, default, on_vertices = vertex_limits(edges, tables.capacities, optional, reading)
    others = (*on_vertices, *on_groups, *(rule for read in READERS for rule in read(edges, tables, reading)))
    if optional and not any(rule.optional.any() for rule in (*on_vertices, *on_groups)):
        reading.warn("--optional has no effect, because nothing that it names has a minimum.")
    rules = Rules(lo, hi, groupings, size_of(reading), default, others)
    if reading.capacities is None and reading.capacity is None:
        _warn_of_unused_room(edges, rules, reading)
    else:
        _note_parallel_rows(edges, rules, reading)
    return rules


def _optional(edges: Edges, tables: RuleTables, reading: Reading) -> list[set[int]]:
    """Return each end, and each set of quota keys, that the option names."""
    given = reading.optional
    names = [] if given is None else given if isinstance(given, list) else [given]
    known = [{end} for end in edges.ends] + [set(quotas.keys) for quotas in tables.quotas]
    found = [
        set(columns_of(name if isinstance(name, tuple) else [name], edges, "optional")) for name in names
    ]
    for name, columns in zip(names, found, strict=True):
        if columns not in known:
            raise InputError(
                f"--optional: {show(name)} is neither an end ({quoted(edges.end_names)}) nor the key of a quota."
            )
    return found


def _warn_of_unused_room(edges: Edges, rules: Rules, reading: Reading) -> None:
    """Warn where the input speaks of several edges at a vertex, but every capacity is 1."""
    table, advice = (
        edges.table,
        f"every vertex takes one edge. Use {option('capacities', 'FILE')} to allow more.",
    )
    for name, word in zip(table.names, table.words, strict=True):
        if word == "capacity" and not (reading.weight is not None and headers.fold(reading.weight) == word):
            reading.warn(f"{table.source}: the column {show(name)} is no rule, and {advice}")
    if reading.together is not None:
        reading.warn(f"--together needs a partner with room for two, but {advice}")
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
