"""The tables and the plot of the race."""

import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from harness.common import GAP, duration, machine, percent, publish, table, times, verdict
from pairwright.model.answers import relative_gap

Record = dict[str, Any]

PEER_NAMES = {"highs": "HiGHS", "highs-tuned": "HiGHS tuned", "scip": "SCIP", "cp-sat": "CP-SAT"}
WIDEST_GAP = 0.05
EACH_SPEED_UP, MEAN_SPEED_UP = 5, 20


def gaps(record: Record) -> list[tuple[float, float]]:
    known = (step for step in record["history"] if None not in step)
    return [(seconds, relative_gap(value, max(value, bound))) for seconds, value, bound in known]


def final_gap(record: Record) -> float | None:
    return min((gap for _, gap in gaps(record)), default=None)


def time_to(record: Record | None, target: float) -> float | None:
    """Return when a gap was proven, if ever. Our command is not done before it has ended."""
    reached = (seconds for seconds, gap in gaps(record) if gap <= target * (1 + 1e-9)) if record else iter(())
    first = next(reached, None)
    return record.get("seconds", first) if record and first is not None else None


class Mark(NamedTuple):
    """The best peer's gap, the `seconds` that count for it, and when it `first` had that gap."""

    gap: float
    seconds: float
    first: float
    peer: str


@dataclass(frozen=True)
class Standing:
    """All records of one instance."""

    shape: str
    limit: float
    records: dict[str, Record]

    @property
    def mark(self) -> Mark | None:
        """A peer that does not reach the default gap has used the whole limit."""
        marks = []
        for peer in PEER_NAMES.keys() & self.records.keys():
            proven = final_gap(self.records[peer])
            gap = WIDEST_GAP if proven is None else min(max(proven, GAP), WIDEST_GAP)
            first = time_to(self.records[peer], gap) or self.limit
            marks.append(Mark(gap, first if gap == GAP else self.limit, first, peer))
        return min(marks, default=None)

    def our_time(self, gap: float) -> float | None:
        """Return the time of our command that asked for this gap, if it proved it."""
        record = self.records.get("pairwright", {})
        return time_to(record, gap) if record.get("asked") == gap else None

    def contradictions(self) -> list[str]:
        """Name each bound that lies below another run's value."""
        ends = {name: record["history"][-1] for name, record in self.records.items() if record["history"]}
        return [
            f"On {self.shape} the bound {bound} of {bounder} is below the value {value} of {finder}."
            for bounder, (_, _, bound) in ends.items()
            for finder, (_, value, _) in ends.items()
            if bound is not None and value is not None and bound < value - 1e-6 * abs(value)
        ]


def write(standings: list[Standing], setting: str, folder: Path) -> None:
    dates = sorted({record["date"] for standing in standings for record in standing.records.values()})
    faults = [fault for standing in standings for fault in standing.contradictions()]
    publish(
        "race",
        f"{setting}. {machine('highspy', 'pyscipopt', 'ortools')}. Run on {', '.join(dates) or 'no date'}.",
        *_results(standings),
        *faults,
        folder=folder,
    )
    plot(standings, folder / "race.png")
    if faults:
        raise SystemExit("Some runs contradict each other.")


def _cell(record: Record | None, limit: float) -> str:
    """A peer's time to the default gap, or else its gap at the limit, or a dash if another had finished before."""
    if record is None:
        return "not run"
    seconds = time_to(record, GAP)
    return duration(seconds) if seconds else "–" if record["limit"] < limit else percent(final_gap(record))


def _results(standings: list[Standing]) -> list[str]:
    """A mark that we do not prove counts as if we had taken the whole limit."""
    rows, ratios = [], []
    for standing in standings:
        if (mark := standing.mark) is None or "pairwright" not in standing.records:
            continue
        ours = standing.our_time(mark.gap)
        ratios.append(mark.seconds / (ours or standing.limit))
        ending = (
            duration(ours) if ours else f"{percent(final_gap(standing.records['pairwright']))} at the limit"
        )
        peers = (_cell(standing.records.get(name), standing.limit) for name in PEER_NAMES)
        rows.append(
            [
                f"`{standing.shape}`",
                *peers,
                percent(mark.gap),
                ending,
                ("" if ours else "under ") + times(ratios[-1]),
            ]
        )
    if not rows:
        return []
    mean, slowest = statistics.geometric_mean(ratios), min(ratios)
    return [
        table(["Shape", *PEER_NAMES.values(), "Mark", "Our time to it", "Speed-up"], rows),
        f"Geometric mean: {times(mean)} ({MEAN_SPEED_UP}× {verdict(mean >= MEAN_SPEED_UP)}). "
        f"Least: {times(slowest)} ({EACH_SPEED_UP}× {verdict(slowest >= EACH_SPEED_UP)}).",
    ]


def plot(standings: list[Standing], path: Path) -> None:
    """Draw gap over time, a panel for each shape. A line ends with its run, in a dot at the default gap."""
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    colors = ["#0b5cad", "#e69f00", "#d55e00", "#009e73", "#cc79a7"]
    styles = {
        name: {
            "color": color,
            "label": PEER_NAMES.get(name, name),
            "linewidth": 1.4 if name in PEER_NAMES else 2.6,
        }
        for name, color in zip(["pairwright", *PEER_NAMES], colors, strict=True)
    }
    rows = (len(standings) + 3) // 4
    figure = Figure(figsize=(11, 0.9 + 1.9 * rows), layout="constrained")
    panels = figure.subplots(rows, 4, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, standing in zip(panels, standings, strict=False):
        for name in filter(standing.records.get, styles):
            _draw(axes, standing.records[name], styles[name])
        axes.set(
            title=standing.shape,
            xscale="log",
            yscale="log",
            xlim=(0.1, 1.1 * standing.limit),
            ylim=(GAP / 1.6, 1.5),
        )
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.yaxis.set_major_formatter(lambda gap, _: f"{100 * gap:g}%")
        axes.grid(color="0.9")
        axes.spines[["top", "right"]].set_visible(False)
    for axes in panels[len(standings) :]:
        axes.remove()
    handles = [Line2D([], [], **style) for style in styles.values()]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles), frameon=False)
    figure.supxlabel("seconds")
    figure.supylabel("proven gap")
    figure.savefig(path, dpi=110)


def _draw(axes: Any, record: Record, style: dict[str, Any]) -> None:
    steps = [(seconds, max(gap, GAP)) for seconds, gap in gaps(record)]
    if not steps:
        return
    done = next((k for k, (_, gap) in enumerate(steps) if gap == GAP), None)
    end = record.get("seconds") or record["limit"]
    steps = [*steps, (max(end, steps[-1][0]), steps[-1][1])] if done is None else steps[: done + 1]
    axes.step(*zip(*steps, strict=True), where="post", **style)
    if done is not None:
        axes.plot(*steps[-1], "o", color=style["color"])
