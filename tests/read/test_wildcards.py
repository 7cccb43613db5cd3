"""Limits without listing every key: options for an end or for a combination, and `*`."""

import pytest
from as_read import capacities_of, quotas_of, read, refusal

import pairwright as pw

BIDS = b"reviewer,paper,score,senior\nIto,P1,9,yes\nIto,P2,6,yes\nNg,P1,8,no\nNg,P3,7,no\n"


@pytest.mark.parametrize("capacity", [["2", "paper=1..3"], [2, {"paper": (1, 3)}], {"u": 2, "Paper": "1..3"}])
def test_an_end_has_its_own_capacity_and_a_row_overrides_it(capacity):
    problem = read(BIDS, capacity=capacity, capacities=b"paper,max\nP2,5\nP3,0")
    assert capacities_of(problem) == {"Ito": (0, 2), "Ng": (0, 2), "P1": (1, 3), "P2": (1, 5), "P3": (0, 0)}


def test_a_wildcard_in_capacities_yields_to_a_row_and_to_an_id():
    assert capacities_of(read(BIDS, capacities=b"paper,max\n*,2\nP2,1")) == {"P1": (0, 2), "P3": (0, 2)}
    starred = b"student,project\nAnn,*\nAnn,A"
    assert capacities_of(read(starred, capacities=b"project,max\n*,2")) == {"*": (0, 2)}
    assert quotas_of(read(starred, quotas=b"project,max\n*,0")) == {"*": (0, 0, [0])}


@pytest.mark.parametrize("quota", ["paper,senior=1", {("paper", "senior"): 1}])
def test_a_maximum_holds_for_each_combination_that_no_file_lists(quota):
    assert quotas_of(read(BIDS, quota=quota, quotas=b"senior,paper,max\nno,P3,0")) == {
        ("no", "P3"): (0, 0, [3]),
        ("P1", "yes"): (0, 1, [0]),
        ("P2", "yes"): (0, 1, [1]),
        ("P1", "no"): (0, 1, [2]),
    }


def test_a_minimum_holds_also_where_no_edge_is():
    seniors = b"paper,senior,min\n*,yes,1\n"
    conflict = pw.solve(read(BIDS, capacity=2, quotas=seniors)).conflict
    assert "P3" in conflict.message
    assert pw.solve(read(BIDS, capacity=2, quotas=seniors + b"P3,yes,0")).value == 30
    assert len(quotas_of(read(BIDS, quota="paper,senior=1..2"))) == 6


def test_the_fullest_rows_count_and_all_of_those_hold():
    quotas = b"paper,senior,min,max\n*,*,0,5\nP1,*,0,2\n*,yes,0,3\nP3,no,0,9"
    limits = {key: limit[1] for key, limit in quotas_of(read(BIDS, quotas=quotas)).items()}
    assert limits == {("P1", "yes"): 2, ("P1", "no"): 2, ("P2", "yes"): 3, ("P3", "no"): 9}
    assert "Add a row" in refusal(BIDS, quotas=b"paper,senior,min,max\nP1,*,3,\n*,yes,,2")


def test_on_one_set_a_wildcard_holds_in_both_directions():
    problem = read(b"u,v\nAnn,Bo\nCy,Ann\nCy,Dee", quotas=b"u,v,max\nAnn,*,0")
    assert pw.solve(problem).pairs == [("Cy", "Dee")]


def test_a_plan_keeps_the_limit_for_combinations_that_turn_up_later():
    edges = b"truck,lane,firm,now,dry\nA,X,red,1,2\n"
    plan = pw.solve(read(edges, pw.TwoStageMatching, quota="firm=1", capacity="lane=2"))
    with pytest.warns(pw.InputWarning):
        assert plan.complete(b"truck,lane,firm,wet\nB,X,blue,3\nC,X,blue,4\nA,X,red,2").value == 6


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"capacity": "senior=2"}, "--quota senior=N"),
        ({"capacity": "papr=2"}, 'Did you mean "paper"'),
        ({"capacity": "paper=3..2"}, "above the maximum"),
        ({"quota": "paper,senior=many"}, "whole number"),
    ],
)
def test_refusals(options, cause):
    assert cause in refusal(BIDS, **options)


def test_too_many_combinations_are_refused_before_they_are_made():
    rows = "".join(f"s{k},p{k}\n" for k in range(3000))
    assert "9,000,000 quotas" in refusal(f"student,project\n{rows}".encode(), quota="student,project=1..1")


@pytest.mark.parametrize("key", ["code", "reviewer"])
def test_a_key_applies_to_the_column_that_has_its_ids(key):
    table = f"{key},max\nP1,2\nP2,0".encode()
    assert capacities_of(read(BIDS, capacities=table)) == {"P1": (0, 2), "P2": (0, 0)}
    assert quotas_of(read(BIDS, quotas=table)) == {"P1": (0, 2, [0, 2]), "P2": (0, 0, [1])}


def test_tables_may_be_keyed_by_a_column_that_is_no_end():
    problem = read(BIDS, join=b"senior,fee\nyes,high\nno,low", capacities=b"fee,max\nhigh,1")
    assert quotas_of(problem) == {"high": (0, 1, [0, 1])}
