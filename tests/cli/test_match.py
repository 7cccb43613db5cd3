"""`pairwright match` and `plan`: what they print, and how they exit."""

from importlib.metadata import version

import pytest

from pairwright.matching import auto

GAMES = "u,v,weight,color\nAnn,Bo,5,chess\nCy,Di,4,chess\nEd,Flo,3,chess\nEd,Gus,1,go\n"
ROUTES = "u,v,now,wet,dry\na,b,3,8,0\nb,c,3,0,8\nc,d,5,1,7\n"


@pytest.fixture(autouse=True)
def inputs(cli):
    cli.write("games.csv", GAMES)
    cli.write("routes.csv", ROUTES)


def words(text):
    return " ".join(text.split())


def test_the_summary_has_the_verdict_the_pairs_the_quotas_and_who_is_left(cli):
    code, out, _ = cli("match", "games.csv", "--quota", 2)
    assert code == 0
    assert out.startswith("Optimal: 3 pairs with a total weight of 10.\n")
    for part in ("the bound is 10", "Ann Bo 5 chess Cy Di 4 chess Ed Gus 1 go", "chess 2 2", "(1 of 7) Flo"):
        assert part in words(out)


def test_standard_output_holds_the_json_alone_and_index_counts_loops(cli):
    ran = cli("match", cli.write("loop.csv", "u,v,weight\na,a,9\na,b,2.5\n"), "--json", "-o", "out.csv")
    assert ran.json["edges"] == [{"index": 1, "u": "a", "v": "b", "weight": 2.5}]
    assert list(ran.json)[:9] == [
        "format",
        "problem",
        "sense",
        "method",
        "status",
        "value",
        "bound",
        "gap",
        "seconds",
    ]
    assert "loop" in ran.err and "Wrote out.csv" in ran.err


def test_long_lists_are_cut_short_unless_all_is_asked_for(cli):
    cli.write("many.csv", "u,v\n" + "".join(f"a{k},b{k}\n" for k in range(100)))
    assert "and 85 more" in cli("match", "many.csv").out
    assert "a99" in cli("match", "many.csv", "--all").out


def test_infeasible_rules_exit_3_and_are_named(cli):
    arguments = "match", "games.csv", "--quotas", cli.write("quotas.csv", "color,min\ngo,2\n")
    code, out, _ = cli(*arguments)
    assert code == 3 and out.startswith("Infeasible") and "go" in out
    answer = cli(*arguments, "--json").json
    assert (answer["status"], answer["value"], answer["bound"], answer["gap"]) == (
        "infeasible",
        None,
        None,
        None,
    )
    assert {"kind": "quota", "name": "color go", "side": "min", "limit": 2} in answer["conflict"]["rules"]


def test_no_answer_in_time_exits_4(cli):
    ring = "".join(f"v{k},v{(k + 1) % 40},{9 if k % 3 else 1},c{k % 5}\n" for k in range(40))
    cli.write("ring.csv", "u,v,weight,color\n" + ring)
    ran = cli(
        "match", "ring.csv", "--quota", 4, "--size", "perfect", "--time-limit", 0, "--method", "mip", "--json"
    )
    assert (ran.code, ran.json["status"], ran.json["edges"]) == (4, "unknown", [])


def test_running_out_of_time_with_an_answer_exits_0(cli):
    ran = cli("match", "games.csv", "--quota", 2, "--time-limit", 0, "--method", "mip", "--json")
    assert (ran.code, ran.json["status"]) == (0, "time_limit")
    assert ran.json["value"] <= 10 <= ran.json["bound"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("match nowhere.csv", "nowhere.csv"),
        ("match games.csv --weight points", "points"),
        ("match games.csv --size most", "most"),
        ("match games.csv --quota two", "two"),
        ("match games.csv --gap -1", "--gap"),
        ("match nowhere.csv --method best", "Choose one of"),
        ("match games.csv --check a.json -o b.json", "one at a time"),
        ("match games.csv --export model.txt", ".mps"),
        ("plan tree routes.csv --quota 1", "a tree has none"),
        ("plan tree routes.csv --export tree.lp", "compact"),
        ("plan forest routes.csv", "forest"),
    ],
)
def test_bad_input_exits_2_with_a_message(cli, arguments, message):
    code, out, err = cli(*arguments.split())
    assert (code, out) == (2, "")
    assert message in err and "Traceback" not in err


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [(MemoryError(), 2, "Out of memory"), (ZeroDivisionError(), 70, "a fault in pairwright")],
)
def test_a_solve_that_fails_says_why(cli, monkeypatch, error, code, message):
    def fail(*_):
        raise error

    monkeypatch.setattr(auto, "solve", fail)
    ran = cli("match", "games.csv")
    assert (ran.code, ran.out) == (code, "") and message in ran.err


def test_an_excess_comes_before_the_pairs_and_passes_the_check(cli):
    cli.write("ring.csv", "u,v,weight,color\na,b,4,red\nb,c,1,blue\nc,d,4,red\nd,a,1,blue\n")
    arguments = "match", "ring.csv", "--quota", 1
    code, out, _ = cli(*arguments, "--method", "additive", "-o", "answer.json")
    assert code == 0 and out.index("Guarantee") < out.index("OVER QUOTA") < out.index("Pairs")
    code, out, _ = cli(*arguments, "--check", "answer.json")
    assert code == 0 and "1 over its quota of 1" in out
    assert cli("match", "ring.csv", "--quota", 0, "--check", "answer.json").code == 1


def test_names_cannot_steer_the_terminal(cli):
    cli.write("odd.csv", 'u,v,weight\n[bold]x,"y\x1b[2Jz",1\n')
    _, out, err = cli("match", "odd.csv")
    assert "[bold]x" in out and r"y\x1b[2Jz" in out and "\x1b" not in out + err


@pytest.mark.parametrize(("structure", "value"), [("matching", 9), ("tree", 13)])
def test_a_plan_says_what_to_commit_and_what_it_is_worth(cli, structure, value):
    answer = cli("plan", structure, "routes.csv", "--json").json
    assert (answer["status"], answer["value"], list(answer["later"])) == ("optimal", value, ["wet", "dry"])
    out = cli("plan", structure, "routes.csv").out
    for part in (
        "Commit now",
        "everything now",
        "everything later",
        "stochastic solution",
        "perfect information",
    ):
        assert part in out


def test_export_writes_the_program_and_does_not_solve(cli, tmp_path):
    assert cli("match", "games.csv", "--quota", 2, "--export", "games.lp")[:2] == (0, "")
    assert "chess" in (tmp_path / "games.lp").read_text()


def test_version_and_help(cli):
    assert cli("--version")[:2] == (0, f"pairwright {version('pairwright')}\n")
    assert all(command in cli("--help").out for command in ("match", "plan", "generate"))


@pytest.mark.parametrize(("typed", "offered"), [("ma", "match"), ("match x.csv --method gr", "greedy")])
def test_the_shell_completes_commands_and_methods(cli, monkeypatch, typed, offered):
    monkeypatch.setenv("_PAIRWRIGHT_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"pairwright {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert cli().out.split() == [f"plain,{offered}"]


def test_the_completion_script_is_printed(cli):
    assert "_PAIRWRIGHT_COMPLETE=zsh_complete" in cli("--show-completion", "zsh").out
