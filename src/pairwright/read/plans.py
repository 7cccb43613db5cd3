"""A user's tables become a two-stage problem, or new scenarios for a plan."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from pairwright.model.errors import InputError
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Rules
from pairwright.read.description import described
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.ends import choose_ends
from pairwright.read.edges.roles import warn_if_maximised
from pairwright.read.edges.vertices import edges_of
from pairwright.read.formats.python import spread_scenarios, stacked
from pairwright.read.formats.sources import read_table
from pairwright.read.matchings import with_attributes
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.rules.quotas import key_columns
from pairwright.read.rules.rules import read_rule_tables, rules_of
from pairwright.read.scenarios.long import read_long, scenario_column
from pairwright.read.scenarios.probabilities import read_chances
from pairwright.read.scenarios.risk import read_risk
from pairwright.read.scenarios.stages import Request, StageWeights, listed_scenarios
from pairwright.read.scenarios.wide import read_wide
from pairwright.read.table.numbers import numeric_share
from pairwright.read.table.scores import rank_scores
from pairwright.read.table.table import Table


def read_plan(source: Any, reading: Reading, *, tree: bool) -> PlanProblem:
    risk = read_risk(reading.risk, reading.aversion)
    request = _request(reading, needs_now=True)
    table = _table(source, request)
    edges = with_attributes(edges_of(table, choose_ends(table, reading), reading), reading)
    edges, tables = read_rule_tables(edges, reading)
    stages = _stages(edges, replace(request, keys=key_columns(edges, tables.quotas)))
    if summed := [edges.table.names[k] for k in stages.columns if k in edges.summed]:
        raise InputError(
            f"{edges.table.source}: {show(summed[0])} holds the weights of a stage, so no rule can sum it. "
            "A limit sums a column that is the same in every stage."
        )
    warn_if_maximised(edges.table, list(stages.columns), reading)
    rules = None if tree else rules_of(stages.edges, tables, reading)
    return described(
        replace(_problem(stages, rules, reading), risk=risk), edges.table.source, edges.origin, reading
    )


def read_outcomes(source: Any, reading: Reading, ends: tuple[str, str], keys: Collection[str]) -> PlanProblem:
    """Read scenarios for a saved plan. The table needs no `now`, and the result has no rules.

    `ends` are the plan's end columns, which are used if the table has both. `keys` are never scenarios.
    """
    request = _request(reading, needs_now=False)
    table = _table(source, request)
    u, v = (table.find(name) for name in ends)
    asked = reading.u is not None or reading.v is not None
    columns = choose_ends(table, reading) if asked or u is None or v is None or u == v else (u, v)
    edges = with_attributes(edges_of(table, columns, reading), reading)
    found = {k for name in keys if (k := edges.column(name)) is not None}
    return _problem(_stages(edges, replace(request, keys=found | key_columns(edges, []))), None, reading)


def read_probabilities(source: Any, reading: Reading) -> dict[str, float]:
    """Return the probability of each scenario by its name. They sum to 1."""
    chances = read_chances(source, reading)
    if chances.names is None:
        raise InputError("probabilities must name each scenario here. Pass a dict, or a table.")
    return dict(zip(chances.names, chances.values.tolist(), strict=True))


def _request(reading: Reading, needs_now: bool) -> Request:
    if rank_scores(reading) is not None:
        raise InputError("A plan has no ranks. Give --scores a weight for each word, as in yes=2,no=never.")
    chances = None if reading.probabilities is None else read_chances(reading.probabilities, reading)
    return Request(reading, (), chances, needs_now)


def _table(source: Any, request: Request) -> Table:
    """Read the table. Bare rows are `u, v, now` and the scenarios' weights, or `u, v, scenario, weight`."""
    table = read_table(stacked(source, request.reading), "edges", request.reading)
    table = spread_scenarios(table) if table.headers is None else table
    if table.headers is not None:
        return table
    if len(table.columns) == 4 and numeric_share(table.columns[2]) == 0:
        return table.named(["u", "v", "scenario", "weight"])
    first = ["u", "v", "now"] if request.needs_now else ["u", "v"]
    size = len(table.columns) - len(first)
    last = ["color"] if size > 1 and numeric_share(table.columns[-1]) == 0 else []
    names = listed_scenarios(request.reading) or (request.chances and request.chances.names) or []
    numbered = [f"s{k + 1}" for k in range(size - len(last))]
    renames = len(names) == len(numbered) and not all(str(name) in numbered for name in names)
    return table.named([*first, *(names if renames else numbered), *last])


def _stages(edges: Edges, request: Request) -> StageWeights:
    column = scenario_column(edges)
    return read_wide(edges, request) if column is None else read_long(edges, column, request)


def _problem(stages: StageWeights, rules: Rules | None, reading: Reading) -> PlanProblem:
    graph = stages.edges.graph(stages.columns, stages.weight_name)
    return PlanProblem(
        graph, stages.now, stages.later, stages.chances, tuple(stages.scenarios), rules, reading.minimize
    )
