"""The plots of units: their pairs in the plane, and the balance of two sides."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from pairwright.model.problems import Problem
from pairwright.record.record import Record
from pairwright.report.plots import canvas
from pairwright.report.plots.canvas import BLUE, GREY, INK, MOST_BARS, ORANGE, PALE, WIDTH, Plot, label
from pairwright.report.sections.balance import NEGLIGIBLE, SMD_NOTE

# More units are drawn as an image, which keeps the page small.
_MOST_SHAPES = 2000
# The dots together cover about so many square points, within these sizes for one.
_ALL_DOTS, _SMALLEST_DOT, _LARGEST_DOT = 3000, 0.05, 22


def in_the_plane(record: Record, problem: Problem | None) -> Plot | None:
    covariates = None if problem is None else problem.graph.covariates
    if covariates is None or covariates.plane is None or record.edges is None:
        return None
    points, ends = covariates.values[:, covariates.plane], record.edges.ends
    is_paired, is_first = record.degrees > 0, np.arange(len(points)) < (record.left or len(points))
    first, second = ("paired", "") if record.left is None else record.names[:2]
    kinds = (
        ("unmatched", ~is_paired, "#b6bec7"),
        (second, is_paired & ~is_first, ORANGE),
        (first, is_paired & is_first, BLUE),
    )
    size, as_image = (
        float(np.clip(_ALL_DOTS / len(points), _SMALLEST_DOT, _LARGEST_DOT)),
        len(points) > _MOST_SHAPES,
    )
    across, up = (label(covariates.names[k], 40) for k in covariates.plane)
    lines = points[ends]
    if covariates.is_map:  # a pair across the date line is drawn the short way, off the edge
        lines[:, 1, 0] -= 360 * np.round((lines[:, 1, 0] - lines[:, 0, 0]) / 360)

    def draw(ax: Axes) -> None:
        for name, shown, color in (kind for kind in kinds if kind[1].any()):
            ax.scatter(
                points[shown, 0], points[shown, 1], size, color, linewidths=0, label=name, rasterized=as_image
            )
        width = math.sqrt(size) / 5
        ax.add_collection(
            LineCollection(list(lines), colors=INK, linewidths=width, rasterized=as_image), autolim=False
        )
        canvas.frame(ax, across, up)
        canvas.legend(ax, marker_scale=math.sqrt(_LARGEST_DOT / size))

    return Plot("The matching", "Each unit is a dot, and a line joins each pair.", WIDTH, draw)


def balance(record: Record, problem: Problem | None) -> Plot | None:
    """Love's plot, with the covariates that differed most on top."""
    rows = [row for row in record.balance if row.smd_before is not None and row.smd_after is not None]
    shown = sorted(rows, key=lambda row: -max(abs(row.smd_before or 0), abs(row.smd_after or 0)))[:MOST_BARS]
    if not shown:
        return None
    before, after = np.array([(row.smd_before, row.smd_after) for row in shown]).T
    heights = np.arange(len(shown))

    def draw(ax: Axes) -> None:
        ax.axvspan(-NEGLIGIBLE, NEGLIGIBLE, color=PALE, alpha=0.6, linewidth=0)
        ax.axvline(0, color=GREY, linewidth=0.8)
        ax.hlines(heights, before, after, color=GREY, linewidth=0.8)
        ax.plot(
            before, heights, "o", color=ORANGE, markerfacecolor="white", markeredgewidth=1.5, label="before"
        )
        ax.plot(after, heights, "o", color=BLUE, label="after")
        canvas.frame(ax, "standardised mean difference (SMD)")
        canvas.name_rows(ax, [label(row.covariate) for row in shown])
        canvas.legend(ax)

    cut = f" These are the {len(shown)} largest of {len(rows):,}." if len(shown) < len(rows) else ""
    caption = f"{SMD_NOTE} The band reaches to {NEGLIGIBLE}.{cut}"
    return Plot("Balance", caption, canvas.height_for(len(shown)), draw)
