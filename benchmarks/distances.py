"""Time `pairwright match --distance`, from start-up to exit, against SciPy's cdist and linear_sum_assignment.

SciPy's time is that of the two calls alone, without its import or the reading of a file. It runs where the matrix
has at most 50 million cells. Every answer must be a proven optimum, and equal SciPy's.
"""

import argparse
import json
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from harness.common import (
    duration,
    machine,
    pairwright_command,
    publish,
    require,
    table,
    tell,
    timed,
    times,
    verdict,
)

SEED = 11
MOST_CELLS = 50_000_000


class Shape(NamedTuple):
    """Standard normal points, with the treated shifted in every column. Without controls they pair among themselves."""

    treated: int
    controls: int
    columns: int
    shift: float = 0.4
    change: Callable[[np.ndarray], np.ndarray] = np.asarray


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    mebibytes: float
    answer: dict[str, Any]


SHAPES = {
    "3,000 × 15,000": Shape(3_000, 15_000, 5),
    "20,000 × 100,000": Shape(20_000, 100_000, 5),
    "100,000 in the plane": Shape(100_000, 0, 2),
    "3,000 × 15,000, far apart": Shape(3_000, 15_000, 5, shift=20),
    "3,000 × 15,000, ties": Shape(3_000, 15_000, 2, shift=3, change=np.round),
    "3,000 × 15,000, 30 columns": Shape(3_000, 15_000, 30),
    "3,000 × 3,000 in the plane": Shape(3_000, 3_000, 2),
}


def points_of(shape: Shape) -> list[np.ndarray]:
    points = np.random.default_rng(SEED).normal(size=(shape.treated + shape.controls, shape.columns))
    points[: shape.treated] += shape.shift
    return np.split(shape.change(points).round(6), [shape.treated])


def write(shape: Shape, path: Path) -> list[str]:
    """Write the units, and return the command that pairs them."""
    names = ",".join(f"x{k}" for k in range(shape.columns))
    points = np.concatenate(points_of(shape))
    rows = np.column_stack([np.arange(len(points)) < shape.treated, points])
    np.savetxt(path, rows, ["%d", *["%.6f"] * shape.columns], ",", header=f"treat,{names}", comments="")
    split = ["--split", "treat"] if shape.controls else []
    return [
        pairwright_command(),
        "match",
        str(path),
        "--distance",
        "euclidean",
        "--on",
        names,
        *split,
        "--json",
    ]


def run(command: list[str]) -> Run:
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - started
    return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, json.loads(output))


def scipy_optimum(shape: Shape) -> tuple[float, float, float]:
    """Return the seconds, those of the CPU, and the value. It runs in a process of its own, to keep ours small."""
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    def solve() -> tuple[float, float]:
        started = time.process_time()
        matrix = cdist(*points)
        value = float(matrix[linear_sum_assignment(matrix)].sum())
        return time.process_time() - started, value

    points = points_of(shape)
    seconds, (cpu_seconds, value) = timed(solve)
    return seconds, cpu_seconds, value


def measure(name: str, folder: Path) -> list[str]:
    shape = SHAPES[name]
    command = write(shape, folder / "units.csv")
    ours = timed(lambda: run(command))[1]
    row = [name, duration(ours.seconds), duration(ours.cpu_seconds), f"{ours.mebibytes:.0f} MiB"]
    row.append(verdict(ours.answer["status"] == "optimal"))
    if not 0 < shape.treated * shape.controls <= MOST_CELLS:
        return [*row, "", "", ""]
    with ProcessPoolExecutor(1) as pool:
        seconds, cpu_seconds, value = pool.submit(scipy_optimum, shape).result()
    require(math.isclose(ours.answer["value"], value, rel_tol=1e-9), name)
    return [*row, duration(seconds), duration(cpu_seconds), times(seconds / ours.seconds)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", help=f"default: {'; '.join(SHAPES)}")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in parser.parse_args().shapes or SHAPES:
            rows.append(measure(name, Path(folder)))
            tell(" | ".join(rows[-1]))
    header = ["Units", "pairwright", "CPU", "Memory", "Proven", "SciPy", "CPU", "Speed-up"]
    publish("distances", "# Distances", machine("scipy"), table(header, rows))


if __name__ == "__main__":
    main()
