"""The one line that says what was read and what is asked of it, so that a misreading shows at a glance."""

import os
import re
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from pairwright.model.graph import Graph
from pairwright.model.objectives import meaning
from pairwright.model.problems import MatchProblem, PlanProblem
from pairwright.model.words import counted
from pairwright.read.notes import quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers

Problem = TypeVar("Problem", MatchProblem, PlanProblem)

# A question of a form is cut to this many characters, half of them from its end, where its option stands.
_LONGEST_ORIGIN = 100


def described(problem: Problem, source: str, origin: str, reading: Reading) -> Problem:
    """Return the problem with its description, which is also a note."""
    graph, origin = problem.graph, " ".join(origin.split())
    if len(origin) > _LONGEST_ORIGIN:
        origin = f"{origin[: _LONGEST_ORIGIN // 2]}…{origin[-_LONGEST_ORIGIN // 2 :]}"
    read = (
        f"{_vertices(graph)} from {origin}" if origin else f"{_vertices(graph)}, {counted(graph.m, 'edge')}"
    )
    if reading.unranked is not None:
        read += f", and any other at {reading.unranked:g}"
    if isinstance(problem, PlanProblem):
        read = f"{_vertices(graph)}, {counted(graph.m, 'edge')} and {counted(problem.r, 'scenario')}"
        read += f" ({quoted(problem.scenarios)})"
    description = f"{read}; {_goal(problem)}"
    reading.note(f"{os.path.basename(source)}: {description}.")
    return replace(problem, graph=replace(graph, description=description))


def _vertices(graph: Graph) -> str:
    first, second = graph.end_names
    if graph.covariates is not None:
        return _units(graph)
    if graph.left is None:
        return f"{counted(graph.n, 'id')} under {show(first)} and {show(second)}"
    if graph.ranks is not None and headers.tokens(first) & {"name", "username", "email"}:
        first = min(headers.tokens(first) & (headers.PEOPLE - {"user"} | {"team"}), default="person")
    return f"{_side(graph.left, first)} × {_side(graph.n - graph.left, second)}"


def _units(graph: Graph) -> str:
    if graph.left is None:
        return counted(graph.n, "unit")
    if graph.end_names[0] == "treated":
        return f"{graph.left:,} treated × {counted(graph.n - graph.left, 'control')}"
    return f"{graph.left:,} × {counted(graph.n - graph.left, 'unit')}"


@lru_cache
def _side(count: int, header: str) -> str:
    """
    >>> _side(3, "Student ID"), _side(2, "city"), _side(4, "Email Address")
    ('3 students', '2 cities', '4 ids under "Email Address"')
    """
    noun = headers.thing(headers.fold(header)) or header.lower()
    if not re.fullmatch(r"[a-z]{3,20}", noun) or noun in ("left", "right", "from"):
        return f"{counted(count, 'id')} under {show(header)}"
    return counted(count, noun)


def _goal(problem: MatchProblem | PlanProblem) -> str:
    graph, size = problem.graph, "any" if problem.rules is None else problem.rules.size
    total = "expected total" if isinstance(problem, PlanProblem) else "total"
    weight = "cost" if problem.minimize and graph.weight_name == "weight" else graph.weight_name
    goal = f"the {'least' if problem.minimize else 'greatest'} {total} {weight}"
    if isinstance(problem, MatchProblem) and problem.objectives:
        goal = ", then ".join(
            goal if own.name == "total" else meaning(str(own)) for own in problem.objectives
        )
    if isinstance(problem, PlanProblem) and problem.risk:
        goal = f"{goal.replace('expected', 'risk-adjusted', 1)} ({problem.risk.meaning})"
    if problem.rules is None:
        return f"a spanning tree with {goal}"
    if size == "max":
        return f"as many {'pairs' if graph.ranks is None else 'placed'} as possible, then {goal}"
    if isinstance(size, int):
        return f"exactly {counted(size, 'pair')}, with {goal}"
    return f"everyone in a pair, with {goal}" if size == "perfect" else goal
