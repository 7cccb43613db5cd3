"""Measure where `auto` struggles, beside `--method mip`, and how promptly a long solve stops.

The flights are read from the folder that PAIRWRIGHT_DATA names, and skipped without it.
"""

import argparse
import os
import signal
import subprocess
import time
from dataclasses import replace
from pathlib import Path

from common import RESULTS, Case, duration, machine, percent, publish, require, table

FOLDER = RESULTS / "hard"
STOP_AFTER = 3.0
LONG_SOLVES = [
    ("general", "auto"),
    ("general", "mip"),
    ("many-colors", "auto"),
    ("uncorrelated-100", "auto"),
    ("uncorrelated-100", "mip"),
    ("grid", "mip"),
]


def hard_cases(seed: int) -> dict[str, Case]:
    general, geometric = (Case.generated(name, seed, FOLDER / name) for name in ("general", "geometric"))
    cases = {
        "`general`, quota 108, `--size perfect`": replace(general, options={"quota": 108, "size": "perfect"}),
        "`geometric`, quota 336, capacity 3": replace(geometric, options={"quota": 336, "capacity": 3}),
    }
    if data := os.environ.get("PAIRWRIGHT_DATA"):
        flights, columns = Path(data, "airports/flights.csv"), {"weight": "Passengers", "color": "Carrier"}
        for name, rules in {
            "quota 3, `--size 230`": {"quota": 3, "size": 230},
            "quota 3, `--minimize`": {"quota": 3, "minimize": True},
        }.items():
            cases[f"US flights, {name}"] = Case("matching", flights, columns | rules)
    return cases


def ending(case: Case, method: str, limit: float) -> str:
    run = case.run(time_limit=limit, repeats=1, method=method)
    return percent(run["gap"]) if run["status"] in ("time_limit", "unknown") else duration(run["seconds"])


def delays(case: Case, method: str) -> list[str]:
    """Return how long the command outlives its time limit, and Ctrl-C."""
    started = time.perf_counter()
    subprocess.run(
        case.command(gap=0, time_limit=STOP_AFTER, method=method), capture_output=True, check=False
    )
    overrun = time.perf_counter() - started - STOP_AFTER
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(case.command(gap=0, method=method), **quiet) as process:
        time.sleep(STOP_AFTER)
        process.send_signal(signal.SIGINT)
        started = time.perf_counter()
        require(process.wait() == 130, f"Ctrl-C in {method}")
    return [duration(max(overrun, 0.0)), duration(time.perf_counter() - started)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--limit", type=float, default=30, help="seconds for each hard case")
    options = parser.parse_args()
    stops = [
        [f"`{family}`", f"`{method}`", *delays(Case.generated(family, options.seed, FOLDER / family), method)]
        for family, method in LONG_SOLVES
    ]
    gaps = [
        [name, *(ending(case, method, options.limit) for method in ("auto", "mip"))]
        for name, case in hard_cases(options.seed).items()
    ]
    publish(
        "hard",
        f"Seed {options.seed}; the whole command, one run. {machine('highspy')}.",
        table(["Family, `--gap 0`", "Method", f"Past a limit of {STOP_AFTER:g} s", "After Ctrl-C"], stops),
        f"Proven gap after {options.limit:g} s, or the time to 0.01%:",
        table(["Case", "`auto`", "`mip`"], gaps),
    )


if __name__ == "__main__":
    main()
