"""`pairwright plan`."""

from typing import Annotated, Any, Literal

import pairwright as pw
from pairwright.api.methods import PLAN_METHODS
from pairwright.cli import options
from pairwright.cli.options import given, one_of, solving
from pairwright.cli.runner import answer


def command(
    structure: Annotated[
        Literal["matching", "tree"],
        options.argument("matching|tree", "What the two stages must form together."),
    ],
    edges: options.Edges,
    *,
    columns: options.Columns,
    now: Annotated[
        str | None, options.table("NAME", "The column or scenario of today's weights (now).")
    ] = None,
    scenarios: options.Scenarios = None,
    probabilities: options.Probabilities = None,
    minimize: options.Minimize = False,
    rules: options.RuleOptions,
    method: Annotated[
        str, solving("NAME", f"One of: {', '.join(PLAN_METHODS)}.", autocompletion=one_of(PLAN_METHODS))
    ] = "auto",
    alpha: Annotated[float | None, solving("X", "For potential: from 0 to 1.")] = None,
    figures: Annotated[bool, solving(None, "Compare the plan with simpler policies.")] = True,
    sample: Annotated[
        int | None, solving("N", "Plan on samples of N scenarios, and value the result on the others.")
    ] = None,
    replicas: Annotated[int | None, solving("K", "How many such samples (5).")] = None,
    scheduler: options.Scheduler = None,
    limits: options.Limits,
    output: options.Output,
    instead: options.Instead,
    files: options.Files,
) -> None:
    """Decide what to take now, and what later in each scenario.

    Example: pairwright plan matching routes.csv -o plan.json
    """
    if structure == "tree" and given(rules):
        raise pw.InputError(
            f"--{next(iter(given(rules)))} is a rule of a matching, and a tree has none. Leave it out, or use "
            "`pairwright plan matching`."
        )
    keywords: dict[str, Any] = given(columns, rules, files) | {"now": now, "scenarios": scenarios}
    sampling = {"sample": sample, "replicas": replicas, "scheduler": scheduler}
    answer(
        lambda: (pw.TwoStageTree if structure == "tree" else pw.TwoStageMatching)(
            edges, probabilities=probabilities, minimize=minimize, **keywords
        ),
        {"method": method, "alpha": alpha, "figures": figures} | sampling,
        limits,
        output,
        instead,
        plan=True,
    )
