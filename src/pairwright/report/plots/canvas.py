"""What all plots share: their colours, their frame, and users' text made fit to draw."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pairwright.report.text import safe

# After Okabe and Ito: they stay apart under the common kinds of colour blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#6b5b95", "#333333")
BLUE, ORANGE, RED = PALETTE[0], PALETTE[1], PALETTE[5]
INK, GREY, PALE = "#24292f", "#6e7781", "#d8dee4"

# In inches: narrow enough to stay legible on a phone.
WIDTH, HEIGHT = 4.3, 2.7
FONT = 9
# As many bars as stay legible, and the share of its row that each fills.
MOST_BARS, BAR_WIDTH = 20, 0.62


class Plot(NamedTuple):
    """A plot that is ready to be drawn, with its best height in inches and a sentence on how to read it."""

    title: str
    caption: str
    height: float
    draw: Callable[[Axes], None]


def label(value: Any, most: int = 24) -> str:
    r"""Return a user's value as short text that Matplotlib will not take for a formula.

    >>> print(label("from $5 to $6"), label("a rather long name", 9))
    from \$5 to \$6 a ra…name
    """
    text = safe(value).encode(errors="backslashreplace").decode()
    if len(text) > most:  # long names tend to differ at the end
        text = f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"
    return text.replace("$", r"\$")


def height_for(rows: int, each: float = 0.24) -> float:
    return 0.9 + each * max(rows, 2)


def frame(ax: Axes, x: str, y: str = "") -> None:
    """Name the axes, and leave out the ink that says nothing."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelsize=FONT)
    ax.set_xlabel(x, fontsize=FONT)
    ax.set_ylabel(y, fontsize=FONT)
    ax.ticklabel_format(useOffset=False, scilimits=(-4, 7))
    ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    """Label the heights 0, 1, ... from the top down."""
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)


def legend(ax: Axes, *entries: Any, columns: int = 3, marker_scale: float = 1.0) -> None:
    """Put the legend above the plot, where it hides nothing."""
    ax.legend(
        *entries,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=columns,
        markerscale=marker_scale,
        frameon=False,
        fontsize=FONT,
        columnspacing=1.2,
        handlelength=1.5,
        handletextpad=0.5,
    )
