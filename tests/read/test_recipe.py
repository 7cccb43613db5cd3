"""The recipe for an input in CONTRIBUTING.md."""

import pytest
from recipes import run_recipe

from pairwright.read.edges import makers

GAMES = "fixture,fans,day\nAjax v PSV,5,Sat\nPSV v AZ,4,Sun\nNEC v RKC,3,Sat\n"


@pytest.fixture(autouse=True)
def fixtures(monkeypatch):
    own, others = run_recipe("Adding an input", places=1)["edges_of_fixtures"], makers._makers()
    monkeypatch.setattr(makers, "_makers", lambda: (own, *others))


def test_the_recipes_input_takes_rules(cli):
    games = cli.write("games.csv", GAMES)
    assert cli("match", games, "--weight", "fans", "--json").json["value"] == 8
    assert cli("match", games, "--weight", "fans", "--quota", "day=1", "--json").json["value"] == 7


def test_the_recipes_input_names_a_bad_row(cli):
    outcome = cli("match", cli.write("games.csv", GAMES + "Twente,1,Sat\n"), "--weight", "fans")
    assert outcome.code == 2 and "games.csv, row 5 (the header is row 1) is no fixture" in outcome.err
