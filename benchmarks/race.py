"""Race pairwright against HiGHS, SCIP and CP-SAT on the benchmark families.

Peers get the textbook program, and their time is the solve alone. Ours is the whole command. Every run leaves a
record, so `--only pairwright` repeats our side against the peers' last results, and `--only` alone just reports.
"""

import argparse
import json
import math
import os
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import peers
import race_report
from common import GAP, RESULTS, Case, duration, percent, require, tell
from race_report import EXACT_FAMILY, FAMILIES, Standing, final_gap

import pairwright as pw
from pairwright.checker.answers import check
from pairwright.model.answers import Answer, Status

QUICK_FAMILIES, QUICK_LIMIT = ["geometric", "many-colors", "correlated-50"], 20.0
SOLVERS = ["pairwright", *peers.PEERS]


class Heat:
    """The runs on one instance, and their records."""

    def __init__(self, family: str, seed: int, scale: float, limit: float, folder: Path) -> None:
        self.family, self.seed, self.scale, self.limit = family, seed, scale, limit
        self.folder = folder / f"{family}-seed{seed}-scale{scale:g}-{limit:g}s"

    @cached_property
    def case(self) -> Case:
        return Case.generated(self.family, self.seed, self.folder, scale=self.scale)

    @cached_property
    def program(self) -> Path:
        pw.export(self.case.problem, path := self.folder / "program.lp")
        return path

    def standing(self) -> Standing:
        records = {path.stem: json.loads(path.read_text()) for path in self.folder.glob("*.json")}
        return Standing(self.family, self.limit, records)

    def run_peer(self, peer: str, gap: float) -> None:
        record = peers.run(peer, self.program, self.limit, gap)
        if solution := record.pop("solution"):
            self._verify(peer, solution["chosen"], solution["value"])
        value = record["history"][-1][1] if record["history"] else None
        record["verified"] = value is None or bool(solution and math.isclose(solution["value"], value))
        self._keep(peer if gap else f"{peer}-exact", record)

    def run_ours(self) -> None:
        """Run to the default gap, then to the best peer's gap if that is another."""
        self._keep("pairwright", self.case.run(time_limit=self.limit))
        if (mark := self.standing().mark) and mark.gap > GAP:
            record = self.case.run(gap=mark.gap, time_limit=self.limit)
            self._keep("pairwright-to-mark", record | {"asked": mark.gap})
        if self.family == EXACT_FAMILY:
            self._keep("pairwright-exact", self.case.run(gap=0, time_limit=self.limit))

    def _verify(self, peer: str, chosen: list[str], value: float) -> None:
        model = self.case.problem.model
        stages: dict[str | None, list[int]] = {name: [] for name in (None, *getattr(model, "scenarios", ()))}
        for name in chosen:
            stage, edge = re.findall(r"^([a-z]+)(\d+)_", name)[0]
            stages[name.rpartition("_in_")[2] if stage == "later" else None].append(int(edge))
        first, *later = (np.array(sorted(edges), np.int64) for edges in stages.values())
        report = check(model, Answer(Status.APPROXIMATE, edges=first, later=tuple(later)))
        if report and not math.isclose(report.value, value, rel_tol=1e-6):
            report.faults.append(f"it claims {value}, but its edges are worth {report.value}")
        require(report, f"{peer} on {self.family}")

    def _keep(self, name: str, record: dict[str, Any]) -> None:
        record["date"] = datetime.now(UTC).strftime("%Y-%m-%d")
        (self.folder / f"{name}.json").write_text(json.dumps(record))
        seconds = record.get("seconds") or (record["history"][-1][0] if record["history"] else self.limit)
        tell(f"{self.family}, {name}: gap {percent(final_gap(record))} at {duration(seconds)}")


def run_peers(heats: list[Heat], names: list[str], jobs: int) -> None:
    """HiGHS and SCIP search on one thread, so `jobs` of them run at once. CP-SAT gets the machine to itself."""
    runs = [(heat, name, GAP) for heat in heats for name in names]
    runs += [
        (heat, name, 0.0) for heat, name, _ in runs if (heat.family, name) == (EXACT_FAMILY, "highs-tuned")
    ]
    for heat, *_ in runs:
        _ = heat.program
    for workers, alone in (jobs, False), (1, True):
        with ThreadPoolExecutor(workers) as pool:
            list(
                pool.map(
                    lambda run: Heat.run_peer(*run), [run for run in runs if (run[1] == "cp-sat") == alone]
                )
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11, help="of the instances; 1 to 5 are for tuning")
    parser.add_argument("--quick", action="store_true", help=f"three families, {QUICK_LIMIT:g} s each")
    parser.add_argument("--families", nargs="+", choices=list(FAMILIES), metavar="FAMILY")
    parser.add_argument("--only", nargs="*", choices=SOLVERS, default=SOLVERS, help="the solvers to run now")
    parser.add_argument("--limit", type=float, help="seconds for each run (60)")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of edges")
    parser.add_argument(
        "--jobs", type=int, default=min(2, os.cpu_count() or 1), help="one-thread peers at once"
    )
    parser.add_argument("--out", type=Path, default=RESULTS, help="folder for records, race.md and race.png")
    options = parser.parse_args()
    families = options.families or (QUICK_FAMILIES if options.quick else list(FAMILIES))
    limit = options.limit or (QUICK_LIMIT if options.quick else 60.0)
    heats = [Heat(family, options.seed, options.scale, limit, options.out / "race") for family in families]
    with_program = [heat for heat in heats if heat.family != "grid"]
    run_peers(with_program, [name for name in options.only if name in peers.PEERS], options.jobs)
    if "pairwright" in options.only:
        for heat in heats:
            heat.run_ours()
    setting = f"Seed {options.seed}, {limit:g} s" + (
        f", scale {options.scale:g}" if options.scale != 1 else ""
    )
    race_report.write([heat.standing() for heat in heats], setting, options.out)


if __name__ == "__main__":
    main()
