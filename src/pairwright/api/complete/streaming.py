"""Value a first stage on scenarios in many files. Each worker reads its own, and hands back numbers alone."""

import os
from collections import OrderedDict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pairwright.api.complete.valuation import Batch, Valuation, measure, read_table
from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Progress, Status
from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.read.formats.parts import scenario_name
from pairwright.read.labels import find_keys
from pairwright.read.notes import Note, option, quoted, show
from pairwright.read.plans import read_probabilities
from pairwright.read.reading import Reading
from pairwright.record.pairs import Later
from pairwright.record.record import Record
from pairwright.saved.new_scenarios import carry
from pairwright.twostage.completion import restricted
from pairwright.twostage.workers import THIS_THREAD, Workers

# A scenario's name is compared with this many before it, and with all those of the previous part.
_NAMES_KEPT = 10_000
# Warnings are collected from the parts until they would fill a screen.
_MOST_NOTES = 20


def stream(
    record: Record,
    parts: list[Path],
    reading: Reading,
    workers: Workers,
    control: Control,
    on_progress: Callable[[Progress], None] | None,
) -> tuple[PlanProblem, Answer]:
    """Return the plan's first stage with its worth. The problem that comes with it has no scenarios."""
    if reading.scenarios is not None:
        raise InputError(
            f"Parts are valued whole, so {option('scenarios', 'A,B')} cannot go with them. Leave it out."
        )
    chances = (
        None
        if reading.probabilities is None
        else _Chances(read_probabilities(reading.probabilities, reading))
    )
    bare = replace(record, answer=Answer(record.answer.status), later=Later(), probabilities={}, quotas=())
    task = _Task(bare, replace(reading, probabilities=None, join=_absolute(reading.join)))
    # The first part is also read here: its faults show at once, and the first stage is described by its rows.
    problem, first = task.read(parts[0], reading)
    problem = restricted(problem, np.zeros(0, np.int64))
    reading.files += parts

    valuation, names, total = Valuation(problem.sign, record.risk), _RecentNames(), 0
    if workers.forked:  # Polars hangs in a fork, so the parts are read here, and only solved there
        results: Iterator[_Result] = (
            task.run(part, control, workers) for part in parts if not control.expired
        )
    else:
        results = workers.map(task.run, map(Path.absolute, parts), control)
    for part in parts:
        result = next(results, None)
        if result is None:
            return problem, valuation.conclude(Answer(Status.APPROXIMATE, edges=first), None, control)
        names.add(result.scenarios, part)
        total += len(result.scenarios)
        if len(reading.notes) < _MOST_NOTES:
            reading.notes += [
                note for note in result.notes if note.level == "warning" and note not in reading.notes
            ]
        valuation.add(chances.weigh(result, part) if chances else result.batch)
        if on_progress:
            on_progress(Progress(control.elapsed, valuation.mean, None))
    if chances:
        chances.check_all_seen()
    return problem, valuation.conclude(Answer(Status.APPROXIMATE, edges=first), total, control)


def _absolute(files: Any) -> Any:
    """A cluster's workers do not share our working folder."""
    if isinstance(files, list):
        return [_absolute(file) for file in files]
    return os.path.abspath(files) if isinstance(files, str | os.PathLike) else files


@dataclass(frozen=True)
class _Result:
    scenarios: tuple[str, ...]
    batch: Batch
    notes: list[Note]


@dataclass(frozen=True)
class _Task:
    """What a worker needs to value any part."""

    record: Record
    options: Reading

    def read(self, part: Path, reading: Reading) -> tuple[PlanProblem, Ints]:
        own = replace(self.options)
        table, name = read_table(self.record, part, own)
        if np.ptp(table.probabilities):
            raise InputError(
                f"{part} has probabilities of its own. Give those of all parts in one table, with "
                f"{option('probabilities', 'FILE')}, and remove the column."
            )
        if table.scenarios == (table.graph.weight_name,):
            table = replace(table, scenarios=(scenario_name(part),))
        carried = carry(self.record, table, name, own)
        reading.files += own.files
        reading.notes += [note for note in own.notes if note.level == "warning"]
        return carried

    def run(self, part: Path, control: Control, workers: Workers = THIS_THREAD) -> _Result:
        if not part.is_file():
            raise InputError(
                f"{part}: there is no such file. On a cluster, every worker must see it at this path."
            )
        reading = Reading()
        problem, first = self.read(part, reading)
        _, _, batch = measure(problem, first, workers, control)
        return _Result(problem.scenarios, replace(batch, weights=np.ones(len(batch.names))), reading.notes)


class _RecentNames:
    """Notices a scenario that is cut across parts, whose pieces would pass for scenarios of their own."""

    def __init__(self) -> None:
        self._parts: OrderedDict[str, Path] = OrderedDict()

    def add(self, scenarios: tuple[str, ...], part: Path) -> None:
        for name in scenarios:
            if name in self._parts:
                raise InputError(
                    f"The scenario {show(name)} is in both {self._parts[name]} and {part}. Keep each scenario whole "
                    "in one part, under a name of its own."
                )
        self._parts.update(dict.fromkeys(scenarios, part))
        while len(self._parts) > max(_NAMES_KEPT, len(scenarios)):
            self._parts.popitem(last=False)


class _Chances:
    """The probabilities of all parts' scenarios, from one table."""

    def __init__(self, probabilities: dict[str, float]) -> None:
        self._probabilities, self._unseen = probabilities, set(probabilities)

    def weigh(self, result: _Result, part: Path) -> Batch:
        spelled = {name: name for name in result.scenarios}
        if strangers := [name for name in spelled if name not in self._probabilities]:
            unseen = sorted(self._unseen - spelled.keys())
            for name, k in zip(strangers, find_keys(strangers, unseen)[0], strict=True):
                if k < 0:
                    raise InputError(
                        f"{part}: the scenario {show(name)} has no probability. Add a row for it."
                    )
                spelled[name] = unseen[k]
        self._unseen.difference_update(spelled.values())
        return replace(
            result.batch, weights=np.array([self._probabilities[spelled[s]] for s in result.batch.names])
        )

    def check_all_seen(self) -> None:
        if self._unseen:
            raise InputError(
                f"The probabilities name scenarios that no part holds: {quoted(sorted(self._unseen))}. "
                "Add their parts, or remove their rows."
            )
