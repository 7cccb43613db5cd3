"""Columns, ids and weights of an edge table, and what is said when they are in doubt."""

import math

import numpy as np
import pytest
from as_read import edges_of, read, refusal, told

import pairwright as pw


@pytest.mark.parametrize(
    "content",
    [
        "a,b,weight\nx,y,2",
        "Weight (kg),Target,Source\n2,y,x",
        "id,student,project,score\n1,x,y,2",
        "date,home,away,value\n2026-01-01,x,y,2",
        "round,Player 1,Player 2,Score\nfinal,x,y,2",
        "student,project,department,match score\nx,y,maths,2",
        "id,project,weight\nx,y,2",
        "#,pupil,room,weight\n1,x,y,2",
        "Unnamed: 0,u,v,weight\n0,x,y,2",
        "u,v,weight\nx,y,2\nTotal,,2",
        "u,v,weight\nu,v,weight\nx,y,2",
        "u,v,weight\nx,y,$2.00",
    ],
)
def test_columns_are_found(content):
    assert edges_of(read(content.encode())) == [("x", "y", 2)]


def test_columns_are_named_in_any_case():
    problem = read(b"Hours,Mentor,Note,Pupil\n2,y,new,x", u="pupil", v="MENTOR", weight="hours")
    assert edges_of(problem) == [("x", "y", 2)]
    assert problem.model.graph.end_names == ("Pupil", "Mentor")
    assert problem.model.graph.source.other_columns(np.array([0])) == {"Note": ["new"]}


@pytest.mark.parametrize(
    ("content", "options", "parts"),
    [
        ("u,v,weight\na,b,1\n\nc,d,heavy", {}, ["row 4 (the header is row 1)", '"heavy" is not a number']),
        ('u,v,weight\na,b,1.5\nc,d,"4,5"', {}, ["row 3", '"4,5"', "4.5"]),
        ("u,v,weight\na,b,4,5", {}, ["row 2", "beyond the header", "quotes"]),
        ('u,v,weight\na,b,"1,250"', {}, ["row 2", "ambiguous", "--decimal ."]),
        ("u;v;weight\na;b;1.250", {}, ["row 2", "ambiguous", "--decimal ,"]),
        ("u,v,weight\na,b,$1\nc,d,€2", {}, ["row 3", "unit"]),
        ("u,v,weight\na,b,1\nc,d,", {}, ["row 3", '"c" – "d"', "--missing skip"]),
        ("u,v,weight\na,b,NaN", {}, ["row 2", '"a" – "b"', "NaN"]),
        ("u,v,weight\na,b,inf", {}, ["row 2", "infinite", "-inf"]),
        ("u,v,weight\na,b,-inf", {"minimize": True}, ["row 2", "infinite"]),
        ("u,v,weight\na,b,9007199254740993", {}, ["row 2", "1e15"]),
        ("u,v,weight\na,b,0x10", {}, ["row 2", "not a number"]),
        ("u,v,weight\na,b,1_0", {}, ["row 2", "not a number"]),
        ("u,v,weight\na,b,1\n ,d,2", {}, ["row 3", "u is empty"]),
        ('u,v,weight\na,b,1\n"c,d,2\ne,f,3', {}, ["row 3", "quote"]),
        ("u,v,score,cost\na,b,1,2", {}, ['"score", "cost"', "--weight"]),
        ("u,v,weight,weight\na,b,1,2", {}, ["could be the weight"]),
        ("u,v,seats\na,b,1", {}, ['"seats" could be it', "--weight none"]),
        ("u,v,seats\na,b,1", {"weight": "seat"}, ['Did you mean "seats"?']),
        ("name,p1,p2,p3\na,1,2,3", {}, ["--matrix"]),
        ("1 2 3 4 5\n6 7 8 9 0", {}, ["--matrix", "--no-matrix"]),
        ("student,project\n1,2\n2,3", {}, ['"2"', "--bipartite", "--general"]),
        ("sid,name,project\n1,Al,p\n1,Al,q\n2,Bo,p", {}, ["--u", "--v"]),
        ("id,pupil,room,score\n1,Al,7,2", {}, ["--u", "--v"]),
        ("name\na\nb", {}, ["two columns"]),
        ("", {}, ["empty"]),
        ('{"u": 1}', {}, ["JSON"]),
        (",a,b\nr,1,2\nr,3,4", {}, ["row 3", '"r"', "row 2"]),
        (",a,a\nr,1,2", {}, ["column 3", '"a"']),
        (",a,b,c\nr,1,2,3\ns,4,x,6", {}, ["row 3", '"x" is not a number']),
        (",a,b\na,0,1\nb,2,0", {"bipartite": False}, ["symmetric"]),
    ],
)
def test_a_refusal_names_file_place_cause_and_fix(content, options, parts, tmp_path):
    (tmp_path / "e.csv").write_text(content, encoding="utf-8")
    message = refusal(tmp_path / "e.csv", **options)
    assert [part for part in ["e.csv", *parts] if part not in message] == [], message


def test_the_option_in_a_message_settles_it():
    assert edges_of(read(b'u,v,weight\na,b,"1,250"', decimal=".")) == [("a", "b", 1250)]
    assert edges_of(read(b'u,v,weight\na,b,"1,250"', decimal=",")) == [("a", "b", 1.25)]
    assert edges_of(read(b"u,v,seats\na,b,9", weight="none")) == [("a", "b", 1)]
    assert edges_of(read(b"name,p\na,9", matrix=True)) == [("a", "p", 9)]
    assert edges_of(read(b"Al,Bo\nCy,Di", header=0)) == [("Al", "Bo", 1), ("Cy", "Di", 1)]
    assert edges_of(read(b"a:b\nx y:z", delimiter=":", header=1)) == [("x y", "z", 1)]
    for bipartite, n in ((True, 4), (False, 3)):
        assert read(b"student,project\n1,2\n2,3", bipartite=bipartite).model.graph.n == n


def test_the_command_exits_2_with_the_message_alone(cli):
    outcome = cli("match", cli.write("e.csv", "u,v,weight\na,b,x\n"))
    assert (outcome.code, outcome.out) == (2, "")
    assert "e.csv, row 2" in outcome.err
    assert "Traceback" not in outcome.err
    assert 'Did you mean "e.csv"?' in cli("match", "e.cvs").err


@pytest.mark.parametrize("ends", ["u,v", "From,To", "source,target", "player1,player2", "Node A,Node B"])
def test_ends_of_one_kind_share_their_ids(ends):
    assert read(f"{ends}\np,q\nq,r".encode()).model.graph.labels == ["p", "q", "r"]


def test_ids_stay_text():
    problem = read("u,v\n007,7\nNA,null\n7.0, 7 \nZoe\u0308,Zoë\n1e3,1000".encode())
    assert [edge[:2] for edge in edges_of(problem)] == [
        ("007", "7"),
        ("NA", "null"),
        ("7.0", "7"),
        ("1e3", "1000"),
    ]


@pytest.mark.parametrize(
    ("content", "part"),
    [
        ("u,v\nAnn,Bo\nann,Cy", '"Ann" and "ann" differ only in case'),
        ("u,v\n1,2\n1.0,3", '"1" and "1.0"'),
        ("Ann,Bo\nCy,Di", "--header 0"),
        (",drill,lathe\n0,1,2", "--no-matrix"),
        ("u,v,scenario,weight\na,b,now,1", "plan"),
        ("u,v,cost\na,b,1", "--minimize"),
        ("u,v,weight,score\na,b,1,2", '"weight" is taken as the weight'),
    ],
)
def test_what_may_not_be_meant_gets_a_warning(content, part):
    with pytest.warns(pw.InputWarning, match=part):
        pw.Matching(content.encode())


def test_a_header_is_known_by_its_nouns():
    for content in (b"student project\nAl p", b"mentor,mentee\nAl,p"):
        assert (edges_of(read(content)), told(read(content))) == ([("Al", "p", 1)], "")


def test_a_clean_file_gets_no_note():
    assert not told(read(b"student,project,weight,color\nAl,p,1,red\nBo,p,2.5,blue"))


def test_loops_are_skipped_and_still_counted_and_parallel_rows_stay_apart():
    problem = read(b"u,v,weight,note\na,a,,loop\n\na,b,1,first\nb,a,2,second\n")
    assert edges_of(problem) == [("a", "b", 1), ("b", "a", 2)]
    assert "1 loop" in told(problem)
    result = pw.solve(problem)
    assert (result.index, result.edges["note"].to_list()) == ([2], ["second"])


@pytest.mark.parametrize(("missing", "rest"), [("skip", []), ("zero", [("c", "d", 0), ("e", "f", 0)])])
def test_missing_weights(missing, rest):
    problem = read(b"u,v,weight\na,b,1\nc,d,\ne,f,N/A", missing=missing)
    assert edges_of(problem) == [("a", "b", 1), *rest]
    assert problem.model.graph.n == 6


def test_an_infinity_on_the_bad_side_forbids_the_pair():
    costs = np.array([[1, math.inf], [math.inf, math.inf]])
    assert edges_of(read(costs, minimize=True)) == [(0, 0, 1)]
    assert pw.solve(read(-costs)).unmatched == [0, 1, 0, 1]
    assert pw.solve(read(costs, minimize=True, size="perfect")).status == "infeasible"


def test_zero_is_an_edge_and_a_negative_one_is_taken_only_on_demand():
    edges = [("a", "b", 0), ("c", "d", -1)]
    assert pw.solve(read(edges)).value == 0
    assert pw.solve(read(edges, size="max")).pairs == [("a", "b"), ("c", "d")]


@pytest.mark.parametrize(
    "edges", [b"u,v,weight\n", [], np.zeros((0, 3)), np.zeros((2, 0)), {"u": [], "v": []}]
)
def test_no_edges_is_a_problem_with_an_empty_answer(edges):
    result = pw.solve(read(edges))
    assert (result.status, result.value, result.pairs) == ("optimal", 0, [])


def test_a_matrix_counts_its_cells_row_by_row():
    problem = read(b",p,q,r,Total\nAl,1,,3,4\nBo,,5,-,5\nTotal,1,5,3,9")
    assert edges_of(problem) == [("Al", "p", 1), ("Al", "r", 3), ("Bo", "q", 5)]
    assert problem.model.graph.index.tolist() == [0, 2, 4]


@pytest.mark.parametrize("content", [",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0", ",c,b,a\na,2,1,inf\nb,3,,\nc,,,"])
def test_a_matrix_over_one_set(content):
    problem = read(content.encode(), bipartite=False)
    assert sorted(edges_of(problem)) == [("a", "b", 1), ("a", "c", 2), ("b", "c", 3)]
    assert "--general" in told(read(content.replace("inf", "0").encode()))


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        (",u,v,weight\n0,1,2,9", [("1", "2", 9)]),
        (",student,project,score\n0,1,2,9", [("1", "2", 9)]),
        (",source,target\n0,1,2", [("1", "2", 1)]),
        (",c1,c2\n0,8,9", [("0", "c1", 8), ("0", "c2", 9)]),
        (",1,2\n1,8,9", [("1", "1", 8), ("1", "2", 9)]),
        (",A,B\nA,8,9", [("A", "A", 8), ("A", "B", 9)]),
        (",team1,team2,team3\n5,7,8,9", [("5", "team1", 7), ("5", "team2", 8), ("5", "team3", 9)]),
    ],
)
def test_an_empty_corner_is_a_matrix_unless_the_headers_are_those_of_edges(content, edges):
    assert edges_of(read(content.encode())) == edges
