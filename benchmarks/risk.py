"""Race a plan under `--risk 0.2` against HiGHS, SCIP and CP-SAT, as race.py does for the mean."""

import argparse
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from harness import race_report
from harness.common import RESULTS, Case
from harness.shapes import SHAPES
from race import SOLVERS, Heat

FAMILIES, LIMIT, RISK = ["correlated-50", "uncorrelated-30"], 60.0, 0.2


class RiskHeat(Heat):
    @cached_property
    def case(self) -> Case:
        neutral = SHAPES[self.shape](self.seed, self.folder)
        return replace(neutral, options=neutral.options | {"risk": RISK})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11, help="of the instances; 1 to 5 are for tuning")
    parser.add_argument("--only", nargs="*", choices=SOLVERS, default=SOLVERS, help="the solvers to run now")
    parser.add_argument("--shapes", nargs="+", choices=list(SHAPES), default=FAMILIES, metavar="SHAPE")
    parser.add_argument("--out", type=Path, default=RESULTS / "risk", help="folder for records and reports")
    options = parser.parse_args()
    heats = [RiskHeat(shape, options.seed, LIMIT, options.out) for shape in options.shapes]
    for heat in heats:
        heat.run(options.only)
    race_report.write([heat.standing() for heat in heats], f"Seed {options.seed}, --risk {RISK}", options.out)


if __name__ == "__main__":
    main()
