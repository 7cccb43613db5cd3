"""The plots of an answer, for the HTML page and for `result.plot`."""

from matplotlib.axes import Axes

from pairwright.model.errors import InputError
from pairwright.model.problems import Problem
from pairwright.record.record import Record
from pairwright.report.plots.answers import progress, quotas, solution
from pairwright.report.plots.canvas import WIDTH, Plot
from pairwright.report.plots.plans import comparison, spread, stages
from pairwright.report.plots.units import balance

PLOTS = {plot.__name__: plot for plot in (solution, balance, stages, spread, comparison, progress, quotas)}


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

        _, ax = pyplot.subplots(figsize=(1.3 * WIDTH, plots[kind].height), layout="constrained")
    plots[kind].draw(ax)
    return ax
