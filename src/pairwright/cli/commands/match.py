"""`pairwright match`."""

from typing import Annotated

import pairwright as pw
from pairwright.api.methods import MATCH_METHODS
from pairwright.cli import options
from pairwright.cli.options import given, one_of, solving
from pairwright.cli.runner import answer
from pairwright.read.options import MatchOptions


def command(
    edges: options.Edges,
    *,
    problem: MatchOptions,
    lottery: Annotated[
        bool, options.option("Objectives", None, "Draw ties by --seed. Without one, it is drawn and printed.")
    ] = False,
    method: Annotated[
        str, solving("NAME", f"One of: {', '.join(MATCH_METHODS)}.", autocompletion=one_of(MATCH_METHODS))
    ] = "auto",
    lambda_: Annotated[float | None, solving("X", "For tradeoff: from 0 to 1 (0.5).", "--lambda")] = None,
    alpha: Annotated[float | None, solving("X", "For rainbow: the most edges of one colour (2).")] = None,
    limits: options.Limits,
    output: options.Output,
    instead: options.Instead,
) -> None:
    """Find the best matching under quotas and capacities.

    Example: pairwright match responses.csv --capacity choice=4 -o teams.xlsx
    """
    answer(
        lambda: pw.Matching(edges, **given(problem)),
        {"method": method, "lambda_": lambda_, "alpha": alpha, "lottery": lottery},
        limits,
        output,
        instead,
        plan=False,
    )
