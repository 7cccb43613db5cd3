"""Value a plan on up to 100,000 scenarios in Parquet parts: memory, time, and what a Dask cluster adds."""

import argparse
import json
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
from distributed import LocalCluster
from growth import peak_memory
from harness.common import duration, machine, pairwright_command, publish, require, table, verdict
from scipy.optimize import linear_sum_assignment

import pairwright as pw

SIDE, PER_PART = 20, 500
# How much more memory ten times the scenarios may take and still count as the same.
FLAT = 1.15


def write_inputs(folder: Path, scenarios: int, seed: int) -> tuple[list[str], list[float]]:
    """Write a plan on a complete bipartite graph, and parts. Return them, and each one's mean value by SciPy."""
    rng = np.random.default_rng(seed)
    u, v = np.divmod(np.arange(SIDE * SIDE), SIDE)
    typical = rng.normal(10, 15, len(u))

    def draw(count: int) -> np.ndarray:
        return (typical + rng.normal(0, 5, (count, len(u)))).clip(0).round(1)

    known = {"u": u, "v": v, "now": rng.normal(10, 12, len(u)).clip(0).round(1)}
    known |= {f"s{k}": weights for k, weights in enumerate(draw(20))}
    plan = pw.solve(pw.TwoStageMatching(pl.DataFrame(known), bipartite=True), gap=0.01)
    plan.save(folder / "plan.json")
    free = np.ix_(*(np.setdiff1d(np.arange(SIDE), plan.now[end]) for end in "uv"))

    parts, means = [], []
    for start in range(0, scenarios, PER_PART):
        weights, names = draw(PER_PART), np.arange(start, start + PER_PART).repeat(len(u))
        columns = {
            "u": np.tile(u, PER_PART),
            "v": np.tile(v, PER_PART),
            "scenario": names,
            "weight": weights.ravel(),
        }
        parts.append(str(folder / f"part-{start // PER_PART}.parquet"))
        pl.DataFrame(columns).write_parquet(parts[-1])
        matrices = (row.reshape(SIDE, SIDE)[free] for row in weights)
        later = [matrix[linear_sum_assignment(matrix, maximize=True)].sum() for matrix in matrices]
        means.append(plan.now["weight"].sum() + np.mean(later))
    return parts, means


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Bench:
    """Runs `complete` on the first so many parts, and checks its value."""

    def __init__(self, folder: Path, scenarios: int, seed: int) -> None:
        self.folder = folder
        self.parts, self.means = write_inputs(folder, scenarios, seed)

    def run(self, count: int, *options: str) -> tuple[float, float, int]:
        """Return the seconds, the CPU seconds and the peak memory of the command."""
        answer = self.folder / "answer.json"
        command = [pairwright_command(), "complete", str(self.folder / "plan.json"), *self.parts[:count]]
        started, used = time.perf_counter(), children_seconds()
        memory = peak_memory([*command, "--time-limit", "inf", "-o", str(answer), *options])
        seconds, cpu = time.perf_counter() - started, children_seconds() - used
        found = json.loads(answer.read_text())
        answer.unlink()
        whole = found["spread"]["valued"] == count * PER_PART
        require(whole and np.isclose(found["value"], np.mean(self.means[:count]), rtol=1e-9), "complete")
        return seconds, cpu, memory

    def serial_costs(self) -> np.ndarray:
        """Return the CPU seconds that one more part costs the command and the scheduler. No worker shares these."""
        costs, counts = [], (len(self.parts) // 20 or 1, len(self.parts) // 2)
        with LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster:
            for count in counts:
                started = time.process_time() - time.thread_time()  # the scheduler runs on other threads
                _, cpu, _ = self.run(count, "--scheduler", cluster.scheduler_address)
                costs.append(np.array([cpu, time.process_time() - time.thread_time() - started]))
        return (costs[1] - costs[0]) / (counts[1] - counts[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=int, default=100_000, help="at least 5000")
    parser.add_argument("--seed", type=int, default=11)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), max(arguments.scenarios, 10 * PER_PART), arguments.seed)
        counts = [len(bench.parts) * tenths // 10 for tenths in (1, 3, 10)]
        runs = [bench.run(count) for count in counts]
        command, scheduler = bench.serial_costs()
    rows = [
        [f"{count * PER_PART:,}", duration(seconds), duration(cpu), f"{memory / 2**20:.0f} MiB"]
        for count, (seconds, cpu, memory) in zip(counts, runs, strict=True)
    ]
    part = (runs[-1][1] - runs[0][1]) / (counts[-1] - counts[0])
    parts, growth = 1_000_000 / PER_PART, runs[-1][2] / runs[0][2]
    publish(
        "streaming",
        f"{SIDE} + {SIDE} vertices, {SIDE**2} edges, long Parquet parts of {PER_PART} scenarios; "
        f"{machine('polars', 'distributed')}.",
        table(["scenarios", "time", "CPU time", "peak memory"], rows),
        f"Ten times the scenarios take {growth:.2f} times the memory (at most {FLAT}: {verdict(growth <= FLAT)}).",
        table(
            ["who", "CPU time a part", "for a million scenarios"],
            [
                [who, f"{1000 * cost:.0f} ms", duration(cost * parts / sharing)]
                for who, cost, sharing in (
                    ("each of 100 workers", part, 100),
                    ("the command", command, 1),
                    ("the scheduler", scheduler, 1),
                )
            ],
        ),
    )


if __name__ == "__main__":
    main()
