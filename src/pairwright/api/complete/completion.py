"""`complete`: keep a plan's first stage, and complete and value it on new scenarios."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import fields, replace
from numbers import Real
from typing import Any

import numpy as np

from pairwright.api.complete.streaming import stream
from pairwright.api.complete.valuation import Valuation, measure, read_table
from pairwright.api.settings import Settings
from pairwright.engine.control import Control
from pairwright.integrations.cluster import open_workers
from pairwright.model.answers import Answer, Progress
from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.read.formats.parts import find_parts
from pairwright.read.options import ScenarioOptions
from pairwright.read.plans import read_outcomes
from pairwright.read.reading import Reading
from pairwright.record.record import Record
from pairwright.saved.new_scenarios import carry

_LIMITS = ("time_limit", "gap", "seed", "threads")
# The options that describe a table of scenarios. The plan supplies all the others.
_TABLE = ("matrix", *(field.name for field in fields(ScenarioOptions)))


class Completion:
    """One run on the plan in `record`, which was made on `origin` if that is at hand."""

    def __init__(self, record: Record, origin: PlanProblem | None, options: dict[str, Any]) -> None:
        _check_plan(record)
        for name in options.keys() - {*_LIMITS, *_TABLE}:
            raise InputError(
                f"complete has no option {name}. The rules, the sense and the risk are the plan's own."
            )
        if options.get("minimize") and not record.minimize:
            raise InputError("The plan maximises, and so does its completion. Leave out --minimize.")
        table: dict[str, Any] = {name: options[name] for name in options.keys() - {*_LIMITS, "minimize"}}
        reading, two_sets = Reading(**table), record.left is not None
        if reading.bipartite not in (None, two_sets):
            sets = "two sets" if two_sets else "one set"
            raise InputError(f"The plan was made on {sets} of ids. Leave out --bipartite and --general.")
        limits = Settings.checked(**{name: options[name] for name in _LIMITS if name in options})
        self.control = Control(limits.time_limit, limits.gap, seed=limits.seed, threads=limits.threads)
        self.reading = replace(reading, bipartite=two_sets)
        self._record, self._origin = record, origin

    def run(
        self,
        source: Any,
        scheduler: str | None,
        executor: Executor | None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> tuple[PlanProblem, Answer]:
        """Return the answer, and the problem on the scenarios whose edges it holds."""
        control, parts = self.control, find_parts(source)
        table = None if parts else _read(self._record, self._origin, source, self.reading)

        def work() -> tuple[PlanProblem, Answer]:
            with open_workers(control, scheduler, executor) as workers:
                if table is None:
                    return stream(self._record, parts or [], self.reading, workers, control, on_progress)
                problem, first = table
                covered, edges, batch = measure(problem, first, workers, control)
            valuation = Valuation(problem.sign, self._record.risk)
            valuation.add(batch)
            answer = valuation.conclude(edges, problem.r, control)
            return problem if answer.edges is None else covered, answer

        problem, answer = control.run(work)
        end = Progress(control.elapsed, answer.value, answer.bound)
        problem = replace(problem, risk=self._record.risk)
        return problem, replace(answer, method="complete", seconds=end.seconds, history=(end,))


def _check_plan(record: Record) -> None:
    if not record.is_plan:
        raise InputError(
            "This answer is a matching in one stage, not a plan. Save one with `pairwright plan -o`."
        )
    if record.edges is None:
        raise InputError(f"The plan has no first stage to complete: its status is {record.answer.status}.")
    pairs = record.edges
    if None in (*pairs.u, *pairs.v, *pairs.weight):
        raise InputError('Every edge under "now" in the plan needs its "u", "v" and "weight". Put them back.')
    if record.rules is None and record.kind != "two-stage-tree":
        raise InputError(
            'The plan has lost its "rules". Give a file that was written with `pairwright plan -o`.'
        )


def _read(
    record: Record, origin: PlanProblem | None, source: Any, reading: Reading
) -> tuple[PlanProblem, Ints]:
    weights = _bare_weights(source, origin)
    if weights is None:
        table, name = read_table(record, source, reading)
        return carry(record, table, name, reading, origin.graph if origin else None)
    if origin is None:
        raise InputError(
            "A loaded plan has no rows to line these weights up with. Give a table of u, v, weight."
        )
    if not getattr(getattr(source, "index", None), "is_monotonic_increasing", True):
        reading.warn("The series is not sorted by its index. Its weights go to the plan's rows by position.")
    return _on_own_rows(record, origin, weights, reading)


def _bare_weights(source: Any, origin: PlanProblem | None) -> Any:
    """Return numbers without ends as an array with a row for each scenario, or None if the source is a table."""
    if isinstance(source, np.ndarray) and source.ndim == 2 and source.dtype.kind in "iuf":
        return source if origin is not None and source.shape[1] in (origin.graph.m, _rows(origin)) else None
    if isinstance(source, list | tuple):
        return (
            np.array([source], float)
            if source and all(x is None or isinstance(x, Real) for x in source)
            else None
        )
    is_vector = (
        len(getattr(source, "shape", ())) == 1 and getattr(getattr(source, "index", None), "nlevels", 1) == 1
    )
    return np.asarray(source)[None] if is_vector and np.asarray(source).dtype.kind in "iuf" else None


def _rows(problem: PlanProblem) -> int:
    """Count the data rows of a problem's table, up to its last edge."""
    return int(problem.graph.rows(np.arange(problem.graph.m)).max(initial=-1)) + 1


def _on_own_rows(
    record: Record, origin: PlanProblem, weights: Any, reading: Reading
) -> tuple[PlanProblem, Ints]:
    """Line weights up with the edges that the plan was made on. The reader checks them, as it does any others."""
    graph = origin.graph
    rows = graph.rows(np.arange(graph.m))
    if weights.shape[1] not in (graph.m, _rows(origin)):
        raise InputError(
            f"There are {weights.shape[1]:,} weights, but the plan's table has {graph.m:,} edges. Give one for each, "
            "in the same order, or a table of u, v, weight."
        )
    weights = weights if weights.shape[1] == graph.m else weights[:, rows]
    names = ["observed"] if len(weights) == 1 else [f"s{k + 1}" for k in range(len(weights))]
    reading.bipartite = False
    table = read_outcomes(
        {"u": graph.u, "v": graph.v, **dict(zip(names, weights, strict=True))}, reading, ("u", "v"), ()
    )
    later = np.full((table.r, graph.m), np.nan)
    later[:, table.graph.rows(np.arange(table.graph.m))] = table.later
    first = np.searchsorted(rows, record.solution().index)
    return replace(
        origin, later=later, probabilities=table.probabilities, scenarios=table.scenarios, risk=None
    ), first
