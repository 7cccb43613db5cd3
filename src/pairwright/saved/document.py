"""An answer as JSON. docs/answers.md describes the fields, and `loading` reads them back."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from json.encoder import encode_basestring_ascii
from typing import Any

from pairwright.model.answers import Guarantee
from pairwright.model.rules import Limit
from pairwright.record.pairs import EDGE_FIELDS, Pairs, free_name, split
from pairwright.record.record import Quota, Record
from pairwright.saved.certificate import dump_certificate
from pairwright.saved.levels import dump_levels
from pairwright.saved.risk import dump_risk
from pairwright.saved.rules import dump_limit, dump_rules
from pairwright.saved.values import Encoded, Json, encode, number, numbers, plain, plain_list, spelled

FORMATS = (1, 2)


def dumps(record: Record) -> str:
    """Return strict JSON with a line for each field, edge and quota, so that it can be edited by hand."""
    lines = (
        f' "{name}": {value if type(value) is Encoded else encode(value)}'
        for name, value in _fields(record).items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _lines(items: Iterable[str], brackets: str = "[]") -> Encoded:
    text = ",\n  ".join(items)
    return Encoded(f"{brackets[0]}\n  {text}{brackets[1]}" if text else brackets)


def _format(record: Record) -> int:
    """Format 2 marks what a reader of format 1 would drop in silence, so that it refuses the answer."""
    return (
        2 if record.risk or record.answer.levels or (record.rules is not None and record.rules.others) else 1
    )


def _fields(record: Record) -> Json:
    answer = record.answer
    head = {
        "format": _format(record),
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
        **dump_risk(record),
        **({"description": record.description} if record.description else {}),
        **dump_levels(answer),
        **(_plan(record) if record.is_plan else _matching(record)),
        "quotas": _quotas(record.quotas, record.is_plan),
        **(_limits(record) if record.rules and record.rules.others else {}),
        "guarantee": answer.guarantee and _guarantee(answer.guarantee),
        "violations": _quotas(record.violations, record.is_plan, excess=True),
        "conflict": answer.conflict and plain(asdict(answer.conflict)),
        "history": [
            [round(step.seconds, 4), number(step.value), number(step.bound)] for step in answer.history
        ],
        "columns": dict(zip(("u", "v", "weight", "color"), (*record.names, record.color_name), strict=True)),
        "vertices": plain_list(list(record.vertices)),
        "left": plain(record.left),
        "rules": record.rules and dump_rules(record.rules),
        **dump_certificate(answer.certificate),
    }


def _matching(record: Record) -> Json:
    return {
        **({} if record.ranks is None else {"ranks": record.ranks}),
        **({"balance": _lines(encode(row._asdict()) for row in record.balance)} if record.balance else {}),
        "edges": _lines(_edges(record.edges)),
        "unmatched": plain_list(record.labels(record.never_matched)),
        **({"unmatched_reasons": record.reasons} if record.reasons else {}),
    }


def _plan(record: Record) -> Json:
    answer, later, unmatched = record.answer, record.later, record.unmatched
    names = list(_cells([*map(str, later)]))

    def by_scenario(values: Iterable[Any], form: str = "%s: %s") -> Encoded:
        return _lines(map(form.__mod__, zip(names, values, strict=False)), "{}")

    labels = list(map(str, _cells(record.labels(unmatched.flat))))
    return {
        "now": _lines(_edges(record.edges)),
        "later": by_scenario(map(",\n   ".join, split(list(_edges(later.pairs)), later.start)), "%s: [%s]"),
        "probabilities": by_scenario(spelled(record.chances)) if later else record.probabilities,
        "outcomes": by_scenario(spelled(record.outcomes)),
        "figures": {name: plain(asdict(figure)) for name, figure in (answer.figures or {}).items()},
        "spread": answer.spread and plain(asdict(answer.spread)),
        "unmatched": by_scenario(map(", ".join, split(labels, unmatched.start)), "%s: [%s]"),
    }


def _edges(pairs: Pairs | None) -> Iterable[str]:
    """Encode column by column, which is several times faster than a dictionary for each edge."""
    if not pairs:
        return []
    taken = {*EDGE_FIELDS, *pairs.other}
    other = (free_name(name, taken) if name in EDGE_FIELDS else str(name) for name in pairs.other)
    form = ", ".join(encode(name).replace("%", "%%") + ": %s" for name in (*EDGE_FIELDS, *other))
    columns = pairs.index, pairs.u, pairs.v, numbers(pairs.weight), *pairs.other.values()
    return map(f"{{{form}}}".__mod__, zip(*map(_cells, columns), strict=True))


def _cells(values: list[Any]) -> Iterable[Any]:
    """Return what prints as each value's JSON."""
    kinds = set(map(type, values))
    if kinds == {str}:
        return map(encode_basestring_ascii, values)
    if kinds == {int} or (kinds == {float} and all(map(math.isfinite, values))):
        return values
    return map(encode, map(plain, values))


def _quotas(quotas: Iterable[Quota], is_plan: bool, *, excess: bool = False) -> Encoded:
    return _lines(encode(_quota(q, is_plan) | ({"excess": q.excess} if excess else {})) for q in quotas)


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


def _limits(record: Record) -> Json:
    def lines(limits: Iterable[Limit]) -> Encoded:
        fields = (
            {name: number(x) if type(x) is float else x for name, x in own._asdict().items()}
            for own in limits
        )
        return _lines(map(encode, map(plain, fields)))

    saved = {
        "penalty": number(record.answer.penalty),
        "bent": lines(record.bent),
        "limits": lines(record.limits),
    }
    if record.penalties is None:
        return saved
    return saved | {"penalties": dict(zip(record.later, numbers(record.penalties), strict=True))}


def _guarantee(guarantee: Guarantee) -> Json:
    return {
        "text": guarantee.text,
        "ratio": number(guarantee.ratio),
        "against": guarantee.against,
        "reference": number(guarantee.reference),
        "caps": None if guarantee.caps is None else [dump_limit(cap) for cap in guarantee.caps.tolist()],
    }
