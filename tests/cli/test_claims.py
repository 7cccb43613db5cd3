"""Inputs that tempt a solver into a false `optimal`, bound or price, with their right results."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases" / "claims"
UNUSABLE = "unusable-edge.csv --quotas unusable-edge-quotas.csv --size perfect"
STAND_IN = "stand-in.csv --minimize --capacities stand-in-vans.csv"
NEVER_CLOSES = (
    "never-closes-edges.csv --general --quotas never-closes-q0.csv --quotas never-closes-q1.csv "
    "--capacities never-closes-capacities.csv --size max --minimize"
)


def match(cli, command, *more):
    return cli("match", *(CASES / word if ".csv" in word else word for word in command.split()), *more)


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize(
    ("command", "value"), [(UNUSABLE, 3.5), (STAND_IN, 1000000000.6), (NEVER_CLOSES, -899999999740)]
)
def test_a_huge_weight_does_not_hide_the_small_ones(cli, command, value, method):
    answer = match(cli, command, "--gap", 0, "--method", method, "--json", "-o", "answer.json").json
    assert (answer["status"], answer["value"]) == ("optimal", pytest.approx(value, rel=1e-15))
    assert match(cli, command, "--check", "answer.json").code == 0


def test_a_stand_in_that_is_used_is_named(cli):
    assert "inf" in match(cli, STAND_IN).err.split("warning:")[1]


@pytest.mark.parametrize("method", ["auto", "mip", "chain", "forest"])
def test_every_exact_method_has_prices_that_expose_a_lowered_bound(cli, method):
    plan = "plan", "matching", cli.write("path.csv", "u,v,now,wet,dry\na,b,5,1,2\nb,c,4,9,1\nc,d,3,1,6\n")
    answer = cli(*plan, "--method", method, "--json").json
    assert answer["certificate"]["bound"] >= answer["value"] == 8.5
    cli.write("answer.json", json.dumps(answer | {"bound": 8}))
    assert cli(*plan, "--check", "answer.json").code != 0


def test_a_quota_that_gains_nothing_alone_has_no_price(cli):
    edges = cli.write("path.csv", "u,v,weight,color\na,b,5,red\nb,c,6,green\nc,d,5,blue\n")
    quotas = cli.write("quotas.csv", "color,max\nred,0\nblue,0\n")
    answer = cli("match", edges, "--general", "--quotas", quotas, "--json").json
    assert [quota["price"] for quota in answer["quotas"]] == [0, 0]


def test_a_plan_of_one_edge_and_very_many_scenarios(cli):
    names = "".join(f",s{k}" for k in range(20_000))
    answer = cli(
        "plan", "matching", cli.write("wide.csv", f"u,v,now{names}\na,b,1{',2' * 20_000}\n"), "--json"
    ).json
    assert (answer["status"], answer["value"]) == ("optimal", pytest.approx(2))
