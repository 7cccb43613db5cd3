"""An answer as flat tables, for files and for callers' frames."""

from collections.abc import Iterable
from typing import Any

from pairwright.record.record import Columns, Pairs, Record, free_name


def pairs(record: Record, *, index: bool = True) -> Columns:
    """Return the chosen edges. A plan has a row for each edge of each stage, named in the column `scenario`."""
    stages = [("now", record.edges or Pairs([], [], [], [])), *record.later.items()]
    every = [stage for _, stage in stages]
    other = dict.fromkeys(
        name for stage in (record.edges, *every) if stage is not None for name in stage.other
    )
    joined = Pairs(
        _chain(stage.index for stage in every),
        _chain(stage.u for stage in every),
        _chain(stage.v for stage in every),
        _chain(stage.weight for stage in every),
        {name: _chain(stage.other.get(name, [None] * len(stage)) for stage in every) for name in other},
    )
    before = {"scenario": _chain([name] * len(stage) for name, stage in stages)} if record.is_plan else {}
    after = {"index": joined.index} if index else {}
    return {**before, **_renamed(record.columns(joined), {*before, *after}), **after}


def quotas(record: Record) -> Columns:
    """Return a row for each quota, in the form of a quotas file with the use and the price beside it."""
    rows = [dict(zip(quota.columns, quota.key, strict=True)) for quota in record.quotas]
    keys = dict.fromkeys(column for row in rows for column in row)
    fields = ("min", "max", *(("least_used",) if record.is_plan else ()), "used", "price")
    figures = {field: [getattr(quota, field) for quota in record.quotas] for field in fields}
    return _renamed({key: [row.get(key) for row in rows] for key in keys}, set(fields)) | figures


def unmatched(record: Record) -> Columns:
    """Return a row for each vertex in no pair; for a plan, in each scenario."""
    parts, left = record.unmatched, record.left
    columns: Columns = {}
    if record.is_plan:
        columns["scenario"] = _chain(
            [name] * len(part) for name, part in zip(record.later, parts, strict=False)
        )
    columns["vertex"] = _chain(map(record.labels, parts))
    if left is not None:
        columns["side"] = [record.names[vertex >= left] for part in parts for vertex in part.tolist()]
    return columns


def scenarios(record: Record) -> Columns:
    """Return a row for each scenario of a plan, with its total."""
    return {
        "scenario": list(record.later),
        "probability": [record.probabilities.get(name) for name in record.later],
        "edges_later": [len(stage) for stage in record.later.values()],
        "total": list(record.outcomes.values()),
    }


def _chain(lists: Iterable[list[Any]]) -> list[Any]:
    return [value for values in lists for value in values]


def _renamed(columns: Columns, reserved: set[str]) -> Columns:
    taken = reserved | columns.keys()
    return {free_name(name, taken) if name in reserved else name: values for name, values in columns.items()}
