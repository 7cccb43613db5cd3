"""Read back an answer that was saved as JSON, and perhaps edited by hand since."""

import json
import math
from collections.abc import Hashable
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, get_args

import numpy as np

from pairwright.model.answers import (
    Answer,
    Conflict,
    ConflictRule,
    Figure,
    Guarantee,
    Progress,
    Spread,
    Status,
)
from pairwright.model.errors import InputError
from pairwright.model.ragged import starts
from pairwright.model.rules import Limit
from pairwright.model.units import Balance
from pairwright.record.pairs import EDGE_FIELDS, Later, Pairs
from pairwright.record.record import Kind, Quota, Record
from pairwright.saved.certificate import load_certificate
from pairwright.saved.document import FORMATS
from pairwright.saved.finder import vertex_positions
from pairwright.saved.levels import with_levels
from pairwright.saved.risk import load_risk
from pairwright.saved.rules import load_limits, load_rules
from pairwright.saved.values import Json

_HOW_TO_SAVE = "Give a file that was written with -o FILE.json or --json."


def load(path: Path) -> Record:
    """Return the record in a saved answer. Only its edges are required."""
    return from_document(read_document(path), str(path))


def read_document(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. {_HOW_TO_SAVE}") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path}, {place}: not valid JSON ({error.msg}). {_HOW_TO_SAVE}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path}: not a JSON file. {_HOW_TO_SAVE}") from None


def from_document(saved: Any, name: str) -> Record:
    """Return the record in a parsed answer. `name` is what messages call it."""
    if not isinstance(saved, dict) or not ("edges" in saved or "now" in saved):
        raise InputError(f'{name}: not a saved answer: it has neither "edges" nor "now". {_HOW_TO_SAVE}')
    if saved.get("format", 1) not in FORMATS:
        raise InputError(
            f"{name}: the answer has format {saved['format']}, but this version reads up to format {FORMATS[-1]}. "
            "Upgrade pairwright, or solve again."
        )
    try:
        return load_risk(saved, _record(saved))
    except KeyError as error:
        raise InputError(f"{name}: the answer is damaged: {error} is missing. {_HOW_TO_SAVE}") from None
    except (TypeError, ValueError, AttributeError, IndexError, OverflowError) as error:
        raise InputError(f"{name}: the answer is damaged: {error}. {_HOW_TO_SAVE}") from None


def _record(saved: Json) -> Record:
    kind = saved.get("problem", "matching" if "edges" in saved else "two-stage-matching")
    if kind not in get_args(Kind) or saved.get("sense", "max") not in ("max", "min"):
        raise ValueError('its "problem" or "sense" is not one that pairwright writes')
    quotas = tuple(map(_quota, saved.get("quotas") or ()))
    vertices = _labels(saved.get("vertices") or [])
    columns = saved.get("columns") or {}
    answer = with_levels(_answer(saved, quotas), saved)
    field = "edges" if kind == "matching" else "now"
    left = None if saved.get("left") is None else int(saved["left"])
    edges = _stages({field: saved[field] or []}, vertices, left).pairs
    later, charged = _stages(saved.get("later") or {}, vertices, left), saved.get("penalties")
    unsolved = answer.status in (Status.INFEASIBLE, Status.UNKNOWN) and not edges
    record = Record(
        kind=kind,
        minimize=saved.get("sense") == "min",
        answer=answer,
        names=(str(columns.get("u", "u")), str(columns.get("v", "v")), str(columns.get("weight", "weight"))),
        vertices=vertices,
        left=left,
        rules=load_rules(saved["rules"], len(vertices), quotas) if saved.get("rules") else None,
        edges=None if unsolved else edges,
        later=later,
        probabilities={name: float(share) for name, share in (saved.get("probabilities") or {}).items()},
        quotas=quotas,
        limits=tuple(map(_limit, saved.get("limits") or ())),
        penalties=np.array([float(charged.get(name, 0)) for name in later]) if charged else None,
        color_name=columns.get("color"),
        description=str(saved.get("description") or ""),
        ranks={int(rank): int(count) for rank, count in saved["ranks"].items()} if "ranks" in saved else None,
        balance=tuple(map(_balance, saved.get("balance") or ())),
    )
    reasons = list(map(str, saved.get("unmatched_reasons") or ()))
    if not reasons or len(reasons) != len(record.never_matched):
        return record
    is_edited = record.labels(record.never_matched) != _labels(saved.get("unmatched") or [])
    return record if is_edited else replace(record, find_reasons=reasons.copy)


def _answer(saved: Json, quotas: tuple[Quota, ...]) -> Answer:
    conflict = saved.get("conflict")
    prices = [[q.price for q in quotas if q.grouping == g] for g in sorted({q.grouping for q in quotas})]
    return Answer(
        status=Status(saved.get("status", Status.APPROXIMATE)),
        value=_number(saved.get("value"), '"value"'),
        penalty=_number(saved.get("penalty"), '"penalty"'),
        bound=_number(saved.get("bound"), '"bound"'),
        prices=tuple(np.array(part, float) for part in prices if None not in part),
        certificate=load_certificate(saved, len(saved.get("probabilities") or ())),
        guarantee=_guarantee(saved["guarantee"]) if saved.get("guarantee") else None,
        conflict=conflict
        and Conflict(conflict["message"], tuple(ConflictRule(**rule) for rule in conflict["rules"])),
        figures={name: _figure(figure) for name, figure in (saved.get("figures") or {}).items()} or None,
        method=str(saved.get("method", "")),
        seconds=float(saved.get("seconds", 0)),
        history=tuple(Progress(*step) for step in saved.get("history") or ()),
        spread=_spread(saved["spread"]) if saved.get("spread") else None,
    )


def _balance(saved: Json) -> Balance:
    return Balance(
        str(saved["covariate"]), *(_number(saved[name], f'"{name}"') for name in Balance._fields[1:])
    )


def _number(value: Any, what: str) -> float | None:
    if value is not None and (type(value) not in (int, float) or not math.isfinite(value)):
        raise ValueError(f"{what} is {json.dumps(value)}, which is not a number")
    return None if value is None else float(value)


def _label(label: Any) -> Hashable:
    """JSON has no tuples, so a list stands for one."""
    if isinstance(label, dict):
        raise ValueError(f"{json.dumps(label)} cannot name a vertex")
    return tuple(map(_label, label)) if isinstance(label, list) else label


def _labels(labels: list[Any]) -> list[Hashable]:
    return [*map(_label, labels)] if {list, dict} & set(map(type, labels)) else list(labels)


def _stages(stages: dict[str, list[Any]], vertices: list[Hashable], left: int | None) -> Later:
    """Return the edges of several stages, each under its name."""
    edges = [edge if isinstance(edge, dict) else {} for stage in stages.values() for edge in stage]
    start = starts(np.fromiter(map(len, stages.values()), np.int64))
    index, u, v, weight = ([edge.get(name) for edge in edges] for name in EDGE_FIELDS)
    for k, row in enumerate(index):
        if type(row) is not int and (row is not None or u[k] is None or v[k] is None):
            stage = int(np.searchsorted(start, k, "right")) - 1
            where = f'edge {k - start[stage] + 1} of "{list(stages)[stage]}"'
            raise ValueError(f'{where} needs "u" and "v", or a whole number as its "index"')
    names = (name for name in dict.fromkeys(chain.from_iterable(edges)) if name not in EDGE_FIELDS)
    other = {_original(name): [edge.get(name) for edge in edges] for name in names}
    u, v, weight = _labels(u), _labels(v), [_number(value, "a weight") for value in weight]
    ends = np.column_stack(vertex_positions(u, v, vertices, left))
    return Later(list(stages), Pairs(index, u, v, weight, other, ends), start)


def _original(name: str) -> str:
    """Undo the renaming of a column whose name is a field of every edge."""
    return name.removeprefix("input_") if name.removeprefix("input_") in EDGE_FIELDS else name


def _quota(saved: Json) -> Quota:
    key = tuple(map(_label, saved["key"].values()))
    used, least = saved["used"], saved.get("least_used", saved["used"])
    price = _number(saved["price"], "a price")
    return Quota(
        int(saved["grouping"]), tuple(saved["key"]), key, saved["min"], saved["max"], used, least, price
    )


def _limit(saved: Json) -> Limit:
    limit = Limit(**{name: saved[name] for name in Limit._fields if name in saved})
    figures = ("min", "max", "penalty", "used", "least_used", "excess", "cost")
    checked: Json = {name: _number(saved.get(name), f'"{name}" of {limit.name}') for name in figures}
    return limit._replace(
        key=limit.key and {name: _label(cell) for name, cell in limit.key.items()}, **checked
    )


def _guarantee(saved: Json) -> Guarantee:
    caps = saved.get("caps")
    return Guarantee(
        str(saved["text"]),
        _number(saved.get("ratio"), "the ratio"),
        saved.get("against", "optimum"),
        _number(saved.get("reference"), "the guarantee's reference"),
        None if caps is None else load_limits(caps, len(caps)),
    )


def _figure(saved: Json) -> Figure:
    interval = saved.get("interval")
    return Figure(_number(saved["value"], "a figure"), saved["kind"], interval and (interval[0], interval[1]))


def _spread(saved: Json) -> Spread:
    quantiles = {float(share): value for share, value in saved["quantiles"].items()}
    return replace(Spread(**saved), quantiles=quantiles, histogram=tuple(map(tuple, saved["histogram"])))
