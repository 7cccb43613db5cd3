"""The plots of any answer: its pairs, its quotas, and how the solve went."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pairwright.model.problems import MatchProblem, Problem
from pairwright.record.record import Record
from pairwright.report.plots import canvas
from pairwright.report.plots.canvas import (
    BAR_WIDTH,
    BLUE,
    FONT,
    HEIGHT,
    INK,
    MOST_BARS,
    ORANGE,
    RED,
    Plot,
    label,
)
from pairwright.report.plots.drawing import Drawing
from pairwright.report.plots.units import in_the_plane
from pairwright.report.sections.rules import PRICE_NOTE, by_importance, limited
from pairwright.report.text import figure
from pairwright.report.wording import noun, total

_WEIGHT_BINS = 25
# A maximum this many times beyond any use is not drawn: it would flatten the bars.
_FAR_MAXIMUM = 5


def solution(record: Record, problem: Problem | None) -> Plot | None:
    """The matching or tree; if it is large, the weights of its edges."""
    title = "The tree" if record.kind == "two-stage-tree" else "The matching"
    if plot := in_the_plane(record, problem):
        return plot
    if problem is not None and problem.unlisted:  # its edges are only some of the pairs
        problem = None
    if drawing := Drawing.of(record, problem):
        return Plot(title, drawing.caption, drawing.height, drawing.draw)
    if record.edges is None:
        return None
    later, chances = record.later.pairs.weight, record.chances[record.later.parts.owner]
    if not record.edges.weight and not later:
        return None
    now = record.edges.weight
    offered = problem.weight if isinstance(problem, MatchProblem) else np.array([*now, *later])
    low, high = float(offered.min()), float(offered.max())
    pad = 0.0 if high - low > 1e-9 * abs(high) else abs(high) / 2 or 0.5
    borders = np.linspace(low - pad, high + pad, _WEIGHT_BINS + 1).tolist()

    def draw(ax: Axes) -> None:
        if record.is_plan:
            weights, names = [np.ones(len(now)), chances], ["now", "later, on average"]
            ax.hist([now, later], borders, weights=weights, stacked=True, color=[BLUE, ORANGE], label=names)
        else:
            ax.hist(now, borders, color=BLUE, label="chosen")
        if isinstance(problem, MatchProblem):
            scaled = np.histogram(offered, borders)[0] * len(now) / len(offered)
            ax.stairs(scaled, borders, color=INK, label="all edges, scaled to as many")
        canvas.frame(ax, label(record.names[2], 40), f"{noun(record)}s")
        if np.histogram(offered, borders)[0].max() > len(offered) / 2 and not pad:  # a long tail
            ax.set_yscale("log")
            ax.set_ylim(bottom=0.5)
            ax.yaxis.set_major_formatter("{x:g}")
            ax.minorticks_off()
        canvas.legend(ax)

    caption = (
        f"Too large to draw, with {len(record.vertices):,} vertices. These are its {noun(record)}s by weight."
    )
    return Plot(title, caption, HEIGHT, draw)


def quotas(record: Record, problem: Problem | None) -> Plot | None:
    """Each quota's use against its limits, with its price."""
    ranked = by_importance(limited(record))
    if not (shown := ranked[:MOST_BARS]):
        return None
    one_kind = len({quota.columns for quota in shown}) == 1

    def draw(ax: Axes) -> None:
        kinds = [("over" if q.excess else "at a limit" if q.state else "room left") for q in shown]
        for kind, color in (("over", RED), ("at a limit", BLUE), ("room left", "#a6cee3")):
            if rows := [k for k, own in enumerate(kinds) if own == kind]:
                ax.barh(rows, [shown[k].used or 0 for k in rows], BAR_WIDTH, color=color, label=kind)
        most = max(max(q.used or 0, q.min) for q in shown)
        far = _FAR_MAXIMUM * (most + 1)
        maxima = [(q.max, k) for k, q in enumerate(shown) if q.max is not None and q.max <= far]
        minima = [(q.min, k) for k, q in enumerate(shown) if q.min]
        for name, limits, marker, color, size in (
            ("max", maxima, "|", INK, 13),
            ("min", minima, ">", ORANGE, 5),
        ):
            if limits:
                ax.plot(*np.array(limits).T, marker, color=color, ms=size, mew=1.8, label=name, clip_on=False)
        canvas.frame(ax, "pairs, in the fullest scenario" if record.is_plan else "pairs")
        ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        ax.set_xlim(0, 1.05 * max(1, most, *(limit for limit, _ in maxima)))
        canvas.name_rows(ax, [label(", ".join(map(str, q.key)) if one_kind else q.name) for q in shown])
        canvas.legend(ax)
        if any(quota.price is not None for quota in shown):
            prices = ax.secondary_yaxis("right")
            prices.set_yticks(range(len(shown)), [figure(quota.price, 3) for quota in shown], fontsize=FONT)
            prices.set_ylabel("price", fontsize=FONT)
            prices.tick_params(length=0)
            prices.spines["right"].set_visible(False)

    caption = f"Quotas at a limit: {sum(1 for quota in ranked if quota.state):,} of {len(ranked):,}."
    if len(shown) < len(ranked):
        caption += f" The {len(shown)} that matter most are shown."
    if any(quota.price is not None for quota in shown):
        caption += f" {PRICE_NOTE}"
    return Plot("Quotas", caption, canvas.height_for(len(shown)) + 0.3, draw)


def progress(record: Record, problem: Problem | None) -> Plot | None:
    """The value and the bound over time."""
    steps = np.array(record.answer.history, float).reshape(-1, 3)
    if record.answer.spread or np.isnan(steps[:, 1:]).all():
        return None

    def draw(ax: Axes) -> None:
        for column, name, color, line in ((1, "best answer", BLUE, "-"), (2, "proven bound", ORANGE, "--")):
            if len(known := steps[~np.isnan(steps[:, column])]):
                ax.step(known[:, 0], known[:, column], line, where="post", color=color, label=name)
                ax.plot(known[-1, 0], known[-1, column], "o", color=color, markersize=10 - 3 * column)
        ax.set_xlim(0, 1.05 * steps[-1, 0] or 1)
        if not np.isnan(last := steps[-1, 1:]).any():
            # The first, crude bounds would flatten all that follows, so they run off the plot.
            reach = max(4 * np.ptp(last), 0.1 * abs(last).max())
            near = steps[:, 1:][abs(steps[:, 1:] - last.mean()) <= reach]
            pad = 0.15 * np.ptp(near) or reach or 1
            ax.set_ylim(near.min() - pad, near.max() + pad)
        canvas.frame(ax, "seconds", total(record))
        canvas.legend(ax)

    caption = "The best possible value lies between the answer and the bound. Where they meet, the answer is optimal."
    if record.answer.bound is None:
        caption = "This method proves no bound."
    return Plot("Value and bound over time", caption, HEIGHT, draw)
