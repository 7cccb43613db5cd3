"""Clean edge tables, with or without scenarios."""

from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem, PlanProblem
from pairwright.model.rules import Grouping, Rules


@dataclass
class _Source:
    frame: Any

    def other_columns(self, rows: Ints) -> dict[str, list[Any]]:
        return {name: self.frame[name].gather(rows).to_list() for name in self.frame.columns}


def _frame(source: Any, names: list[str]) -> Any:
    import polars as pl

    if isinstance(source, str | PathLike):
        return pl.read_csv(source, infer_schema=False)
    if isinstance(source, pl.DataFrame):
        return source
    columns = list(zip(*source, strict=True)) or [(), ()]
    names = names + [f"s{k + 1}" for k in range(len(columns))]
    return pl.DataFrame(dict(zip(names, map(list, columns), strict=False)), strict=False)


def _graph(frame: Any, weights: list[str], options: dict[str, Any], color: str | None) -> tuple[Graph, Any]:
    ends = (options.get("u") or frame.columns[0], options.get("v") or frame.columns[1])
    ids: dict[Any, int] = {}
    apart = bool(options.get("bipartite")) or ends == ("student", "center")
    u = np.array([ids.setdefault((0, x), len(ids)) for x in frame[ends[0]]], int)
    left = len(ids) if apart else None
    v = np.array([ids.setdefault((int(apart), x), len(ids)) for x in frame[ends[1]]], int)
    keep = np.flatnonzero(u != v)
    source = _Source(frame.drop(*ends, *weights))
    return Graph([x for _, x in ids], u[keep], v[keep], left, keep, ends, source, color), frame[keep]


def _rules(graph: Graph, frame: Any, options: dict[str, Any]) -> Rules:
    import polars as pl

    def limits(given: Any) -> list[dict[str, Any]]:
        return given if isinstance(given, list | tuple) else [] if given is None else [given]

    for path in limits(options.get("join")):
        extra = _frame(path, [])
        frame = frame.join(extra, on=extra.columns[0], how="left", maintain_order="left")
    color = graph.color_name or "color"
    tables: dict[tuple[str, ...], dict[Any, tuple[int, int]]] = {}
    if options.get("quota") is not None:
        tables[color,] = {(c,): (0, options["quota"]) for c in frame[color]}
    for given in limits(options.get("quotas")):
        if isinstance(given, dict):
            pairs = {(c,): q if isinstance(q, tuple) else (0, q) for c, q in given.items()}
            tables.setdefault((color,), {}).update(pairs)
            continue
        table = _frame(given, [])
        columns = tuple(c for c in table.columns if c not in ("min", "max"))
        for row in table.iter_rows(named=True):
            span = int(row.get("min") or 0), int(row.get("max") or UNLIMITED)
            tables.setdefault(columns, {})[tuple(row[c] for c in columns)] = span
    groupings = []
    for columns, spans in tables.items():
        place = {key: g for g, key in enumerate(spans)}
        group = np.array([place.get(key, -1) for key in frame.select(pl.col(*columns)).iter_rows()], int)
        lo, hi = np.array(list(spans.values()), int).reshape(-1, 2).T
        groupings.append(Grouping(columns, list(spans), group, lo, hi))
    capacity = options.get("capacity")
    lo, hi = np.zeros(graph.n, int), np.full(graph.n, 1 if capacity is None else capacity)
    for given in limits(options.get("capacities")):
        given = given if isinstance(given, dict) else {r[0]: int(r[1]) for r in _frame(given, []).rows()}
        for vertex, label in enumerate(graph.labels):
            if label in given:
                lo[vertex], hi[vertex] = (
                    given[label] if isinstance(given[label], tuple) else (0, given[label])
                )
    size = options.get("size")
    size = ("max" if options.get("minimize") else "any") if size is None else size
    return Rules(lo, hi, tuple(groupings), int(size) if str(size).isdigit() else size)


def read_matching(source: Any, **options: Any) -> MatchProblem:
    frame = _frame(source, ["u", "v", "weight", "color"])
    if frame.columns[0] == "":
        frame = frame.unpivot(index="", variable_name="column", value_name="weight").rename({"": "row"})
        options["bipartite"] = True
    weight = options.get("weight") or ("weight" if "weight" in frame.columns else None)
    color = options.get("color") or ("color" if "color" in frame.columns else None)
    graph, frame = _graph(frame, [weight] if weight else [], options, color)
    values = frame[weight].cast(float).to_numpy() if weight else np.ones(graph.m)
    return MatchProblem(graph, values, _rules(graph, frame, options), bool(options.get("minimize")))


def read_plan(source: Any, tree: bool, **options: Any) -> PlanProblem:
    frame = _frame(source, ["u", "v", "now"])
    color = options.get("color") or ("color" if "color" in frame.columns else None)
    names = options.get("scenarios") or [c for c in frame.columns[2:] if c not in ("now", color)]
    if not names:
        raise InputError("The table has no scenario columns.")
    if "now" not in frame.columns:
        frame = frame.with_columns(now=np.nan)
    graph, frame = _graph(frame, ["now", *names], options, color)
    now, *later = (frame[name].cast(float).to_numpy() for name in ["now", *names])
    chances = options.get("probabilities")
    chances = np.ones(len(names)) if chances is None else np.array(chances, float)
    rules = None if tree else _rules(graph, frame, options)
    minimize = bool(options.get("minimize"))
    return PlanProblem(graph, now, np.array(later), chances / chances.sum(), tuple(names), rules, minimize)


def read_outcomes(source: Any, **options: Any) -> PlanProblem:
    """Read scenarios for a saved plan. The table needs no `now`, and the result has no rules."""
    return read_plan(source, True, **options)
