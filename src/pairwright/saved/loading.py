"""Read back an answer that was saved as JSON, and perhaps edited by hand since."""

import json
import math
from collections.abc import Hashable
from dataclasses import replace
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
from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.record.record import EDGE_FIELDS, Kind, Pairs, Quota, Record
from pairwright.saved.certificate import load_certificate
from pairwright.saved.document import FORMAT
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
    if saved.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"{name}: the answer has format {saved['format']}, but this version reads format {FORMAT}. "
            "Upgrade pairwright, or solve again."
        )
    try:
        return _record(saved)
    except KeyError as error:
        raise InputError(f"{name}: the answer is damaged: {error} is missing. {_HOW_TO_SAVE}") from None
    except (TypeError, ValueError, AttributeError, IndexError, OverflowError) as error:
        raise InputError(f"{name}: the answer is damaged: {error}. {_HOW_TO_SAVE}") from None


def _record(saved: Json) -> Record:
    kind = saved.get("problem", "matching" if "edges" in saved else "two-stage-matching")
    if kind not in get_args(Kind) or saved.get("sense", "max") not in ("max", "min"):
        raise ValueError('its "problem" or "sense" is not one that pairwright writes')
    quotas = tuple(map(_quota, saved.get("quotas") or ()))
    vertices = [_label(label) for label in saved.get("vertices") or ()]
    columns = saved.get("columns") or {}
    answer = _answer(saved, quotas)
    field = "edges" if kind == "matching" else "now"
    edges = _pairs(saved[field] or [], f'"{field}"')
    unsolved = answer.status in (Status.INFEASIBLE, Status.UNKNOWN) and not edges
    record = Record(
        kind=kind,
        minimize=saved.get("sense") == "min",
        answer=answer,
        names=(str(columns.get("u", "u")), str(columns.get("v", "v")), str(columns.get("weight", "weight"))),
        vertices=vertices,
        left=None if saved.get("left") is None else int(saved["left"]),
        rules=load_rules(saved["rules"], len(vertices), quotas) if saved.get("rules") else None,
        edges=None if unsolved else edges,
        later={
            name: _pairs(stage, f'scenario "{name}"') for name, stage in (saved.get("later") or {}).items()
        },
        probabilities={name: float(share) for name, share in (saved.get("probabilities") or {}).items()},
        quotas=quotas,
        color_name=columns.get("color"),
    )
    return (
        record
        if unsolved or kind == "two-stage-tree"
        else replace(record, unmatched=_unmatched(record, edges))
    )


def _answer(saved: Json, quotas: tuple[Quota, ...]) -> Answer:
    conflict, certificate = saved.get("conflict"), saved.get("certificate")
    prices = [[q.price for q in quotas if q.grouping == g] for g in sorted({q.grouping for q in quotas})]
    return Answer(
        status=Status(saved.get("status", Status.APPROXIMATE)),
        value=_number(saved.get("value"), '"value"'),
        bound=_number(saved.get("bound"), '"bound"'),
        prices=tuple(np.array(part, float) for part in prices if None not in part),
        certificate=load_certificate(certificate, len(saved.get("probabilities") or ()))
        if certificate
        else None,
        guarantee=_guarantee(saved["guarantee"]) if saved.get("guarantee") else None,
        conflict=conflict
        and Conflict(conflict["message"], tuple(ConflictRule(**rule) for rule in conflict["rules"])),
        figures={name: _figure(figure) for name, figure in (saved.get("figures") or {}).items()} or None,
        method=str(saved.get("method", "")),
        seconds=float(saved.get("seconds", 0)),
        history=tuple(Progress(*step) for step in saved.get("history") or ()),
        spread=_spread(saved["spread"]) if saved.get("spread") else None,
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


def _pairs(edges: list[Json], where: str) -> Pairs:
    for place, edge in enumerate(edges, 1):
        named = isinstance(edge, dict) and edge.get("u") is not None and edge.get("v") is not None
        index = edge.get("index") if isinstance(edge, dict) else None
        if not (type(index) is int or (named and index is None)):
            raise ValueError(f'edge {place} of {where} needs "u" and "v", or a whole number as its "index"')
    other = dict.fromkeys(name for edge in edges for name in edge if name not in EDGE_FIELDS)
    return Pairs(
        [edge.get("index") for edge in edges],
        [_label(edge.get("u")) for edge in edges],
        [_label(edge.get("v")) for edge in edges],
        [_number(edge.get("weight"), f"a weight in {where}") for edge in edges],
        {_original(name): [edge.get(name) for edge in edges] for name in other},
    )


def _original(name: str) -> str:
    """Undo the renaming of a column whose name is a field of every edge."""
    return name.removeprefix("input_") if name.removeprefix("input_") in EDGE_FIELDS else name


def _unmatched(record: Record, edges: Pairs) -> tuple[Ints, ...]:
    parts = []
    for stage in record.later.values() if record.is_plan else [edges]:
        first, second = {*edges.u, *stage.u}, {*edges.v, *stage.v}
        if record.left is None:
            first = second = first | second
        left = record.left or 0
        parts.append(
            [k for k, label in enumerate(record.vertices) if label not in (first if k < left else second)]
        )
    return tuple(np.array(part, np.int64) for part in parts)


def _quota(saved: Json) -> Quota:
    key = tuple(map(_label, saved["key"].values()))
    used, least = saved["used"], saved.get("least_used", saved["used"])
    price = _number(saved["price"], "a price")
    return Quota(
        int(saved["grouping"]), tuple(saved["key"]), key, saved["min"], saved["max"], used, least, price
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
