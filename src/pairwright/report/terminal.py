"""The answer as a person reads it in a terminal."""

from collections import defaultdict

from pairwright.model.words import listing
from pairwright.record.record import Record
from pairwright.report import wording
from pairwright.report.section import SCREENFUL, Section
from pairwright.report.sections import sections
from pairwright.report.text import Screen


def summary(record: Record, screen: Screen | None = None, *, everything: bool = False) -> str:
    """Return the answer in plain words and tables. Long lists are cut short, unless `everything` is set."""
    screen = screen or Screen()
    verdict = screen.paragraph(wording.headline(record), wording.tone(record))
    verdict += [line for sentence in wording.claims(record) for line in screen.paragraph(sentence)]
    verdict += screen.paragraph(f"Method {record.answer.method}, {record.answer.seconds:.2f} s.", "dim")
    shown = (section for section in sections(record) if not section.is_empty and section.layout != "detail")
    blocks = [verdict, *(_section(section, screen, everything) for section in shown)]
    return "\n\n".join(map("\n".join, blocks))


def _section(section: Section, screen: Screen, everything: bool) -> list[str]:
    lines = screen.paragraph(section.title, "bad" if section.is_warning else "bold")
    for sentence in section.lead:
        lines += screen.paragraph(sentence, indent=bool(section.title))
    if section.count:
        lines += (_names if section.layout == "names" else _table)(section, screen, everything)
    for sentence in section.notes:
        lines += screen.paragraph(sentence, "dim", indent=True)
    return lines


def _shown(count: int, everything: bool) -> int:
    return count if everything or count <= SCREENFUL else SCREENFUL // 2


def _table(section: Section, screen: Screen, everything: bool) -> list[str]:
    shown = _shown(section.count, everything)
    last = shown // 2 if section.from_both_ends else 0
    rows = section.rows(slice(shown - last), slice(section.count - last, None))
    columns = [("" if section.layout == "figures" else name, cells) for name, cells in rows.items()]
    lines = screen.table(columns, keep=section.keep, wrap=section.layout == "wrapped")
    cut = len(lines) - last
    return lines[:cut] + _rest(section.count - shown, screen) + lines[cut:]


def _names(section: Section, screen: Screen, everything: bool) -> list[str]:
    groups = defaultdict(list)
    for name, *labels in zip(*section.columns.values(), strict=True):
        groups[", ".join(labels)].append(name)
    lines = []
    kept = list(groups.items())[: _shown(len(groups), everything)]
    for label, names in kept:
        shown = _shown(len(names), everything)
        text = listing([*map(str, names[:shown])], len(names), shown)
        lines += screen.paragraph(f"{label}: {text}" if label else text, indent=True)
    return lines + _rest(section.count - sum(len(names) for _, names in kept), screen)


def _rest(count: int, screen: Screen) -> list[str]:
    more = f"… and {count:,} more. Use --all to list them, or -o to save them."
    return screen.paragraph(more, "dim", indent=True) if count else []
