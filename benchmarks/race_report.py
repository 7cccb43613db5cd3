"""The tables and the plot of the race."""

import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from common import GAP, duration, machine, percent, publish, table, times, verdict

from pairwright.model.answers import relative_gap

Record = dict[str, Any]

# Each family, and the gap that we aim to prove within the limit.
FAMILIES = {
    "assignment": GAP,
    "general": GAP,
    "geometric": GAP,
    "many-colors": 0.01,
    "correlated-50": None,
    "correlated-100": 0.0005,
    "uncorrelated-30": None,
    "uncorrelated-100": 0.004,
    "grid": GAP,
}
AGAINST_HIGHS, EXACT_FAMILY = ("assignment", "general", "geometric"), "correlated-50"
PEER_NAMES = {"highs": "HiGHS", "highs-tuned": "HiGHS tuned", "scip": "SCIP", "cp-sat": "CP-SAT"}
WIDEST_GAP, EXACT_GAP = 0.05, 1e-9
EACH_SPEED_UP, MEAN_SPEED_UP = 10, 30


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

    family: str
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
        record = self.records.get("pairwright" if gap == GAP else "pairwright-to-mark", {})
        return time_to(record, gap) if record.get("asked", GAP) == gap else None

    def contradictions(self) -> list[str]:
        """Name each bound that lies below another run's value."""
        ends = {name: record["history"][-1] for name, record in self.records.items() if record["history"]}
        return [
            f"On {self.family} the bound {bound} of {bounder} is below the value {value} of {finder}."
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
        "Proven gap at the limit, or the time to 0.01%:",
        _results(standings),
        *_remarks(standings),
        "Time to the best peer's gap. The last column counts the peer's time only until it first had that gap:",
        *_speed_ups(standings),
        "Against HiGHS at its better setting, counted at the limit where it does not get there:",
        _against_highs(standings),
        *faults,
        folder=folder,
    )
    plot(standings, folder / "race.png")
    if faults:
        raise SystemExit("Some runs contradict each other.")


def _results(standings: list[Standing]) -> str:
    def cell(record: Record | None) -> str:
        if record is None:
            return "–"
        seconds = time_to(record, GAP)
        return percent(final_gap(record)) if seconds is None else duration(seconds)

    def aim(standing: Standing) -> str:
        target, ours = FAMILIES[standing.family], standing.records.get("pairwright")
        if target is None or ours is None:
            return "–"
        return f"{percent(target)}: {verdict(time_to(ours, target) is not None)}"

    solvers = {"pairwright": "pairwright"} | PEER_NAMES
    rows = ([f"`{s.family}`", *(cell(s.records.get(name)) for name in solvers), aim(s)] for s in standings)
    return table(["Family", *solvers.values(), "Our aim"], rows)


def _remarks(standings: list[Standing]) -> list[str]:
    remarks = []
    for text, applies in (
        ("Ended by the hard limit", lambda record: record.get("killed")),
        (
            "Value counted as claimed, since the solution was never listed",
            lambda record: record.get("verified") is False,
        ),
    ):
        runs = [
            f"{name} on `{s.family}`"
            for s in standings
            for name, r in sorted(s.records.items())
            if applies(r)
        ]
        remarks += [f"{text}: {', '.join(runs)}."] if runs else []
    return remarks


def _speed_ups(standings: list[Standing]) -> list[str]:
    rows, ratios = [], []
    for standing in standings:
        if (mark := standing.mark) is None:
            continue
        ours = standing.our_time(mark.gap)
        row = [f"`{standing.family}`", PEER_NAMES[mark.peer], percent(mark.gap), duration(mark.seconds)]
        if ours is None:
            rows.append([*row, "not proven", "–", verdict(False), "–"])
            continue
        ratios.append((ratio := mark.seconds / ours, mark.first / ours))
        rows.append(
            [*row, duration(ours), times(ratio), verdict(ratio >= EACH_SPEED_UP), times(mark.first / ours)]
        )
    header = [
        "Family",
        "Best peer",
        "Gap",
        "Its time",
        "Our time",
        "Speed-up",
        f"{EACH_SPEED_UP}×",
        "From its first",
    ]
    if not rows or len(ratios) < len(rows):
        return [table(header, rows), "There is no mean speed-up, since a family lacks one."]
    mean, strict = map(statistics.geometric_mean, zip(*ratios, strict=True))
    aim = f"{MEAN_SPEED_UP}× {verdict(mean >= MEAN_SPEED_UP)}"
    summary = f"Geometric mean over {len(rows)} families: {times(mean)} ({aim})"
    return [table(header, rows), f"{summary}; from the peers' first time, {times(strict)}."]


def _against_highs(standings: list[Standing]) -> str:
    rows = []
    for standing in standings:
        exact = standing.family == EXACT_FAMILY
        ending, gap = ("-exact", EXACT_GAP) if exact else ("", GAP)
        runs = [r for name in ("highs", "highs-tuned") if (r := standing.records.get(name + ending))]
        if runs and (exact or standing.family in AGAINST_HIGHS):
            theirs = min(time_to(record, gap) or standing.limit for record in runs)
            ours = time_to(standing.records.get("pairwright" + ending), gap)
            outcome = [duration(ours), times(theirs / ours)] if ours else ["not proven", "–"]
            met = verdict(ours is not None and theirs / ours >= EACH_SPEED_UP)
            rows.append(
                [
                    f"`{standing.family}`",
                    "optimum" if exact else percent(gap),
                    duration(theirs),
                    *outcome,
                    met,
                ]
            )
    return table(["Family", "To prove", "HiGHS", "pairwright", "Speed-up", f"{EACH_SPEED_UP}×"], rows)


def plot(standings: list[Standing], path: Path) -> None:
    """Draw gap over time, a panel for each family. A dot marks where a run reached the default gap."""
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
    rows = (len(standings) + 2) // 3
    figure = Figure(figsize=(10, 0.9 + 2.4 * rows), layout="constrained")
    panels = figure.subplots(rows, 3, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, standing in zip(panels, standings, strict=False):
        for name in filter(standing.records.get, styles):
            _draw(axes, standing.records[name], standing.limit, styles[name])
        axes.set(
            title=standing.family,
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


def _draw(axes: Any, record: Record, limit: float, style: dict[str, Any]) -> None:
    steps = [(seconds, max(gap, GAP)) for seconds, gap in gaps(record)]
    if not steps:
        return
    done = next((k for k, (_, gap) in enumerate(steps) if gap == GAP), None)
    steps = [*steps, (max(limit, steps[-1][0]), steps[-1][1])] if done is None else steps[: done + 1]
    axes.step(*zip(*steps, strict=True), where="post", **style)
    if done is not None:
        axes.plot(*steps[-1], "o", color=style["color"])
