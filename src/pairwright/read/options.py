"""Every option of a problem, declared once: a field here is a Python keyword and an option of the command line.

The classes get only the methods that they need, since making the others slows every start of the command.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from pairwright.model.declared import one_of, option
from pairwright.model.objectives import MEANINGS, form

MISSING_RULES = ("error", "skip", "zero")
DISTANCES = ("euclidean", "manhattan", "haversine", "scaled", "mahalanobis")
SIZES = ("any", "max", "perfect")

_table = partial(option, "The edge table")
_wishes = partial(option, "Choices")
_units = partial(option, "Distances (a row for each unit)")
_rule = partial(option, "Rules of a matching")
_rules = partial(_rule, repeatable=True)
_risk = partial(option, "Risk")
_files = partial(option, "Reading files (found without these, as a rule)")


@dataclass(kw_only=True, init=False, repr=False, eq=False)
class TableOptions:
    """What the edge table's columns and cells mean."""

    u: Annotated[Hashable, _table("COLUMN", "The first end of each edge, or the person who chooses.")] = None
    v: Annotated[Hashable, _table("COLUMN", "The second end, or a name for what is chosen.")] = None
    weight: Annotated[Hashable, _table("COLUMN", "The weight. Usual headers are found without it.")] = None
    color: Annotated[
        Hashable, _table("COLUMN", "The colour, which --quota N limits.", "--color", "--colour")
    ] = None
    bipartite: Annotated[bool | None, _table(None, "The two ends hold separate sets of ids.")] = None
    general: Annotated[bool | None, _table(None, "The two ends hold one set of ids.")] = None
    join: Annotated[Any, _table("FILE", "Add columns, keyed by an end column.", repeatable=True)] = None
    missing: Annotated[
        str | None,
        _table(
            "RULE",
            "An empty weight is an error (the default), not available (skip) or zero.",
            autocompletion=one_of(MISSING_RULES),
        ),
    ] = None
    scores: Annotated[
        Any, _table("LIST", "A weight for each rank (10,6,3) or word (yes=2,maybe=1,no=never).")
    ] = None
    minimize: Annotated[bool, _table(None, "The weights are costs.", "--minimize", "--minimise")] = False


@dataclass(kw_only=True, init=False, repr=False, eq=False)
class ShapeOptions:
    """What makes edges of a table that has no row for each."""

    matrix: Annotated[
        bool | None, _table(None, "A weight in each cell, or a row per edge.", "--matrix/--no-matrix")
    ] = None
    choices: Annotated[
        Any, _wishes("A,B|A..B", "The columns of choices, best first, by name or position.")
    ] = None
    unranked: Annotated[
        float | None, _wishes("N", "Anyone may get an option that they did not list, at this rank or score.")
    ] = None


@dataclass(kw_only=True, init=False, repr=False, eq=False)
class UnitOptions:
    """What makes edges of a table with a row for each unit."""

    distance: Annotated[
        str | None, _units("NAME", f"One of: {', '.join(DISTANCES)}.", autocompletion=one_of(DISTANCES))
    ] = None
    on: Annotated[Any, _units("A,B", "The columns to measure on (all numbers).", repeatable=True)] = None
    split: Annotated[
        Hashable, _units("COLUMN[=VALUE]", "Two sides: the treated (1, true, yes) and controls.")
    ] = None
    with_: Annotated[Any, _units("FILE", "Two sides: this table is the second.", "--with")] = None
    caliper: Annotated[float | None, _units("D", "No pair is further apart than this.")] = None
    exact: Annotated[Any, _units("A,B", "No pair differs in these columns.", repeatable=True)] = None
    balance: Annotated[
        Any,
        _units("COLUMN", "The chosen controls have the treated's count in each category.", repeatable=True),
    ] = None


@dataclass(kw_only=True, init=False, repr=False, eq=False)
class StageOptions:
    """Which weights belong to which stage."""

    now: Annotated[Hashable, _table("NAME", "The column or scenario of today's weights (now).")] = None
    scenarios: Annotated[Any, _table("A,B", "The columns that hold the scenarios' weights.")] = None
    probabilities: Annotated[Any, _table("FILE", "A table of scenario, probability (all equal).")] = None


@dataclass(kw_only=True, init=False, repr=False, eq=False)
class RiskOptions:
    """What a plan optimises in place of the mean."""

    risk: Annotated[
        str | float | None,
        _risk(
            "SHARE",
            "Optimise the mean of this worst share of outcomes, such as 0.2; worst is the worst scenario.",
            autocompletion=one_of(["worst"]),
        ),
    ] = None
    aversion: Annotated[
        float | None, _risk("SHARE", "With --risk: how much that counts, with the mean as the rest (1).")
    ] = None


@dataclass(kw_only=True, init=False, repr=False, eq=False)
class RuleOptions:
    """What a matching must keep."""

    capacity: Annotated[
        Any, _rules("[END=]N", "The edges at each vertex that no file lists (1): 2, project=3, paper=2..3.")
    ] = None
    capacities: Annotated[
        Any, _rules("FILE", "Limits per vertex: vertex, min, max, max X, penalty, optional.")
    ] = None
    quota: Annotated[
        Any, _rules("[A,B=]N", "The edges of each colour or group that no file lists: 2, paper,lab=1..2.")
    ] = None
    quotas: Annotated[Any, _rules("FILE", "The same per group, with any columns as keys.")] = None
    budget: Annotated[Any, _rules("X=N", "The sum of column X over all pairs: cost=500, hours=100..500.")] = (
        None
    )
    optional: Annotated[Any, _rules("END", "Each vertex of this end is within its limits, or empty.")] = None
    together: Annotated[Any, _rules("FILE", "Rows of vertices that get the same partners.")] = None
    apart: Annotated[Any, _rules("FILE", "Rows of vertices that share no partner.")] = None
    size: Annotated[
        str | int | None,
        _rule(
            "SIZE",
            "How many pairs: any (the default), max (the default for costs and ranks), perfect or a number.",
            autocompletion=one_of(SIZES),
        ),
    ] = None


@dataclass(kw_only=True, init=False, repr=False, eq=False)
class FileOptions:
    """What settles a file that could be read in two ways."""

    sheet: Annotated[str | int | None, _files("NAME", "The workbook's sheet that holds the edges.")] = None
    header: Annotated[int | None, _files("ROW", "The row of the headers, from 1; 0 if there are none.")] = (
        None
    )
    delimiter: Annotated[
        str | None, _files("MARK", "What separates the cells: a character, tab or space.")
    ] = None
    decimal: Annotated[str | None, _files("MARK", "The decimal mark: a point or a comma.")] = None
    encoding: Annotated[str | None, _files("NAME", "The text encoding, such as cp1250.")] = None


@dataclass(kw_only=True, repr=False, eq=False)
class MatchOptions(FileOptions, RuleOptions, UnitOptions, ShapeOptions, TableOptions):
    """The options of a matching."""

    objective: Annotated[
        Any,
        option(
            "Objectives",
            "LIST",
            f"What is best after --size, most important first: {', '.join(map(form, MEANINGS))}.",
            autocompletion=one_of([*map(form, MEANINGS)]),
            repeatable=True,
        ),
    ] = None


@dataclass(kw_only=True, repr=False, eq=False)
class ScenarioOptions(FileOptions, StageOptions, TableOptions):
    """The options of the scenarios that complete a plan."""


@dataclass(kw_only=True, repr=False, eq=False)
class TreeOptions(FileOptions, RiskOptions, StageOptions, TableOptions):
    """The options of a two-stage tree."""


@dataclass(kw_only=True, repr=False, eq=False)
class PlanOptions(FileOptions, RiskOptions, RuleOptions, StageOptions, TableOptions):
    """The options of a two-stage matching."""
