"""An answer as flat tables, for files and for callers' frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.rules import Limit
from pairwright.record.pairs import Columns, Pairs, free_name
from pairwright.record.record import Record


def pairs(record: Record, *, index: bool = True) -> Columns:
    """Return the chosen edges. A plan has a row for each edge of each stage, named in the column `scenario`."""
    first, later = Pairs.none() if record.edges is None else record.edges, record.later
    joined = first + later.pairs
    before = (
        {"scenario": ["now"] * len(first) + _at(later.names, later.parts.owner)} if record.is_plan else {}
    )
    after = {"index": joined.index} if index else {}
    return {**before, **_renamed(record.columns(joined), {*before, *after}), **after}


def quotas(record: Record) -> Columns:
    """Return a row for each quota, in the form of a quotas file with the use and the price beside it."""
    rows = [dict(zip(quota.columns, quota.key, strict=True)) for quota in record.quotas]
    keys = dict.fromkeys(column for row in rows for column in row)
    fields = ("min", "max", *(("least_used",) if record.is_plan else ()), "used", "price")
    figures = {field: [getattr(quota, field) for quota in record.quotas] for field in fields}
    return _renamed({key: [row.get(key) for row in rows] for key in keys}, set(fields)) | figures


def limits(record: Record) -> Columns:
    """Return a row for each limit of the further rules, with its use."""
    fields = [name for name in Limit._fields if name != "key" and (record.is_plan or name != "least_used")]
    return {name: [getattr(limit, name) for limit in record.limits] for name in fields}


def unmatched(record: Record) -> Columns:
    """Return a row for each vertex in no pair; for a plan, in each scenario."""
    vertices = record.unmatched.flat
    columns: Columns = {}
    if record.is_plan:
        columns["scenario"] = _at(record.later.names, record.unmatched.owner)
    columns["vertex"] = record.labels(vertices)
    if record.left is not None:
        columns["side"] = record.sides(vertices)
    if record.reasons:
        columns["why"] = record.reasons
    return columns


def balance(record: Record) -> Columns:
    """Return a row for each covariate, with the sides' means and their standardised difference."""
    from pairwright.model.units import Balance

    return {name: [row[k] for row in record.balance] for k, name in enumerate(Balance._fields)}


def scenarios(record: Record) -> Columns:
    """Return a row for each scenario of a plan, with its total."""
    return {
        "scenario": list(record.later),
        "probability": record.chances.tolist(),
        "edges_later": record.later.parts.lengths.tolist(),
        "total": record.outcomes.tolist(),
        **({} if record.penalties is None else {"penalty": record.penalties.tolist()}),
    }


def summary(record: Record) -> Columns:
    """Return what was read, how the solve ended and a plan's figures, a row for each."""
    answer = record.answer
    rows = {
        "read": record.description or None,
        "status": answer.status.value,
        "sense": "min" if record.minimize else "max",
        "value": answer.value,
        "penalty": answer.penalty,
        "bound": answer.bound,
        "gap": answer.gap,
        "method": answer.method,
        "seconds": round(answer.seconds, 3),
        "guarantee": answer.guarantee and answer.guarantee.text,
        "conflict": answer.conflict and answer.conflict.message,
    }
    for name, figure in (answer.figures or {}).items():
        rows[name if figure.kind == "exact" else f"{name} ({figure.kind})"] = figure.value
    rows = {name: value for name, value in rows.items() if value is not None}
    return {"item": list(rows), "value": list(rows.values())}


def _at(names: Sequence[str], places: Ints) -> list[Any]:
    return np.array(names, object)[places].tolist()


def _renamed(columns: Columns, reserved: set[str]) -> Columns:
    taken = reserved | columns.keys()
    return {free_name(name, taken) if name in reserved else name: values for name, values in columns.items()}
