"""Compare the bounded colour methods with `auto`, and with the time that HiGHS takes for the LP alone.

Public data sets are read from the folder that PAIRWRIGHT_DATA names, and skipped without it.
"""

import argparse
import os
import time
from collections.abc import Iterator
from pathlib import Path

import highspy
import polars as pl
from harness.common import RESULTS, Case, duration, machine, publish, require, table, tell, timed

import pairwright as pw

FOLDER = RESULTS / "methods"
WEIGHTED = ["greedy", "half", "additive", "auto"]
UNWEIGHTED = ["greedy", "half", "additive", "tradeoff", "auto"]


def compare(name: str, problem: pw.Matching, methods: list[str], limit: float) -> Iterator[list[str]]:
    """Yield a row for each method. Its value is set against the best bound that any of them proves."""
    runs = [timed(lambda m=method: pw.solve(problem, method=m, time_limit=limit)) for method in methods]
    bound = min(result.bound for _, result in runs)
    for seconds, result in runs:
        require(pw.verify(problem, result), f"{result.method} on {name}")
        over = result.violations.values()
        excess = f"{sum(over):,} in {len(over):,} colour{'s' * (len(over) > 1)}" if over else "none"
        stopped = ", stopped" if result.status == "time_limit" else ""
        value = f"{result.value:,.10g}", f"{result.value / bound:.2%}"
        yield [name, f"`{result.method}`", *value, excess, duration(seconds) + stopped]
        name = ""


def highs_lp(problem: pw.Matching, limit: float) -> str:
    """Time the textbook LP by the simplex method and by interior point with crossover, and give the better."""
    pw.export(problem, path := FOLDER / "program.mps")
    finished = []
    for solver in ("ipm", "simplex"):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(path))
        for option, value in {"solve_relaxation": True, "solver": solver, "time_limit": limit}.items():
            highs.setOptionValue(option, value)
        started = time.perf_counter()
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            limit = time.perf_counter() - started
            finished.append(limit)
    return duration(min(finished)) if finished else f"over {duration(limit)}"


def instances(seed: int, scale: float) -> Iterator[tuple[str, pw.Matching, list[str]]]:
    for family in ("general", "many-colors"):
        case = Case.generated(family, seed, FOLDER / family, scale=scale)
        yield f"`{family}`", case.problem, WEIGHTED
        if family == "general":
            unit = pw.Matching(pl.read_csv(case.path).drop("weight"), **case.options)
            yield "`general`, unit weights", unit, UNWEIGHTED
    if data := os.environ.get("PAIRWRIGHT_DATA"):
        flights = pw.Matching(
            Path(data, "airports/flights.csv"), weight="Passengers", color="Carrier", quota=3
        )
        yield "US flights, quota 3", flights, WEIGHTED
        rainbow = pw.Matching(Path(data, "rainbow/rm01.csv"), quota=1)
        yield "RM01, quota 1", rainbow, [*UNWEIGHTED[:-1], "rainbow", "auto"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of generated edges")
    parser.add_argument("--limit", type=float, default=60.0, help="seconds for each run")
    options = parser.parse_args()
    rows = []
    for name, problem, methods in instances(options.seed, options.scale):
        tell(name)
        rows += compare(name, problem, methods, options.limit)
        if name.startswith("`general`"):
            rows.append(["", "HiGHS, LP alone", "", "", "", highs_lp(problem, options.limit)])
    publish(
        "methods",
        f"Seed {options.seed}; `pw.solve`, median of up to 3 runs. {machine('highspy')}.",
        table(["Instance", "Method", "Value", "Of the best bound", "Edges over quota", "Time"], rows),
    )


if __name__ == "__main__":
    main()
