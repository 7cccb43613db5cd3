"""Sums, soft limits, optional groups, together and apart, as users write them."""

import itertools
import random

import pandas as pd
import pytest
from as_read import capacities_of, read, refusal, told

import pairwright as pw

TEAMS = (
    b"student,project,score,credits,year\n"
    b"Ana,Bees,9,2,one\nAna,Kites,3,2,one\nBo,Bees,8,2,two\nBo,Kites,4,2,two\nCai,Bees,7,1,one\nCai,Kites,5,1,one\n"
)


def value(edges=TEAMS, **options):
    problem = read(edges, **options)
    result = pw.solve(problem, gap=0)
    assert pw.verify(problem, result)
    return result.value


@pytest.mark.parametrize(
    "capacities",
    [
        *(
            f"project,{header}\nBees,3\nKites,3".encode()
            for header in ("max credits", "max_credits", "Credits max")
        ),
        b"project,MaxCredits\n*,3",
        {"Bees": {"max credits": 3}, "Kites": {"max credits": 3}},
        {"project": {"max credits": 3}},
        {"project": ["Bees", "Kites"], "max credits": [3, 3]},
        [{"project": "*", "max credits": 3}],
        pd.Series({"Bees": 3, "Kites": 3}, name="max credits"),
    ],
)
def test_a_sum_at_each_vertex_lifts_its_count(capacities):
    assert value(capacities=capacities) == 20


@pytest.mark.parametrize(
    ("options", "best"),
    [
        ({"budget": "credits=3"}, 16),
        ({"budget": {"credits": (5, None)}, "minimize": True, "size": "any"}, 12),
        ({"budget": ["credits=..4.5", "score=15"]}, 15),
        ({"quotas": b"max credits\n3"}, 16),
        ({"quotas": b"max,penalty\n1,7.5"}, 9.5),
        ({"quotas": b"year,max credits\none,2"}, 17),
        ({"quotas": b"project,year,max,penalty\nBees,*,1,0.5"}, 23.5),
        ({"quotas": b"year,min,max,optional\ntwo,2,3,yes"}, 16),
        ({"quota": "year=2..3", "optional": "year"}, 16),
        ({"capacities": b"project,max,penalty\nBees,1,3\nBees,2,"}, 19),
        ({"capacities": b"project,min,penalty\nKites,2,2.5"}, 19.5),
        ({"capacities": b"project,min,max,optional\nBees,0,2,\nKites,2,3,yes"}, 18),
        ({"capacity": "project=2..2", "optional": "project"}, 17),
        ({"capacity": "project=2", "together": b"Ana,Cai\n"}, 20),
        ({"capacity": "project=2", "together": b"student 1,student 2,note\nbo,Cai,twins\n"}, 18),
        ({"capacity": "project=2", "together": b"group,student\n1,Bo\n2,Ana\n1,Cai\n"}, 18),
        ({"capacity": "project=2", "together": [{"Bo", "Cai"}]}, 18),
        ({"apart": ["Ana", "Bo", "Cai"]}, 14),
        ({"apart": {"rivals": ["Ana", "Bo"]}}, 20),
        ({"apart": pd.DataFrame({"group": [7, 7], "student": ["Ana", "Bo"]})}, 20),
    ],
)
def test_each_form_of_a_rule(options, best):
    assert value(**({"capacity": "project=3"} | options)) == best


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"capacities": b"project,max year\nBees,3"}, "holds text"),
        ({"capacities": b"project,max credts\nBees,3"}, 'Did you mean "credits"'),
        ({"capacities": b"project,max hours\nBees,3"}, "no column"),
        ({"capacities": b"project,min credits,max credits\nBees,3,2.5"}, "above the maximum 2.5"),
        ({"capacities": b"project,max,penalty\nBees,3,-1"}, "row 2"),
        ({"capacities": b"project,max,optional\nBees,3,perhaps"}, "yes, no or empty"),
        ({"budget": "year=3"}, "holds text"),
        ({"budget": "500"}, "cost=500"),
        ({"budget": "credits=1,5"}, "plain number"),
        ({"optional": "year"}, "neither an end"),
        ({"together": b"Ana,Bob"}, 'is nobody in edges. Did you mean "Bo"'),
        ({"together": b"Ana,Bees"}, "not all of one side"),
        ({"apart": b"Ana,Bo\nCai,"}, "fewer than two"),
        ({"together": b"Ana,Bo\nCai,Bo", "apart": b"Ana,Cai"}, "both together and apart"),
        ({"join": b"student,fee\nAna,3", "budget": "fee=5"}, 'fee of "Bo" – "Bees" is empty'),
    ],
)
def test_a_bad_rule_is_refused(options, cause):
    assert cause in refusal(TEAMS, **options)


def test_a_count_of_an_end_stays_a_count():
    problem = read(TEAMS, capacities=b"project,max students,penalty,optional\nBees,2,,")
    assert (capacities_of(problem), problem.model.rules.others) == ({"Bees": (0, 2)}, ())


def test_a_cost_under_a_budget_is_not_the_weight():
    wishes = b"student,project,rank,cost\nAna,Bees,1,9\nAna,Kites,2,1"
    assert value(wishes, budget="cost=5") == 2
    assert value(b"student,project,cost\nAna,Bees,9\nBo,Kites,1\nCai,Maps,2", budget="cost=9") == 2


def test_friends_with_no_wish_in_common_are_warned_of():
    assert "in common" in told(
        read(b"name,choices\nAna,Art\nBo,Go", together=[("Ana", "Bo")], capacity=2), "warning"
    )


@pytest.mark.parametrize("ends", [b"truck,lane", b"from,to"])
def test_a_saved_plan_keeps_its_sums_on_a_new_table(ends, tmp_path):
    edges = ends + b",tons,now,dry\nA,X,2,9,1\nB,X,2,1,2\nC,X,1,1,2\n"
    rules = {"capacities": b"vertex,max tons\n*,3", "budget": "tons=6"}
    problem = read(edges, pw.TwoStageMatching, **rules)
    assert problem.model.scenarios == ("dry",)
    pw.solve(problem).save(tmp_path / "plan.json")
    new = ends + b",tons,wet\nA,X,2,0\nB,X,2,7\nC,X,1.0,3\nD,Y,3.5,50\nE,Y,2,1\n"
    with pytest.warns(pw.InputWarning, match="does not know"):
        assert pw.load(tmp_path / "plan.json").complete(new).value == 13
    assert "same in every stage" in refusal(
        b"u,v,scenario,weight\na,b,now,1\na,b,dry,2", pw.TwoStageMatching, budget="weight=1"
    )


@pytest.mark.parametrize("seed", range(30))
def test_random_tables_of_rules_equal_brute_force(seed):
    rng = random.Random(seed)
    edges = [(s, p, rng.randint(1, 9), rng.randint(-2, 6) / 2) for s in "abcd" for p in "XY"]
    cells = ["X", "Y", "*"], [0, 1, 2], [2, 3], [0, 1.5, 2, 4], ["", 1.5], ["", "yes"]
    rows = [[*map(rng.choice, cells)] for _ in range(2)]
    rows = list({row[0]: row for row in rows}.values())

    def worth(chosen):
        total = sum(edge[2] for edge in chosen)
        for project in "XY":
            own = [edge[3] for edge in chosen if edge[1] == project]
            row = next((row for key in (project, "*") for row in rows if row[0] == key), None)
            if row and (own or not row[5]):
                past = max(row[1] - len(own), len(own) - row[2], 0) + max(sum(own) - row[3], 0)
                total -= past and past * (row[4] or float("inf"))
        return total

    picks = itertools.product(*([None, *edges[k : k + 2]] for k in range(0, 8, 2)))
    best = max(worth([edge for edge in pick if edge]) for pick in picks)
    table = pd.DataFrame(edges, columns=["student", "project", "score", "hours"])
    limits = "project,min,max,max hours,penalty,optional\n" + "\n".join(
        ",".join(map(str, row)) for row in rows
    )
    for kind in ("capacities", "quotas"):
        result = pw.solve(read(table, capacity="project=9", **{kind: limits.encode()}), gap=0)
        assert result.value == (None if best == -float("inf") else best), (kind, limits)


def test_a_group_of_one_is_warned_of():
    problem = read(TEAMS, apart=b"group,student\n1,Ana\n1,Bo\n2,Cai")
    assert 'group of "Cai"' in told(problem, "warning")
