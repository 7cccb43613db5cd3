"""The sections on a matching's objectives: how it does on each, and what they cost beside the plain optimum."""

from pairwright.model.objectives import Level, Value, meaning, spelled
from pairwright.record.pairs import Columns
from pairwright.record.record import Record
from pairwright.report import wording
from pairwright.report.section import Section
from pairwright.report.text import Number, figure, percent


def levels(record: Record) -> Section | None:
    levels = record.answer.levels
    if not levels:
        return None
    unit = record.names[2] or "weight"
    columns: Columns = {
        "objective": [level.objective for level in levels],
        "value": [_brief(level.value, unit) for level in levels],
        "bound": [*map(_bound, levels)],
        "best is": [meaning(level.objective) for level in levels],
    }
    return Section("objectives", "Objectives, most important first", columns, keep=3)


def _brief(value: Value, unit: str) -> Number:
    """A profile is told by its first count."""
    if not (value and isinstance(value, dict)):
        return Number(spelled(value))
    weight, count = next(iter(value.items()))
    return Number(f"{count:,} of {unit} {figure(weight)}{', …' if len(value) > 1 else ''}")


def _bound(level: Level) -> Number:
    if level.bound == level.value:
        return Number("proven")
    return Number("not proven" if level.bound is None else spelled(level.bound))


def plain_optimum(record: Record) -> Section | None:
    """Ranks, loads or totals, side by side with those of the best total."""
    optimum = record.answer.plain_optimum
    if optimum is None:
        return None
    total = wording.total(record)
    rows = [
        (total if level.objective == "total" else level.objective, level.value, level.plain)
        for level in record.answer.levels
        if not isinstance(level.value, dict)
    ]
    name, own, plain = map(list, zip(*rows, *optimum.rows, strict=True))
    rival = "plain optimum" if optimum.proven else "best plain answer found"
    share = f" ({percent(optimum.cost / abs(optimum.value))})" if optimum.value else ""
    cost = f"{figure(optimum.cost)}{share}" if optimum.cost > 0 else "nothing"
    return Section(
        "plain-optimum",
        f"Beside the {rival}",
        {"figure": name, "this answer": own, "total alone": plain},
        lead=[f"The objectives cost {cost} in {total}."],
    )
