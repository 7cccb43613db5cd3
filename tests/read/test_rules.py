"""Quotas, capacities, joins and the size."""

import math

import numpy as np
import pandas as pd
import pytest
from as_read import capacities_of, quotas_of, read, refusal, told

import pairwright as pw

WISHES = b"student,center,weight,Team\nAl,1,5,red\nAl,2,4,blue\nBo,1,3,red\nCy,2,2,\n"
PEOPLE = b"student,gender\nAl,M\nBo,F\nCy,F\nDi,F\n"


@pytest.mark.parametrize(
    "quotas",
    [
        b"color,max\nred,1",
        b"TEAM,Limit,Notes\nred,1,agreed",
        b"colour,max_pairs\nred,1\nred,1",
        b"group,quota\nred,1",
        b"red,1\n",
        b"Team,min,max,used,price\nred,0,1,1,2.5",
        {"red": 1},
        {"red": (0, 1)},
        {"red": {"max": 1}},
        {"Team": {"red": 1}},
        {"color": ["red"], "max": [1]},
        [("red", 1)],
        [{"color": "red", "max": 1}],
        [{"red": 1}, b"color,max\nred,5"],
        pd.Series({"red": 1}),
        pd.DataFrame({"color": ["red"], "max": [1]}),
        pd.DataFrame({"max": [1]}, index=["red"]),
    ],
)
def test_ways_to_give_a_quota(quotas):
    assert quotas_of(read(WISHES, color="team", quotas=quotas)) == {"red": (0, 1, [0, 2])}


def test_the_default_quota_is_for_colours_that_are_not_listed():
    problem = read(WISHES, color="Team", quotas=b"color,min,max\nred,1,", quota=0)
    assert quotas_of(problem) == {"red": (1, None, [0, 2]), "blue": (0, 0, [1])}
    assert [grouping.default for grouping in problem.model.rules.groupings] == [0]
    assert '"Cy" – "2"' in told(problem, "warning")


def test_quotas_by_an_end_and_a_joined_column():
    problem = read(WISHES, join=PEOPLE, quotas=b"center,gender,min,max\n1,F,1,2\n2,M,0,0\n2,F,,1")
    assert quotas_of(problem) == {("1", "F"): (1, 2, [2]), ("2", "M"): (0, 0, [1]), ("2", "F"): (0, 1, [3])}
    assert pw.solve(problem).edges.select("student", "center", "gender").rows() == [
        ("Bo", "1", "F"),
        ("Cy", "2", "F"),
    ]


def test_a_quota_on_a_pair_holds_in_either_direction():
    problem = read(b"from,to\na,b\nb,a\nb,c", quotas=b"u,v,min,max\nb,a,1,1\nc,b,0,0")
    assert quotas_of(problem) == {("b", "a"): (1, 1, [0, 1]), ("c", "b"): (0, 0, [2])}


def test_keys_may_use_the_usual_words_for_the_ends():
    assert quotas_of(read(b"u,v\na,b", quotas=b"From,To,max\na,b,0")) == {("a", "b"): (0, 0, [0])}


def test_a_dict_limits_the_column_that_is_named_as_the_colour():
    problem = read(b"u,v,color,line\na,b,x,y\nc,d,y,x", color="line", quotas={"x": 0})
    assert quotas_of(problem) == {"x": (0, 0, [1])}


def test_a_matrix_takes_joins_and_quotas():
    problem = read(b",p,q\nAl,1,2\nBo,3,", join=PEOPLE, v="center", quotas=b"center,gender,max\np,F,0")
    assert quotas_of(problem) == {("p", "F"): (0, 0, [2])}
    assert pw.solve(problem).edges.rows() == [("Al", "q", 2, "M")]


def test_a_numeric_key_is_not_taken_for_the_weight():
    assert quotas_of(read(b"u,v,year\na,b,2025", quotas=b"year,max\n2025,0")) == {"2025": (0, 0, [0])}


def test_a_key_without_edges_gets_the_nearest_spelling_and_keeps_its_minimum():
    problem = read(WISHES, quotas=b"Team,min\nred,1\nBleu,1")
    assert 'row 3 (the header is row 1): Team "Bleu" matches no edge. Did you mean "blue"?' in told(problem)
    assert pw.solve(problem).status == "infeasible"


def test_tables_that_contradict_each_other_are_infeasible():
    assert pw.solve(read(WISHES, quotas=[b"Team,min\nred,1", b"Team,max\nred,0"])).status == "infeasible"


def test_a_key_that_is_the_same_number_matches_with_a_note():
    problem = read(WISHES, capacities=b"center,max\n1.0,3", join=b"center,town\n1.0,Ely\n2.0,Rye")
    assert capacities_of(problem) == {"1": (0, 3)}
    assert '"1.0" is taken for "1"' in told(problem, "note")
    assert capacities_of(read(WISHES, capacities={1: 3})) == {"1": (0, 3)}
    assert capacities_of(read([(1, 2)], capacities=b"vertex,max\n1,3")) == {1: (0, 3)}
    assert capacities_of(read(b"u,v\n007,7", capacities=b"vertex,max\n7,3")) == {"7": (0, 3)}


@pytest.mark.parametrize(
    "capacities",
    [
        b"vertex,max\n2,3",
        b"Center,Name,Capacity\n2,Rye,3",
        b"site,places\n2,3",
        b"v,max\n2,3",
        b"center,min,max\n2,0,3\nTotal,1,3",
        [b"vertex,min\n2,0", b"vertex,max\n2,3"],
        {"2": 3},
        {"center": {"2": 3}},
        pd.Series({"2": 3}),
    ],
)
def test_ways_to_give_a_capacity(capacities):
    assert capacities_of(read(WISHES, capacities=capacities)) == {"2": (0, 3)}


def test_capacities_of_zero_and_without_limit():
    problem = read(WISHES, capacities=b"vertex,max\n1,0\n2,unlimited\nAl,inf")
    assert capacities_of(problem) == {"1": (0, 0), "2": (0, None), "Al": (0, None)}
    assert pw.solve(problem).pairs == [("Al", "2"), ("Cy", "2")]
    assert pw.solve(read(WISHES, capacity=0)).pairs == []
    assert capacities_of(read([("a", "b")], capacity=math.inf)) == {"a": (0, None), "b": (0, None)}


def test_a_limit_is_in_the_thousands_if_it_is_no_whole_number_otherwise():
    for content in (b'vertex,max\n1,"1,500"', b"vertex;max\n1;1.500"):
        assert capacities_of(read(WISHES, capacities=content)) == {"1": (0, 1500)}
    assert "ambiguous" in refusal(WISHES, capacities=b"vertex;max\n1;2,000")


def test_an_id_on_both_sides_needs_its_side():
    costs = np.ones((2, 2))
    assert '"row" and "column"' in refusal(costs, capacities={0: 2})
    assert read(costs, capacities={"column": {0: 2}}).model.rules.hi.tolist() == [1, 1, 2, 1]


@pytest.mark.parametrize("header", ["student", "center", "vertex"])
def test_a_vertex_with_a_minimum_and_no_edge_is_infeasible(header):
    problem = read(WISHES, capacities=f"{header},min,max\nDi,1,1".encode(), color="Team", quota=1)
    assert capacities_of(problem) == {"Di": (1, 1)}
    assert pw.solve(problem).status == "infeasible"
    assert pw.solve(read(WISHES, capacities=f"{header},max\nDi,1".encode())).value == 7


def test_a_join_by_vertex_describes_both_ends():
    problem = read(b"u,v\na,b\nb,c", join={"a": {"club": "X"}, "b": {"club": "Y"}, "c": {"club": "X"}})
    other = problem.model.graph.source.other_columns(np.arange(2))
    assert other == {"u_club": ["X", "Y"], "v_club": ["Y", "X"]}


def test_a_join_warns_of_ids_that_it_lacks():
    warning = told(read(WISHES, join=b"student,gender\nAl,M\nBoo,F\nCy,F"), "warning")
    assert '"Bo". Did you mean "Boo"?' in warning


@pytest.mark.parametrize(
    ("option", "content", "parts"),
    [
        ("quotas", "Team,max\nred,1\nblue,1\nred,2", ["row 4", "row 2", "another maximum"]),
        ("quotas", "Team,min,max\nred,3,2", ["row 2", "minimum 3 is above the maximum 2"]),
        ("quotas", "Team,max\nred,1.5", ["row 2", '"1.5"', "whole number"]),
        ("quotas", "Team,max\nred,-1", ["row 2", "whole number"]),
        ("quotas", "Team,max\nred,100%", ["row 2", "whole number"]),
        ("quotas", "Team,max\nred,two", ["row 2", '"two" is not a number']),
        ("quotas", "center,Team,max\n1,red,1\n,blue,1", ["row 3", "center is empty"]),
        ("quotas", "Teem,max\npink,1", ['Did you mean "Team"?', "--join"]),
        ("quotas", "Team,number\nred,1", ["min or max"]),
        ("quotas", "min,max\n1,2", ["--size"]),
        ("quotas", "color,max\nred,1", ["--color"]),
        ("capacities", "vertex,max\n1,2\n1,3", ["row 3", "row 2"]),
        ("capacities", "vertex,min\n1,2", ["minimum 2", "capacity 1", "--capacity"]),
        ("capacities", "student,center,max\nAl,1,0", ["--quotas"]),
        ("join", "student,gender\nAl,M\nAl,F", ["row 3", "row 2", "another gender"]),
        ("join", "gender,pupil\nM,Zoe", ['"student" or "center"']),
        ("join", "student,center,fit\nAl,1,good", ["both end columns"]),
        ("join", "student,gender\ns1,M", ['"Al"']),
    ],
)
def test_a_refusal_names_file_place_cause_and_fix(option, content, parts, tmp_path):
    (tmp_path / "side.csv").write_text(content)
    message = refusal(WISHES, **{option: tmp_path / "side.csv"})
    assert [part for part in ["side.csv", *parts] if part not in message] == [], message


@pytest.mark.parametrize(
    ("options", "part"),
    [
        ({"quota": 1}, "--color"),
        ({"quota": -1, "color": "Team"}, "--quota"),
        ({"quotas": 2, "color": "Team"}, "quota=2"),
        ({"quotas": {"red": -1}, "color": "Team"}, 'quotas["red"]'),
        ({"capacity": 1.5}, "--capacity"),
        ({"capacity": math.nan}, "--capacity"),
        ({"bipartite": np.ones(2)}, "single value"),
        ({"size": "all"}, "perfect"),
        ({"size": -1}, "--size"),
        ({"missing": "drop"}, "skip"),
        ({"minimize": "no"}, "True or False"),
    ],
)
def test_bad_options(options, part):
    assert part in refusal(WISHES, **options)


def test_an_unknown_keyword_gets_the_nearest_one():
    with pytest.raises(TypeError, match='Did you mean "color"'):
        pw.Matching(WISHES, colour="Team")


@pytest.mark.parametrize(
    ("options", "size"),
    [({}, "any"), ({"minimize": True}, "max"), ({"size": "Perfect"}, "perfect"), ({"size": "0"}, 0)],
)
def test_the_size(options, size):
    assert read(WISHES, **options).model.rules.size == size
