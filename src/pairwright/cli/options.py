"""The groups of options that commands share. Fields are named as the keywords of the Python API."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from pairwright.cli.declaring import argument as argument
from pairwright.cli.declaring import option as option
from pairwright.model.limits import DEFAULT_GAP


def one_of(words: Iterable[str]) -> Callable[[str], list[str]]:
    """Return a function that offers these words to the shell's completion."""

    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


def given(*groups: object) -> dict[str, Any]:
    """Return the options of these groups that have a value, as keywords."""
    return {name: value for group in groups for name, value in vars(group).items() if value not in (None, [])}


table = partial(option, "The edge table")
files = partial(option, "Reading files (found without these, as a rule)")
rule = partial(option, "Rules of a matching")
solving = partial(option, "Solving")
output = partial(option, "Output")
instead = partial(option, "Instead of solving")


@dataclass
class Columns:
    """What the edge table's columns and cells mean."""

    u: Annotated[str | None, table("COLUMN", "The first end of each edge.", "--u")] = None
    v: Annotated[str | None, table("COLUMN", "The second end.", "--v")] = None
    weight: Annotated[str | None, table("COLUMN", "The weight. Usual headers are found without it.")] = None
    color: Annotated[
        str | None, table("COLUMN", "The colour, which --quota limits.", "--color", "--colour")
    ] = None
    bipartite: Annotated[bool | None, table(None, "The two ends hold separate sets of ids.")] = None
    general: Annotated[bool | None, table(None, "The two ends hold one set of ids.")] = None
    join: Annotated[list[str] | None, table("FILE", "Add columns, keyed by an end column. Repeatable.")] = (
        None
    )
    missing: Annotated[
        str | None,
        table(
            "RULE",
            "An empty weight is an error (the default), not available (skip) or zero.",
            autocompletion=one_of(("error", "skip", "zero")),
        ),
    ] = None


@dataclass
class Files:
    """What settles a file that could be read in two ways."""

    sheet: Annotated[str | None, files("NAME", "The workbook's sheet that holds the edges.")] = None
    header: Annotated[int | None, files("ROW", "The row of the headers, from 1; 0 if there are none.")] = None
    delimiter: Annotated[
        str | None, files("MARK", "What separates the cells: a character, tab or space.")
    ] = None
    decimal: Annotated[str | None, files("MARK", "The decimal mark: a point or a comma.")] = None
    encoding: Annotated[str | None, files("NAME", "The text encoding, such as cp1250.")] = None


@dataclass
class RuleOptions:
    """What a matching must keep."""

    quota: Annotated[int | None, rule("N", "The most edges of any colour that no file lists.")] = None
    quotas: Annotated[
        list[str] | None, rule("FILE", "Limits per group: key columns, min, max. Repeatable.")
    ] = None
    capacity: Annotated[int | None, rule("N", "The most edges at any vertex that no file lists (1).")] = None
    capacities: Annotated[
        list[str] | None, rule("FILE", "Edges per vertex: vertex, max, min. Repeatable.")
    ] = None
    size: Annotated[
        str | None,
        rule(
            "SIZE",
            "How many pairs: any (the default), max (the default with --minimize), perfect or a number.",
            "--size",
            autocompletion=one_of(("any", "max", "perfect")),
        ),
    ] = None


@dataclass
class Limits:
    """When to stop, and on how many threads."""

    time_limit: Annotated[float, solving("SECONDS", "Stop with the best answer so far.")] = 60.0
    gap: Annotated[float, solving("SHARE", "Stop this close to the bound. 0 asks for a proven optimum.")] = (
        DEFAULT_GAP
    )
    seed: Annotated[int, solving("N", "The same seed gives the same answer.")] = 0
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


Edges = Annotated[str, argument("EDGES", "A table with a row per edge, or a matrix; - is standard input.")]
Minimize = Annotated[bool, table(None, "The weights are costs.", "--minimize", "--minimise")]
Probabilities = Annotated[str | None, table("FILE", "A table of scenario, probability (all equal).")]
Scenarios = Annotated[str | None, table("A,B", "The columns that hold the scenarios' weights.")]
Scheduler = Annotated[str | None, solving("ADDRESS", "Spread the scenarios over this Dask cluster.")]
