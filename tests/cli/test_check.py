"""`--check` on saved answers, on edited ones, and on inputs that have changed since."""

import json
import random
from pathlib import Path

import pytest

import pairwright as pw

GAMES = ["Ann,Bo,5,chess", "Cy,Di,4,chess", "Ed,Flo,3,chess", "Ed,Gus,1,go", "Bo,Cy,2,go"]
MATCH = "match", "games.csv", "--quota", 2
ROUTES = "u,v,now,wet,dry\na,b,3,8,0\nb,c,3,0,8\nc,d,5,1,7\na,d,1,2,2\n"


def write_games(cli, rows):
    cli.write("games.csv", "\n".join(["u,v,weight,color", *rows]))


@pytest.fixture
def answer(cli):
    write_games(cli, GAMES)
    return cli(*MATCH, "--json").json


def check(cli, answer):
    return cli(*MATCH, "--check", cli.write("answer.json", json.dumps(answer)))


def test_a_saved_answer_passes_with_its_bound_recomputed(cli, answer):
    code, out, _ = check(cli, answer)
    assert code == 0 and out.startswith("Check passed: every rule holds, and the value is 10.")
    assert "The bound 10 is checked" in out
    report = cli(*MATCH, "--check", "answer.json", "--json").json
    assert (report["ok"], report["faults"], report["proven_bound"]) == (True, [], 10)


def test_each_broken_rule_is_listed(cli, answer):
    answer["edges"] += [{"u": "Flo", "v": "Ed"}, {"u": "Ann", "v": "Zoe"}]
    code, out, _ = check(cli, answer)
    assert code == 1
    for fault in ("no edge Ann – Zoe", "Ed is in 2 pairs", "chess has 3 pairs", "the edges are worth 13"):
        assert fault in out


def test_a_worse_answer_cannot_keep_the_status_optimal(cli, answer):
    del answer["edges"][0]
    assert "the value 5 is not the bound 10" in check(cli, answer | {"value": 5}).out
    assert "checked as far as 10" in check(cli, answer | {"value": 5, "bound": 5}).out


def test_a_gap_that_is_understated_is_a_fault(cli, answer):
    del answer["edges"][0]
    honest = answer | {"value": 5, "status": "time_limit", "gap": 0.5}
    assert check(cli, honest).code == 0
    assert "the stated gap is 0.01" in check(cli, honest | {"gap": 0.01}).out


def test_edges_alone_are_enough_by_name_or_by_index(cli, answer):
    code, out, _ = check(cli, {"edges": [{"u": "Bo", "v": "Ann"}, {"index": 3}]})
    assert code == 0 and "the value is 6" in out


def test_the_rows_may_have_moved(cli, answer):
    write_games(cli, GAMES[::-1])
    code, out, _ = check(cli, answer)
    assert code == 0 and "The bound 10 is checked" in out


@pytest.mark.parametrize(
    ("rows", "fault"),
    [([*GAMES, "Flo,Gus,9,go"], "prove only"), (["Ann,Bo,6,chess", *GAMES[1:]], "but weighs 6")],
)
def test_an_answer_that_the_input_has_overtaken_fails(cli, answer, rows, fault):
    write_games(cli, rows)
    code, out, _ = check(cli, answer)
    assert code == 1 and fault in out


def test_checking_and_completing_find_the_same_edges(cli):
    table = "u,v,now,wet,dry,color\n1,2,9,1,1,7\n1,2,9,2,2,8\n3,4,1,5,6,7\n"
    arguments = "plan", "matching", cli.write("plan.csv", table)
    plan = cli(*arguments, "--json").json
    plan["now"] = [{"u": "2.0", "v": 1.0, "weight": 9, "color": "8.0"}]
    cli.write("plan.json", json.dumps(plan))
    assert cli(*arguments, "--check", "plan.json").code == 0
    assert cli("complete", "plan.json", "plan.csv", "--json").json["now"][0]["index"] == 1


def test_parallel_edges_must_be_told_apart(cli, answer):
    write_games(cli, [*GAMES, "Ann,Bo,5,go"])
    assert "give its index (0, 5)" in check(cli, {"edges": [{"u": "Ann", "v": "Bo"}]}).out
    assert check(cli, {"edges": [{"u": "Ann", "v": "Bo", "color": "go"}]}).code == 0


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "json"])
@pytest.mark.parametrize(
    "command", ["match odd.csv --quota 1", "plan matching routes.csv", "plan tree routes.csv"]
)
def test_every_format_that_is_written_can_be_checked(cli, command, ending):
    cli.write("odd.csv", "u,v,weight,color\n=a,007,0.1,x\n=a,007,0.1,y\n7,é,2,x\nNA,-b,-1,y\n")
    cli.write("routes.csv", ROUTES)
    value = cli(*command.split(), "--json", "-o", f"answer.{ending}").json["value"]
    report = cli(*command.split(), "--check", f"answer.{ending}", "--json").json
    assert (report["faults"], report["value"]) == ([], value)


def test_a_table_that_was_edited_in_a_spreadsheet(cli, answer):
    cli.write("pairs.csv", "u;v;weight;color;index\nAnn;Bo;5;chess;0\nEd;Flo;1;go;3\n")
    code, out, _ = cli(*MATCH, "--check", "pairs.csv")
    assert code == 0 and "the value is 8" in out and "but weighs 3" in out
    cli.write("pairs.csv", "u,v\nAnn,Bo\nCy,\n")
    code, _, err = cli(*MATCH, "--check", "pairs.csv")
    assert code == 2 and "row 3" in err


def test_a_plan_is_checked_in_every_scenario(cli):
    plan = cli("plan", "tree", cli.write("routes.csv", ROUTES), "--json").json
    plan["later"]["dry"].pop()
    code, out, _ = cli("plan", "tree", "routes.csv", "--check", cli.write("plan.json", json.dumps(plan)))
    assert code == 1 and "in scenario dry, no chosen path joins" in out
    assert cli("plan", "matching", "routes.csv", "--check", "plan.json").code == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [("{\n,", "line 2"), ("[]", "not a saved answer"), ('{"format": 3, "edges": []}', "format 3")],
)
def test_what_is_no_answer_exits_2(cli, answer, text, message):
    code, _, err = cli(*MATCH, "--check", cli.write("answer.json", text))
    assert code == 2 and message in err


def places(node):
    for key in range(len(node)) if isinstance(node, list) else node if isinstance(node, dict) else ():
        yield node, key
        yield from places(node[key])


@pytest.mark.parametrize("kind", [pw.Matching, pw.TwoStageMatching, pw.TwoStageTree])
def test_any_slip_of_the_hand_gives_a_report_or_an_input_error(cli, answer, kind):
    options = {"quota": 2} if kind is pw.Matching else {}
    problem = kind(Path("games.csv" if options else cli.write("routes.csv", ROUTES)), **options)
    text, rng, verdicts = pw.solve(problem).to_json(), random.Random(0), set()
    for _ in range(500):
        edited = json.loads(text)
        node, key = rng.choice(list(places(edited)))
        node[key] = rng.choice([None, -1, 10**30, 1e308, 0.5, "x", True, [], [1], [[]], {}, {"a": 1}])
        try:
            verdicts.add(bool(pw.verify(problem, edited)))
        except pw.InputError:
            verdicts.add(None)
    assert verdicts == {True, False, None}


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        ({}, "Check passed"),
        ({"penalty": 0}, "the stated penalty is 0, but the soft limits charge 0.5"),
        ({"ranks": {"1": 1, "2": 1}}, "the answer counts 1 of rank 1, but its edges have 2"),
    ],
)
def test_the_penalty_and_the_ranks_are_recounted(cli, edit, fault):
    wishes = cli.write("wishes.csv", "name,choices\nAnn,Art;Band\nBo,Art;Band")
    match = "match", wishes, "--capacities", cli.write("clubs.csv", "choice,max,penalty\nArt,1,0.5\nBand,1,")
    edited = cli.write("answer.json", json.dumps(cli(*match, "--json").json | edit))
    code, out, _ = cli(*match, "--check", edited)
    assert fault in out and code == (1 if edit else 0)


def test_a_plans_penalty_is_recounted():
    edges = {"u": ["a", "a"], "v": ["b", "c"], "now": [0, 0], "wet": [5, 5], "dry": [5, 0]}
    problem = pw.TwoStageMatching(edges, capacities={"a": {"max": 1, "penalty": 2}})
    saved = pw.solve(problem).to_dict()
    assert saved["penalty"] == 1 and pw.verify(problem, saved)
    assert "the stated penalty is 2" in str(pw.verify(problem, saved | {"penalty": 2}))
