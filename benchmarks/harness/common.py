"""What the benchmarks share: instances on disk, timed and verified commands, and Markdown tables."""

import compileall
import csv
import json
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import pairwright as pw
from pairwright.instances import generate
from pairwright.model.problems import MatchProblem
from pairwright.write.instances import write_instance

T = TypeVar("T")

RESULTS = Path(__file__).resolve().parents[2] / "build" / "benchmarks"
GAP = 1e-4
NO_ANSWER_IN_TIME = 4

# A measurement is repeated until it has taken this many seconds in all.
ENOUGH_SECONDS = 6.0


@dataclass(frozen=True)
class Case:
    """An input file, with `matching`, `plan` or `tree` for its kind and the keywords that complete the problem."""

    kind: str
    path: Path
    options: dict[str, Any]

    @classmethod
    def generated(cls, family: str, seed: int, folder: Path, **sizes: Any) -> "Case":
        model = generate(family, seed, **sizes)
        folder.mkdir(parents=True, exist_ok=True)
        write_instance(model, path := folder / "instance.csv")
        if isinstance(model, MatchProblem):
            return cls("matching", path, {"quota": int(model.rules.groupings[0].hi[0])})
        return cls("tree" if model.is_tree else "plan", path, {})

    @cached_property
    def problem(self) -> Any:
        kinds = {"matching": pw.Matching, "plan": pw.TwoStageMatching, "tree": pw.TwoStageTree}
        return kinds[self.kind](self.path, **self.options)

    def command(self, **settings: float | str) -> list[str]:
        words = {"matching": ["match"], "plan": ["plan", "matching"], "tree": ["plan", "tree"]}[self.kind]
        for name, value in (self.options | settings).items():
            for each in value if isinstance(value, list) else [value]:
                words += [f"--{name.replace('_', '-')}", *([] if each is True else [str(each)])]
        return [pairwright_command(), *words, str(self.path), "--json"]

    def run(
        self, *, gap: float = GAP, time_limit: float = 60, repeats: int = 3, **more: str
    ) -> dict[str, Any]:
        """Time the whole command, from start-up to exit, and verify its answer.

        All time outside the solve is counted before the first step of the `history`.
        """
        command = self.command(gap=gap, time_limit=time_limit, **more)
        seconds, output = timed(lambda: output_of(command, time_limit + 60), repeats)
        answer = json.loads(output)
        require(answer["status"] == "unknown" or pw.verify(self.problem, answer), " ".join(command))
        outside = max(0.0, seconds - answer["seconds"])
        history = [[at + outside, value, bound] for at, value, bound in answer["history"]]
        ending = {name: answer[name] for name in ("status", "value", "bound", "gap")}
        return ending | {"seconds": seconds, "history": history}


@cache
def pairwright_command() -> str:
    """Return the installed command, with its bytecode compiled as installing a wheel leaves it."""
    compileall.compile_dir(Path(pw.__file__).parent, quiet=1)
    return str(Path(sys.executable).with_name("pairwright"))


@cache
def lemon_program(name: str) -> Path:
    """Compile `name`.cpp of this folder. That needs a C++ compiler and Debian's liblemon-dev."""
    source, program = Path(__file__).with_name(f"{name}.cpp"), RESULTS / name
    RESULTS.mkdir(parents=True, exist_ok=True)
    compiler = os.environ.get("CXX", "c++")
    output_of([compiler, "-O3", "-DNDEBUG", "-std=c++17", "-w", str(source), "-o", str(program), "-llemon"])
    return program


def output_of(command: Sequence[str], timeout: float | None = None) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=timeout, check=False)
    if done.returncode not in (0, NO_ANSWER_IN_TIME):
        raise SystemExit(f"{' '.join(command)} ended with code {done.returncode}:\n{done.stderr}")
    return done.stdout


def require(holds: object, subject: str) -> None:
    """End the benchmark if an answer is wrong: its time would mean nothing."""
    if not holds:
        raise SystemExit(f"{subject} gave a wrong answer. {' '.join(getattr(holds, 'faults', ()))}")


def timed(
    work: Callable[[], T], repeats: int = 3, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, T]:
    """Return the median seconds of up to `repeats` runs, and the result of that run. Long runs are not repeated."""
    runs: list[tuple[float, T]] = []
    while len(runs) < repeats and sum(seconds for seconds, _ in runs) < ENOUGH_SECONDS:
        started = clock()
        result = work()
        runs.append((clock() - started, result))
    median = statistics.median_high(seconds for seconds, _ in runs)
    return next(run for run in runs if run[0] == median)


def cpu_timed(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """Time work by the CPU seconds of all its threads, and of child processes, as HiGHS may run in one."""
    return timed(work, repeats, lambda: sum(os.times()[2:4]) + time.process_time())


def known_optima(data: Path) -> dict[str, float]:
    """Return the best known value of each public case."""
    with (data / "optima.csv").open(encoding="utf-8") as file:
        return {row["case"]: float(row["value"]) for row in csv.DictReader(file)}


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def duration(seconds: float) -> str:
    return f"{seconds:.{0 if seconds >= 100 else 1 if seconds >= 10 else 2 if seconds >= 0.1 else 3}f} s"


def percent(gap: float | None) -> str:
    return "none" if gap is None else "over 99%" if gap > 0.99 else f"{100 * gap:.2g}%"


def times(ratio: float) -> str:
    return f"{ratio:,.{0 if ratio >= 100 else 1 if ratio >= 3 else 2}f}×"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def machine(*packages: str) -> str:
    """Describe the hardware, and the versions of Python and these packages."""
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    versions = "".join(f", {package} {version(package)}" for package in packages)
    processor = next(names, platform.machine())
    return f"{os.cpu_count()} cores of {processor}, {platform.system()}, Python {platform.python_version()}{versions}"


def publish(name: str, *parts: str, folder: Path = RESULTS) -> None:
    """Print a report, and keep it as `name`.md."""
    text = "\n\n".join(parts) + "\n"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.md").write_text(text, encoding="utf-8")
    print(text, end="")


def tell(news: str) -> None:
    print(news, file=sys.stderr, flush=True)
