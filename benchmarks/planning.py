"""Measure the two-stage methods: the gaps left on the hardness reductions, `chain`, `forest` and trees.

The reductions start from the graphs in the folder that PAIRWRIGHT_DATA names, and are skipped without it.
"""

import argparse
import os
from pathlib import Path
from typing import Any

from harness.common import (
    GAP,
    RESULTS,
    Case,
    duration,
    known_optima,
    machine,
    percent,
    publish,
    require,
    table,
    tell,
)

import pairwright as pw

FOLDER = RESULTS / "planning"
GRAPHS = ("farm", "karate", "ibm32", "johnson8-2-4")
REDUCTIONS = ("reduction-tree", "reduction-bipartite", "reduction-degree3")

# The family, its size and number of scenarios, the method and the gap that is asked for.
RUNS = {
    "paths": [
        ("path", 2000, 50, "chain", 0),
        ("path", 20_000, 50, "chain", 0),
        ("path", 2000, 12, "forest", 0),
    ],
    "trees": [
        ("grid", 60, 20, "potential", GAP),
        ("grid", 60, 20, "auto", GAP),
        ("grid", 60, 20, "auto", 0),
        ("grid", 60, 200, "auto", GAP),
        ("grid", 200, 20, "auto", GAP),
    ],
}


def ending(run: dict[str, Any]) -> list[str]:
    return [f"{run['value']:,.9g}", f"`{run['status']}`", percent(run["gap"]), duration(run["seconds"])]


def reductions(data: Path, limit: float) -> str:
    independent = known_optima(data)
    rows = []
    for family in REDUCTIONS:
        for name in GRAPHS:
            tell(f"{family} of {name}")
            graph = pw.Matching(data / "independent-set" / f"{name}.csv").model.graph
            optimum = graph.m + independent[name] + graph.n * (family == "reduction-degree3")
            run = Case.generated(family, 0, FOLDER, graph=graph).run(gap=0, time_limit=limit)
            require(run["value"] - 1e-6 <= optimum <= run["bound"] + 1e-6, f"{family} of {name}")
            rows.append([f"`{family}`", name, f"{optimum:g}", *ending(run)])
    return table(["Family", "Graph", "Known optimum", "Value", "Status", "Gap", "Time"], rows)


def methods(runs: list[tuple[str, int, int, str, float]], seed: int, limit: float) -> str:
    rows = []
    for family, size, r, method, gap in runs:
        tell(f"{method} on {family} of size {size}")
        case = Case.generated(family, seed, FOLDER, size=size, scenarios=r)
        run = case.run(gap=gap, time_limit=limit, method=method)
        edges = f"{case.problem.model.graph.m:,}"
        rows.append(
            [
                f"`{family}`",
                edges,
                r,
                f"`{method}`" + " with `--gap 0`" * (method == "auto" and not gap),
                *ending(run),
            ]
        )
    return table(["Family", "Edges", "Scenarios", "Method", "Value", "Status", "Gap", "Time"], rows)


def main() -> None:
    names = [*RUNS, "reductions"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="the parts to measure")
    options = parser.parse_args()
    parts = [f"Seed {options.seed}; the whole command, median of up to 3 runs. {machine()}."]
    parts += [
        methods(runs, options.seed, options.limit) for name, runs in RUNS.items() if name in options.only
    ]
    if "reductions" in options.only and (data := os.environ.get("PAIRWRIGHT_DATA")):
        parts.append(reductions(Path(data), options.limit))
    publish("planning", *parts)


if __name__ == "__main__":
    main()
