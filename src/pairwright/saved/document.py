"""An answer as JSON, format 1. docs/answers.md describes the fields, and `saved` reads them back."""

import base64
import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from json.encoder import encode_basestring_ascii
from typing import Any

import numpy as np

from pairwright.model.answers import Guarantee
from pairwright.model.arrays import Ints
from pairwright.model.certificates import Certificate, RulePrices
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Rules
from pairwright.record.record import EDGE_FIELDS, Pairs, Quota, Record, free_name

FORMAT = 1

Json = dict[str, Any]

_AS_THEY_ARE = {str, int, bool, type(None)}
_encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode


class _Encoded(str):
    """Text that is JSON already."""


def dumps(record: Record) -> str:
    """Return strict JSON with a line for each field, edge and quota, so that it can be edited by hand."""
    lines = (
        f' "{name}": {value if type(value) is _Encoded else _encode(value)}'
        for name, value in _fields(record).items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _lines(items: Iterable[str], brackets: str = "[]") -> _Encoded:
    text = ",\n  ".join(items)
    return _Encoded(f"{brackets[0]}\n  {text}{brackets[1]}" if text else brackets)


def _fields(record: Record) -> Json:
    answer = record.answer
    head = {
        "format": FORMAT,
        "problem": record.kind,
        "sense": "min" if record.minimize else "max",
        "method": answer.method,
        "status": answer.status.value,
        "value": number(answer.value),
        "bound": number(answer.bound),
        "gap": number(answer.gap),
        "seconds": round(answer.seconds, 4),
    }
    return head | {
        **(_plan(record) if record.is_plan else _matching(record)),
        "quotas": _quotas(record.quotas, record.is_plan),
        "guarantee": answer.guarantee and _guarantee(answer.guarantee),
        "violations": _quotas(record.violations, record.is_plan, excess=True),
        "conflict": answer.conflict and plain(asdict(answer.conflict)),
        "history": [
            [round(step.seconds, 4), number(step.value), number(step.bound)] for step in answer.history
        ],
        "columns": dict(zip(("u", "v", "weight", "color"), (*record.names, record.color_name), strict=True)),
        "vertices": plain_list(list(record.vertices)),
        "left": plain(record.left),
        "rules": record.rules and _rules(record.rules),
        "certificate": answer.certificate and _certificate(answer.certificate),
    }


def number(value: float | None) -> float | None:
    """Return a whole number as an int, and what is not finite as None.

    >>> number(3.0), number(2.5), number(math.inf)
    (3, 2.5, None)
    """
    if value is None or not math.isfinite(value):
        return None
    return int(value) if value == int(value) and abs(value) <= 2**53 else float(value)


def plain(value: Any) -> Any:
    """Return any label or cell in a form that JSON can hold. What has none, such as a date, becomes text."""
    if type(value) in _AS_THEY_ARE:
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "biufU":
        return plain(value.tolist())
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    return str(value)


def plain_list(values: list[Any]) -> list[Any]:
    return list(values) if set(map(type, values)) <= _AS_THEY_ARE else [plain(value) for value in values]


def numbers(values: Any) -> list[Any]:
    """Return finite numbers as ints if all are whole."""
    array = np.asarray(values, np.float64)
    if not np.isfinite(array).all():
        return [number(value) for value in array.tolist()]
    whole = ((array == np.rint(array)) & (np.abs(array) <= 2**53)).all()
    return (array.astype(np.int64) if whole else array).tolist()


def _matching(record: Record) -> Json:
    unmatched = plain_list(record.labels(record.unmatched[0])) if record.unmatched else []
    return {"edges": _edges(record.edges), "unmatched": unmatched}


def _plan(record: Record) -> Json:
    answer = record.answer
    unmatched = zip(record.later, record.unmatched, strict=False)
    return {
        "now": _edges(record.edges),
        "later": _lines(
            (f"{_encode(str(name))}: {_edges(pairs)}" for name, pairs in record.later.items()), "{}"
        ),
        "probabilities": dict(record.probabilities),
        "outcomes": {name: number(total) for name, total in record.outcomes.items()},
        "figures": {name: plain(asdict(figure)) for name, figure in (answer.figures or {}).items()},
        "spread": answer.spread and plain(asdict(answer.spread)),
        "unmatched": {name: plain_list(record.labels(part)) for name, part in unmatched},
    }


def _edges(pairs: Pairs | None) -> _Encoded:
    """Encode column by column, which is several times faster than a dictionary for each edge."""
    if not pairs:
        return _lines([])
    taken = {*EDGE_FIELDS, *pairs.other}
    other = (free_name(name, taken) if name in EDGE_FIELDS else str(name) for name in pairs.other)
    form = ", ".join(_encode(name).replace("%", "%%") + ": %s" for name in (*EDGE_FIELDS, *other))
    columns = pairs.index, pairs.u, pairs.v, numbers(pairs.weight), *pairs.other.values()
    return _lines(map(f"{{{form}}}".__mod__, zip(*map(_cells, columns), strict=True)))


def _cells(values: list[Any]) -> Iterable[Any]:
    """Return what prints as each value's JSON."""
    kinds = set(map(type, values))
    if kinds == {str}:
        return map(encode_basestring_ascii, values)
    if kinds == {int} or (kinds == {float} and all(map(math.isfinite, values))):
        return values
    return map(_encode, map(plain, values))


def _quotas(quotas: Iterable[Quota], is_plan: bool, *, excess: bool = False) -> _Encoded:
    return _lines(_encode(_quota(q, is_plan) | ({"excess": q.excess} if excess else {})) for q in quotas)


def _quota(quota: Quota, is_plan: bool) -> Json:
    return {
        "name": quota.name,
        "grouping": quota.grouping,
        "key": dict(zip(quota.columns, map(plain, quota.key), strict=True)),
        "min": quota.min,
        "max": quota.max,
        **({"least_used": quota.least_used} if is_plan else {}),
        "used": quota.used,
        "price": number(quota.price),
    }


def _guarantee(guarantee: Guarantee) -> Json:
    return {
        "text": guarantee.text,
        "ratio": number(guarantee.ratio),
        "against": guarantee.against,
        "reference": number(guarantee.reference),
        "caps": None if guarantee.caps is None else [_limit(cap) for cap in guarantee.caps.tolist()],
    }


def _rules(rules: Rules) -> Json:
    return {
        "size": plain(rules.size),
        "min": _limits(rules.lo),
        "max": _limits(rules.hi),
        "default": _limit(rules.default),
        "groupings": [{"columns": list(g.columns), "default": _limit(g.default)} for g in rules.groupings],
    }


def _limit(limit: int) -> int | None:
    return None if limit >= UNLIMITED else int(limit)


def _limits(limits: Ints) -> Any:
    """Return one number if all vertices share it, or else one for each."""
    if len(limits) and (limits == limits[0]).all():
        return _limit(limits[0])
    return [_limit(limit) for limit in limits.tolist()]


def _certificate(certificate: Certificate) -> Json:
    shares = certificate.shares
    return {
        "bound": number(certificate.bound),
        "rules": [_prices(prices) for prices in certificate.rules],
        "shares": None if shares is None else base64.b64encode(shares.astype("<f8").tobytes()).decode(),
    }


def _prices(prices: RulePrices) -> Json:
    sets = prices.odd_sets
    return {
        "vertex": numbers(prices.vertex),
        "groups": [numbers(price) for price in prices.groups],
        "size": number(prices.size),
        "odd_sets": sets
        and {"home": sets.home.tolist(), "parent": sets.parent.tolist(), "price": numbers(sets.price)},
    }
