"""The options of solving and of output that commands share. Fields are named as the keywords of the Python API."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from pairwright.model.declared import argument as argument
from pairwright.model.declared import one_of as one_of
from pairwright.model.declared import option as option
from pairwright.model.limits import DEFAULT_GAP


def given(*groups: object) -> dict[str, Any]:
    """Return the options of these groups that have a value, as keywords."""
    return {name: value for group in groups for name, value in vars(group).items() if value not in (None, [])}


solving = partial(option, "Solving")
output = partial(option, "Output")
instead = partial(option, "Instead of solving")


@dataclass
class Limits:
    """When to stop, and on how many threads."""

    time_limit: Annotated[float, solving("SECONDS", "Stop with the best answer so far.")] = 60.0
    gap: Annotated[float, solving("SHARE", "Stop this close to the bound. 0 asks for a proven optimum.")] = (
        DEFAULT_GAP
    )
    seed: Annotated[int | None, solving("N", "The same seed gives the same answer (0).")] = None
    threads: Annotated[int | None, solving("N", "How many threads to use (all).")] = None


@dataclass
class Output:
    """Where the answer goes."""

    paths: Annotated[
        list[Path] | None,
        output("FILE", "Write a .csv, .xlsx, .parquet, .json or .html file. Repeatable.", "--output", "-o"),
    ] = None
    json: Annotated[bool, output(None, "Print the answer as JSON.", "--json")] = False
    everything: Annotated[bool, output(None, "Print every pair and quota, however many.", "--all")] = False


@dataclass
class Instead:
    """What to do with the problem, if not to solve it."""

    check: Annotated[
        Path | None, instead("ANSWER", "Recheck a saved or edited answer against these inputs.")
    ] = None
    export: Annotated[Path | None, instead("FILE", "Write the 0/1 program as .mps or .lp.")] = None


Edges = Annotated[str, argument("EDGES", "A table of edges or choices, or a matrix; - is standard input.")]
Scheduler = Annotated[str | None, solving("ADDRESS", "Spread the scenarios over this Dask cluster.")]
