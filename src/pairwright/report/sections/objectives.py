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
    columns: Columns = {
        "objective": [level.objective for level in levels],
        "value": [_brief(level.value) for level in levels],
        "bound": [*map(_bound, levels)],
        "best is": [meaning(level.objective) for level in levels],
    }
    return Section("objectives", "Objectives, most important first", columns, keep=3)


def _brief(value: Value) -> Number:
    """A profile is told by its first count."""
    if isinstance(value, dict) and len(value) > 1:
        return Number(f"{spelled(dict([next(iter(value.items()))]))}, …")
    return Number(spelled(value))


def _bound(level: Level) -> Number:
    if level.bound == level.value:
        return Number("proven")
    return Number("not proven") if level.bound is None else _brief(level.bound)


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
