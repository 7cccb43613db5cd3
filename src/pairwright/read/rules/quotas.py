"""The tables of quotas, and the columns of the edges that they are keyed by."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from pairwright.model.errors import InputError
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.keys import WILDCARD, find_vertices, owner, with_strangers
from pairwright.read.edges.roles import needed_color
from pairwright.read.formats.sources import several
from pairwright.read.labels import suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.rules.limits import Limit, columns_of, read_limits
from pairwright.read.rules.spans import Spans, has_limits, read_spans
from pairwright.read.rules.sums import summable
from pairwright.read.table import headers
from pairwright.read.table.columns import objects
from pairwright.read.table.table import Table

# An answer's table of quotas has these too, and can be read back.
_IGNORED = headers.REMARK | {"used", "leastused", "price"}


@dataclass(frozen=True, eq=False)
class QuotaTable:
    """A table of limits. `keys` maps each column of the edges that it is keyed by to its own column.

    One without keys limits the whole answer. That of an option `is_default`: it has one row, of wildcards, and
    holds for what no other table lists.
    """

    spans: Spans
    keys: dict[int, int]
    is_default: bool = False


def read_quota_tables(edges: Edges, reading: Reading) -> tuple[Edges, list[QuotaTable]]:
    """Read the quotas as far as is possible before the weights. Return the edges with their colour settled."""
    limits = read_limits(reading.quota, "quota", reading)
    if any(not limit.columns for limit in limits):
        edges = replace(edges, color=needed_color(edges, option("quota", "N"), reading))
    tables = []
    for source in several(reading.quotas, partial(has_limits, edges=edges)):
        color = "color" if edges.color is None else edges.table.names[edges.color]
        for spans in read_spans(_by_pairs(source, edges), "quotas", color, edges, reading):
            words = {spans.table.words[k] for k in spans.free if edges.column(spans.table.names[k]) is None}
            if words & headers.COLOR:
                edges = replace(edges, color=needed_color(edges, spans.table.source, reading))
            tables.append(QuotaTable(spans, _key_columns(spans, edges, reading)))
    if reading.unranked is not None:
        edges = _with_named_vertices(edges, tables, reading)
    budgets = [_budget(limit, edges) for limit in read_limits(reading.budget, "budget", reading)]
    return edges, tables + budgets + [_default(limit, edges) for limit in limits]


def _with_named_vertices(edges: Edges, tables: list[QuotaTable], reading: Reading) -> Edges:
    for quotas in tables:
        for end, column in enumerate(edges.ends):
            if (k := quotas.keys.get(column)) is not None:
                table = quotas.spans.table
                edges = with_strangers(edges, table, k, end, find_vertices(table, k, end, edges, reading))
    return edges


def _default(limit: Limit, edges: Edges) -> QuotaTable:
    columns: list[Any] = columns_of(limit.columns, edges, "quota") or [edges.color]
    table = Table("--quota", [edges.table.names[k] for k in columns], [objects([WILDCARD]) for _ in columns])
    spans = Spans.of_option(table, limit.lo, limit.hi)
    return QuotaTable(spans, dict(zip(columns, spans.free, strict=True)), is_default=True)


def _budget(limit: Limit, edges: Edges) -> QuotaTable:
    columns = columns_of(limit.columns, edges, "budget")
    if len(columns) != 1:
        raise InputError(f"{option('budget', 'X=N')} names one column to sum, as in cost=500.")
    measure = summable(edges, columns[0], "--budget")
    return QuotaTable(Spans.of_option(Table("--budget", [], []), limit.lo, limit.hi, measure), {})


def _by_pairs(source: Any, edges: Edges) -> Any:
    """Read the keys of `{(u, v): limit}` as pairs, unless the colours are such tuples."""
    if not isinstance(source, Mapping):
        return source
    pairs = {key: limit for key, limit in source.items() if isinstance(key, tuple) and len(key) == 2}
    if not pairs or (edges.color is not None and pairs.keys() & edges.coded(edges.color)[1]):
        return source
    vertices = set(edges.labels)
    if not any(vertices.issuperset(pair) for pair in pairs):
        return source
    return {key: limit for key, limit in source.items() if key not in pairs} | {edges.end_names: pairs}


def key_columns(edges: Edges, tables: list[QuotaTable]) -> set[int]:
    """Return the columns of the edges that rules are on, which are hardly weights."""
    keys = {k for table in tables for k in table.keys} | edges.summed
    return keys if edges.color is None else keys | {edges.color}


def _key_columns(spans: Spans, edges: Edges, reading: Reading) -> dict[int, int]:
    table, keys = spans.table, dict[int, int]()
    for k in spans.free:
        name, word = table.names[k], table.words[k]
        column = edges.column(name)
        if word in _IGNORED and len(spans.free) > 1:
            if column is not None:
                reading.note(f"{table.source}: the column {show(name)} is taken as a remark, not as a key.")
            continue
        if column is None and word in headers.CATEGORY and edges.color is not None:
            column = edges.color
            reading.note(f"{table.source}: {show(name)} is taken for {show(edges.table.names[column])}.")
        elif word not in headers.VERTEX:
            column = owner(table, k, edges, reading)
        if column is None:
            fix = (
                "Limits on vertices go in --capacities."
                if word in headers.VERTEX
                else "Name the matrix's sides with --u and --v, add it with --join, or"
                if edges.from_matrix
                else "Add it with --join, or"
            )
            raise InputError(
                f"{table.source}: the key {show(name)} is not a column of {edges.table.source}, which has "
                f"{quoted(edges.table.names, 20)}.{suggestion(name, edges.table.names)} {fix}"
                + (" rename or remove it." if fix.endswith("or") else "")
            )
        if keys.setdefault(column, k) != k:
            raise InputError(
                f"{table.source}: {show(table.names[keys[column]])} and {show(name)} are the same key. Remove one."
            )
    if not keys and not spans.further:
        raise InputError(
            f"{table.source} has no key column to say which edges a row limits. Add one, such as color. "
            f"For the number of all pairs, use {option('size', 'N')}."
        )
    return keys
