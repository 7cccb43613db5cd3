"""What an organiser hands out: ranks, teams and who is left out, alike in every view."""

import json
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

import pairwright as pw
from pairwright.record import tables
from pairwright.report import sections
from pairwright.report.section import Section
from pairwright.report.terminal import summary
from pairwright.report.text import Screen

WISHES = """student,club,rank,color
Ann,Team 10,1,a
Bo,Team 10,1,a
Cy,Team 10,3,a
Di,Team 2,2,b
Ed,Team 2,3,b
Ann,Zoo,2,c
"""


@pytest.fixture
def result(cli):
    capacities, quotas = {"Team 10": 2, "Team 2": 3, "Zoo": 1}, {"b": 1, "c": 0}
    return pw.solve(pw.Matching(cli.write("wishes.csv", WISHES), capacities=capacities, quotas=quotas))


def test_a_form_names_who_listed_nothing(cli):
    cli.write("form.csv", "Name,1st choice,2nd choice\nAnn,Art,Band\nBo,,\nCy,Art,\n")
    assert "listed nothing: Bo" in cli("match", "form.csv").out


def test_the_terminal_shows_ranks_teams_and_reasons(result):
    lines = [" ".join(line.split()) for line in str(result).splitlines()]
    expected = [
        "Optimal: 3 pairs with a total rank of 4.",
        "1 2 40.0%",
        "2 1 20.0%",
        "left out 2 40.0%",
        "Team 2 1 3 Di",
        "Team 10 2 2 Ann and Bo",
        "Zoo 0 1",
        "all their choices are full: Cy",
        "all their choices are full or at a quota: Ed",
    ]
    assert [line for line in lines if line in expected] == expected


def test_they_survive_saving_but_reasons_do_not_survive_an_edit(result, tmp_path):
    result.save(path := tmp_path / "a.json")
    saved, loaded = json.loads(path.read_text()), pw.load(path)
    assert saved["ranks"] == {"1": 2, "2": 1} and loaded.ranks == result.ranks == {1: 2, 2: 1}
    assert loaded.to_dict() == saved and str(loaded).split("\n\n")[1:] == str(result).split("\n\n")[1:]
    saved["edges"][0]["u"] = "Cy"
    path.write_text(json.dumps(saved))
    assert "Left out (2)\n  Ann and Ed" in str(pw.load(path))


def test_the_workbook_has_them_and_still_reads_as_pairs(result, tmp_path):
    result.save(path := tmp_path / "a.xlsx")
    book = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
    assert list(book) == ["pairs", "ranks", "members", "left-out", "quotas", "unmatched", "summary"]
    assert book["pairs"][0][:2] == ("student", "club")
    assert book["members"][2] == ("Team 10", 2, 2, "Ann and Bo")
    assert book["unmatched"][3] == ("Zoo", "club", "all who listed it are placed")
    assert book["left-out"][1] == ("Cy", "all their choices are full")
    assert book["summary"][1] == ("read", result.record.description)
    assert "5 students × 3 clubs" in ZipFile(path).read("xl/drawings/drawing1.xml").decode()


def test_a_new_section_reaches_every_view(result, tmp_path, monkeypatch):
    def toy(record):
        return Section("toy", "Toys", {"toy": ["kite"], "count": [len(record.edges)]})

    monkeypatch.setattr(sections, "SECTIONS", (*sections.SECTIONS, toy))
    result.save(tmp_path / "a.html")
    result.save(tmp_path / "a.xlsx")
    page = Path(tmp_path / "a.html").read_text(encoding="utf-8")
    for text in (str(result), result._repr_html_(), page[page.index("<main>") :]):
        places = [text.index(title) for title in ("Ranks", "Members by club", "Left out", "Pairs", "kite")]
        assert places == sorted(places)
    assert page.index("5 students × 3 clubs") < page.index("<h1>")
    assert list(openpyxl.load_workbook(tmp_path / "a.xlsx")["toy"].values)[1] == ("kite", 3)


@pytest.mark.parametrize(
    ("weights", "rules", "reason"),
    [
        ([[5, 1], [np.nan, np.nan]], {}, "has no possible partner"),
        ([[5], [1]], {}, "all its partners are taken"),
        ([[5, 1], [1, -9]], {}, "no open pair would improve the total"),
        ([[5, 1], [1, 2]], {"size": 1}, "the number of pairs is fixed"),
        ([[5, 1], [1, 2]], {"capacity": 0}, "has no places"),
    ],
)
def test_each_reason(weights, rules, reason):
    result = pw.solve(pw.Matching(np.nan_to_num(weights, nan=-np.inf, neginf=-np.inf), matrix=True, **rules))
    assert tables.unmatched(result.record)["why"][0] == reason


def test_the_sides_of_a_matrix_can_be_told_apart():
    result = pw.solve(pw.Matching(np.array([[-1, -1, 4], [-1, -1, -1]]), matrix=True))
    assert result.unmatched == [1, 0, 1]
    assert list(result.unmatched_by_side.values()) == [[1], [0, 1]]


def test_long_teams_wrap_to_the_screen():
    names = [f"{name} {k}" for k in range(12) for name in ("Member", "東京都民")]
    problem = pw.Matching([(name, "hall") for name in names], bipartite=True, capacities={"hall": 30})
    members = summary(pw.solve(problem).record, Screen(50)).split("\n\n")[1]
    assert "…" not in members and max(map(len, members.splitlines())) <= 50
    assert members.count("Member ") + members.count("Member\n") == members.count("東京都民") == 12
