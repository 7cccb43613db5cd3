"""Race pairwright against HiGHS, SCIP and CP-SAT on every shape.

Peers get the textbook program, and their time is the solve alone. Ours is the whole command. Every run leaves a
record, so `--only pairwright` repeats our side against the peers' last results, and `--only` alone just reports.
"""

import argparse
import json
import re
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from harness import peers, race_report
from harness.common import GAP, RESULTS, Case, duration, percent, require, tell
from harness.race_report import Standing, final_gap
from harness.shapes import SHAPES

import pairwright as pw
from pairwright.checker.answers import check
from pairwright.model.answers import Answer, Status

QUICK_SHAPES, QUICK_LIMIT = ["geometric", "many-colors", "correlated-50"], 20.0
SOLVERS = ["pairwright", *peers.PEERS]


class Heat:
    """The runs on one instance, and their records. These hold gains, which are costs negated."""

    def __init__(self, shape: str, seed: int, limit: float, folder: Path) -> None:
        self.shape, self.seed, self.limit = shape, seed, limit
        self.folder = folder / f"{shape}-seed{seed}-{limit:g}s"
        self.folder.mkdir(parents=True, exist_ok=True)

    @cached_property
    def case(self) -> Case:
        return SHAPES[self.shape](self.seed, self.folder)

    @cached_property
    def program(self) -> Path:
        """Under size `max` the peers are told the size, which we have to find."""
        pw.export(self.case.problem, path := self.folder / "program.lp", time_limit=600)
        return path

    def standing(self) -> Standing:
        records = {path.stem: json.loads(path.read_text()) for path in self.folder.glob("*.json")}
        return Standing(self.shape, self.limit, records)

    def run(self, solvers: list[str]) -> None:
        for peer in (name for name in solvers if name in peers.PEERS):
            self.run_peer(peer)
        if "pairwright" in solvers:
            self.run_ours()

    def run_peer(self, peer: str) -> None:
        """A peer is stopped once it has taken longer than another needed to finish."""
        (self.folder / f"{peer}.json").unlink(missing_ok=True)
        mark, sign = self.standing().mark, self.case.problem.model.sign
        limit = mark.seconds if mark else self.limit
        record = peers.run(peer, self.program, limit, GAP, sign)
        if solution := record.pop("solution"):
            self._verify(peer, solution["chosen"], solution["value"])
        self._keep(peer, record | {"limit": limit})

    def run_ours(self) -> None:
        """Run to the best peer's gap."""
        mark, sign = self.standing().mark, self.case.problem.model.sign
        gap = mark.gap if mark else GAP
        record = self.case.run(gap=gap, time_limit=self.limit)
        record["history"] = [[at, *(x and sign * x for x in figures)] for at, *figures in record["history"]]
        self._keep("pairwright", record | {"asked": gap})

    def _verify(self, peer: str, chosen: list[str], value: float) -> None:
        model = self.case.problem.model
        rows = model.graph.rows(np.arange(model.graph.m))
        stages: dict[str | None, list[int]] = {name: [] for name in (None, *getattr(model, "scenarios", ()))}
        for name in chosen:
            for stage, row in re.findall(r"^([a-z]+)(\d+)_", name):
                stages[name.rpartition("_in_")[2] if stage == "later" else None].append(int(row))
        first, *later = (np.searchsorted(rows, sorted(own)) for own in stages.values())
        report = check(model, Answer(Status.APPROXIMATE, edges=first, later=tuple(later)))
        # Under risk a peer's cutoff need not be the best for its edges, so it may claim too little.
        if report and model.sign * (value - report.value) > 1e-6 * abs(value):
            report.faults.append(f"it claims {value}, but its edges are worth {report.value}")
        require(report, f"{peer} on {self.shape}")

    def _keep(self, name: str, record: dict[str, Any]) -> None:
        record["date"] = datetime.now(UTC).strftime("%Y-%m-%d")
        (self.folder / f"{name}.json").write_text(json.dumps(record))
        seconds = record.get("seconds") or (record["history"][-1][0] if record["history"] else self.limit)
        tell(f"{self.shape}, {name}: gap {percent(final_gap(record))} at {duration(seconds)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11, help="of the instances; 1 to 5 are for tuning")
    parser.add_argument("--quick", action="store_true", help=f"three shapes, {QUICK_LIMIT:g} s each")
    parser.add_argument("--shapes", nargs="+", choices=list(SHAPES), metavar="SHAPE")
    parser.add_argument("--only", nargs="*", choices=SOLVERS, default=SOLVERS, help="the solvers to run now")
    parser.add_argument("--limit", type=float, help="seconds for each run (60)")
    parser.add_argument("--out", type=Path, default=RESULTS, help="folder for records, race.md and race.png")
    options = parser.parse_args()
    limit = options.limit or (QUICK_LIMIT if options.quick else 60.0)
    shapes = options.shapes or (QUICK_SHAPES if options.quick else SHAPES)
    heats = [Heat(shape, options.seed, limit, options.out / "race") for shape in shapes]
    for heat in heats:
        heat.run(options.only)
    race_report.write([heat.standing() for heat in heats], f"Seed {options.seed}, {limit:g} s", options.out)


if __name__ == "__main__":
    main()
