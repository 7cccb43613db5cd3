"""The recipe for an input in CONTRIBUTING.md."""

import pytest
from recipes import run_recipe

from pairwright.read.edges import makers

GAMES = "fixture,now,wet,dry,day\nAjax v PSV,5,1,1,Sat\nPSV v AZ,4,9,1,Sun\nNEC v RKC,3,1,1,Sat\n"


@pytest.fixture(autouse=True)
def fixtures(monkeypatch):
    own, others = run_recipe("Adding an input", places=1)["edges_of_fixtures"], makers._makers()
    monkeypatch.setattr(makers, "_makers", lambda: (own, *others))


def test_the_recipes_input_takes_rules_and_plans(cli):
    games = cli.write("games.csv", GAMES)
    assert cli("match", games, "--weight", "now", "--json").json["value"] == 8
    assert cli("match", games, "--weight", "now", "--quota", "day=1", "--json").json["value"] == 7
    assert cli("plan", "matching", games, "--json").json["value"] == 8


def test_the_recipes_input_names_a_bad_row(cli):
    outcome = cli("match", cli.write("games.csv", GAMES + "Twente,1,1,1,Sat\n"), "--weight", "now")
    assert outcome.code == 2 and "games.csv, row 5 is no fixture" in outcome.err
