"""What answers say of limits on sums, soft limits, optional groups, together and apart."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import pairwright as pw
from pairwright.model.rules import Apart, GroupLimits, Together

WISHES = """student,club,rank
Ann,Art,1
Bo,Art,1
Cy,Art,1
Di,Band,1
Ed,Art,1
Fay,Zoo,1
Gus,Zoo,1
Hal,Zoo,1
Ida,Art,2
"""


def with_others(problem, *others):
    problem.model = replace(problem.model, rules=replace(problem.model.rules, others=others))
    return problem


@pytest.fixture
def clubs(cli):
    """Art takes 2 and then costs 1.5 each. Band needs 3 or closes. Hal must be with Ida, and Fay not with Gus."""
    problem = pw.Matching(cli.write("wishes.csv", WISHES), capacity="club=9")
    graph = problem.model.graph
    keys, inf = [(club,) for club in graph.labels[graph.left :]], math.inf
    assert keys == [("Art",), ("Band",), ("Zoo",)]
    limits = [-inf, 3, -inf], [2, 5, inf], None, np.ones(graph.m), [1.5, inf, inf], [False, True, False]
    places = GroupLimits(("club",), keys, [graph.v - graph.left], *limits)
    return pw.solve(with_others(problem, places, Together([(7, 8)], graph.left), Apart([(5, 6)], graph.left)))


def test_the_terminal_shows_what_is_bent_closed_and_in_the_way(clubs):
    lines = [" ".join(line.split()) for line in str(clubs).splitlines()]
    expected = [
        "Optimal: 5 pairs with a total rank of 8, including a penalty of 3.",
        "Bent: 1 soft limit, for a penalty of 3",
        "club Art 4 2 2 3",
        "Art 4 2 Ann, Bo, Cy and Ed",
        "Band 0 3-5 closed",
        "held back by club Band (closed): Di",
        "held back by Hal and Ida together: Hal and Ida",
        "Limits (0 of 3 at a limit, 1 bent, 1 closed)",
        "club Band 0 3 5 closed",
    ]
    assert [line for line in lines if line in expected] == expected
    assert any(line.startswith("held back by Fay and Gus apart: ") for line in lines)


def test_python_json_workbook_and_page_have_them(clubs):
    assert (clubs.penalty, clubs.bent) == (3, {"club Art": 2})
    saved = clubs.to_dict()
    assert (saved["format"], saved["penalty"], [limit["closed"] for limit in saved["limits"]]) == (
        2,
        3,
        [False, True, False],
    )
    assert [(limit["key"], limit["excess"], limit["cost"]) for limit in saved["bent"]] == [
        ({"club": "Art"}, 2, 3)
    ]
    for ending in ("json", "xlsx", "html"):
        clubs.save(f"clubs.{ending}")
    assert pw.load("clubs.json").limits["used"].to_list() == [4, 0, 1]
    book = openpyxl.load_workbook("clubs.xlsx")
    assert (
        list(book["bent"].values)[1] == ("club Art", 4, 2, 2, 3)
        and dict(book["summary"].values)["penalty"] == 3
    )
    with open("clubs.html", encoding="utf-8") as page:
        assert 'id="bent"' in page.read() and "Bent: 1 soft limit" in clubs._repr_html_()


def test_a_plans_outcomes_are_net_of_penalties(cli):
    problem = pw.TwoStageMatching(cli.write("plan.csv", "u,v,now,wet,dry\na,b,9,0,0\nc,d,0,5,1\n"))
    one_pair = GroupLimits((), [()], [[0, 0]], [-math.inf], [1], None, [1, 1], [2], [False])
    plan = pw.solve(with_others(problem, one_pair))
    plan.save("plan.json")
    for own in (plan, pw.load("plan.json"), plan.complete(np.array([[0, 5], [0, 1]]))):
        assert (own.value, own.penalty, list(own.outcomes.values())) == (10.5, 1, [12, 9])
        assert own.bent == {"all pairs": 1} and "1-2" in str(own)


def test_a_sampled_plan_reports_its_penalty_whatever_its_keys_are():
    edges = [("a", "b", 9, *[0] * 12), ("c", "d", 0, *[5, 1] * 6)]
    unpicklable = [(lambda: None,)]
    one_pair = GroupLimits(("pool",), unpicklable, [[0, 0]], [-math.inf], [1], None, [1, 1], [2], [False])
    problem = with_others(pw.TwoStageMatching(edges), one_pair)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        plan = pw.solve(problem, sample=4, replicas=2, executor=pool)
    assert (plan.value, plan.penalty) == pytest.approx((10.5, 1))


@pytest.mark.parametrize("source", ["days.csv", "parts"])
def test_a_completed_plan_keeps_its_soft_limit_and_reports_the_penalty(cli, source):
    cli.write("plan.csv", "u,v,now,wet,dry,hours\na,b,9,0,0,1.5\nc,d,0,5,1,2\n")
    cli.write("hours.csv", "max hours,penalty\n2.5,2\n")
    assert cli("plan", "matching", "plan.csv", "--quotas", "hours.csv", "-o", "plan.json").code == 0
    assert cli("plan", "matching", "plan.csv", "--quotas", "hours.csv", "--check", "plan.json").code == 0
    cli.write("days.csv", "u,v,hours,mon,tue\nc,d,2,7,1\na,b,1.5,0,0\n")
    Path("parts").mkdir()
    for day, weight in (("mon", 7), ("tue", 1)):
        cli.write(f"parts/{day}.csv", f"u,v,hours,{day}\nc,d,2,{weight}\na,b,1.5,0\n")
    answer = cli("complete", "plan.json", source, "--json").json
    assert (answer["format"], answer["value"], answer["penalty"]) == (2, 11.5, 1)
    assert "after a penalty of 1." in cli("complete", "plan.json", source).out
