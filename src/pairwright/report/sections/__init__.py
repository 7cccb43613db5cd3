"""What a report shows, and in which order. A new rule or objective adds its section here."""

from collections.abc import Callable

from pairwright.record.record import Record
from pairwright.report.section import Section
from pairwright.report.sections import balance, objectives, placements, plans, rules

SECTIONS: tuple[Callable[[Record], Section | None], ...] = (
    rules.violations,
    rules.bent,
    objectives.levels,
    objectives.plain_optimum,
    balance.balance,
    placements.ranks,
    placements.members,
    placements.left_out,
    placements.pairs,
    plans.caution,
    plans.added_later,
    plans.worth,
    plans.spread,
    plans.scenarios,
    rules.quotas,
    rules.limits,
    placements.unmatched,
)
WITHOUT_SOLUTION = (rules.conflict, plans.spread)


def sections(record: Record) -> list[Section]:
    """Return the sections that apply to this answer. Some may be empty."""
    makers = WITHOUT_SOLUTION if record.edges is None else SECTIONS
    return [section for make in makers if (section := make(record))]
