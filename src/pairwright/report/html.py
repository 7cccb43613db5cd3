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
from pairwright.record.record import Columns, Record
from pairwright.report import canvas, overview, plots, wording
from pairwright.report.text import safe

# The most rows of a table that all show at first, and the most that the page holds.
_SHOWN, _MOST_ROWS = 60, 100_000
_NUMBER = re.compile(r"(-?[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?)?")
# Matplotlib's settings belong to the whole process.
_DRAWING = threading.Lock()


class _Table(NamedTuple):
    title: str
    headers: list[str]
    numeric: list[bool]
    rows: list[tuple[str, ...]]
    total: int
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
    return environment.get_template("page.html").render(
        answer=record.answer,
        tone=overview.tone(record),
        headline=wording.headline(record),
        task=overview.task(record),
        sentences=overview.sentences(record),
        key_figures=overview.key_figures(record),
        worth=overview.worth(record),
        plots=[(plot, _svg(kind, plot)) for kind, plot in plots.available(record, problem).items()],
        tables=[_table(title, columns) for title, columns in overview.listings(record).items()],
    )


def _table(title: str, columns: Columns) -> _Table:
    texts = [[*map(overview.cell, cells[:_MOST_ROWS])] for cells in columns.values()]
    total = len(next(iter(columns.values())))
    shown = total if total <= _SHOWN else _SHOWN // 3
    return _Table(
        title, [*map(safe, columns)], [*map(_is_numeric, texts)], list(zip(*texts, strict=True)), total, shown
    )


def _is_numeric(texts: list[str]) -> bool:
    return all(map(_NUMBER.fullmatch, texts))


def _svg(kind: str, plot: plots.Plot) -> str:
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
