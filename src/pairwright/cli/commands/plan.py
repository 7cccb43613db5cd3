"""`pairwright plan`."""

from dataclasses import fields
from typing import Annotated, Literal

import pairwright as pw
from pairwright.api.methods import PLAN_METHODS
from pairwright.cli import options
from pairwright.cli.options import given, one_of, solving
from pairwright.cli.runner import answer
from pairwright.read.options import PlanOptions, RuleOptions


def command(
    structure: Annotated[
        Literal["matching", "tree"],
        options.argument("matching|tree", "What the two stages must form together."),
    ],
    edges: options.Edges,
    *,
    problem: PlanOptions,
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
) -> None:
    """Decide what to take now, and what later in each scenario.

    Example: pairwright plan matching routes.csv -o plan.json
    """
    keywords = given(problem)
    if structure == "tree" and (
        rules := [field.name for field in fields(RuleOptions) if field.name in keywords]
    ):
        raise pw.InputError(
            f"--{rules[0]} is a rule of a matching, and a tree has none. Leave it out, or use "
            "`pairwright plan matching`."
        )
    sampling = {"sample": sample, "replicas": replicas, "scheduler": scheduler}
    answer(
        lambda: (pw.TwoStageTree if structure == "tree" else pw.TwoStageMatching)(edges, **keywords),
        {"method": method, "alpha": alpha, "figures": figures} | sampling,
        limits,
        output,
        instead,
        plan=True,
    )
