"""Objectives, from the option to the files. tests/objectives has the proofs of their optima."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from recipes import run_recipe
from solvers import highs, solved

import pairwright as pw
from pairwright.checker.levels import LESS_IS_BETTER, VALUES
from pairwright.model.objectives import MEANINGS
from pairwright.objectives.ordered import CRITERIA

WISHES = """name,1st choice,2nd choice,3rd choice
Ann,Art,Band,Drama
Bo,Band,Chess,Art
Cy,Chess,Drama,Band
Di,Art,Band,Drama
"""
MATCH = "match", "wishes.csv", "--capacity", "choice=1"
CLASSES = {
    "class": ["Algebra", "Algebra", "Logic", "Logic", "Physics", "Physics", "Stats", "Stats"],
    "tutor": ["Ito", "Mori"] * 4,
    "score": [9, 5, 8, 3, 7, 6, 3, 2],
    "hours": [4, 4, 3, 3, 2, 2, 1, 1],
}
RULES = {
    "sums": {"capacities": {"tutor": ["Ito", "Mori"], "max hours": [6, 5]}},
    "soft": {"capacities": {"tutor": ["Ito", "Mori"], "max hours": [5, 6], "penalty": [1.5, None]}},
    "optional": {"capacity": "tutor=2..4", "optional": "tutor"},
    "together": {"capacity": "tutor=3", "together": [("Algebra", "Physics")]},
    "apart": {"capacity": "tutor=3", "apart": [("Algebra", "Logic")]},
}


@pytest.fixture
def answer(cli):
    cli.write("wishes.csv", WISHES)
    return cli(*MATCH, "--objective", "fewest-worst,fair:name", "--json").json


def test_the_answer_has_each_level_and_what_they_cost(answer):
    profile = {"2": 3, "1": 1}
    assert (answer["format"], answer["status"], answer["value"], answer["bound"]) == (2, "optimal", 7, 7)
    assert answer["levels"] == [
        {"objective": "fewest-worst", "value": profile, "bound": profile, "plain": {"3": 1, "1": 3}},
        {"objective": "fair:name", "value": 2, "bound": 2, "plain": 3},
        {"objective": "total", "value": 7, "bound": 7, "plain": 6},
    ]
    assert (answer["plain_optimum"]["value"], answer["plain_optimum"]["cost"]) == (6, 1)


def test_the_total_alone_stays_format_1(answer, cli):
    assert cli(*MATCH, "--objective", "total", "--json").json["format"] == 1


def test_every_report_shows_the_plain_optimum(answer, cli):
    ran = cli(*MATCH, "--objective", "fewest-worst", "-o", "a.html", "-o", "a.xlsx", "-o", "a.json")
    for text in ran.out, Path("a.html").read_text(encoding="utf-8"), str(pw.load("a.json")):
        assert "3 of rank 2, …" in text
        assert "The objectives cost 1 (16.7%) in total rank." in text
    assert ("rank 3", 0, 1) in [row for sheet in openpyxl.load_workbook("a.xlsx") for row in sheet.values]


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda levels: levels[1].update(value=1, bound=1), "on fair:name is 1, but the edges give 2"),
        (lambda levels: levels[1].update(bound=1), "the value on fair:name is not its bound"),
        (lambda levels: levels[0].update(value={"1": 4}), "on fewest-worst is 4 of 1, but"),
        (lambda levels: levels.pop(0), "but the problem has fewest-worst,fair:name,total"),
    ],
)
def test_the_check_finds_false_claims(answer, cli, edit, fault):
    edit(answer["levels"])
    ran = cli(
        *MATCH, "--objective", "fewest-worst,fair:name", "--check", cli.write("a.json", json.dumps(answer))
    )
    assert ran.code == 1 and fault in ran.out


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("worts", 'Did you mean "worst"'),
        ("fair", "fair needs an end"),
        ("even:room", '"room" is not an end'),
        ("worst:name", "takes no end"),
    ],
)
def test_what_names_no_objective_is_refused(answer, cli, objective, message):
    ran = cli(*MATCH, "--objective", objective)
    assert ran.code == 2 and message in ran.err


def test_an_objective_that_wants_no_pairs_gets_a_warning():
    with pytest.warns(pw.InputWarning, match="choosing none is best for worst"):
        pw.Matching([("a", "b", 1)], objective="worst")


def test_a_level_that_is_cut_short_is_not_called_proven(answer, cli):
    ran = cli(*MATCH, "--objective", "most-best", "--time-limit", 1e-9)
    assert ran.code == 4 or "It is not proven to be the best on most-best." in ran.out


def assert_whole(problem, folder):
    """The optimum is checked after saving, and another solver finds as good a matching in the export."""
    result = pw.solve(problem)
    result.save(folder / "answer.json")
    assert result.status == "optimal" and pw.verify(problem, folder / "answer.json")
    assert pw.load(folder / "answer.json").levels == result.levels
    pw.export(problem, folder / "program.lp")
    value, columns = solved(highs, folder / "program.lp")
    theirs = pw.verify(problem, [tuple(name.split("_")[1:]) for name in columns if re.match(r"x\d", name)])
    assert theirs and value == pytest.approx(result.value)
    assert theirs.notes == pw.verify(problem, result.pairs).notes  # which state the value on each level
    return result


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "objective", ["worst,most-best", "fair:tutor", "even:tutor,fewest-worst", "total,worst"]
)
def test_objectives_under_each_rule_are_saved_and_exported(rule, objective, tmp_path):
    assert_whole(
        pw.Matching(CLASSES, weight="score", size="max", objective=objective, **RULES[rule]), tmp_path
    )


@pytest.fixture
def recipe():
    """Run the code of "Adding an objective", and undo what it registers."""
    run_recipe("Adding an objective", places=3)
    yield
    del MEANINGS["fewest"], CRITERIA["fewest"], VALUES["fewest"]
    LESS_IS_BETTER.remove("fewest")


@pytest.mark.parametrize("rules", [{}, {"budget": "hours=9"}])
def test_the_recipes_objective_is_whole(recipe, rules, tmp_path):
    path = {"u": [*"abc"], "v": [*"bcd"], "weight": [2, 4, 2], "hours": [1, 1, 1]}
    result = assert_whole(pw.Matching(path, objective="total,fewest", **rules), tmp_path)
    assert result.pairs == [("b", "c")]
    assert "the fewest pairs" in str(result)


GLASGOW = "preflib/00038-00000007.soi", {"join": "preflib/projects.csv", "quotas": "preflib/supervisors.csv"}


@pytest.mark.parametrize(
    ("edges", "files", "options", "best", "total"),
    [
        (*GLASGOW, {"objective": "most-best"}, {1: 26, 2: 7, 3: 4, 4: 6, 5: 8}, 116),
        (*GLASGOW, {"objective": "fewest-worst"}, {1: 15, 2: 18, 3: 9, 4: 6, 5: 3}, 117),
        ("sdu/wishes.csv", {"capacities": "sdu/teams.csv"}, {"objective": "worst"}, 5, 590),
        (
            "midl/scores.csv",
            {},
            {"objective": "fair:paper", "capacity": ["paper=3..3", "reviewer=4"]},
            0.944839,
            201.768731,
        ),
    ],
    ids=["glasgow-greedy", "glasgow-generous", "sdu-worst", "midl-fair"],
)
def test_public_optima_are_proven(data, edges, files, options, best, total):
    problem = pw.Matching(data / edges, **{name: data / file for name, file in files.items()}, **options)
    result = pw.solve(problem, gap=0)
    assert (result.status, result.levels[0].value, result.value) == ("optimal", best, pytest.approx(total))
