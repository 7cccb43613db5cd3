"""The sections on rules: those in conflict, those exceeded or bent, and the use of each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

from pairwright.model.rules import Limit
from pairwright.model.words import counted
from pairwright.record import tables
from pairwright.record.pairs import Columns, free_name
from pairwright.record.record import Quota, Record
from pairwright.report.section import SCREENFUL, Section
from pairwright.report.text import Number, figure

PRICE_NOTE = (
    "A price estimates what raising the limit by one would gain; it is negative where a minimum costs."
)


def conflict(record: Record) -> Section:
    limits = defaultdict(list)
    for rule in record.answer.conflict.rules if record.answer.conflict else ():
        side = "at least" if rule.side == "min" else "at most"
        limits[rule.name].append("must hold" if rule.limit is None else f"{side} {figure(rule.limit)}")
    columns = {"rule": list(limits), "limit": [", ".join(dict.fromkeys(own)) for own in limits.values()]}
    return Section("conflict", "Rules in conflict", columns)


def violations(record: Record) -> Section | None:
    over = by_importance(record.violations)
    if not over:
        return None
    fields = {"quota": "name", "used": "used", "max": "max", "over by": "excess"}
    columns = {header: [getattr(quota, field) for quota in over] for header, field in fields.items()}
    title = f"OVER QUOTA: this answer exceeds {counted(len(over), 'quota')}"
    return Section("violations", title, columns, is_warning=True)


def bent(record: Record) -> Section | None:
    passed = sorted(record.bent, key=lambda limit: -(limit.cost or 0))
    if not passed:
        return None
    at_most, on_average = (" at most", "expected ") if len(record.later) > 1 else ("", "")
    columns = _limit_columns(passed) | {
        f"past by{at_most}": [limit.excess for limit in passed],
        f"{on_average}penalty": [limit.cost for limit in passed],
    }
    title = f"Bent: {counted(len(passed), 'soft limit')}, for a penalty of {figure(record.answer.penalty)}"
    return Section("bent", title, columns, {"used": _use})


def limits(record: Record) -> Section | None:
    """The limits of the further rules. Of many, those that matter come first."""
    if not record.limits:
        return None
    shown = [limit for limit in record.limits if limit.used is not None]
    if len(shown) > SCREENFUL:
        shown.sort(key=lambda limit: (-(limit.cost or 0), not limit.state, bool(limit.closed)))
    states = Counter(limit.state for limit in shown)
    counts = [f"{states['full'] + states['at min']:,} of {len(shown):,} at a limit"]
    counts += [f"{states[state]:,} {state}" for state in ("bent", "closed") if states[state]]
    columns = _limit_columns(shown) | {"": [limit.state for limit in shown]}
    return Section(
        "limits",
        f"Limits ({', '.join(counts)})",
        columns,
        {"used": _use},
        sheet=partial(tables.limits, record),
    )


def _limit_columns(limits: list[Limit]) -> Columns:
    sides = {side: [getattr(limit, side) for limit in limits] for side in ("min", "max")}
    return {"limit": [limit.name for limit in limits], "used": limits, **_filled(sides)}


def _filled(columns: Columns) -> Columns:
    return {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}


def quotas(record: Record) -> Section | None:
    if record.kind == "two-stage-tree":
        return None
    shown = limited(record)
    if len(shown) > SCREENFUL:
        shown = by_importance(shown)
    figures: Columns = {
        "used": shown,
        "min": [quota.min or None for quota in shown],
        "max": [quota.max for quota in shown],
        "price": [quota.price for quota in shown],
    }
    figures = _filled(figures)
    columns = {free_name(name, {*figures, ""}): cells for name, cells in _keys(shown).items()} | figures
    states = [quota.state for quota in shown]
    formats = {"used": _use, "price": lambda price: Number(figure(price, 4))}
    return Section(
        "quotas",
        f"Quotas ({len(states) - states.count(''):,} of {len(shown):,} at a limit)",
        columns | {"": states},
        {name: form for name, form in formats.items() if name in figures},
        notes=[PRICE_NOTE] if "price" in figures else [],
        keep=len(columns),
        sheet=partial(tables.quotas, record),
    )


def limited(record: Record) -> list[Quota]:
    """Return the quotas that have a limit and a use."""
    return [q for q in record.quotas if q.used is not None and (q.min or q.max is not None)]


def by_importance(quotas: Iterable[Quota]) -> list[Quota]:
    """Put first the quotas that are exceeded, then the dearest, then the fullest."""
    return sorted(
        quotas, key=lambda q: (-q.excess, -abs(q.price or 0), not q.state, -(q.used or 0) / (q.max or 1))
    )


def _keys(quotas: Sequence[Quota]) -> Columns:
    """Give each key a column, if all quotas have the same ones."""
    if len({quota.columns for quota in quotas}) != 1:
        return {"quota": [quota.name for quota in quotas]}
    return {name: [str(quota.key[k]) for quota in quotas] for k, name in enumerate(quotas[0].columns)}


def _use(limit: Quota | Limit) -> Number:
    most, least = figure(limit.used), figure(limit.least_used)
    return Number(
        most if least == most else f"{least} to {most}" if least.startswith("-") else f"{least}-{most}"
    )
