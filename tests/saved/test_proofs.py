"""Saved answers keep their proofs."""

import pytest

PLAN = "u,v,now,wet,dry,color,toll\na,b,9,1,1,red,1\nc,d,1,5,0,red,0\nc,e,1,0,6,blue,1\nf,g,1,3,3,red,0\n"


def test_a_plans_prices_follow_moved_rows_and_scenarios(cli):
    options = "--quota", 2, "--scenarios", "wet,dry"
    assert cli("plan", "matching", cli.write("a.csv", PLAN), *options, "-o", "plan.json").code == 0
    header, *rows = (line.split(",") for line in PLAN.splitlines())
    moved = [[*row[:3], row[4], row[3], *row[5:]] for row in [header, *rows[::-1]]]
    cli.write("b.csv", "\n".join(map(",".join, moved)))
    report = cli(
        "plan", "matching", "b.csv", "--quota", 2, "--scenarios", "dry,wet", "--check", "plan.json", "--json"
    )
    assert report.json["ok"] and report.json["proven_bound"] == pytest.approx(16)
