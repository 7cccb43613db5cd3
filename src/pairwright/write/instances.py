"""A generated problem as the edge table that `match` or `plan` reads back."""

from pathlib import Path
from typing import IO

import numpy as np
import polars as pl

from pairwright.model.arrays import Floats
from pairwright.model.problems import MatchProblem, Problem
from pairwright.write.outputs import whole
from pairwright.write.sheets import parquet_bytes

FORMATS = (".csv", ".parquet")


def edge_table(problem: Problem) -> pl.DataFrame:
    """Return `u, v, weight, color` for a coloured matching, and `u, v, now` and the scenarios for a plan."""
    graph = problem.graph
    labels = pl.Series(graph.labels)
    columns = {"u": labels.gather(graph.u), "v": labels.gather(graph.v)}
    if isinstance(problem, MatchProblem):
        [colors] = problem.rules.groupings
        columns["weight"] = _numbers(problem.weight)
        columns["color"] = pl.Series([color for (color,) in colors.keys]).gather(colors.group)
    else:
        columns["now"] = _numbers(problem.now)
        columns |= zip(problem.scenarios, map(_numbers, problem.later), strict=True)
    return pl.DataFrame(columns)


def write_instance(problem: Problem, target: Path | IO[bytes]) -> None:
    """Write the edge table to a file in one of `FORMATS`, or to a stream as CSV."""
    table = edge_table(problem)
    if not isinstance(target, Path):
        return _write_csv(table, target)
    with whole(target) as draft, draft.open("wb") as file:
        if target.suffix.lower() == ".parquet":
            file.write(parquet_bytes(table))
        else:
            _write_csv(table, file)


def _write_csv(table: pl.DataFrame, stream: IO[bytes]) -> None:
    for part, rows in enumerate(table.iter_slices()):
        stream.write(rows.write_csv(include_header=part == 0).encode())
    stream.flush()


def _numbers(weights: Floats) -> pl.Series:
    return pl.Series(weights.astype(np.int64) if (weights == np.rint(weights)).all() else weights)
