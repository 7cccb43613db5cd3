"""The two-stage paper's experiment, with every answer rechecked."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pairwright.api.experiment.design import SCENARIOS, Row, rows
from pairwright.api.methods import PLAN_METHODS
from pairwright.api.recheck import verified
from pairwright.api.settings import Settings
from pairwright.engine.control import Control
from pairwright.model.answers import Answer
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem

_MAX_INSTANCES = 100_000
_MAX_SCENARIOS = 1000


def experiment(
    on_row: Callable[[Row], None],
    *,
    instances: int = 100,
    scenarios: Sequence[int] | None = None,
    reference: str = "auto",
    seed: int = 0,
    threads: int | None = None,
) -> bool:
    """Hand each row of the tables to `on_row` as it is finished. Return False if Ctrl-C ended them early."""
    settings = Settings.checked(seed=seed, threads=threads)
    counts = list(dict.fromkeys(scenarios or SCENARIOS))
    _check_range("instances", instances, _MAX_INSTANCES)
    for count in counts:
        _check_range("scenarios", count, _MAX_SCENARIOS)
    control = Control(seed=settings.seed, threads=settings.threads)

    def work() -> None:
        for row in rows(_solve, control, instances, counts, reference):
            on_row(row)

    control.run(work)
    return not control.interrupted


def _solve(method: str, problem: PlanProblem, control: Control) -> Answer:
    return verified(problem, replace(PLAN_METHODS[method].load()(problem, control), method=method))


def _check_range(option: str, value: int, most: int) -> None:
    if not 1 <= value <= most:
        raise InputError(f"--{option} cannot be {value}. Give a whole number from 1 to {most:,}.")
