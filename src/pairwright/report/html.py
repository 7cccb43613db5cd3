"""The report: one HTML page that needs no other file and no network."""

import io
import re
import threading
import warnings
from typing import NamedTuple

import jinja2
import matplotlib.style
from matplotlib.figure import Figure

from pairwright.model.problems import Problem
from pairwright.record.record import Record
from pairwright.report import plots, wording
from pairwright.report.plots import canvas
from pairwright.report.section import Section
from pairwright.report.sections import sections
from pairwright.report.text import Number, cell, figure, percent, safe

# A table of up to this many rows shows whole at first; a longer one shows a third as many.
_SHOWN = 60
# The teams are what is handed out, so they show whole up to this many.
_TEAMS_SHOWN = 500
# The most rows that a table holds, which keeps the page to some megabytes.
_MOST_ROWS = 100_000
_NUMBER = re.compile(r"(-?[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?%?)?")
# Matplotlib's settings belong to the whole process.
_DRAWING = threading.Lock()


class _Table(NamedTuple):
    section: Section
    numeric: list[bool]
    rows: list[tuple[str, ...]]
    shown: int


def page(record: Record, problem: Problem | None = None) -> str:
    """Return the page. Given the problem, it also shows the edges that were not chosen."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("pairwright.report", "page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["plain"] = safe
    shown = [section for section in sections(record) if not section.is_empty]
    names = [section.name for section in shown]
    plots_at = names.index("pairs") if "pairs" in names else len(names)
    return environment.get_template("page.html").render(
        record=record,
        tone=wording.tone(record),
        headline=wording.headline(record),
        claims=wording.claims(record),
        key_figures=_key_figures(record),
        before=map(_table, shown[:plots_at]),
        plots=[(plot, _svg(kind, plot)) for kind, plot in plots.available(record, problem).items()],
        after=map(_table, shown[plots_at:]),
    )


def _key_figures(record: Record) -> dict[str, str]:
    """Return the few numbers to read first."""
    answer = record.answer
    if record.edges is None:
        return {}
    figures = {
        wording.measured(record): figure(answer.value),
        **({f"expected {wording.total(record)}": figure(answer.expected)} if record.risk else {}),
        "proven bound": figure(answer.bound),
        "gap": "" if answer.gap is None or record.violations else percent(answer.gap),
        f"{wording.noun(record)}s{' now' if record.is_plan else ''}": f"{len(record.edges):,}",
    }
    if record.ranks is not None:
        figures["left out"] = f"{record.left_out:,}"
    elif not record.is_plan:
        figures["unmatched"] = f"{len(record.never_matched):,}"
    return {name: text for name, text in figures.items() if text}


def _table(section: Section) -> _Table:
    columns = section.rows(slice(_MOST_ROWS)).values()
    texts = [[*map(cell, cells)] for cells in columns]
    numeric = [
        all(map(_NUMBER.fullmatch, own)) or isinstance(cells[0], Number)
        for own, cells in zip(texts, columns, strict=True)
    ]
    most = _TEAMS_SHOWN if section.layout == "wrapped" else _SHOWN
    shown = section.count if section.count <= most else most // 3
    return _Table(section, numeric, list(zip(*texts, strict=True)), shown)


def _svg(kind: str, plot: canvas.Plot) -> str:
    """Return a plot as markup for the page. Its text is left for the browser to set, in any script."""
    settings = {"svg.fonttype": "none", "svg.hashsalt": kind, "text.color": canvas.INK}
    drawn = io.StringIO()
    with _DRAWING, matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((canvas.WIDTH, plot.height), layout="constrained")
        plot.draw(figure.subplots())
        figure.savefig(drawn, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    markup = drawn.getvalue()
    box = re.search(r'<svg [^>]*(viewBox="[^"]*")[^>]*>', markup)
    assert box
    # Every plot names its groups alike, and the ids of a page must differ.
    return f"<svg {box[1]}>" + re.sub(r'<g id="[^"]*"', "<g", markup[box.end() :])
