"""Saved answers keep their proofs and their further rules."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pytest

import pairwright as pw
from pairwright.api.complete.valuation import read_table
from pairwright.model.rules import Block, Rule
from pairwright.read.reading import Reading
from pairwright.saved.new_scenarios import carry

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


@pytest.fixture
def toll_rule(monkeypatch):
    """At most one edge with a toll. The checker does not know it, so nothing here is solved with it."""
    monkeypatch.setattr(Rule, "kinds", dict(Rule.kinds))

    @dataclass(frozen=True)
    class Tolls(Rule):
        kind = title = "tolls"
        columns = ("toll",)
        cells: tuple = ()

        def block(self, graph):
            return Block(np.zeros(1), np.ones(1), str, (np.array(self.cells, int) - 1,))

        def select(self, edges):
            return Tolls(tuple(self.cells[edge] for edge in edges))

        def dump(self):
            return {}

        @classmethod
        def load(cls, saved):
            return cls()

        def carried(self, graph, column):
            return Tolls(tuple(map(int, column("toll"))))

    return Tolls


def test_a_further_rule_makes_format_2_and_is_carried_to_new_scenarios(cli, toll_rule):
    plan = pw.solve(pw.TwoStageMatching(cli.write("a.csv", PLAN), scenarios=["wet", "dry"]))
    assert plan.to_dict()["format"] == 1
    rules = replace(plan.record.rules, others=(toll_rule(),))
    replace(plan, record=replace(plan.record, rules=rules)).save("plan.json")
    with open("plan.json") as file:
        assert json.load(file)["format"] == 2

    def carried(text):
        record, reading = pw.load("plan.json").record, Reading(bipartite=plan.record.left is not None)
        return carry(record, *read_table(record, cli.write("b.csv", text), reading), reading)[0]

    problem = carried("u,v,toll,cold\nc,d,0,4\na,b,1,2\n")
    assert (problem.scenarios, problem.rules.others) == (("cold",), (toll_rule((0, 1)),))
    with pytest.raises(pw.InputError, match=r'no column "toll", which .* tolls are on'):
        carried("u,v,cold\na,b,2\n")
