"""Measure how the whole command grows with edges and scenarios, its start-up, and its time on public data.

The public data sets are read from the folder that PAIRWRIGHT_DATA names, and skipped without it.
"""

import argparse
import math
import os
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
from harness.common import (
    GAP,
    RESULTS,
    Case,
    duration,
    known_optima,
    machine,
    output_of,
    percent,
    publish,
    require,
    table,
    timed,
    times,
    verdict,
)

FOLDER = RESULTS / "growth"
MOST_GROWTH, MOST_MEMORY, MOST_START_UP = 15, 2**30, 2

# The family, its number of scenarios, and a gap that it reaches within seconds.
PLANS = [
    ("correlated-50", 50, 0.001),
    ("correlated-100", 20, 0.002),
    ("uncorrelated-100", 20, 0.02),
    ("grid", 20, 0.001),
]


def peak_memory(command: list[str]) -> int:
    """Return the most resident bytes of a command and its children together, sampled every 10 ms."""
    peak = 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(
                    peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)])
                )
            time.sleep(0.01)
    return peak


def growth(name: str, small: Case, large: Case, gap: float, limit: float) -> list[str]:
    runs = [case.run(gap=gap, time_limit=limit) for case in (small, large)]
    reached = [run["status"] in ("optimal", "within_gap") for run in runs]
    cells = [
        duration(run["seconds"]) + ("" if done else f", stopped at {percent(run['gap'])}")
        for run, done in zip(runs, reached, strict=True)
    ]
    ratio = runs[1]["seconds"] / runs[0]["seconds"]
    return [name, percent(gap), *cells, times(ratio), verdict(all(reached) and ratio <= MOST_GROWTH)]


def tenfold(seed: int, scale: float, limit: float) -> list[str]:
    small, large = (Case.generated("general", seed, FOLDER / f"x{k}", scale=k * scale) for k in (1, 10))
    rows = [growth(f"`general`, {round(200_000 * scale):,} edges", small, large, GAP, limit)]
    peak = peak_memory(large.command(time_limit=limit))
    for family, r, gap in PLANS:
        cases = [
            Case.generated(family, seed, FOLDER / f"x{k}", scale=scale, scenarios=k * r) for k in (1, 10)
        ]
        rows.append(growth(f"`{family}`, {r} scenarios", *cases, gap, limit))
    return [
        table(
            ["Instance", "Gap", "Time", "With ten times as many", "Ratio", f"At most {MOST_GROWTH}×"], rows
        ),
        f"The larger `general` peaks at {peak / 2**20:,.0f} MiB (at most 1 GiB: {verdict(peak <= MOST_MEMORY)}).",
    ]


def start_up(seed: int) -> str:
    """Run the two commands by turns, so that a change in the machine's load meets both."""
    case = Case.generated("general", seed, FOLDER / "small", size=12, colors=3)
    commands = (
        [word for word in case.command() if word != "--json"],
        [sys.executable, "-c", "import numpy, polars"],
    )
    runs = [[timed(lambda c=command: output_of(c), repeats=1)[0] for command in commands] for _ in range(15)]
    ours, imports = map(statistics.median, zip(*runs, strict=True))
    return (
        f"A file of {case.problem.model.graph.m} edges is answered in {duration(ours)}: {times(ours / imports)} the "
        f'{duration(imports)} of `python -c "import numpy, polars"` (median of {len(runs)}; at most '
        f"{MOST_START_UP}×: {verdict(ours <= MOST_START_UP * imports)})."
    )


def public_cases(data: Path) -> dict[str, Case]:
    def flights(**rules: int) -> Case:
        return Case(
            "matching", data / "airports/flights.csv", {"weight": "Passengers", "color": "Carrier", **rules}
        )

    students, places = data / "wpi/preferences.csv", {"capacities": data / "wpi/capacities.csv"}
    balance = {"join": data / "wpi/students.csv", "quotas": data / "wpi/quotas.csv"}
    return {
        "airports-free": flights(),
        **{f"airports-quota{quota}": flights(quota=quota) for quota in (1, 3, 10)},
        "airports-quota10-capacity3": flights(quota=10, capacity=3),
        "wpi-capacities": Case("matching", students, {"bipartite": True} | places),
        "wpi-quotas": Case("matching", students, {"bipartite": True} | places | balance),
        **{
            f"assign{n}": Case("matching", data / f"orlib/assign{n}.csv", {"minimize": True})
            for n in (100, 500)
        },
        "rm01": Case("matching", data / "rainbow/rm01.csv", {"quota": 1}),
        "bikeshare-matching": Case("plan", data / "bikeshare/routes.csv", {}),
        "bikeshare-tree": Case("tree", data / "bikeshare/routes.csv", {}),
    }


def public_data(data: Path, limit: float) -> str:
    optima = known_optima(data)
    rows = []
    for name, case in public_cases(data).items():
        run = case.run(gap=0, time_limit=limit)
        if run["status"] == "optimal" and name in optima:
            require(math.isclose(run["value"], optima[name], abs_tol=1e-5), f"pairwright on {name}")
        edges = f"{case.problem.model.graph.m:,}"
        rows.append([name, edges, f"{run['value']:,.10g}", f"`{run['status']}`", duration(run["seconds"])])
    return table(["Case, with `--gap 0`", "Edges", "Value", "Status", "Time"], rows)


def main() -> None:
    names = ["tenfold", "start-up", "data"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of edges")
    parser.add_argument("--limit", type=float, default=120, help="seconds for each run")
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="the parts to measure")
    options = parser.parse_args()
    parts = [f"Seed {options.seed}; the whole command, median of up to 3 runs. {machine()}."]
    if "tenfold" in options.only:
        parts += tenfold(options.seed, options.scale, options.limit)
    if "start-up" in options.only:
        parts.append(start_up(options.seed))
    if "data" in options.only and (data := os.environ.get("PAIRWRIGHT_DATA")):
        parts.append(public_data(Path(data), options.limit))
    publish("growth", *parts)


if __name__ == "__main__":
    main()
