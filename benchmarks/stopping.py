"""Measure how promptly a long solve obeys its time limit and Ctrl-C, and the memory that it has taken by then."""

import argparse
import os
import signal
import subprocess
import time

import numpy as np
import polars as pl
from harness.common import RESULTS, Case, duration, machine, publish, require, table

FOLDER = RESULTS / "stopping"
STOP_AFTER, INTERRUPTED = 3.0, 130
LONG_SOLVES = [
    ("general", "auto"),
    ("general", "mip"),
    ("many-colors", "auto"),
    ("uncorrelated-100", "auto"),
    ("uncorrelated-100", "mip"),
    ("grid", "mip"),
]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def wide_weights(seed: int) -> Case:
    """50,000 edges with weights from 1e-7 to 1e15 of both signs, under two tight groupings."""
    rng, n, m = np.random.default_rng(seed), 10_000, 50_000
    u, small = rng.integers(0, n, m), rng.integers(-3, 30, m) * 1e-7
    weight = np.where(rng.random(m) < 0.3, rng.choice([1e15, 1e9, -1e12, 1e3], m), small.round(7))
    groups = {name: [f"{name}{k}" for k in rng.integers(0, 2000, m)] for name in ("g", "h")}
    FOLDER.mkdir(parents=True, exist_ok=True)
    edges = pl.DataFrame({"u": u, "v": (u + rng.integers(1, n, m)) % n, "weight": weight, **groups})
    edges.write_csv(path := FOLDER / "wide.csv")
    return Case("matching", path, {"general": True, "quota": ["g=2", "h=2"]})


def delays(case: Case, method: str) -> list[str]:
    """Return how long the command outlives its time limit and Ctrl-C, and the peak of its largest process."""
    started = time.perf_counter()
    with subprocess.Popen(case.command(gap=0, time_limit=STOP_AFTER, method=method), **QUIET) as process:
        mebibytes = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
    overrun = time.perf_counter() - started - STOP_AFTER
    with subprocess.Popen(case.command(gap=0, method=method), **QUIET) as process:
        time.sleep(STOP_AFTER)
        process.send_signal(signal.SIGINT)
        started = time.perf_counter()
        require(process.wait() == INTERRUPTED, f"Ctrl-C in {method}")
    return [duration(max(overrun, 0.0)), duration(time.perf_counter() - started), f"{mebibytes:.0f} MiB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11)
    seed = parser.parse_args().seed
    signal.signal(
        signal.SIGINT, signal.default_int_handler
    )  # in the background it is ignored, also by children
    rows = [
        [f"`{family}`", f"`{method}`", *delays(Case.generated(family, seed, FOLDER / family), method)]
        for family, method in LONG_SOLVES
    ]
    rows += [
        ["wide weights", f"`{method}`", *delays(wide_weights(seed), method)] for method in ("auto", "mip")
    ]
    header = ["With `--gap 0`", "Method", f"Past a limit of {STOP_AFTER:g} s", "After Ctrl-C", "Memory"]
    publish(
        "stopping", f"Seed {seed}; the whole command, one run. {machine('highspy')}.", table(header, rows)
    )


if __name__ == "__main__":
    main()
