"""`solve`: run a method, recheck its answer, and hand it back in the caller's names."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import call
from typing import TYPE_CHECKING, overload

from pairwright.api.methods import find_method
from pairwright.api.problems import Matching, TwoStageMatching, TwoStageTree
from pairwright.api.recheck import verified
from pairwright.api.results import Plan, Result
from pairwright.api.settings import Settings, method_parameters
from pairwright.api.small import solve_if_small
from pairwright.api.stand_ins import stand_in_warning
from pairwright.api.unlisted import solve_all_pairs
from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Progress, Status
from pairwright.model.errors import InputError, InputWarning
from pairwright.model.features import Feature
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.problems import MatchProblem, PlanProblem, Problem

if TYPE_CHECKING:
    from concurrent.futures import Executor

AnyProblem = Matching | TwoStageMatching | TwoStageTree

# A plan's comparisons get this long, even when the solve took the whole time limit.
_GRACE = 0.3
# The comparisons get at most this long, or as long as the solve took.
_FIGURES_SECONDS = 2.0
# The search for a smaller conflict gets this long, or as long as the proof of infeasibility took.
_CONFLICT_SECONDS = 10.0


@overload
def solve(
    problem: Matching,
    *,
    method: str = ...,
    time_limit: float | None = ...,
    gap: float = ...,
    seed: int | None = ...,
    lottery: bool = ...,
    threads: int | None = ...,
    lambda_: float | None = ...,
    alpha: float | None = ...,
    on_progress: Callable[[Progress], None] | None = ...,
) -> Result: ...
@overload
def solve(
    problem: TwoStageMatching | TwoStageTree,
    *,
    method: str = ...,
    time_limit: float | None = ...,
    gap: float = ...,
    seed: int | None = ...,
    threads: int | None = ...,
    alpha: float | None = ...,
    figures: bool = ...,
    sample: int | None = ...,
    replicas: int | None = ...,
    scheduler: str | None = ...,
    executor: "Executor | None" = ...,
    on_progress: Callable[[Progress], None] | None = ...,
) -> Plan: ...
def solve(
    problem: AnyProblem,
    *,
    method: str = "auto",
    time_limit: float | None = 60.0,
    gap: float = DEFAULT_GAP,
    seed: int | None = None,
    lottery: bool = False,
    threads: int | None = None,
    lambda_: float | None = None,
    alpha: float | None = None,
    figures: bool = True,
    sample: int | None = None,
    replicas: int | None = None,
    scheduler: str | None = None,
    executor: "Executor | None" = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result | Plan:
    """Return the best solution found within `time_limit` seconds, and a bound on the optimum.

    Running out of time, Ctrl-C and rules that cannot hold are not errors: read `status`. Bad input raises
    `InputError`. Every answer is rechecked by code that shares nothing with the methods.

    Parameters
    ----------
    method
        `auto`, or another name from docs/reference.md. `lambda_` is for `tradeoff`, and `alpha` for `rainbow`
        and `potential`.
    time_limit
        In seconds; None for no limit.
    gap
        Stop once the value is within this share of the bound. 0 asks for a proven optimum.
    seed, threads
        The same seed gives the same answer on any number of threads, unless the time limit cuts in.
    lottery
        Whether the seed draws a matching's ties, so that the order of the rows favours nobody. Without a seed,
        one is drawn and kept in the result.
    figures
        Whether to compare a plan with simpler policies, which takes a few more solves.
    sample, replicas
        Plan on `replicas` (5) samples of this many scenarios, pick one plan on others, and value it on yet others.
    scheduler, executor
        Run a sampled plan on the Dask cluster at this address, or on a `concurrent.futures.Executor`.
    on_progress
        Called, from another thread, whenever the value or the bound improves.

    Examples
    --------
    Three morning shifts would score 18. Only two are allowed, so Eve works late: 7 + 6 + 2.

    >>> import pairwright as pw
    >>> edges = [("Ada", "desk", 7, "early"), ("Ben", "gate", 6, "early"),
    ...          ("Eve", "shop", 5, "early"), ("Eve", "bar", 2, "late")]
    >>> result = pw.solve(pw.Matching(edges, quotas={"early": 2}))
    >>> result.value, result.bound, result.pairs
    (15.0, 15.0, [('Ada', 'desk'), ('Ben', 'gate'), ('Eve', 'bar')])
    """
    model = model_of(problem)
    settings = Settings.checked(time_limit, gap, seed, threads, lottery=lottery)
    parameters = method_parameters(lambda_=lambda_, alpha=alpha)
    features = model.features | {Feature.LOTTERY} if lottery else model.features
    chosen = find_method(method, parameters, plan=isinstance(model, PlanProblem), features=features)
    control = Control(
        settings.time_limit,
        settings.gap,
        seed=settings.seed,
        threads=settings.threads,
        sign=model.sign,
        on_progress=on_progress,
    )

    def work() -> Answer:
        nonlocal model
        run = chosen.load()
        if features & {Feature.OBJECTIVES, Feature.LOTTERY}:
            from pairwright.objectives import ordered

            run = partial(ordered.solve, run, lottery=lottery)
        model, answer = solve_all_pairs(model, method, features, partial(run, **parameters), control)
        return _with_conflict(model, verified(model, replace(answer, method=method), control), control)

    is_local = (sample, replicas, scheduler, executor) == (None,) * 4
    small = solve_if_small(model, control) if is_local and method == "auto" and not lottery else None
    if is_local:
        answer = small or control.run(work)
    elif (sample, replicas) == (None, None) and isinstance(model, PlanProblem):
        from pairwright.api.sampled import warn_of_idle_workers

        warn_of_idle_workers(control, scheduler, executor)
        answer = control.run(work)
    else:
        from pairwright.api.sampled import Sampled

        sampled = Sampled.checked(model, sample, replicas, scheduler, executor)
        model, found = control.run(
            lambda: sampled.solve(partial(chosen.load(), **parameters), method, control)
        )
        answer, figures = control.run(lambda: _with_conflict(model, found, control)), False
    if warning := stand_in_warning(model, answer):
        warnings.warn(warning, InputWarning, stacklevel=2)
    interrupted = control.interrupted
    if isinstance(model, PlanProblem) and figures and answer.edges is not None and not interrupted:
        answer, interrupted = _with_figures(model, answer, control)
    seconds = control.elapsed
    history = (*control.history, Progress(seconds, answer.value, answer.bound))
    answer = replace(answer, seconds=seconds, history=history)
    kind = Result if isinstance(model, MatchProblem) else Plan
    # Naming a large answer takes a while, and Ctrl-C meanwhile must not lose it.
    run = call if small else control.run
    result = run(lambda: kind.of(model, answer, problem.table, files=problem.files))
    return replace(result, interrupted=True) if interrupted or control.interrupted else result


def model_of(problem: object) -> Problem:
    """Return the arrays behind a caller's problem."""
    if not isinstance(problem, AnyProblem):
        raise InputError(
            f"The problem cannot be a {type(problem).__name__}. Wrap the edges in pw.Matching, "
            "pw.TwoStageMatching or pw.TwoStageTree."
        )
    return problem.model


def _with_conflict(problem: Problem, answer: Answer, control: Control) -> Answer:
    if answer.status is not Status.INFEASIBLE or answer.conflict is not None:
        return answer
    from pairwright.conflict import matching, plan
    from pairwright.conflict.way_out import way_out

    control = control.inner(time_limit=max(control.elapsed, _CONFLICT_SECONDS))
    conflict = (
        matching.explain(problem, control, answer.cut)
        if isinstance(problem, MatchProblem)
        else plan.explain(problem, control)
    )
    if advice := way_out(problem, control):
        conflict = replace(conflict, message=f"{conflict.message} {advice}")
    return replace(answer, conflict=conflict)


def _with_figures(problem: PlanProblem, answer: Answer, spent: Control) -> tuple[Answer, bool]:
    """Return the answer with its comparisons, and whether Ctrl-C cut them short."""
    from pairwright.twostage.figures import figures, neutral_plan

    seconds = min(max(spent.remaining, _GRACE), max(spent.elapsed, _FIGURES_SECONDS))
    control = Control(seconds, spent.gap, seed=spent.seed, threads=spent.threads, sign=problem.sign)
    found = control.run(lambda: figures(problem, answer, control))
    neutral = control.run(lambda: neutral_plan(problem, answer, control))
    return replace(answer, figures=found, neutral=neutral), control.interrupted
