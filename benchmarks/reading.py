"""How long reading takes: `python benchmarks/reading.py [OTHER_PYTHON]`.

Each figure is the least CPU time of several reads of a file into a problem. With the interpreter of another
release, the edge tables are read by both, in turns.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

PEOPLE, OPTIONS, CHOICES, SCENARIOS = 100_000, 20_000, 10, 200_000
ROUNDS = 3
TIMER = """
import sys, time, warnings
import pairwright as pw
warnings.simplefilter("ignore")
def once():
    start = time.process_time()
    eval(sys.argv[1])
    return time.process_time() - start
print(min(once() for _ in range(3)))
"""
ORDINARY = {
    "1,000,000 edges": "pw.Matching('edges.csv')",
    "with a quota and capacities": "pw.Matching('colored.csv', quota=5, capacities='places.csv')",
    "a 1,000 × 1,000 matrix": "pw.Matching('matrix.csv')",
    "10,000 edges × 100 scenarios": "pw.TwoStageMatching('wide.csv')",
}
SURVEYS = {
    "a column for each choice": "pw.Matching('columns.csv')",
    "a list in one cell": "pw.Matching('lists.csv')",
    "a row for each wish": "pw.Matching('ranks.csv')",
}


def write_files(folder: Path) -> None:
    def write(name: str, header: str, rows: list[str]) -> None:
        (folder / name).write_text("\n".join([header, *rows]) + "\n")

    def cells(numbers: np.ndarray) -> list[str]:
        return [",".join(map(str, row)) for row in numbers.tolist()]

    rng = np.random.default_rng(0)
    steps = rng.integers(1, OPTIONS // CHOICES, (PEOPLE, CHOICES)).cumsum(1)
    wishes = [
        [f"p{k}" for k in row]
        for row in ((rng.integers(OPTIONS, size=(PEOPLE, 1)) + steps) % OPTIONS).tolist()
    ]
    edges = [f"s{k},{name},{rank}" for k, row in enumerate(wishes) for rank, name in enumerate(row, 1)]
    write("edges.csv", "student,project,weight", edges)
    write("ranks.csv", "student,project,rank", edges)
    write("colored.csv", "student,project,weight,color", [f"{row},c{k % 997}" for k, row in enumerate(edges)])
    write("places.csv", "project,max", [f"p{k},6" for k in range(OPTIONS)])
    ranks = ",".join(f"choice {rank + 1}" for rank in range(CHOICES))
    write("columns.csv", f"student,{ranks}", [f"s{k},{','.join(row)}" for k, row in enumerate(wishes)])
    write("lists.csv", "student,choices", [f"s{k},{';'.join(row)}" for k, row in enumerate(wishes)])
    matrix = cells(rng.integers(1000, size=(1000, 1000)))
    write(
        "matrix.csv", "".join(f",c{k}" for k in range(1000)), [f"r{k},{row}" for k, row in enumerate(matrix)]
    )
    for name, rows, width in (("wide.csv", 10_000, 100), ("widest.csv", 1, SCENARIOS)):
        stages = cells(rng.integers(1000, size=(rows, width + 1)))
        names = "".join(f",s{k}" for k in range(width))
        write(name, f"u,v,now{names}", [f"a{k},b{k},{row}" for k, row in enumerate(stages)])


def seconds(folder: Path, *runs: tuple[str, str]) -> list[float]:
    """Time each interpreter on its call."""

    def run(python: str, call: str) -> float:
        return float(subprocess.check_output([python, "-c", TIMER, call], cwd=folder))

    return np.min([[run(*one) for one in runs] for _ in range(ROUNDS)], axis=0).tolist()


def main(other: str | None = None) -> None:
    own = sys.executable
    with tempfile.TemporaryDirectory() as name:
        write_files(folder := Path(name))
        for title, call in ORDINARY.items():
            times = seconds(folder, *((python, call) for python in filter(None, (own, other))))
            print(
                f"{title:32}{times[0]:7.3f} s" + (f"{times[0] / times[1]:7.2f} × the other" if other else "")
            )
        for title, call in SURVEYS.items():
            survey, edges = seconds(folder, (own, call), (own, ORDINARY["1,000,000 edges"]))
            print(f"{title:32}{survey:7.3f} s{survey / edges:7.2f} × its edge table")
        (widest,) = seconds(folder, (own, "pw.TwoStageMatching('widest.csv')"))
        print(f"{f'1 edge × {SCENARIOS:,} scenarios':32}{widest:7.3f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
