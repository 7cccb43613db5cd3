"""Limits on sums and teams that close, on public data, against HiGHS on the exported textbook program.

Both sides are timed by the CPU seconds of their solve alone, ours with its check. It needs PAIRWRIGHT_DATA.
"""

import csv
import math
import statistics
import time
from pathlib import Path

import highspy
from harness.common import (
    RESULTS,
    cpu_timed,
    duration,
    known_optima,
    machine,
    percent,
    publish,
    require,
    table,
    times,
)
from harness.shapes import DATA, SHAPES

import pairwright as pw

FOLDER = RESULTS / "sums"
ASSIGNMENTS, ASSIGNMENT_SECONDS = ["c10400", "d10200", "e20200", "d201600"], 10


def both_times(problem: pw.Matching, optimum: float) -> tuple[float, float]:
    """Return HiGHS's seconds and ours to prove this optimum."""
    pw.export(problem, path := FOLDER / "program.lp")
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    solver.setOptionValue("mip_rel_gap", 0.0)
    started = time.process_time()
    solver.run()
    theirs = time.process_time() - started
    ours, result = cpu_timed(lambda: pw.solve(problem, gap=0, threads=1), repeats=1)
    require(result.status == "optimal" and result.value == optimum, "pairwright")
    require(math.isclose(solver.getObjectiveValue(), optimum, abs_tol=1e-4), "HiGHS")
    return theirs, ours


def proofs(data: Path, optima: dict[str, float]) -> str:
    with (data / "budget/front.csv").open() as file:
        front = list(csv.DictReader(file))
    rules = {"weight": "cost", "minimize": True, "size": "perfect"}
    points = [
        both_times(
            pw.Matching(data / "budget/tuyttens100.csv", budget=f"time={point['time']}", **rules),
            float(point["cost"]),
        )
        for point in front
    ]
    teams = pw.Matching(data / "sdu/wishes.csv", capacities=data / "sdu/teams.csv")
    runs = {
        "SDU's teams": both_times(teams, optima["sdu"]),
        f"{len(front)} budgets, in all": tuple(map(sum, zip(*points, strict=True))),
    }
    rows = [[name, *map(duration, pair), times(pair[0] / pair[1])] for name, pair in runs.items()]
    return table(["Proof", "HiGHS", "pairwright", "Speed-up"], rows)


def assignments(optima: dict[str, float]) -> str:
    runs = {
        name: SHAPES[name](0, FOLDER).run(time_limit=ASSIGNMENT_SECONDS, repeats=1) for name in ASSIGNMENTS
    }
    excess = {name: run["value"] / optima[name] - 1 for name, run in runs.items()}
    rows = [
        [name, f"{optima[name]:,.0f}", f"{run['value']:,.0f}", percent(excess[name]), percent(run["gap"])]
        for name, run in runs.items()
    ]
    header = [
        "Generalised assignment",
        "Best known",
        f"Ours in {ASSIGNMENT_SECONDS} s",
        "Excess",
        "Proven gap",
    ]
    return f"{table(header, rows)}\n\nThe mean excess is {percent(statistics.mean(excess.values()))}."


def main() -> None:
    if not DATA:
        print("PAIRWRIGHT_DATA does not name the public data sets.")
        return
    FOLDER.mkdir(parents=True, exist_ok=True)
    optima = known_optima(Path(DATA))
    publish("sums", machine("highspy"), proofs(Path(DATA), optima), assignments(optima))


if __name__ == "__main__":
    main()
