"""What `solve` returns: a `Result` for a matching, and a `Plan` for a two-stage problem."""

import json
import os
import warnings
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pairwright.model.answers import Answer, Conflict, Figure, Guarantee, Progress, Spread, Status
from pairwright.model.errors import InputWarning
from pairwright.model.objectives import Level, PlainOptimum
from pairwright.model.problems import PlanProblem, Problem
from pairwright.record import tables
from pairwright.record.describing import describe
from pairwright.record.pairs import Columns, split
from pairwright.record.record import Record

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True, eq=False, repr=False)
class _Solved:
    """What matchings and plans have in common. Printing one gives the summary that the command shows."""

    record: Record
    _table: Callable[[Columns], Any]
    # None for a result that was loaded from a file.
    _problem: Problem | None = None
    _files: tuple[Path, ...] = ()
    # Whether Ctrl-C ended the solve. The status says so too, unless there was no answer or it was complete.
    interrupted: bool = False

    @classmethod
    def of(
        cls,
        problem: Problem,
        answer: Answer,
        table: Callable[[Columns], Any],
        *,
        files: tuple[Path, ...] = (),
        interrupted: bool = False,
    ) -> Self:
        """Wrap a method's answer. `table` makes the caller's type of table; `files` are never overwritten."""
        return cls(describe(problem, answer), table, problem, files, interrupted)

    @property
    def status(self) -> Status:
        """How the solve ended. It compares equal to its name, such as "optimal"."""
        return self.record.answer.status

    @property
    def value(self) -> float | None:
        """The total weight, or a plan's expected total or measure of risk. None without a solution."""
        return self.record.answer.value

    @property
    def bound(self) -> float | None:
        """No solution that keeps every rule is better than this."""
        return self.record.answer.bound

    @property
    def gap(self) -> float | None:
        """`|bound - value| / max(|bound|, |value|)`, and 0 when both are 0."""
        return self.record.answer.gap

    @property
    def method(self) -> str:
        return self.record.answer.method

    @property
    def seconds(self) -> float:
        return self.record.answer.seconds

    @property
    def history(self) -> tuple[Progress, ...]:
        """The value and the bound each time that one of them improved."""
        return self.record.answer.history

    @property
    def guarantee(self) -> Guarantee | None:
        """What an approximation method promises on this instance."""
        return self.record.answer.guarantee

    @property
    def conflict(self) -> Conflict | None:
        """For the status `infeasible`, rules that cannot hold together."""
        return self.record.answer.conflict

    @property
    def quotas(self) -> Any:
        """A table of each quota's key, `min`, `max`, `used` and `price`."""
        return self._table(tables.quotas(self.record))

    @property
    def penalty(self) -> float | None:
        """What the soft limits charge, in a plan on average. `value` is net of it. None without a solution."""
        return None if self.record.edges is None else self.record.answer.penalty or 0.0

    @property
    def limits(self) -> Any:
        """A table of each limit on a sum, soft limit and optional group, with its use."""
        return self._table(tables.limits(self.record))

    @property
    def bent(self) -> dict[str, float]:
        """Each soft limit that is passed, and by how much; in a plan, at most."""
        return {limit.name: limit.excess for limit in self.record.limits if limit.excess}

    @property
    def unmatched_by_side(self) -> dict[str, list[Hashable]]:
        """The vertices in no pair of any stage, under the header of their end; under "vertex" without sides."""
        record = self.record
        record.solution()
        vertices, left = record.never_matched, record.left
        if left is None:
            return {"vertex": record.labels(vertices)}
        first, second = record.names[:2]
        return {
            first: record.labels(vertices[vertices < left]),
            second: record.labels(vertices[vertices >= left]),
        }

    def to_dict(self) -> dict[str, Any]:
        """Return the answer in the form of its JSON."""
        return json.loads(self.to_json())

    def to_json(self) -> str:
        """Return the answer as JSON, which `load` reads back."""
        from pairwright.saved.document import dumps

        return dumps(self.record)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv, .xlsx, .parquet, .json or .html file, whole or not at all."""
        from pairwright.write.outputs import check_outputs, write

        check_outputs([Path(path)], self._files)
        write(Path(path), self.record, self._problem)

    def plot(self, kind: str = "solution", ax: Any = None) -> Any:
        """Draw one of the report's plots on Matplotlib axes, new unless given, and return them.

        `kind` is `solution`, `balance`, `quotas` or `progress`; for a plan also `stages`, `spread` or `comparison`.
        """
        from pairwright.model.extras import require

        require("report")
        from pairwright.report.plots import draw

        return draw(self.record, self._problem, kind, ax)

    def _repr_html_(self) -> str:
        from pairwright.report.notebook import fragment

        return fragment(self.record)

    def __str__(self) -> str:
        from pairwright.report.terminal import summary

        return summary(self.record)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.status}, value {self.value}, bound {self.bound}>"


class Result(_Solved):
    """A matching with its proof. Asking for the pairs when there are none raises `NoAnswerError`."""

    @property
    def edges(self) -> Any:
        """The chosen rows, in the caller's own labels and type of table."""
        return self._table(self.record.columns(self.record.solution()))

    @property
    def pairs(self) -> list[tuple[Any, Any]]:
        """The two ends of each chosen edge."""
        edges = self.record.solution()
        return list(zip(edges.u, edges.v, strict=True))

    @property
    def levels(self) -> tuple[Level, ...]:
        """For each objective in order: its name as `objective`, `value`, `bound`, and the `plain` optimum's value."""
        return self.record.answer.levels

    @property
    def plain_optimum(self) -> PlainOptimum | None:
        """If there are objectives: the best total without them as `value`, and what they `cost` of it."""
        return self.record.answer.plain_optimum

    @property
    def seed(self) -> int | None:
        """The seed that drew the ties, if there was a lottery."""
        return self.record.answer.lottery

    @property
    def index(self) -> list[int]:
        """The position of each chosen edge among the data rows of the input, from 0."""
        return list(self.record.solution().index)

    @property
    def unmatched(self) -> list[Hashable]:
        """The vertices that are in no pair."""
        self.record.solution()
        return self.record.labels(self.record.never_matched)

    @property
    def ranks(self) -> dict[int, int]:
        """If the edges are wishes, how many pairs have each rank, from 1 for a first choice."""
        self.record.solution()
        return dict(self.record.ranks or {})

    @property
    def balance(self) -> Any:
        """For units on two sides, a table of each covariate's means and standardised difference, before and after."""
        self.record.solution()
        return self._table(tables.balance(self.record))

    @property
    def violations(self) -> dict[str, int]:
        """Each quota that an approximation exceeded, and by how much."""
        return {quota.name: quota.excess for quota in self.record.violations}


class Plan(_Solved):
    """What to take now and later, with its proof. Asking for edges when there are none raises `NoAnswerError`."""

    @property
    def now(self) -> Any:
        """The edges to commit now, in the caller's own labels and type of table."""
        return self._table(self.record.columns(self.record.solution()))

    @property
    def later(self) -> dict[str, Any]:
        """For each scenario, a table of the edges to add if it comes true."""
        self.record.solution()
        later = self.record.later
        parts = split(self._table(self.record.columns(later.pairs)), later.start)
        # A slice of a pandas frame would keep its row numbers.
        frames = (part.reset_index(drop=True) if hasattr(part, "reset_index") else part for part in parts)
        return dict(zip(later, frames, strict=True))

    @property
    def edges(self) -> Any:
        """All stages in one table. Its column `scenario` is "now" for the first stage."""
        self.record.solution()
        return self._table(tables.pairs(self.record, index=False))

    @property
    def expected(self) -> float | None:
        """The expected total. It is the `value`, unless the problem has `risk`."""
        return self.record.expected

    @property
    def outcomes(self) -> dict[str, float]:
        """The total in each scenario, the first stage included."""
        self.record.solution()
        return dict(zip(self.record.later, self.record.outcomes.tolist(), strict=True))

    @property
    def probabilities(self) -> dict[str, float]:
        return dict(self.record.probabilities)

    @property
    def unmatched(self) -> dict[str, list[Hashable]]:
        """For each scenario, the vertices that are in no pair of either stage. Empty for a tree."""
        self.record.solution()
        return dict(zip(self.record.later, self.record.unmatched_labels(), strict=False))

    @property
    def figures(self) -> dict[str, Figure]:
        """The plan beside simpler policies, each marked as exact, a bound or an estimate."""
        return dict(self.record.answer.figures or {})

    @property
    def spread(self) -> Spread | None:
        """For a completed plan, the distribution of its total over the new scenarios."""
        return self.record.answer.spread

    def complete(
        self,
        outcomes: Any,
        /,
        *,
        scheduler: str | None = None,
        executor: "Executor | None" = None,
        **options: Any,
    ) -> "Plan":
        """Keep the first stage, and complete and value it on new scenarios, under the plan's own rules.

        Parameters
        ----------
        outcomes
            A table of scenarios, with its rows in any order and no need for `now`; a weight for each row of
            the plan's table, or an array with a row of such weights for each scenario; or a folder, pattern
            or list of files, which are streamed: the result then has a `spread`, but nothing in `later`.
        scheduler, executor
            Work on the Dask cluster at this address, or on a `concurrent.futures.Executor`.
        options
            `time_limit`, `gap`, `seed` and `threads` as for `solve`, and the keywords for reading a table, such
            as `probabilities`, `missing` and `join`.

        Examples
        --------
        >>> import pairwright as pw
        >>> edges = [("Ada", "Ben", 6, 2, 2), ("Cy", "Dov", 1, 5, 0), ("Cy", "Eve", 1, 0, 5)]
        >>> outcome = pw.solve(pw.TwoStageMatching(edges)).complete([1, 3, 4])
        >>> outcome.value, outcome.later
        (10.0, {'observed': [('Cy', 'Eve', 4.0)]})
        """
        from pairwright.api.complete.completion import Completion

        origin = self._problem if isinstance(self._problem, PlanProblem) else None
        completion = Completion(self.record, origin, options)
        problem, answer = completion.run(outcomes, scheduler, executor)
        for note in completion.reading.notes:
            if note.level == "warning":
                warnings.warn(note.text, InputWarning, stacklevel=2)
        files = (*self._files, *completion.reading.files)
        return self.of(problem, answer, self._table, files=files, interrupted=completion.control.interrupted)


def load(path: str | os.PathLike[str]) -> Result | Plan:
    """Read back an answer that was saved as JSON. Its tables are Polars frames."""
    from pairwright.record.frames import frame
    from pairwright.saved import loading as saved

    record = saved.load(Path(path))
    return (Plan if record.is_plan else Result)(record, frame)
