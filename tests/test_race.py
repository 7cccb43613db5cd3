"""The race's arithmetic: which peer sets the mark, and which times count."""

from importlib import import_module
from pathlib import Path

import pytest


@pytest.fixture
def standing(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent.parent / "benchmarks")
    return lambda **records: import_module("harness.race_report").Standing("general", 60, records)


def run(*history, **more):
    return {"history": history, **more}


def test_the_smallest_gap_sets_the_mark_and_has_used_the_whole_limit(standing):
    mark = standing(highs=run([1, 97, 100]), scip=run([2, None, 100], [9, 98, 100], [60, 98, 100])).mark
    assert mark == (0.02, 60, 9, "scip")


def test_gaps_are_held_between_the_default_and_five_percent(standing):
    assert standing(highs=run([1, 50, 100]), scip=run()).mark[:3] == (0.05, 60, 60)
    assert standing(highs=run([20, 1, 1]), scip=run([7, 99999, 100000], [30, 1, 1])).mark == (
        1e-4,
        7,
        7,
        "scip",
    )


def test_our_time_is_the_whole_command_that_asked_for_the_gap(standing):
    ours = standing(pairwright=run([0.4, 99, 100], seconds=0.7, asked=0.02))
    assert (ours.our_time(0.02), ours.our_time(0.03), ours.our_time(1e-4)) == (0.7, None, None)


def test_a_bound_below_another_value_is_reported(standing):
    assert len(standing(highs=run([1, 90, 95]), scip=run([1, 96, 100])).contradictions()) == 1
