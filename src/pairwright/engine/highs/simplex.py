"""One linear program in HiGHS that grows and changes between solves, and always ends on a basic solution."""

from concurrent.futures import wait
from typing import Any, Literal

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.threads import started
from pairwright.model.arrays import Floats, Ints
from pairwright.model.ragged import starts

LpAlgorithm = Literal["dual", "primal", "interior"]

_POLL_SECONDS = 0.05


class Stopped(Exception):
    """Time ran out before the work did."""


class NumericalError(ArithmeticError):
    """A linear program's solution lacks a property that exact arithmetic would give it."""


def poll(control: Control) -> None:
    if control.expired:
        raise Stopped


class Simplex:
    """Maximises over columns from 0 up. The basis carries over from one solve to the next.

    The tolerances are absolute, so the largest cost should be about 1.
    """

    def __init__(self, lo: Floats, hi: Floats, control: Control) -> None:
        import highspy

        def interrupt(event: Any) -> None:
            event.interrupt(control.expired)

        self._control = control
        self._highs: Any = highspy.Highs()
        self._highs.silent()
        self._set(
            threads=1, presolve="off", primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9
        )
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self._highs.cbSimplexInterrupt.subscribe(interrupt)
        self._highs.cbIpmInterrupt.subscribe(interrupt)
        self.add_rows(lo, hi, np.zeros(len(lo) + 1, np.int32), np.zeros(0, np.int32))

    def add_columns(
        self, gain: Floats, start: Ints, row: Ints, amount: Floats | None = None, upper: Floats | float = 1.0
    ) -> None:
        """Add columns between 0 and `upper`, with entries as in a `Program`."""
        limits = np.zeros(len(gain)), np.full(len(gain), upper)
        _check(self._highs.addCols(len(gain), gain, *limits, *_matrix(start, row, amount)))

    def add_rows(self, lo: Floats, hi: Floats, start: Ints, column: Ints) -> None:
        _check(self._highs.addRows(len(lo), lo, hi, *_matrix(start, column)))

    def bound_columns(self, lower: Floats, upper: Floats) -> None:
        """Give every column new bounds."""
        _check(self._highs.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper))

    def limit_rows(self, rows: Ints, hi: Floats, lo: Floats | float = -np.inf) -> None:
        """Give these rows new limits."""
        _check(self._highs.changeRowsBounds(len(rows), rows.astype(np.int32), np.full(len(rows), lo), hi))

    def solve(self, algorithm: LpAlgorithm = "dual") -> tuple[Floats, Floats]:
        """Return a basic optimum and its row prices, or raise `Stopped`. The program must have an optimum.

        `dual` suits changed bounds and new rows, `primal` new columns, and `interior` a large program without
        a useful basis: crossover then gives it one.
        """
        if not self._run(algorithm):
            self._highs.clearSolver()
            if not self._run("dual"):
                raise NumericalError(f"HiGHS ended an LP with the status {self._highs.getModelStatus().name}")
        solution = self._highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def _run(self, algorithm: LpAlgorithm) -> bool:
        poll(self._control)
        self._set(
            solver="ipx" if algorithm == "interior" else "simplex",
            simplex_strategy=4 if algorithm == "primal" else 1,
            time_limit=self._highs.getRunTime() + self._control.remaining,  # HiGHS counts over all runs
        )
        running = started(self._highs.run)
        while not wait([running], _POLL_SECONDS).done:
            poll(self._control)  # HiGHS may work for a second before it looks, and is then not waited for
        running.result()
        status = self._highs.getModelStatus().name
        if status in ("kTimeLimit", "kInterrupt"):
            raise Stopped
        if status == "kMemoryLimit":
            raise MemoryError("HiGHS ran out of memory")
        return status == "kOptimal" and self._highs.getBasis().valid

    def _set(self, **options: float | str) -> None:
        for name, value in options.items():
            _check(self._highs.setOptionValue(name, value))


def compressed(owner: Ints, member: Ints, owners: int) -> tuple[Ints, Ints]:
    """Sort pairs by their owner, and return where each owner's members start, and the members.

    >>> compressed(np.array([2, 0, 2]), np.array([7, 8, 9]), 3)
    (array([0, 1, 1, 3]), array([8, 7, 9]))
    """
    return starts(np.bincount(owner, minlength=owners)), member[np.argsort(owner, kind="stable")]


def _matrix(start: Ints, index: Ints, amount: Floats | None = None) -> tuple[int, Ints, Ints, Floats]:
    amount = np.ones(len(index)) if amount is None else amount
    return len(index), start[:-1].astype(np.int32), index.astype(np.int32), amount


def _check(status: Any) -> None:
    if status.name == "kError":
        raise RuntimeError("HiGHS refused a change to an LP")
