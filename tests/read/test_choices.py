"""Wishes in every form, as forms and surveys export them."""

import itertools
import random

import pandas as pd
import pytest
from as_read import edges_of, read, refusal, told

import pairwright as pw

WISHES = [("Ann Lee", "Art", 1), ("Ann Lee", "Band", 2), ("Bo Ng", "Band", 1)]
FORMS = {
    "columns": "Name,1st choice,2nd choice\nAnn Lee,Art,Band\nBo Ng,Band,",
    "columns out of order": "Preference 2,student,Preference 1\nBand,Ann Lee,Art\nn/a,Bo Ng,Band",
    "numbered options": "Student,Project 1,Project 2\nAnn Lee,Art,Band\nBo Ng,Band,Band",
    "german": "Vorname;Nachname;Erstwunsch;2. Wahl\nAnn;Lee;Art;Band\nBo;Ng;Band;-",
    "names last": "choices,name\nArt;Band,Ann Lee\nBand,Bo Ng",
    "grid with names last": "Art,Band,Name\n1st,2nd,Ann Lee\n\n,1st,Bo Ng",
    "list": 'name,choices\nAnn Lee,"Art, Band"\nBo Ng,Band',
    "list without quotes": "name,choices\nAnn Lee,Art,Band\nBo Ng,Band",
    "printed list": "name,preferences\nAnn Lee,\"['Art', 'Band']\"\nBo Ng,['Band']",
    "lines": "Ann Lee: Art, Band\nBo Ng: Band\n",
    "rows": "project,student,rank\nArt,Ann Lee,1\nBand,Ann Lee,2nd\nBand,Bo Ng,1\nBand,Bo Ng,4",
    "rows of preferences": "student,project,preference\nAnn Lee,Art,1\nAnn Lee,Band,2\nBo Ng,Band,1",
    "google dropdowns": (
        '"Timestamp","Username","What is your name?","First choice","Why this first choice?","2nd choice (if any)",""\n'
        '"2026/01/05 9:01:11 AM GMT+1","a@example.org","Ann Lee","Art","I draw, and paint","Band",""\n'
        '"2026/01/05 1:15:00 PM GMT+1","b@example.org","Bo Ng","Band","","No preference",""'
    ),
    "google grid": (
        "Timestamp,Email Address,Full name,Rank the clubs [Art],Rank the clubs [Band],Comments\n"
        "1/5/2026 9:01:11,a@example.org,Ann Lee,First choice,2nd,\n1/5/2026 9:03:40,b@example.org,Bo Ng,,1,hi"
    ),
    "google grid of places": (
        "Timestamp,Name,Round 2 [1st choice],Round 2 [2nd choice]\n"
        "1/5/2026 9:01:11,Ann Lee,Art,Band\n1/5/2026 9:03:40,Bo Ng,Band,"
    ),
    "microsoft ranking": (
        "ID,Start time,Completion time,Email,Name,Your name,Put the clubs in order,Anything else?\n"
        "1,1/5/26 9:00:22,1/5/26 9:01:24,anonymous,,Ann Lee,Art;Band;,no; thanks\n"
        "2,1/5/26 9:10:22,1/5/26 9:11:24,anonymous,,Bo Ng,Band;,"
    ),
    "microsoft likert": (
        "Id,Start time,Completion time,Email,Name,Year,Art,Band,Comment\n"
        "1,1/5/26 9:00:22,1/5/26 9:01:24,a@example.org,Ann Lee,1st,1st choice,2nd choice,\n"
        "2,1/5/26 9:10:22,1/5/26 9:11:24,b@example.org,Bo Ng,2nd,Not interested,1st choice,"
    ),
    "moodle questionnaire": (
        "Response,Submitted on:,Institution,Course,Group,ID,Full name,Username,Q01_Rank->Art,Q01_Rank->Band\n"
        "11,05/01/2026 09:00:00,,Bio,,4,Ann Lee,ann,1,2\n12,05/01/2026 09:10:00,,Bio,,5,Bo Ng,bo,,1"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_wishes(form):
    problem = read(FORMS[form].encode())
    assert edges_of(problem) == WISHES
    assert problem.model.graph.ranks.tolist() == [1, 2, 1]
    assert (problem.model.minimize, problem.model.rules.size, told(problem, "warning")) == (True, "max", "")


@pytest.mark.parametrize(
    ("content", "choices"),
    [
        ('who,"best, by far",next\nAnn Lee,Art,Band\nBo Ng,Band,', "best, by far,next"),
        ("who,b,a\nAnn Lee,Band,Art\nBo Ng,,Band", ["a", "b"]),
        ("who,a,b,remark\nAnn Lee,Art,Band,hi\nBo Ng,Band,,", "a..b"),
        ("Ann Lee,Art,Band\nBo Ng,Band", "2.."),
        ("who,clubs\nAnn Lee,Art|Band\nBo Ng,Band", "clubs"),
    ],
)
def test_columns_are_named_by_header_or_position(content, choices):
    assert edges_of(read(content.encode(), choices=choices)) == WISHES


def test_frames_keep_their_own_ids():
    gaps = pd.DataFrame({"student": [1, 2], "choice1": [7, 8], "choice2": [8, None]})
    lists = pd.DataFrame({"student": [1, 2], "choices": [[7, 8], [8]]})
    for frame in (gaps, lists):
        assert str(edges_of(read(frame))) == str(edges_of(read([(1, 7, 1), (1, 8, 2), (2, 8, 1)])))


def test_a_number_is_one_option_however_a_frame_has_saved_it():
    assert edges_of(read(b"student,choice1,choice2\nAnn,7,8.0\nBo,8,")) == [
        ("Ann", "7", 1),
        ("Ann", "8", 2),
        ("Bo", "8", 1),
    ]


def test_a_name_with_a_comma_is_no_list():
    rows = b'student,choice\nAnn,"Art, Design"\nBo,"Art, Design"\nCy,Band'
    assert [choice for _, choice, _ in edges_of(read(rows))] == ["Art, Design", "Art, Design", "Band"]


def test_a_poll_in_moodle_has_a_row_for_each_answer():
    poll = b"Last name,First name,ID number,Choice\nLee,Ann,1,Art\nLee,Ann,1,Band\nNg,Bo,2,Not answered yet"
    assert edges_of(read(poll)) == [("Ann Lee", "Art", 1), ("Ann Lee", "Band", 1)]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Timestamp,Name,Rate these [Art],Rate these [Band]\n1/5/2026 9:01:11,Ann,2,1", {}),
        ("Name,Preference (5 = best) [Art],Preference (5 = best) [Band]\nAnn,2,1", {}),
        (
            "ID,Name,Art,Art (Text),Art (Allocation),Band,Band (Text),Band (Allocation)\n4,Ann,2,Good,0,1,Ok,1",
            {},
        ),
        ("Timestamp,Name,Bid [Art],Bid [Band],Bid [Go]\n1/5/2026 9:01:11,Ann,Yes,maybe,Conflict", "words"),
        (",Art,Band,Go\nAnn,yes,maybe,conflict", "words"),
        ("reviewer,paper,senior,bid\nAnn,Art,yes,yes\nAnn,Band,yes,maybe\nAnn,Go,yes,conflict", "words"),
        ("Name,Art,Band,Go\nAnn,1,2,3", {"matrix": True, "scores": [2, 1]}),
        ("Name,choices\nAnn,Art;Band;Go", {"scores": "2,1"}),
    ],
)
def test_scores_are_maximised(content, options):
    problem = read(
        content.encode(), **({"scores": "yes=2,maybe=1,conflict=never"} if options == "words" else options)
    )
    assert (edges_of(problem), problem.model.minimize) == ([("Ann", "Art", 2), ("Ann", "Band", 1)], False)


@pytest.mark.parametrize(
    ("content", "options", "advice"),
    [
        ("Name,choice 1,choice 2\nAnn,A,B\nAnn,B,A", {}, "no timestamp"),
        ("Name,choice 1,choice 2\nAnn,A,B\n,B,A", {}, "row 3"),
        (
            "Name,Mon 1st choice,Mon 2nd choice,Tue 1st choice,Tue 2nd choice\nAnn,A,B,C,D",
            {},
            "--choices 2..3",
        ),
        ("Name,Clubs [Art],Clubs [Band]\nAnn,1,2", {}, "ratings or ranks"),
        ("Name,Rank [Art],Rank [Band],Rank [Go]\nAnn,1,2,soon", {}, '"soon" is not a rank'),
        ("Ann,Art,Band\nBo,Band,Art", {}, "--choices 2.."),
        ("student,project,rank\nAnn,A,0\nAnn,B,1", {}, "--minimize"),
        ("Name,P1,P2\nAnn,yes,maybe\nBo,no,yes", {}, "--scores"),
        ("reviewer,paper,bid\nAnn,A,yes\nAnn,B,eager", {"scores": "yes=1"}, '"eager" has no score'),
        ("Name,choices\nAnn,A;B", {"scores": "3,two"}, '"two" is not a weight'),
        ("Name,choices\nAnn,A;B", {"unranked": 2.5}, "whole number"),
        ("Name,choices\nAnn,A;B", {"choices": "choise"}, 'Did you mean "choices"'),
        ("Name,choices\nAnn,A;B", {"capacity": "club=2"}, "--v club"),
    ],
)
def test_a_refusal_leads_to_the_right_reading(content, options, advice):
    assert advice in refusal(content.encode(), **options)


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("1/5/2026 9:01:11", "1/5/2026 10:00:00"),
        ("2026/01/05 11:30:00 AM GMT", "2026/01/05 1:00:00 PM GMT"),
        ("28.01.2026 09:00", "02.02.2026 09:00"),
        ('"Friday, 30 January 2026, 9:01 PM"', '"Monday, 2 February 2026, 8:00 AM"'),
    ],
)
def test_the_latest_response_counts_wherever_it_stands(earlier, later):
    for rows in itertools.permutations([f"{earlier},Ann,Art", f"{later},Ann,Band"]):
        problem = read("\n".join(["Timestamp,Name,1st choice", *rows]).encode())
        assert edges_of(problem) == [("Ann", "Band", 1)]
        assert "more than once" in told(problem, "warning")


def test_namesakes_with_two_addresses_are_two_people():
    problem = read(b"Timestamp,Name,Email,choices\n1/5/2026 9:00,Ann,a@x,Art\n1/5/2026 9:01,Ann,b@x,Band")
    assert edges_of(problem) == [("Ann (a@x)", "Art", 1), ("Ann (b@x)", "Band", 1)]


def test_other_columns_ride_along_for_quotas_and_joins():
    form = b"Name,Student ID,rank,Year,choices\nAnn,1,9,7,Art;Band\nBo,2,8,7,Art\nCy,3,7,8,"
    rules = {
        "capacity": {"club": 2},
        "quota": "club,house=1",
        "join": b"Student ID,house\n1,red\n2,red\n3,blue",
    }
    result = pw.solve(read(form, v="club", **rules))
    assert (result.pairs, result.unmatched) == ([("Ann", "Band"), ("Bo", "Art")], ["Cy"])
    assert result.edges.columns == ["Name", "club", "rank", "Student ID", "input_rank", "Year", "house"]


def test_a_misspelt_wish_is_warned_of_but_not_an_option_that_nobody_chose():
    places = b"club,places\nChess,3\nDrama,2"
    assert 'Did you mean "Chess"' in told(
        read(b"name,choices\nAnn,Chess;Drama\nBo,Chses", capacities=places), "warning"
    )
    assert not told(read(b"name,choices\nAnn,Chess", capacities=places), "warning")


def test_unranked_reaches_those_whom_only_other_tables_name():
    tables = {"capacities": b"club,places\nArt,1\nGo,1", "join": b"name,year\nAnn,7\nBo,8"}
    problem = read(b"name,choices\nAnn,Art", unranked=3, quotas=b"year,max\n7,0", **tables)
    assert edges_of(problem) == [("Ann", "Art", 1), ("Ann", "Go", 3), ("Bo", "Art", 3), ("Bo", "Go", 3)]
    assert pw.solve(problem).edges.rows() in ([("Bo", "Art", 3, "8")], [("Bo", "Go", 3, "8")])


def test_unranked_does_not_bring_back_a_conflict():
    problem = read(b",P1,P2,P3\nAnn,yes,conflict,", scores={"yes": 2, "conflict": None}, unranked=0)
    assert edges_of(problem) == [("Ann", "P1", 2), ("Ann", "P3", 0)]


def test_unranked_is_refused_past_the_limit_on_edges():
    rows = "".join(f"s{k},p{k}\n" for k in range(8000))
    assert "64,000,000 edges" in refusal(f"name,choices\n{rows}".encode(), unranked=2)


PREFLIB = "# DATA TYPE: {}\n# NUMBER VOTERS: 3\n" + "".join(
    f"# ALTERNATIVE NAME {k + 1}: {name}\n" for k, name in enumerate("ABC")
)


def test_preflib_counts_ties_and_categories():
    orders = read(PREFLIB.format("toi").encode() + b"2: {2,3},1\n1:\n")
    assert edges_of(orders) == [(voter, *wish) for voter in "12" for wish in (("B", 1), ("C", 1), ("A", 2))]
    assert orders.model.graph.labels == ["1", "2", "3", "A", "B", "C"]
    bids = (
        PREFLIB.format("cat").encode()
        + b"# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Maybe\n2: {},3\n1: 1,{2}"
    )
    for scores in ("yes=5,maybe=1", "5,1"):
        assert edges_of(read(bids, scores=scores)) == [
            ("1", "C", 1),
            ("2", "C", 1),
            ("3", "A", 5),
            ("3", "B", 1),
        ]
    assert "--scores" in refusal(bids)
    assert "the limit" in refusal(PREFLIB.format("soc").encode() + b"999999999: 1,2,3")
    assert "row 6" in refusal(PREFLIB.format("soc").encode() + b"3: 1,4")


@pytest.mark.parametrize("seed", range(15))
def test_as_many_are_placed_as_by_brute_force_at_the_least_rank(seed):
    rng = random.Random(seed)
    lists = [rng.sample("ABC", rng.randint(0, 3)) for _ in range(5)]
    places = rng.randint(1, 2)
    best = min(
        (
            -sum(map(bool, picks)),
            sum(own.index(pick) + 1 for own, pick in zip(lists, picks, strict=True) if pick),
        )
        for picks in itertools.product(*([*own, None] for own in lists))
        if max(map(picks.count, "ABC")) <= places
    )
    rows = "".join(f"s{k},{','.join(own)}\n" for k, own in enumerate(lists))
    result = pw.solve(read(f"student,rank1,rank2,rank3\n{rows}".encode(), capacity=f"choice={places}"))
    assert (-len(result.pairs), result.value) == best
