"""The plots that only a plan has."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pairwright.model.answers import Figure
from pairwright.model.problems import Problem
from pairwright.model.statistics.spread import histogram
from pairwright.model.words import counted
from pairwright.record.record import Record
from pairwright.report.plots import canvas
from pairwright.report.plots.canvas import (
    BAR_WIDTH,
    BLUE,
    FONT,
    GREY,
    HEIGHT,
    INK,
    MOST_BARS,
    ORANGE,
    PALE,
    Plot,
    label,
)
from pairwright.report.text import figure, percent, rounded
from pairwright.report.wording import FIGURE_NAMES, measured, noun, total

# How many scenarios from either end stand for more than there is room for.
_EXTREME_BARS = 5
# Up to this many scenarios get a stem each, since a histogram of so few would be mostly gaps.
_MOST_STEMS = 8


def stages(record: Record, problem: Problem | None) -> Plot | None:
    """What a plan takes now against what it adds later."""
    if not record.is_plan or record.edges is None:
        return None
    now, spread, expected = record.edges.total, record.answer.spread, record.expected
    order = np.argsort(record.outcomes if record.minimize else -record.outcomes, kind="stable")
    caption = f"{counted(len(record.edges), noun(record))} now, for {rounded(now)} in every scenario."
    if len(order) > MOST_BARS:
        order = np.concatenate([order[:_EXTREME_BARS], order[-_EXTREME_BARS:]])
        caption += f" The {_EXTREME_BARS} best scenarios and the {_EXTREME_BARS} worst are shown."
    totals = [(record.later.names[k], record.outcomes[k]) for k in order]
    if not totals and spread:
        totals = [(spread.best_scenario, spread.best), (spread.worst_scenario, spread.worst)]
        caption += " The best scenario and the worst are shown."
    rows = [("on average", expected)] if expected is not None and len(totals) != 1 else []
    rows += totals
    if not rows:
        return None

    def draw(ax: Axes) -> None:
        later = np.array([value for _, value in rows]) - now
        ax.barh(range(len(rows)), now, BAR_WIDTH, color=BLUE, label="now")
        ax.barh(
            range(len(rows)), later, BAR_WIDTH, np.where(later * now > 0, now, 0), color=ORANGE, label="later"
        )
        ax.use_sticky_edges = bool(now >= 0 and (later >= 0).all())
        canvas.frame(ax, total(record))
        canvas.name_rows(ax, [label(name) for name, _ in rows])
        canvas.legend(ax)

    return Plot("Now against later", caption, canvas.height_for(len(rows)) + 0.2, draw)


def spread(record: Record, problem: Problem | None) -> Plot | None:
    """How a plan's total varies over the scenarios."""
    known, totals, chances = record.answer.spread, record.outcomes, record.chances
    count = known.valued if known else len(totals)
    if count < 2 or not (known or chances.any()):
        return None
    mean = known.mean if known else float(np.average(totals, weights=chances))
    starts, ends, shares = np.array(known.histogram if known else histogram(totals, chances)).T

    def draw(ax: Axes) -> None:
        if 0 < len(totals) <= _MOST_STEMS:
            distinct, which = np.unique(totals, return_inverse=True)
            mass = np.bincount(which, chances)
            ax.vlines(distinct, 0, mass, color=BLUE)
            ax.plot(distinct, mass, "o", color=BLUE)
        else:
            widths = ends - starts if ends[0] > starts[0] else abs(mean) / 100 or 1
            ax.bar((starts + ends) / 2, shares, widths, color=BLUE, edgecolor="white", linewidth=0.6)
        ax.axvline(mean, color=INK, linestyle="--", linewidth=1, label=f"mean {rounded(mean)}")
        ax.set_ylim(bottom=0)
        canvas.frame(ax, total(record), "probability")
        ax.yaxis.set_major_formatter(lambda share, _: percent(share))
        canvas.legend(ax)

    return Plot(
        "Spread over the scenarios",
        f"The total of both stages in {counted(count, 'scenario')}.",
        HEIGHT,
        draw,
    )


def comparison(record: Record, problem: Problem | None) -> Plot | None:
    """A plan's value beside those of simpler policies."""
    figures = record.answer.figures or {}
    policies = ("perfect_information", "mean_plan", "all_later", "all_now")
    rivals = {FIGURE_NAMES[name]: figures[name] for name in policies if name in figures}
    rows = [
        (name, f.value, f.kind)
        for name, f in {"this plan": Figure(record.answer.value), **rivals}.items()
        if f.value is not None
    ]
    if len(rows) < 2:
        return None
    rows.sort(key=lambda row: row[1], reverse=not record.minimize)

    def draw(ax: Axes) -> None:
        for k, (name, value, kind) in enumerate(rows):
            ax.axhline(k, color=PALE, linewidth=0.8, zorder=0)
            marker = {"at_least": ">", "at_most": "<"}.get(kind, "o")
            ax.plot(value, k, marker, color=BLUE if name == "this plan" else GREY)
            ax.annotate(
                figure(value, 6), (value, k), (0, 6), textcoords="offset points", ha="center", size=FONT
            )
        ax.margins(x=0.2)
        canvas.frame(ax, measured(record))
        ax.xaxis.set_major_locator(MaxNLocator(3))
        canvas.name_rows(ax, [name.replace(" in advance", "\nin advance") for name, _, _ in rows])

    caption = "Nobody knows the scenario in advance: that row shows what the uncertainty costs."
    return Plot("Beside simpler policies", caption, canvas.height_for(len(rows), 0.38), draw)
