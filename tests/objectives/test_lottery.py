"""A lottery gives equals equal chances, on every way to a method, and never changes the value."""

from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

import pairwright as pw

DRAWS = 60
WISHES = {"name": ["Ann", "Bo", "Cy", "Di"], "choices": ["Art, Band"] * 4}
SCORES = {
    "name": [name for name in WISHES["name"] for _ in range(2)],
    "club": ["Art", "Band"] * 4,
    "score": [2, 1] * 4,
    "hours": [2, 3] * 4,
}
# Each problem has equals who compete for the vertex that is named beside it.
PROBLEMS = {
    "flow": (lambda: pw.Matching(WISHES, capacities={"Art": 1, "Band": 2}), "Art"),
    "matrix": (lambda: pw.Matching(np.array([[2, 1]] * 4), matrix=True), 0),
    "blossom": (lambda: pw.Matching([(0, 1, 2), (2, 0, 2), (0, 3, 2), (1, 2, 1), (2, 3, 1), (3, 1, 1)]), 0),
    "objectives": (lambda: pw.Matching(WISHES, capacity="choice=3", objective="worst,even:choice"), "Art"),
    "sums": (lambda: pw.Matching(SCORES, weight="score", capacity="club=3", budget="hours=4"), "Art"),
    "together": (
        lambda: pw.Matching(WISHES, capacity="choice=2", together=[("Ann", "Bo"), ("Cy", "Di")]),
        "Art",
    ),
    "apart": (lambda: pw.Matching(WISHES, capacity="choice=3", apart=[("Ann", "Bo"), ("Cy", "Di")]), "Art"),
}


@pytest.mark.parametrize("kind", PROBLEMS)
def test_equals_win_equally_often_and_the_value_stays(kind):
    make, prize = PROBLEMS[kind]
    problem = make()
    results = [pw.solve(problem, lottery=True, seed=seed) for seed in range(DRAWS)]
    pairs = [pair for result in results for pair in result.pairs]
    pairs += [pair[::-1] for pair in pairs] if kind == "blossom" else []
    wins = Counter(winner for winner, partner in pairs if partner == prize)
    assert len(wins) == (3 if kind == "blossom" else 4)
    assert chisquare([*wins.values()]).pvalue > 0.001
    assert {(result.status, result.value) for result in results} == {("optimal", pw.solve(problem).value)}


def test_a_drawn_seed_is_printed_and_saved_and_repeats_the_draw(cli):
    rows = "".join(f"P{k},Art,Band\n" for k in range(30))
    match = "match", cli.write("wishes.csv", f"name,choice 1,choice 2\n{rows}"), "--capacity", "choice=15"
    ran = cli(*match, "--lottery", "-o", "drawn.json")
    drawn = pw.load("drawn.json")
    assert f"use --seed {drawn.seed}." in ran.out
    again = cli(*match, "--lottery", "--seed", drawn.seed, "--json").json
    assert (again["format"], again["seed"], again["edges"]) == (1, drawn.seed, drawn.to_dict()["edges"])
    assert cli(*match, "--check", "drawn.json").code == 0


def test_plans_and_approximations_refuse_a_lottery():
    with pytest.raises(pw.InputError, match="a plan takes none"):
        pw.solve(pw.TwoStageMatching([("a", "b", 1, 2, 0)]), lottery=True)
    with pytest.raises(pw.InputError, match="does not take --lottery"):
        pw.solve(pw.Matching([("a", "b", 1)]), method="greedy", lottery=True)
