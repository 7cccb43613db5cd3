"""Tables that invite a wrong reading. Each gives its right value, or stops with the option that settles it."""

import bz2
import datetime
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from as_read import capacities_of, chances_of, edges_of, quotas_of, read, refusal, told

import pairwright as pw

CASES = {path.name: path for path in (Path(__file__).parents[1] / "cases").rglob("*.*")}
PROJECTS = b"student,project,score\nAnn,A,5\nBo,A,4\nBo,B,1\n"


def run(cli, command):
    return cli(*(CASES.get(word, word) for word in command.split()), "--json")


@pytest.mark.parametrize(
    ("command", "value", "said"),
    [
        (
            "match choice-columns.csv",
            4,
            "3 people × 3 choices from 1st choice to 3rd choice; as many placed as",
        ),
        ("match list-in-cell.tsv", 3, ""),
        ("match form-grid.csv", 4, ""),
        ("match ranks.csv", 2, "the least total rank"),
        ("match ranks.csv --weight rank", 4, 'warning: {}: "rank" is maximised'),
        ("plan tree cost-prefix.csv", 151, 'warning: {}: "cost_now" is maximised'),
        ("match marks.csv", 3, ""),
        ("match yes-no.csv", 3, ""),
        ("match margin-named.csv", 11, '"Total hours" is the sum'),
        ("match margin-all.csv", 11, 'column "All" is the sum'),
        ("match margin-first.csv", 11, 'row "Total" is the sum'),
        ("match margin-mean.csv", 11, '"Average" is the mean'),
        ("match corner-label.csv --minimize", 16, ""),
        ("match bare-matrix.csv --matrix --minimize", 265, ""),
        ("match id-column.csv --matrix", 13, '"Student ID"'),
        ("match wrapped.txt --matrix --minimize", 31, "6 × 6"),
        ("match r-table.txt --minimize", 7, ""),
        ("match note-below.csv", 9, "below the table is skipped"),
        ("match note-below-matrix.csv --minimize --size perfect", 7, "below the table is skipped"),
        ("match commented-row.csv", 9, "as a comment"),
        ("match euros.csv --decimal ,", 1250, ""),
        ("plan tree extra-column.csv --minimize", 212 / 3, 'warning: {}: "km" is taken as a scenario'),
        ("plan tree extra-column.csv --minimize --scenarios dry,flood", 95, '2 scenarios ("dry", "flood")'),
        ("plan matching chances-in-header.csv", 7.3, "taken from the headers"),
        ("match times.xlsx --minimize", 134, "seconds"),
        ("match merged-across.xlsx", 9, "merged"),
        ("match merged-down.xlsx", 8, "merged"),
        ("match teams.csv --capacities credits.csv", 33, ""),
        ("match bids.csv --quotas bids-conflict.csv", 3, '"silva" is taken for "Silva"'),
        ("match bids.csv --color paper --color reviewer", 9, "warning: --color is given 2 times"),
    ],
)
def test_the_right_value(cli, command, value, said):
    outcome = run(cli, command)
    source = next(CASES[word] for word in command.split() if word in CASES)
    assert outcome.json["value"] == pytest.approx(value)
    assert said.format(source) in outcome.err
    assert ("warning" in outcome.err) == ("warning" in said)


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("match supply-demand.csv --minimize", "ships no amounts"),
        ("match bare-matrix.csv", "--matrix"),
        ("match id-column.csv", "--matrix"),
        ("match euros.csv", "--decimal"),
        ("match uncalculated.xlsx", "never calculated"),
    ],
)
def test_a_question(cli, command, advice):
    outcome = run(cli, command)
    assert outcome.code == 2
    assert advice in outcome.err


def test_someone_on_the_roster_alone_is_unmatched(cli):
    assert run(cli, "match teams.csv --capacity 3 --capacities roster.csv").json["unmatched"] == ["Fay"]


def test_times_of_day_are_labels_without_a_date():
    assert read(CASES["slots.xlsx"]).model.graph.labels[3:] == ["09:00", "09:30", "2026-01-05 09:00:00"]


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        (b",drill,lathe\nAnn,4,9\nBo,2,3\nZusammen,6,12", 4),
        (b",drill,lathe,Snitt\nAnn,4,9,6.5\nBo,2,3,2.5", 4),
        (b",drill,lathe,Total,Mean\nAnn,4,9,13,6.5\nBo,2,,2,2", 3),
        (b",c1,c2,c3\nr1,10,20,30\nr2,20,40,60\nr3,30,60,90", 9),
        (b",Art,Band,Chess\nAnn,1,2,3\nBo,2,1,3", 6),
        (b",Art,Band,Chess\nAnn,50,50,50\nBo,70,70,70", 6),
        (b"student,project,score\nAnn,A,5\nBo,B,4\nSum of scores,all,9", 2),
        (b"student,project,score\nAnn,A,5\nBo,B,4\n,,9", 2),
        (b"student,project,score\nAnn,A,5\nBo,B,4\nCy,C,9", 3),
        (b"student,project,score\n#1,A,5\n#ff0000,B,4\nCy,C,8\n#Cy,B,1", 3),
    ],
)
def test_a_margin_shows_in_its_numbers_and_a_coincidence_is_none(content, edges):
    assert read(content).model.graph.m == edges


@pytest.mark.parametrize(
    ("edges", "options", "warning"),
    [
        ([[4, 1, 3, 7], [2, 0, 5, 1], [3, 2, 2, 9]], {}, "matrix=True"),
        ({(0, 0): 4, (0, 1): 1, (1, 0): 2}, {}, "bipartite=True"),
        (PROJECTS, {"quotas": b"project,max\n"}, "has no rows"),
        (b"from,to,travel time\na,b,3", {"weight": "travel time"}, "is maximised"),
        (b"1 2 3\n4 5\n6 7 8", {"matrix": True}, "2 weights for 3 columns"),
        (b"Name,Art,Band\nAnn,1,2\nBo,2,1", {"matrix": True}, "If 1 is a first choice"),
        (b"Name,Favourite,Backup\nAnn,Art,Band\nBo,Band,Art", {}, "--choices"),
        (b'Name,Clubs\nAnn,"Art, Band"\nBo,Art', {}, "--choices Clubs"),
        (b"student,project,keen\nAnn,A,yes\nAnn,B,no\nBo,A,no", {}, "--scores"),
        (b"Name,Nummer,Art,Band\nAnn,20231,5,2\nBo,20232,3,4", {"matrix": True}, "look like ids"),
        (b",a,b\nAnn,4,9\nBo,2,3\nTotal hours,7,12", {}, "no sum or mean"),
        (b"student,project,score\nAnn,A,5\nBo,B,4\nCy,C,3\nAlle,alles,12", {}, "has the sum"),
    ],
)
def test_a_warning(edges, options, warning):
    assert warning in told(read(edges, **options), "warning")


def test_percentages_in_headers_that_are_no_probabilities():
    problem = read(b"u,v,now,up 5%,up 20%\na,b,1,2,3", pw.TwoStageTree)
    assert set(chances_of(problem).values()) == {0.5}
    assert "equally likely" in told(problem, "warning")


def test_one_table_serves_as_capacities_and_join():
    projects = b"project,capacity,supervisor\nA,2,Ito\nB,1,Ito\nC,1,Ng\n"
    problem = read(PROJECTS, capacities=projects, join=projects, quotas=b"supervisor,capacity\nIto,2\nNg,1")
    assert capacities_of(problem) == {"A": (0, 2)}
    assert quotas_of(problem) == {"Ito": (0, 2, [0, 1, 2]), "Ng": (0, 1, [])}
    assert "Ng" not in told(problem)


def test_an_unused_column_of_capacities_is_named():
    assert '"room" is not used' in told(read(PROJECTS, capacities=b"project,room,max\nA,Hall,2"))


EDGES = pd.DataFrame({"student": ["Ann", "Ann", "Bo"], "project": ["A", "B", "A"], "score": [5, 4, 3]})


@pytest.mark.parametrize(
    "frame",
    [
        EDGES.set_index("student"),
        EDGES.set_index(["student", "project"]),
        EDGES.pivot(index="student", columns="project", values="score"),
        EDGES.drop(columns="student").rename_axis("student"),
        EDGES.iloc[[2, 0, 1]],
    ],
)
def test_parquet_from_pandas_reads_as_its_frame(frame):
    assert edges_of(read(frame.to_parquet())) == [(str(u), v, w) for u, v, w in edges_of(read(frame))]


def test_odd_but_sound_files():
    buffer = io.BytesIO()
    pl.DataFrame({"u": ["a"], "v": ["b"], "weight": [2], "*": ["x"], "^u$": ["y"]}).write_parquet(buffer)
    for content in (buffer.getvalue(), bz2.compress(b"u,v,weight\na,b,2", 1)):
        assert edges_of(read(content)) == [("a", "b", 2)]


def test_a_workbook_with_a_far_format_an_unknown_error_and_long_ids():
    ids = ["12345678901234567890", "12345678901234567891", "1234567890.123456781", "1234567890.123456782"]
    book, buffer, spilled = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in [["student", "project", "score", "extra"], *([name, "A", 1, "#REF!"] for name in ids)]:
        book.active.append(row)
    book.active["XFD1000000"].number_format = "0.00"
    book.save(buffer)
    with zipfile.ZipFile(buffer) as source, zipfile.ZipFile(spilled, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"#REF!", b"#SPILL!"))
    assert edges_of(read(spilled.getvalue(), u="student")) == [(name, "A", 1) for name in ids]


def test_a_duration_is_read_only_where_its_unit_is_plain():
    assert edges_of(read(b"u,v,weight\na,b,0:01:05\nb,c,1:05.5")) == [("a", "b", 65), ("b", "c", 65.5)]
    assert "0:01:05" in refusal(b"u,v,weight\na,b,1:05")
    assert edges_of(read([("a", "b", datetime.timedelta(minutes=2))])) == [("a", "b", 120)]


def test_short_rows_under_a_long_header_cannot_fill_the_memory():
    header = ",".join(f"s{k}" for k in range(10_000))
    assert "far shorter" in refusal(f"u,v,now,{header}\n".encode() + b"a,b,1\n" * 10_000, pw.TwoStageTree)


TIMES = np.array([1, 2], "datetime64[ns]")


@pytest.mark.parametrize(
    "ids",
    [
        pd.Categorical(["b", "a"], categories=["c", "b", "a"], ordered=True),
        pd.array([2**53 + 1, 2**53], "Int64"),
        np.array([2**63 + 1, 2**63], np.uint64),
        TIMES,
        pd.DatetimeIndex(TIMES, tz="UTC").tz_convert("Asia/Tokyo"),
        TIMES - TIMES[0],
    ],
    ids=lambda ids: str(ids.dtype),
)
@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])
def test_ids_come_back_with_their_own_values_and_types(ids, library):
    frame = pd.DataFrame({"student": ids, "project": ["A", "B"], "score": [1.0, 2.0]})
    frame["room"] = pd.array([2**53 + 1, None], "Int64")
    if library != "pandas":
        frame = pl.from_pandas(frame)
        frame = frame.to_arrow() if library == "pyarrow" else frame
    edges = pw.solve(pw.Matching(frame)).edges
    assert edges.equals(frame)
    assert list(edges.schema if library == "pyarrow" else edges.dtypes) == list(
        frame.schema if library == "pyarrow" else frame.dtypes
    )
