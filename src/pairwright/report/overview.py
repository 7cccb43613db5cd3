"""What the HTML page and a notebook say about an answer, apart from the plots."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pairwright.model.answers import Status
from pairwright.model.words import counted
from pairwright.record import tables
from pairwright.record.record import Columns, Quota, Record
from pairwright.report import wording
from pairwright.report.text import figure, percent, safe

_TONES = {Status.OPTIMAL: "good", Status.WITHIN_GAP: "good", Status.INFEASIBLE: "bad", Status.UNKNOWN: "bad"}


def tone(record: Record) -> str:
    return "bad" if record.violations else _TONES.get(record.answer.status, "warning")


def sentences(record: Record) -> list[str]:
    """Return what follows the headline: the proof, the guarantee, and whatever must not be overlooked."""
    answer, spread = record.answer, record.answer.spread
    lines = [wording.proof(record)]
    if answer.guarantee:
        lines.append(f"Guarantee: {answer.guarantee.text}")
    if over := record.violations:
        first = ", ".join(f"{quota.name} by {quota.excess}" for quota in over[:5])
        lines.append(
            f"This answer exceeds {counted(len(over), 'quota')}: {first}{' and more' * (len(over) > 5)}."
        )
    if spread and spread.total != spread.valued + spread.failed:
        lines.append(f"The figures cover only the {counted(spread.valued, 'scenario')} reached in time.")
    return [safe(line) for line in lines if line]


def task(record: Record) -> str:
    """Say what was asked, for a reader who did not ask it."""
    (u, v, weight), count, left = record.names, len(record.vertices), record.left
    among = f"{count:,} vertices" if left is None else f"{u} ({left:,}) and {v} ({count - left:,})"
    what = f"connect {among} by a tree" if record.kind == "two-stage-tree" else f"choose pairs among {among}"
    goal = "lowest" if record.minimize else "highest"
    total = "cost" if record.minimize and weight == "weight" else weight
    if record.is_plan:
        spread = record.answer.spread
        scenarios = spread.valued + spread.failed if spread else len(record.probabilities)
        what += (
            f", partly now and partly once it is known which of {counted(scenarios, 'scenario')} came true"
        )
        goal += " expected"
    limited = sum(bool(quota.min or quota.max is not None) for quota in record.quotas)
    size = record.rules.size if record.rules else "any"
    sizes = {
        "any": "",
        "max": " There must be as many pairs as possible.",
        "perfect": " Nobody may be left out.",
    }
    return safe(
        f"The task was to {what}, for the {goal} total {total}"
        + f", within {counted(limited, 'quota')}" * (limited > 0)
        + "."
        + (sizes[size] if isinstance(size, str) else f" There must be exactly {counted(size, 'pair')}.")
    )


def key_figures(record: Record) -> dict[str, str]:
    """Return the few numbers to read first."""
    answer = record.answer
    if record.edges is None:
        return {}
    total = f"{'expected' if record.is_plan else 'total'} {'cost' if record.minimize else 'weight'}"
    figures = {
        total: figure(answer.value),
        "proven bound": figure(answer.bound),
        "gap": "" if answer.gap is None or record.violations else percent(answer.gap),
        f"{wording.noun(record)}s{' now' * record.is_plan}": f"{len(record.edges):,}",
    }
    if not record.is_plan and record.unmatched:
        figures["unmatched"] = f"{len(record.unmatched[0]):,}"
    return {name: text for name, text in figures.items() if text}


def worth(record: Record) -> dict[str, str]:
    """Return a plan's comparisons, estimates and spread."""
    rows = {
        wording.FIGURE_NAMES.get(name, name): wording.qualified(number)
        for name, number in (record.answer.figures or {}).items()
    }
    spread = record.answer.spread
    if spread and spread.valued > 1:
        rows |= {name: figure(value, 7) for name, value in wording.spread_figures(spread).items()}
    return {safe(name): text for name, text in rows.items()}


def listings(record: Record) -> dict[str, Columns]:
    """Return each table that has rows, under its title."""
    rules = record.answer.conflict.rules if record.answer.conflict else ()
    limits = [f"at {'least' if rule.side == 'min' else 'most'} {rule.limit}" for rule in rules]
    found = {"Rules in conflict": {"rule": [rule.name for rule in rules], "limit": limits}}
    if record.edges is not None:
        found[f"{wording.noun(record).capitalize()}s"] = tables.pairs(record, index=False)
    found["Scenarios"] = {name.replace("_", " "): cells for name, cells in tables.scenarios(record).items()}
    quotas = [q._replace(price=q.price and float(figure(q.price, 4))) for q in by_importance(record.quotas)]
    found["Quotas"] = tables.quotas(replace(record, quotas=tuple(quotas)))
    found["Unmatched" + " in every scenario" * record.is_plan] = _never_matched(record)
    filled = {
        title: {name: cells for name, cells in columns.items() if any(c is not None for c in cells)}
        for title, columns in found.items()
    }
    return {title: columns for title, columns in filled.items() if columns}


def is_tight(quota: Quota) -> bool:
    return quota.used is not None and (
        bool(quota.excess) or quota.used == quota.max or 0 < quota.min == quota.least_used
    )


def by_importance(quotas: Iterable[Quota]) -> list[Quota]:
    """Put first the quotas that are exceeded, then the dearest, then the fullest."""
    return sorted(
        quotas, key=lambda q: (-q.excess, -abs(q.price or 0), not is_tight(q), -(q.used or 0) / (q.max or 1))
    )


def _never_matched(record: Record) -> Columns:
    if not record.unmatched:
        return {}
    never = np.flatnonzero(np.bincount(np.concatenate(record.unmatched)) == len(record.unmatched))
    left = record.left
    sides = {} if left is None else {"side": [record.names[vertex >= left] for vertex in never.tolist()]}
    return {"name": record.labels(never), **sides}


def cell(value: object) -> str:
    return figure(value) if value is None or isinstance(value, float) else safe(value)
