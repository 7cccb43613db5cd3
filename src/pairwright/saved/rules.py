"""The rules of a saved answer, both ways."""

from dataclasses import replace
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Grouping, Rule, Rules
from pairwright.record.record import Quota
from pairwright.saved.values import Json, plain


def dump_rules(rules: Rules) -> Json:
    return {
        "size": plain(rules.size),
        "min": dump_limits(rules.lo),
        "max": dump_limits(rules.hi),
        "default": dump_limit(rules.default),
        "groupings": [grouping.dump() for grouping in rules.groupings],
    } | (
        {"others": [{"kind": rule.kind} | plain(rule.dump()) for rule in rules.others]}
        if rules.others
        else {}
    )


def dump_limit(limit: int) -> int | None:
    return None if limit >= UNLIMITED else int(limit)


def dump_limits(limits: Ints) -> Any:
    """Return one number if all vertices share it, or else one for each."""
    if len(limits) and (limits == limits[0]).all():
        return dump_limit(limits[0])
    return [dump_limit(limit) for limit in limits.tolist()]


def load_limit(limit: Any) -> int:
    return UNLIMITED if limit is None else int(limit)


def load_limits(limits: Any, count: int) -> Ints:
    if isinstance(limits, list) and len(limits) != count:
        raise ValueError('the limits under "rules" do not match "vertices"')
    return np.array(
        [*map(load_limit, limits)] if isinstance(limits, list) else [load_limit(limits)] * count, np.int64
    )


def load_rules(saved: Json, n: int, quotas: tuple[Quota, ...]) -> Rules:
    groupings = []
    for position, grouping in enumerate(saved["groupings"]):
        own = [quota for quota in quotas if quota.grouping == position]
        lo, hi = (
            load_limits([quota.min for quota in own], len(own)),
            load_limits([quota.max for quota in own], len(own)),
        )
        groupings.append(replace(Grouping.load(grouping), keys=[quota.key for quota in own], lo=lo, hi=hi))
    size = saved["size"] if saved["size"] in ("any", "max", "perfect") else int(saved["size"])
    return Rules(
        load_limits(saved["min"], n),
        load_limits(saved["max"], n),
        tuple(groupings),
        size,
        load_limit(saved["default"]),
        tuple(map(_load_rule, saved.get("others", ()))),
    )


def _load_rule(saved: Json) -> Rule:
    if saved["kind"] not in Rule.kinds:
        raise ValueError(f'it has a rule of the kind "{saved["kind"]}", which this version does not know')
    return Rule.kinds[saved["kind"]].load(saved)
