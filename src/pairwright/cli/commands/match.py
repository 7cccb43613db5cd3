"""`pairwright match`."""

from typing import Annotated

import pairwright as pw
from pairwright.api.methods import MATCH_METHODS
from pairwright.cli import options
from pairwright.cli.options import given, one_of, solving
from pairwright.cli.runner import answer


def command(
    edges: options.Edges,
    *,
    columns: options.Columns,
    matrix: Annotated[
        bool | None, options.table(None, "A weight in each cell, or a row per edge.", "--matrix/--no-matrix")
    ] = None,
    minimize: options.Minimize = False,
    rules: options.RuleOptions,
    method: Annotated[
        str, solving("NAME", f"One of: {', '.join(MATCH_METHODS)}.", autocompletion=one_of(MATCH_METHODS))
    ] = "auto",
    lambda_: Annotated[float | None, solving("X", "For tradeoff: from 0 to 1 (0.5).", "--lambda")] = None,
    alpha: Annotated[float | None, solving("X", "For rainbow: the most edges of one colour (2).")] = None,
    limits: options.Limits,
    output: options.Output,
    instead: options.Instead,
    files: options.Files,
) -> None:
    """Find the best matching under quotas and capacities.

    Example: pairwright match flights.csv --weight Passengers --color Carrier --quota 10
    """
    answer(
        lambda: pw.Matching(edges, matrix=matrix, minimize=minimize, **given(columns, rules, files)),
        {"method": method, "lambda_": lambda_, "alpha": alpha},
        limits,
        output,
        instead,
        plan=False,
    )
