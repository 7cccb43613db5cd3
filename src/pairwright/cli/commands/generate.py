"""`pairwright generate`."""

import shlex
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import pairwright as pw
from pairwright.cli.console import tell, writing
from pairwright.cli.options import argument, option, output
from pairwright.cli.runner import tell_notes
from pairwright.model.words import counted

if TYPE_CHECKING:
    from pairwright.model.problems import Problem

instance = partial(option, "The instance")


def _families(incomplete: str) -> list[str]:
    from pairwright.instances import FAMILIES

    return [name for name in FAMILIES if name.startswith(incomplete)]


def command(
    family: Annotated[str, argument("FAMILY", "See above.", autocompletion=_families)],
    *,
    seed: Annotated[int, instance("N", "The same seed gives the same instance.")] = 0,
    scale: Annotated[float | None, instance("X", "Multiply the number of edges.", "--scale")] = None,
    size: Annotated[
        int | None,
        instance("N", "Vertices; per side if bipartite or a grid; the degree of tight-clique.", "--size"),
    ] = None,
    scenarios: Annotated[int | None, instance("N", "The number of scenarios.")] = None,
    colors: Annotated[int | None, instance("N", "The number of colours.", "--colors", "--colours")] = None,
    epsilon: Annotated[float | None, instance("X", "The margin of a tight example (0.01).")] = None,
    graph: Annotated[str | None, instance("FILE", "The edge list that a reduction starts from.")] = None,
    path: Annotated[
        Path | None, output("FILE", "Write a .csv or .parquet file (standard output).", "--output", "-o")
    ] = None,
) -> None:
    """Write a test instance, and tell the command that solves it.

    For match: assignment, general, geometric, many-colors.

    For plan matching: correlated, uncorrelated, correlated-50, correlated-100, uncorrelated-30, \
uncorrelated-100, path, tight-star, tight-clique, reduction-bipartite, reduction-degree3.

    For plan tree: grid, reduction-tree, reduction-tree-degree4.

    Example: pairwright generate grid --size 20 -o grid.csv
    """
    from pairwright.instances import generate
    from pairwright.write.instances import FORMATS, write_instance
    from pairwright.write.outputs import check_outputs

    source = None if graph is None else _read_graph(graph)
    check_outputs([path] if path else [], source.files if source else (), FORMATS)
    options = {"scale": scale, "size": size, "scenarios": scenarios, "colors": colors, "epsilon": epsilon}
    problem = generate(family, seed, graph=source.model.graph if source else None, **options)
    with writing():
        write_instance(problem, path or sys.stdout.buffer)
    edges = counted(problem.graph.m, "edge")
    tell("note", f"Wrote {edges}. Solve with: {_solving_command(problem, path)}")


def _read_graph(name: str) -> "pw.Matching":
    import warnings

    with warnings.catch_warnings(action="ignore", category=pw.InputWarning):
        source = pw.Matching(name)
    tell_notes(source.notes)
    return source


def _solving_command(problem: "Problem", path: Path | None) -> str:
    from pairwright.model.problems import MatchProblem

    name = shlex.quote(str(path)) if path else "FILE"
    if isinstance(problem, MatchProblem):
        return f"pairwright match {name} --quota {problem.rules.groupings[0].hi[0]}"
    return f"pairwright plan {'tree' if problem.is_tree else 'matching'} {name}"
