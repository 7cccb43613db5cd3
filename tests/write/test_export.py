"""SCIP reads the exported programs and finds the optimum."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from plan_brute import optimum, random_plan

import pairwright as pw
from pairwright.model.problems import MatchProblem

pyscipopt = pytest.importorskip("pyscipopt")

FORMATS = ["mps", "lp"]


def scip(path):
    """Return the optimum and the variables at 1, or None and nothing."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    if model.getStatus() == "infeasible":
        return None, set()
    assert model.getStatus() == "optimal"
    return model.getObjVal(), {x.name for x in model.getVars() if model.getVal(x) > 0.5}


def exported(model, path):
    problem = pw.Matching([("a", "b")])
    problem.model = model
    pw.export(problem, path)
    return scip(path)[0]


@pytest.mark.parametrize("ending", FORMATS)
def test_plans_with_every_kind_of_rule(ending, tmp_path):
    for seed in range(50):
        plan = random_plan(seed, quotas=seed % 4 > 0)
        assert exported(plan, tmp_path / f"p.{ending}") == pytest.approx(optimum(plan)), seed


@pytest.mark.parametrize("ending", FORMATS)
def test_matchings_with_every_kind_of_rule(ending, tmp_path):
    for seed in range(50):
        plan = random_plan(seed, quotas=True, missing=False)
        only_now = replace(plan, later=np.full_like(plan.later, math.nan))
        matching = MatchProblem(plan.graph, plan.now, plan.rules, plan.minimize)
        assert exported(matching, tmp_path / f"m.{ending}") == pytest.approx(optimum(only_now)), seed


@pytest.mark.parametrize("ending", [*FORMATS, "LP"])
def test_names_are_readable_and_stay_apart(cli, ending):
    long = "x" * 300
    rows = [
        "Zoë,O'Neil,0.1,a b",
        "Zoë,Zoë,9,a b",
        "Zoe,O Neil,0.2,a-b",
        f"東京,{long}1,3,e1",
        f"end,{long}2,4,:",
    ]
    cli.write("e.csv", "\n".join(["u,v,weight,color", *rows, "Zoë,Zoe,0.25,a b", "end,東京,1,a-b"]))
    out = cli("match", "e.csv", "--quota", 1, "--export", f"e.{ending}")
    assert (out.code, out.out) == (0, "")
    Path(f"e.{ending}").rename(path := Path(f"read.{ending.lower()}"))
    value, chosen = scip(path)
    assert value == pytest.approx(7.3) and {"x0_Zoe_O_Neil", "x2_Zoe_O_Neil"} < chosen
    assert {"vertex_Zoe_max", "vertex_Zoe_max.2", "quota_color_a_b_max"} < {
        *path.read_text().replace(":", " ").split()
    }


def test_a_plan_names_its_stages(cli):
    cli.write("e.csv", "u,v,now,wet,dry\nA,B,5,1,1\nC,D,1,8,0\nC,E,1,0,6\n")
    assert cli("plan", "matching", "e.csv", "--export", "e.lp").code == 0
    assert scip("e.lp") == (12, {"now0_A_B", "later1_C_D_in_wet", "later2_C_E_in_dry"})


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize(("size", "value"), [("any", 0), (1, None)])
def test_no_edges(ending, size, value, tmp_path):
    pw.export(pw.Matching([], size=size), tmp_path / f"e.{ending}")
    assert scip(tmp_path / f"e.{ending}")[0] == value


def test_refusals(cli):
    cli.write("e.csv", "u,v,now,wet\nA,B,5,1\n")
    tree = cli("plan", "tree", "e.csv", "--export", "e.lp")
    assert tree.code == 2 and "no compact" in tree.err
    other = cli("plan", "matching", "e.csv", "--export", "e.txt")
    assert other.code == 2 and ".mps, .lp" in other.err
    assert [path.name for path in Path().iterdir()] == ["e.csv"]


def test_airports(data, tmp_path):
    problem = pw.Matching(data / "airports/flights.csv", weight="Passengers", color="Carrier", quota=10)
    pw.export(problem, tmp_path / "flights.mps")
    assert scip(tmp_path / "flights.mps")[0] == pytest.approx(797161, abs=0.01)


def test_the_cheapest_of_the_largest_matchings(data, tmp_path):
    pw.export(pw.Matching(data / "orlib/assign100.csv", minimize=True), tmp_path / "assign.lp")
    assert scip(tmp_path / "assign.lp")[0] == pytest.approx(305)
