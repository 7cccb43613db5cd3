"""The plots of an answer, for the HTML page and for `result.plot`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pairwright.model.answers import Figure
from pairwright.model.errors import InputError
from pairwright.model.problems import MatchProblem, Problem
from pairwright.model.statistics import histogram
from pairwright.model.words import counted
from pairwright.record.record import Record
from pairwright.report import canvas
from pairwright.report.canvas import BLUE, FONT, GREY, HEIGHT, INK, ORANGE, PALE, RED, label
from pairwright.report.drawing import Drawing
from pairwright.report.sections.rules import PRICE_NOTE, by_importance, limited
from pairwright.report.text import figure, percent, rounded
from pairwright.report.wording import FIGURE_NAMES, noun, total

# As many bars as stay legible, and how many from either end stand for more scenarios than that.
_MOST_BARS, _EXTREME_BARS = 20, 5
_BAR_WIDTH = 0.62
_WEIGHT_BINS = 25
# Up to this many scenarios get a stem each, since a histogram of so few would be mostly gaps.
_MOST_STEMS = 8
# A maximum this many times beyond any use is not drawn: it would flatten the bars.
_FAR_MAXIMUM = 5


class Plot(NamedTuple):
    """A plot that is ready to be drawn, with its best height in inches and a sentence on how to read it."""

    title: str
    caption: str
    height: float
    draw: Callable[[Axes], None]


def solution(record: Record, problem: Problem | None) -> Plot | None:
    """The matching or tree; if it is large, the weights of its edges."""
    title = "The tree" if record.kind == "two-stage-tree" else "The matching"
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
            names = ["now", "later, on average"]
            ax.hist(
                [now, later],
                borders,
                weights=[np.ones(len(now)), chances],
                stacked=True,
                color=[BLUE, ORANGE],
                label=names,
            )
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
    if not (shown := ranked[:_MOST_BARS]):
        return None
    one_kind = len({quota.columns for quota in shown}) == 1

    def draw(ax: Axes) -> None:
        kinds = [("over" if q.excess else "at a limit" if q.state else "room left") for q in shown]
        for kind, color in (("over", RED), ("at a limit", BLUE), ("room left", "#a6cee3")):
            if rows := [k for k, own in enumerate(kinds) if own == kind]:
                ax.barh(rows, [shown[k].used or 0 for k in rows], _BAR_WIDTH, color=color, label=kind)
        most = max(max(q.used or 0, q.min) for q in shown)
        maxima = [
            (q.max, k)
            for k, q in enumerate(shown)
            if q.max is not None and q.max <= _FAR_MAXIMUM * (most + 1)
        ]
        minima = [(q.min, k) for k, q in enumerate(shown) if q.min]
        for name, limits, marker, color in (("max", maxima, "|", INK), ("min", minima, ">", ORANGE)):
            if limits:
                size = 13 if name == "max" else 5
                ax.plot(
                    *np.array(limits).T,
                    marker,
                    color=color,
                    markersize=size,
                    markeredgewidth=1.8,
                    label=name,
                    clip_on=False,
                )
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


def stages(record: Record, problem: Problem | None) -> Plot | None:
    """What a plan takes now against what it adds later."""
    if not record.is_plan or record.edges is None:
        return None
    now, spread, expected = record.edges.total, record.answer.spread, record.answer.value
    order = np.argsort(record.outcomes if record.minimize else -record.outcomes, kind="stable")
    caption = f"{counted(len(record.edges), noun(record))} now, for {rounded(now)} in every scenario."
    if len(order) > _MOST_BARS:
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
        ax.barh(range(len(rows)), now, _BAR_WIDTH, color=BLUE, label="now")
        ax.barh(
            range(len(rows)),
            later,
            _BAR_WIDTH,
            np.where(later * now > 0, now, 0),
            color=ORANGE,
            label="later",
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
    """A plan's expected value beside those of simpler policies."""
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
            ax.plot(
                value,
                k,
                {"at_least": ">", "at_most": "<"}.get(kind, "o"),
                color=BLUE if name == "this plan" else GREY,
            )
            ax.annotate(
                figure(value, 6), (value, k), (0, 6), textcoords="offset points", ha="center", fontsize=FONT
            )
        ax.margins(x=0.2)
        canvas.frame(ax, f"expected {total(record)}")
        ax.xaxis.set_major_locator(MaxNLocator(3))
        canvas.name_rows(ax, [name.replace(" in advance", "\nin advance") for name, _, _ in rows])

    caption = "Nobody knows the scenario in advance: that row shows what the uncertainty costs."
    return Plot("Beside simpler policies", caption, canvas.height_for(len(rows), 0.38), draw)


PLOTS = {plot.__name__: plot for plot in (solution, stages, spread, comparison, progress, quotas)}


def available(record: Record, problem: Problem | None) -> dict[str, Plot]:
    """Return each plot that this answer has something to show in."""
    return {kind: plot for kind, make in PLOTS.items() if (plot := make(record, problem))}


def draw(record: Record, problem: Problem | None, kind: str, ax: Axes | None) -> Axes:
    """Draw one plot on these axes, or on a new pyplot figure."""
    plots = available(record, problem)
    if kind not in plots:
        cause = f'This answer has no plot "{kind}".' if kind in PLOTS else f'There is no plot "{kind}".'
        raise InputError(
            f"{cause} " + (f"Choose one of: {', '.join(plots)}." if plots else "It has nothing to draw.")
        )
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(1.3 * canvas.WIDTH, plots[kind].height), layout="constrained")
    plots[kind].draw(ax)
    return ax
