"""Four solvers read the exported programs and find our optimum."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from plan_brute import optimum, random_plan
from solvers import cbc, each_format, each_solver, glpk, highs, scip, solved

import pairwright as pw
from pairwright.model.problems import MatchProblem


def assert_exports(model, best, path):
    problem = pw.Matching([("a", "b")])
    problem.model = model
    pw.export(problem, path)
    for solver in (highs, scip, cbc, glpk):
        assert solved(solver, path)[0] == pytest.approx(best), solver


@pytest.mark.parametrize("seed", range(40))
def test_plans_with_every_kind_of_rule(seed, tmp_path):
    plan = random_plan(seed, quotas=seed % 4 > 0)
    assert_exports(plan, optimum(plan), tmp_path / ("p.lp" if seed % 3 else "p.mps"))


@pytest.mark.parametrize("seed", range(40))
def test_matchings_with_every_kind_of_rule(seed, tmp_path):
    plan = random_plan(seed, quotas=True, missing=False)
    only_now = replace(plan, later=np.full_like(plan.later, math.nan))
    matching = MatchProblem(plan.graph, plan.now, plan.rules, plan.minimize)
    assert_exports(matching, optimum(only_now), tmp_path / ("m.mps" if seed % 3 else "m.lp"))


@each_solver
@pytest.mark.parametrize("ending", ["mps", "lp", "LP"])
def test_names_are_readable_and_stay_apart(cli, solver, ending):
    long = "Преображенская" * 20
    rows = [
        "Zoë,O'Neil,0.1,a b",
        "Zoë,Zoë,9,a b",
        "Zoe,O Neil,0.2,a-b",
        f"東京{long},{long}1,3,e1",
        f"end,{long}2,4,:",
    ]
    cli.write("e.csv", "\n".join(["u,v,weight,color", *rows, "Zoë,Zoe,0.25,a b", f"end,東京{long},1,a-b"]))
    out = cli("match", "e.csv", "--quota", 1, "--export", f"e.{ending}")
    assert (out.code, out.out) == (0, "")
    assert ("negated gains" in out.err) == (ending == "mps")
    Path(f"e.{ending}").rename(path := Path(f"read.{ending.lower()}"))
    value, chosen = solved(solver, path)
    assert value == pytest.approx(7.3) and {"x0_Zoe_O_Neil", "x2_Zoe_O_Neil"} < set(chosen)
    assert {"vertex_Zoe_max", "vertex_Zoe_max.2", "quota_color_a_b_max"} < {
        *path.read_text().replace(":", " ").split()
    }


@each_solver
@each_format
def test_a_plan_names_its_stages(cli, solver, ending):
    cli.write("e.csv", "u,v,now,wet,dry\nA,B,5,1,1\nC,D,1,8,0\nC,E,1,0,6\n")
    assert cli("plan", "matching", "e.csv", "--export", f"e.{ending}").code == 0
    chosen = {"now0_A_B": 1, "later1_C_D_in_wet": 1, "later2_C_E_in_dry": 1}
    assert solved(solver, f"e.{ending}") == (12, chosen)


TRIANGLE = [("a", "b", 1, "red"), ("b", "c", 1, "red"), ("a", "c", 1, "red")]


@each_solver
@each_format
@pytest.mark.parametrize(
    ("edges", "rules", "value"),
    [
        pytest.param(TRIANGLE, {}, 1, id="the relaxation is fractional"),
        pytest.param(TRIANGLE, {"capacity": 2, "quotas": {"red": (1, 2)}}, 2, id="a range"),
        pytest.param([(u, v, 0) for u, v, *_ in TRIANGLE], {}, 0, id="all weights 0"),
        pytest.param([("a", "b", 2.5)], {}, 2.5, id="no rows"),
        pytest.param([], {}, 0, id="no columns"),
        pytest.param([], {"size": 1}, None, id="only an empty row"),
        pytest.param(TRIANGLE, {"quotas": {"red": 1, "blue": (1, 2)}}, None, id="an empty row"),
    ],
)
@pytest.mark.filterwarnings("ignore::pairwright.InputWarning")
def test_degenerate_programs(solver, ending, edges, rules, value, tmp_path):
    pw.export(pw.Matching(edges, **rules), path := tmp_path / f"e.{ending}")
    assert solved(solver, path)[0] == value


def test_refusals(cli):
    cli.write("e.csv", "u,v,now,wet\nA,B,5,1\n")
    tree = cli("plan", "tree", "e.csv", "--export", "e.lp")
    assert tree.code == 2 and "too large to be useful" in tree.err
    other = cli("plan", "matching", "e.csv", "--export", "e.txt")
    assert other.code == 2 and ".mps, .lp" in other.err
    assert [path.name for path in Path().iterdir()] == ["e.csv"]


def test_airports(data, tmp_path):
    problem = pw.Matching(data / "airports/flights.csv", weight="Passengers", color="Carrier", quota=10)
    pw.export(problem, tmp_path / "flights.mps")
    assert solved(scip, tmp_path / "flights.mps")[0] == pytest.approx(797161, abs=0.01)


def test_the_cheapest_of_the_largest_matchings(data, tmp_path):
    pw.export(pw.Matching(data / "orlib/assign100.csv", minimize=True), tmp_path / "assign.lp")
    assert scip(tmp_path / "assign.lp")[0] == pytest.approx(305)
