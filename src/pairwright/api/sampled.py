"""The options of a sampled plan, and its course."""

import warnings
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from pairwright.api.recheck import verified
from pairwright.engine.control import Control
from pairwright.integrations.cluster import open_workers
from pairwright.model.answers import Answer
from pairwright.model.errors import InputError, InputWarning
from pairwright.model.problems import PlanProblem, Problem
from pairwright.model.statistics.risk import WORST
from pairwright.twostage import sampling

_REPLICAS, _MOST_REPLICAS = 5, 10_000


@dataclass(frozen=True)
class Sampled:
    """A problem to be planned on `replicas` samples of `size` scenarios, and where."""

    problem: PlanProblem
    size: int
    replicas: int
    scheduler: str | None
    executor: Executor | None

    @classmethod
    def checked(cls, problem: Problem, size: Any, replicas: Any, scheduler: Any, executor: Any) -> "Sampled":
        if not isinstance(problem, PlanProblem):
            raise InputError(
                "sample, replicas, scheduler and executor are for two-stage plans. Leave them out."
            )
        if size is None:
            raise InputError(
                "--replicas is for a plan on samples. Add --sample N, the scenarios in each, or leave it out."
            )
        if problem.risk and problem.risk.share == WORST:
            raise InputError(
                "--sample cannot go with --risk worst: a sample says nothing of the worst scenario outside it. "
                "Give a share, such as --risk 0.05, or leave out --sample."
            )
        replicas = _REPLICAS if replicas is None else replicas
        for name, value in (("sample", size), ("replicas", replicas)):
            if not isinstance(value, Integral) or isinstance(value, bool) or value < 1:
                raise InputError(f"--{name} cannot be {value!r}. Give a whole number, 1 or more.")
        if replicas > _MOST_REPLICAS:
            raise InputError(
                f"--replicas cannot be {replicas}. Give at most {_MOST_REPLICAS}; 5 to 30 is usual."
            )
        return cls(problem, int(size), int(replicas), scheduler, executor)

    def solve(self, method: sampling.Method, name: str, control: Control) -> tuple[PlanProblem, Answer]:
        """Return the rechecked plan, and the problem on the scenarios that it covers."""
        with open_workers(control, self.scheduler, self.executor) as workers:
            covered, answer = sampling.solve(self.problem, method, self.size, self.replicas, workers, control)
        answer = verified(covered, replace(answer, method=name))
        return covered, answer if covered.r == self.problem.r else replace(answer, value=None, expected=None)


def warn_of_idle_workers(control: Control, scheduler: str | None, executor: Executor | None) -> None:
    """Say that a plan on all scenarios at once is solved here. Workers that cannot be used are still an error."""

    def look() -> None:
        with open_workers(control, scheduler, executor):
            pass

    control.run(look)
    warnings.warn(
        "Without --sample N (sample=) the plan is one solve, which runs on this machine. The workers stay idle.",
        InputWarning,
        stacklevel=3,
    )
