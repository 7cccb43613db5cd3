"""An answer as a notebook shows it. This needs no extra, and takes its colours from the notebook's theme."""

from collections.abc import Iterable
from html import escape

from pairwright.record.record import Record
from pairwright.report import wording
from pairwright.report.section import Section
from pairwright.report.sections import sections
from pairwright.report.text import cell

# As many as a data frame shows.
_ROWS = 10


def fragment(record: Record) -> str:
    """Return the answer in words, and the first rows of each table. Those up to the pairs are open."""
    parts = [f"<p>{_tags('strong', [wording.headline(record)])}</p>"]
    parts.append(_tags("p", filter(None, [*wording.claims(record), record.description])))
    is_open = True
    for section in sections(record):
        if not section.is_empty:
            parts.append(_section(section, is_open or section.layout == "figures"))
        is_open = is_open and section.name != "pairs"
    # These classes keep MathJax from reading what stands between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _section(section: Section, is_open: bool) -> str:
    if not section.count:
        return _tags("p", filter(None, [section.title, *section.lead]))
    columns = section.rows(slice(_ROWS))
    rows = "".join(f"<tr>{_tags('td', row)}</tr>" for row in zip(*columns.values(), strict=True))
    more = [f"… and {section.count - _ROWS:,} more."] if section.count > _ROWS else []
    return (
        f"<details{' open' if is_open else ''}>{_tags('summary', [section.title])}{_tags('p', section.lead)}"
        f"<table><thead><tr>{_tags('th', columns)}</tr></thead><tbody>{rows}</tbody></table>"
        f"{_tags('p', [*more, *section.notes])}</details>"
    )


def _tags(tag: str, values: Iterable[object]) -> str:
    return "".join(f"<{tag}>{escape(cell(value))}</{tag}>" for value in values)
