"""Tables with more in them than two ends and a weight, and rules as they first come to mind in Python."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from as_read import capacities_of, chances_of, edges_of, quotas_of, read, refusal, told

import pairwright as pw

WISHES = b"student,project,score,gender\nAl,lab,5,M\nBo,lab,4,F\nBo,bus,1,F"
GAMES = [("Al", "Bo", 5, "chess"), ("Cy", "Di", 4, "go")]
ROUTES = b"u,v,now,wet,dry\nAl,Bo,9,2,2\nCy,Di,1,5,0"


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Student,Gender,Project,Score\nx,F,y,2", {}),
        ("Student ID,Student Name,Project,Score\nx,Al,y,2", {}),
        ("Timestamp,Email Address,Pupil,Club,Score\n10:00,a@b.org,x,y,2", {}),
        ("Mentor Name,Mentor Email,Mentee Name,Mentee Email,Score\nx,a@b.org,y,c@d.org,2", {}),
        ("student,major,project,score\nx,art,y,2", {"u": "student"}),
        ("student,project,score,gender\nx,y,2,F", {"color": "project"}),
        ("school,student,club,score\nNorth,x,y,2", {"color": "school"}),
        ("from,to,weight\nx,y,2", {"color": "to"}),
        ("course,student1,student2,score\nart,x,y,2", {}),
    ],
)
def test_what_describes_an_end_is_not_taken_for_the_other(content, options):
    assert edges_of(read(content.encode(), **options)) == [("x", "y", 2)]


@pytest.mark.parametrize(
    "content",
    [
        "Department,Employee,Task,Score\nIT,Al,t1,5\nIT,Bo,t2,4",
        "Date,Chef,Dish,Profit\n2026-01-01,Al,soup,5",
        "First Name,Last Name,Club,Score\nAl,Lee,go,5",
        "chef,town,dish,score\nAl,Rome,soup,5\nAl,Rome,pie,4\nBo,Rome,pie,3",
        "Staff,Task 1,Task 2\nAl,4,5\nBo,2,7",
    ],
)
def test_ends_in_doubt_are_asked_for(content):
    assert "--u COLUMN" in refusal(content.encode())


def test_plain_ends_need_no_remark():
    assert told(read(WISHES)) == ""
    assert told(read(b"mentor,mentee,game,score\nAl,Bo,go,1\nAl,Bo,chess,2"), "warning") == ""


@pytest.mark.parametrize(
    "capacities",
    [b"project,Number of places\nlab,2\nbus,2", b"Title,Code,Capacity\nA,lab,2\nB,bus,2", {"project": 2}],
)
def test_capacities_find_their_vertices(capacities):
    assert capacities_of(read(WISHES, capacities=capacities)) == {"lab": (0, 2), "bus": (0, 2)}


def test_quotas_by_pair_and_by_an_unnamed_series():
    assert quotas_of(read(GAMES, quotas={("Bo", "Al"): 0, "go": 1})) == {
        ("Bo", "Al"): (0, 0, [0]),
        "go": (0, 1, [1]),
    }
    assert quotas_of(read([(1, 2, 5, (3, 4)), (3, 4, 5, (1, 2))], quotas={(1, 2): 0})) == {
        (1, 2): (0, 0, [1])
    }
    counts = pd.DataFrame({"project": ["lab"], "gender": ["F"]}).groupby(["project", "gender"]).size()
    assert quotas_of(read(WISHES, quotas=counts)) == {("lab", "F"): (0, 1, [1])}


def test_a_join_may_be_a_dict_of_columns():
    problem = read(WISHES, join={"dorm": {"Al": "x", "Bo": "y"}}, quotas={"dorm": {"y": 0}})
    assert quotas_of(problem) == {"y": (0, 0, [1, 2])}


def test_what_would_be_lost_quietly_is_told():
    assert "--capacities" in told(read(WISHES, quotas=b"project,max\nlab,2"), "warning")
    assert told(read(WISHES, quotas=b"project,max\nlab,2", capacity=2)) == ""
    assert "--capacities" in told(read(b"student,project,score,capacity\nAl,lab,5,2"), "warning")
    assert "chosen twice" in told(read(b"u,v\na,b\nb,a", capacity=2))
    assert "--matrix" in told(read([[4.5, 1.5], [2.5, 0.5], [3.5, 1.5]]), "warning")


def test_long_lists_of_numbers_are_a_matrix():
    rows = np.arange(12).reshape(2, 6)
    assert edges_of(read(rows.tolist())) == edges_of(read(rows))
    assert edges_of(read([[1, 2], [None, 4]], matrix=True)) == [(0, 0, 1), (0, 1, 2), (1, 1, 4)]


def test_general_is_a_keyword_and_excludes_bipartite():
    assert read(b"student,project\n1,2\n2,3", general=True).model.graph.n == 3
    assert "opposite" in refusal(WISHES, general=True, bipartite=True)


def test_scenarios_in_a_row_or_a_dict():
    across = read(ROUTES, pw.TwoStageMatching, probabilities=b"dry,wet\n0.75,0.25")
    assert chances_of(across) == {"wet": 0.25, "dry": 0.75}
    named = read([("a", "b", 3, {"wet": 2, "dry": 6}, "red")], pw.TwoStageMatching, quota=1)
    assert (edges_of(named), named.model.scenarios) == ([("a", "b", 3, 2, 6)], ("wet", "dry"))
    assert "--now" in refusal(ROUTES, pw.TwoStageMatching, weight="wet")


def test_verify_takes_pairs_as_a_caller_holds_them():
    problem = pw.Matching(WISHES)
    assert pw.verify(problem, pw.solve(problem).edges).value == 6
    assert pw.verify(problem, [("Al", "lab"), ("Bo", "lab")]).faults == [
        "project lab is in 2 pairs, but may have at most 1"
    ]
    plans = pw.TwoStageMatching([("Al", "Bo", 9, 2, 2), ("Cy", "Di", 1, 5, 0)])
    assert pw.verify(plans, pw.solve(plans).edges).value == 11.5


def test_complete_takes_minimize_only_if_the_plan_does():
    costs, gains = (pw.solve(pw.TwoStageMatching(ROUTES, minimize=sense)) for sense in (True, False))
    assert costs.complete([3, 4], minimize=True).value == costs.complete([3, 4]).value
    with pytest.raises(pw.InputError, match="maximises"):
        gains.complete([3, 4], minimize=True)
    with pytest.warns(pw.InputWarning, match="by position"):
        gains.complete(pd.Series([3, 4], index=[1, 0]))


def test_a_workbook_with_a_preface_and_dates(tmp_path):
    day, path = datetime(2026, 1, 31), tmp_path / "rota.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        book.add_worksheet("Start").write_column("A1", ["The rota", "Scores are from 1 to 5."])
        sheet = book.add_worksheet("Wishes")
        sheet.write_row("A1", ["Nurse", "Day", "Score"])
        sheet.write_row("A2", ["Al", day, 5])
    for capacities in (b"day,max\n2026-01-31,2", {day: 2}):
        assert capacities_of(read(path, capacities=capacities)) == {"2026-01-31": (0, 2)}


def test_a_joined_id_without_edges_is_named():
    assert '"Cy"' in told(read(WISHES, join=b"student,year\nAl,1\nBo,2\nCy,1"))


def test_a_long_table_may_start_with_its_months():
    problem = read(b"month,truck,lane,weight\nnow,x,y,3\njan,x,y,4", pw.TwoStageMatching)
    assert edges_of(problem) == [("x", "y", 3, 4)]


@pytest.mark.parametrize("day", [datetime(2026, 1, 31), "2026-01-31 00:00:00"])
@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_dates_as_ids_survive_saving(day, ending, tmp_path):
    problem = pw.Matching([("Al", day, 2)])
    pw.solve(problem).save(tmp_path / f"rota.{ending}")
    assert pw.verify(problem, tmp_path / f"rota.{ending}").value == 2
