"""The rules of a saved answer, both ways."""

from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import Grouping, Rules
from pairwright.record.record import Quota
from pairwright.saved.values import Json, plain


def dump_rules(rules: Rules) -> Json:
    return {
        "size": plain(rules.size),
        "min": dump_limits(rules.lo),
        "max": dump_limits(rules.hi),
        "default": dump_limit(rules.default),
        "groupings": [
            {"columns": list(g.columns), "default": dump_limit(g.default)} for g in rules.groupings
        ],
    }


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
        keys, default = [quota.key for quota in own], load_limit(grouping["default"])
        groupings.append(Grouping(tuple(grouping["columns"]), keys, np.zeros(0, np.int32), lo, hi, default))
    size = saved["size"] if saved["size"] in ("any", "max", "perfect") else int(saved["size"])
    return Rules(
        load_limits(saved["min"], n),
        load_limits(saved["max"], n),
        tuple(groupings),
        size,
        load_limit(saved["default"]),
    )
