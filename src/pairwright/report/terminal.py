"""The answer as a person reads it in a terminal."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from pairwright.model.answers import Status
from pairwright.model.arrays import Ints
from pairwright.model.words import counted
from pairwright.record.record import Pairs, Quota, Record
from pairwright.report import terminal_plan, wording
from pairwright.report.text import Number, Screen, figure

# A table this long is shown whole. A longer one is cut to half of it.
ROWS = 30

_STYLES = {Status.OPTIMAL: "good", Status.WITHIN_GAP: "good", Status.INFEASIBLE: "bad", Status.UNKNOWN: "bad"}


def summary(record: Record, screen: Screen | None = None, *, everything: bool = False) -> str:
    """Return the answer in plain words and tables. Long lists are cut short, unless `everything` is set."""
    sections = _sections(record, screen or Screen(), None if everything else ROWS)
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _sections(record: Record, screen: Screen, rows: int | None) -> Iterator[list[str]]:
    yield _verdict(record, screen)
    if record.edges is None:
        yield _conflict(record, screen, rows)
        return
    yield _violations(record, screen, rows)
    if record.is_plan:
        yield _pairs(record, record.edges, "Commit now", screen, rows) or [
            screen.style("Commit now", "bold"),
            *screen.paragraph("Nothing: every choice is left until the scenario is known.", indent=True),
        ]
        if len(record.later) == 1:
            ((name, pairs),) = record.later.items()
            yield _pairs(record, pairs, f"Add later ({name})", screen, rows)
        yield terminal_plan.comparisons(record, screen)
        yield terminal_plan.scenarios(record, screen, rows)
    else:
        yield _pairs(record, record.edges, "Pairs", screen, rows)
    yield _quotas(record, screen, rows)
    yield _unmatched(record, screen, rows)


def _verdict(record: Record, screen: Screen) -> list[str]:
    answer = record.answer
    lines = screen.paragraph(wording.headline(record), _STYLES.get(answer.status, "warning"))
    lines += screen.paragraph(wording.proof(record))
    if answer.guarantee:
        lines += screen.paragraph(f"Guarantee: {answer.guarantee.text}")
    return lines + screen.paragraph(f"Method {answer.method}, {answer.seconds:.2f} s.", "dim")


def _shown(count: int, rows: int | None) -> int:
    return count if rows is None or count <= rows else rows // 2


def _rest(count: int, shown: int, screen: Screen) -> list[str]:
    text = f"… and {count - shown:,} more. Use --all to list them, or -o to save them."
    return screen.paragraph(text, "dim", indent=True) if shown < count else []


def _conflict(record: Record, screen: Screen, rows: int | None) -> list[str]:
    rules = record.answer.conflict.rules if record.answer.conflict else ()
    if not rules:
        return []
    limits = defaultdict(list)
    for rule in rules:
        limits[rule.name].append(f"{'at least' if rule.side == 'min' else 'at most'} {rule.limit}")
    shown = list(limits)[: _shown(len(limits), rows)]
    table = screen.table([("rule", shown), ("limit", [", ".join(limits[name]) for name in shown])])
    return [screen.style("Rules in conflict", "bold"), *table, *_rest(len(limits), len(shown), screen)]


def _violations(record: Record, screen: Screen, rows: int | None) -> list[str]:
    over = sorted(record.violations, key=lambda quota: -quota.excess)
    if not over:
        return []
    shown = over[: _shown(len(over), rows)]
    columns: list[tuple[str, list[Any]]] = [
        ("quota", [quota.name for quota in shown]),
        ("used", [quota.used for quota in shown]),
        ("max", [quota.max for quota in shown]),
        ("over by", [quota.excess for quota in shown]),
    ]
    title = screen.paragraph(f"OVER QUOTA: this answer exceeds {counted(len(over), 'quota')}", "bad")
    return [*title, *screen.table(columns), *_rest(len(over), len(shown), screen)]


def _pairs(record: Record, pairs: Pairs, title: str, screen: Screen, rows: int | None) -> list[str]:
    if not pairs:
        return []
    shown = _shown(len(pairs), rows)
    columns = list(record.columns(pairs[:shown]).items())
    # Columns are dropped from the right on a narrow screen, so those that the rules use come first.
    keys = {
        record.color_name,
        *(name for g in (record.rules.groupings if record.rules else ()) for name in g.columns),
    }
    columns[3:] = sorted(columns[3:], key=lambda column: column[0] not in keys)
    return [
        *screen.paragraph(title, "bold"),
        *screen.table(columns, keep=3),
        *_rest(len(pairs), shown, screen),
    ]


def _quotas(record: Record, screen: Screen, rows: int | None) -> list[str]:
    quotas = [
        quota for quota in record.quotas if quota.used is not None and (quota.min or quota.max is not None)
    ]
    if not quotas:
        return []
    shown = quotas
    if (count := _shown(len(quotas), rows)) < len(quotas):
        shown = sorted(
            quotas, key=lambda quota: (-abs(quota.price or 0), not _state(quota), -(quota.used or 0))
        )[:count]

    columns: list[tuple[str, list[Any]]] = [("quota", [quota.name for quota in shown])]
    if len({quota.columns for quota in shown}) == 1:
        columns = [(name, [str(quota.key[k]) for quota in shown]) for k, name in enumerate(shown[0].columns)]
    columns.append(("used", [_use(quota) for quota in shown]))
    if any(quota.min for quota in shown):
        columns.append(("min", [quota.min or None for quota in shown]))
    if any(quota.max is not None for quota in shown):
        columns.append(("max", [quota.max for quota in shown]))
    priced = any(quota.price is not None for quota in shown)
    if priced:
        columns.append(("price", [Number(figure(quota.price, 4)) for quota in shown]))
    table = screen.table([*columns, ("", [_state(quota) for quota in shown])], keep=len(columns))

    binding = sum(bool(_state(quota)) for quota in quotas)
    title = screen.paragraph(f"Quotas ({binding:,} of {len(quotas):,} at a limit)", "bold")
    note = "A price estimates what raising the limit by one would gain; it is negative where a minimum costs."
    legend = screen.paragraph(note, "dim", indent=True) if priced else []
    return [*title, *table, *_rest(len(quotas), len(shown), screen), *legend]


def _use(quota: Quota) -> Number:
    return Number(quota.used if quota.least_used == quota.used else f"{quota.least_used}-{quota.used}")


def _state(quota: Quota) -> str:
    if quota.excess:
        return "OVER"
    if quota.used == quota.max:
        return "full"
    return "at min" if quota.min and quota.least_used == quota.min else ""


def _unmatched(record: Record, screen: Screen, rows: int | None) -> list[str]:
    if not record.unmatched:
        return []
    never = np.flatnonzero(np.bincount(np.concatenate(record.unmatched)) == len(record.unmatched))
    if not len(never):
        return [] if record.is_plan else ["Nobody is unmatched."]
    sides: list[tuple[str, Ints]] = [("", never)]
    if record.left is not None:
        sides = [
            (f"{record.names[0]}: ", never[never < record.left]),
            (f"{record.names[1]}: ", never[never >= record.left]),
        ]
    where = " in every scenario" if len(record.unmatched) > 1 else ""
    lines = screen.paragraph(f"Unmatched{where} ({len(never):,} of {len(record.vertices):,})", "bold")
    for side, vertices in sides:
        shown = _shown(len(vertices), rows)
        more = f" and {len(vertices) - shown:,} more" if shown < len(vertices) else ""
        if shown:
            lines += screen.paragraph(
                side + ", ".join(map(str, record.labels(vertices[:shown]))) + more, indent=True
            )
    return lines
