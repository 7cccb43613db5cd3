"""Wide and long tables of scenarios, and their probabilities."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from as_read import chances_of, edges_of, quotas_of, read, refusal, told

import pairwright as pw
from pairwright.read.plans import read_outcomes
from pairwright.read.reading import Reading

WIDE = b"u,v,now,dry,wet,hot\na,b,1,2,3,4\nb,c,5,6,7,8\n"
LONG = "u,v,scenario,weight\na,b,now,1\nb,c,now,5\na,b,dry,2\nb,c,dry,6\nb,a,wet,3\nb,c,wet,7\n"
STAGES = [("a", "b", 1, 2, 3), ("b", "c", 5, 6, 7)]


def plan(edges, **options):
    return read(edges, pw.TwoStageMatching, **options)


def refused(edges, **options):
    return refusal(edges, pw.TwoStageMatching, **options)


@pytest.mark.parametrize(
    ("edges", "options"),
    [
        (LONG.encode(), {}),
        (LONG.replace("now", "Today").encode(), {}),
        (LONG.replace("now", "2025").encode(), {"now": 2025}),
        (LONG.replace("scenario", "weather").encode(), {}),
        (LONG.replace("weight", "trips").encode(), {}),
        ((LONG + "a,b,hot,0").encode(), {"scenarios": ["dry", "wet"]}),
        (b"u,v,now,scenario,weight\na,b,1,dry,2\nb,c,5,dry,6\na,b,1,wet,3\nb,c,5,wet,7", {}),
        (WIDE, {"scenarios": "dry, WET"}),
        (WIDE, {"probabilities": {"wet": 0.5, "dry": 0.5}}),
        (b"id,u,v,note,dry,now,wet,color\n1,a,b,x,2,1,3,7\n2,b,c,,6,5,7,7", {}),
        (b"u,v,now,dry,wet,zone\na,b,1,2,3,9\nb,c,5,6,7,9", {"quotas": b"zone,max\n9,1"}),
        (b"u,v,price,dry,wet\na,b,1,2,3\nb,c,5,6,7", {"now": "price"}),
        (STAGES, {"scenarios": ["dry", "wet"]}),
        ([(u, v, now, later) for u, v, now, *later in STAGES], {"probabilities": {"dry": 0.5, "wet": 0.5}}),
        ([(*row[:3], int(row[3])) for row in (line.split(",") for line in LONG.split()[1:])], {}),
        (nx.Graph([(u, v, {"now": a, "dry": b, "wet": c}) for u, v, a, b, c in STAGES]), {}),
        (pl.read_csv(LONG.encode()), {}),
        (pd.DataFrame(STAGES, columns=["u", "v", "now", "dry", "wet"]).set_index(["u", "v"]), {}),
    ],
)
def test_ways_to_give_scenarios(edges, options):
    problem = plan(edges, **options)
    assert edges_of(problem) == STAGES
    assert chances_of(problem) == {"dry": 0.5, "wet": 0.5}


def test_unnamed_scenarios_are_numbered():
    assert chances_of(plan(STAGES, probabilities={"s2": 0.75, "s1": 0.25})) == {"s1": 0.25, "s2": 0.75}
    assert edges_of(plan(STAGES, probabilities={"s2": 0.75, "s1": 0.25})) == STAGES


def test_a_matrix_for_each_stage():
    stages = np.arange(6).reshape(3, 1, 2)
    assert edges_of(plan(stages)) == [(0, 0, 0, 2, 4), (0, 1, 1, 3, 5)]
    assert plan({"now": stages[0], "dry": stages[1]}).model.scenarios == ("dry",)


@pytest.mark.parametrize(("missing", "weight"), [("skip", None), ("zero", 0)])
@pytest.mark.parametrize("content", [LONG.replace("b,a,wet,3\n", ""), "u,v,now,dry,wet\na,b,1,2,\nb,c,5,6,7"])
def test_an_absent_row_is_like_an_empty_cell(content, missing, weight):
    assert edges_of(plan(content.encode(), missing=missing)) == [("a", "b", 1, 2, weight), STAGES[1]]
    message = refused(content.encode())
    assert all(part in message for part in ("row 2", '"a" – "b"', "wet", "--missing"))


def test_parallel_edges_in_a_long_table():
    rows = ["a,b,now,1,x", "a,b,now,2,y", "a,b,s,4,y", "a,b,s,3,x"]
    for name in ("color", "line"):
        problem = plan("\n".join([f"u,v,scenario,weight,{name}", *rows]).encode())
        assert (edges_of(problem), told(problem)) == ([("a", "b", 1, 3), ("a", "b", 2, 4)], "")
    bare = ["u,v,scenario,weight", *(row[:-2] for row in rows)]
    assert "same order" in told(plan("\n".join(bare).encode()), "warning")
    message = refused("\n".join(bare[:-1]).encode(), missing="skip")
    assert all(part in message for part in ("row 3", "also in row 2"))


def test_a_colour_given_once_holds_for_all_rows_of_its_edge():
    problem = plan(b"u,v,scenario,weight,color\na,b,s,2,\na,b,now,1,red", quota=1)
    assert (edges_of(problem), quotas_of(problem)) == ([("a", "b", 1, 2)], {"red": (0, 1, [0])})


def test_a_long_table_may_carry_its_probabilities():
    table = "u,v,scenario,probability,weight\na,b,now,,1\na,b,x,0.2,2\na,b,y,0.8,3\nb,c,x,{},4"
    assert chances_of(plan(table.format(0.2).encode(), missing="skip")) == {"x": 0.2, "y": 0.8}
    assert "row 5" in refused(table.format(0.3).encode(), missing="skip")


def test_columns_that_may_not_be_meant_get_a_warning():
    warning = told(plan(b"u,v,now,dry,mean,wet,hot\na,b,1,2,3,4kg,"), "warning")
    assert all(f'"{name}"' in warning for name in ("mean", "wet", "hot"))
    assert 'wet "x" is not a number' in refused(b"u,v,now,dry,wet\na,b,1,2,3\nb,c,1,2,x")


@pytest.mark.parametrize(
    ("probabilities", "expected"),
    [
        ([0.2, 0.8, 0], [0.2, 0.8, 0]),
        (np.array([0.333] * 3), [1 / 3] * 3),
        ((0.33, 0.33, 0.33), [1 / 3] * 3),
        (np.full(3, 1 / 3, np.float32), [1 / 3] * 3),
        (pl.Series([20, 30, 50]), [0.2, 0.3, 0.5]),
        (pd.Series({"hot": 0.5, "dry": 0.2, "wet": 0.3}), [0.2, 0.3, 0.5]),
        (b"scenario,probability\nHot,50%\nDry,20%\nWet,30%\nTotal,100%", [0.2, 0.3, 0.5]),
        (b"dry,1/3\nwet,1/3\nhot,1/3", [1 / 3] * 3),
        (b"name;p\ndry;33,333\nwet;33,333\nhot;33,333", [1 / 3] * 3),
        (b"scenario;probability\ndry;1.000\nwet;0\nhot;0", [1, 0, 0]),
    ],
)
def test_ways_to_give_probabilities(probabilities, expected):
    chances = chances_of(plan(WIDE, probabilities=probabilities))
    assert chances == pytest.approx(dict(zip(("dry", "wet", "hot"), expected, strict=True)))


@pytest.mark.parametrize(
    ("edges", "options", "parts"),
    [
        (WIDE, {"probabilities": [0.3, 0.3, 0.3]}, ["sum to 0.9"]),
        (WIDE, {"probabilities": [0.5, 0.49, 0.001]}, ["sum to 0.991"]),
        (WIDE, {"probabilities": [0, 0, 0]}, ["sum to 0"]),
        (WIDE, {"probabilities": [1, 1, 1]}, ["sum to 3"]),
        (WIDE, {"probabilities": [20, 30, 40]}, ["sum to 90"]),
        (WIDE, {"probabilities": [0.5, 0.5]}, ["2 values", '"dry", "wet", "hot"']),
        (WIDE, {"probabilities": {"dry": 1.5, "wet": -0.5}}, ['probabilities["wet"]', "negative"]),
        (WIDE, {"probabilities": b"scenario,probability\ndry,1\nwet,"}, ["row 3", "empty"]),
        (WIDE, {"probabilities": b"scenario,probability\ndry,.5\nwett,.5"}, ["row 3", 'Did you mean "wet"?']),
        (WIDE, {"probabilities": b"scenario,probability\ndry,.4\ndry,.6"}, ["row 3", "row 2"]),
        (WIDE, {"probabilities": {"now": 0.5, "dry": 0.5}}, ['"now"']),
        (WIDE, {"scenarios": "dry,wte"}, ["--scenarios", '"wte"', 'Did you mean "wet"?']),
        (WIDE, {"scenarios": "dry,dry"}, ["twice"]),
        (WIDE, {"scenarios": "dry,wet", "probabilities": {"dry": 1}}, ['no probability for "wet"']),
        (LONG.encode(), {"probabilities": {"dry": 1}}, ['no probability for "wet"']),
        (LONG.encode(), {"probabilities": {"dry": 0.5, "wet": 0.3, "hot": 0.2}}, ['"hot" is not a scenario']),
        (b"u,v,dry,wet\na,b,1,2", {}, ["now", "--now"]),
        (b"u,v,scenario,weight\na,b,dry,2", {}, ["now", "--now"]),
        (LONG.replace("b,a,", "b,A,").encode(), {}, ["is missing", '"a" and "A" differ only in case']),
        (b"u,v,now\na,b,1", {}, ["no scenario"]),
    ],
)
def test_refusals(edges, options, parts):
    message = refused(edges, **options)
    assert [part for part in parts if part not in message] == [], message


@pytest.mark.parametrize(
    "outcomes",
    [
        b"u,v,weight\na,b,2",
        b"zone,pupil,class,now,wet\n7,a,b,,2",
        b"u,v,scenario,weight\na,b,now,\na,b,wet,2",
        b"u,v,scenario,weight\na,b,wet,2",
        [("a", "b", 2)],
        {("a", "b"): 2},
    ],
)
def test_outcomes_need_no_first_stage(outcomes):
    model = read_outcomes(outcomes, Reading(), ("pupil", "class"), ["zone"])
    assert (list(model.graph.labels), model.later.tolist()) == (["a", "b"], [[2]])
    assert np.isnan(model.now).all()
