"""An answer as a notebook shows it. This needs no extra, and takes its colours from the notebook's theme."""

from html import escape
from itertools import islice

from pairwright.record.record import Columns, Record
from pairwright.report import overview, wording
from pairwright.report.text import safe

_ROWS = 10


def fragment(record: Record) -> str:
    """Return the answer in words, and the first rows of each table."""
    parts = [f"<p><strong>{escape(wording.headline(record))}</strong></p>"]
    parts += [f"<p>{escape(sentence)}</p>" for sentence in overview.sentences(record)]
    listings = overview.listings(record)
    if worth := overview.worth(record):
        listings = {"What it is worth": {"figure": list(worth), "value": list(worth.values())}} | listings
    for position, (title, columns) in enumerate(listings.items()):
        count = len(next(iter(columns.values())))
        more = f"<p>… and {count - _ROWS:,} more.</p>" * (count > _ROWS)
        summary = f"<summary>{title} ({count:,})</summary>"
        parts.append(
            f"<details{' open' * (position <= bool(worth))}>{summary}{_table(columns)}{more}</details>"
        )
    # These classes keep MathJax from reading what stands between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(columns: Columns) -> str:
    header = "".join(f"<th>{escape(safe(name))}</th>" for name in columns)
    rows = (
        "<tr>" + "".join(f"<td>{escape(overview.cell(value))}</td>" for value in row) + "</tr>"
        for row in islice(zip(*columns.values(), strict=True), _ROWS)
    )
    return f"<table><thead><tr>{header}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
