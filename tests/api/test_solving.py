"""`solve` and its results, as a caller in Python meets them."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pairwright as pw
from pairwright.api.methods import MATCH_METHODS, PLAN_METHODS
from pairwright.matching import auto

SHIFTS = {
    "nurse": [7, 8, 9, 9],
    "ward": ["A", "B", "C", "D"],
    "score": [7.0, 6.0, 5.0, 2.0],
    "color": ["early", "early", "early", "late"],
    "note": ["w", "x", None, "z"],
}
ROUTES = {"u": ["a", "b", "d"], "v": ["b", "c", "e"], "now": [3, 3, 5], "wet": [8, 0, 1], "dry": [0, 8, 7]}


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
def test_tables_come_back_in_the_callers_type_and_labels(kind):
    edges = kind(SHIFTS)
    result = pw.solve(pw.Matching(edges, quotas={"early": 2}))
    assert type(result.edges) is type(result.quotas) is type(edges)
    assert pl.DataFrame(result.edges).equals(pl.DataFrame(SHIFTS)[[0, 1, 3]])
    assert pl.DataFrame(result.quotas).select("color", "max", "used").row(0) == ("early", 2, 2)
    assert (result.pairs, result.index, result.unmatched) == (
        [(7, "A"), (8, "B"), (9, "D")],
        [0, 1, 3],
        ["C"],
    )


def test_labels_may_be_any_objects():
    ends = [(0, 1), frozenset("x"), 2.5, "2.5"]
    problem = pw.Matching([(ends[0], ends[1], 2), (ends[1], ends[2], 3), (ends[2], ends[3], 2)])
    result = pw.solve(problem)
    assert result.pairs == [(ends[0], ends[1]), (ends[2], ends[3])]
    assert pw.verify(problem, result) and pw.verify(problem, result.to_dict())


def test_a_plan_has_its_stages_and_its_figures():
    plan = pw.solve(pw.TwoStageMatching(pd.DataFrame(ROUTES)))
    assert plan.now[["u", "v"]].values.tolist() == [["d", "e"]]
    assert {name: list(edges["u"]) for name, edges in plan.later.items()} == {"wet": ["a"], "dry": ["b"]}
    assert list(plan.edges["scenario"]) == ["now", "wet", "dry"]
    assert (plan.value, plan.outcomes) == (13, {"wet": 13, "dry": 13})
    assert plan.unmatched == {"wet": ["c"], "dry": ["a"]}
    worth = {name: figure.value for name, figure in plan.figures.items()}
    assert (worth["all_now"], worth["all_later"], worth["perfect_information"]) == (8, 12, 14)
    assert pw.solve(pw.TwoStageMatching(pd.DataFrame(ROUTES)), figures=False).figures == {}


def test_progress_ends_at_the_answer():
    heard = []
    result = pw.solve(pw.Matching(SHIFTS, quota=2, minimize=True), on_progress=heard.append)
    assert tuple(heard) == result.history[:-1]
    assert result.history[-1] == (result.seconds, result.value, result.bound)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "gredy"}, 'Did you mean "greedy"'),
        ({"method": "apx"}, "is for two-stage plans"),
        ({"alpha": 0.5}, "Use --method rainbow"),
        ({"method": "tradeoff", "lambda_": math.nan}, "a finite number"),
        ({"time_limit": -1}, "--time-limit cannot be -1"),
        ({"time_limit": math.nan}, "--time-limit cannot be nan"),
        ({"gap": 5}, "0.01 is 1%"),
        ({"seed": 1.5}, "--seed cannot be 1.5"),
        ({"threads": 0}, "--threads cannot be 0"),
    ],
)
def test_a_bad_option_is_refused_with_its_fix(options, message):
    with pytest.raises(pw.InputError, match=message):
        pw.solve(pw.Matching(SHIFTS), **options)


def test_bare_edges_are_refused_with_the_fix():
    with pytest.raises(pw.InputError, match=r"Wrap the edges in pw\.Matching"):
        pw.solve([("a", "b")])


@pytest.mark.parametrize("lie", [{"value": 99.0}, {"bound": 1.0}, {"edges": np.arange(4)}])
def test_a_wrong_answer_is_withheld(monkeypatch, lie):
    honest = auto.solve
    monkeypatch.setattr(auto, "solve", lambda *arguments: replace(honest(*arguments), **lie))
    with pytest.raises(pw.VerificationError, match="withheld"):
        pw.solve(pw.Matching(SHIFTS))


def test_every_method_and_public_name_loads():
    assert all(callable(method.load()) for method in (*MATCH_METHODS.values(), *PLAN_METHODS.values()))
    assert all(callable(getattr(pw, name)) for name in pw.__all__)
