"""Problems whose pairs are not listed, against SciPy on the full matrix and against listing them all."""

import json
import math

import highspy
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import pairwright as pw
from pairwright.checker import all_pairs
from pairwright.engine import neighbours
from pairwright.matching.near import candidates
from pairwright.read.units import problem as reader

pytestmark = pytest.mark.filterwarnings("ignore::pairwright.InputWarning")


@pytest.fixture(autouse=True)
def unlisted(monkeypatch):
    """Nothing is listed, and searches are narrow, so that small problems take many rounds and boxes."""
    monkeypatch.setattr(reader, "MOST_LISTED", 0)
    monkeypatch.setattr(candidates, "_WIDTH", 2)
    monkeypatch.setattr(candidates, "_POPULARITY", 3)
    monkeypatch.setattr(all_pairs, "_BOX", 16)


def table(points, **more):
    return {f"x{k}": column for k, column in enumerate(points.T)} | more


def two_sides(a, b, distance="euclidean", **options):
    problem = pw.Matching(table(a), with_=table(b), distance=distance, **options)
    assert problem.model.unlisted
    return problem


def is_checked(problem, result):
    report = pw.verify(problem, json.loads(result.to_json()))
    return bool(report) and math.isclose(report.proven_bound, result.value, rel_tol=1e-9, abs_tol=1e-9)


SHAPES = {
    "shifted": lambda rng, n, side: rng.normal(size=(n, 5)) + 0.4 * side,
    "far apart": lambda rng, n, side: rng.normal(size=(n, 3)) + 50 * side,
    "on a line": lambda rng, n, side: rng.normal(size=(n, 1)) + 3 * side,
    "ties": lambda rng, n, side: rng.integers(0, 3 + side, (n, 2)).astype(float),
    "two spots": lambda rng, n, side: np.full((n, 2), float(side)),
    "30 columns": lambda rng, n, side: rng.normal(size=(n, 30)) + 0.4 * side,
    "far from 0": lambda rng, n, side: rng.normal(size=(n, 2)) + 1e9,
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("first", "second", "distance"),
    [(150, 400, "euclidean"), (130, 130, "euclidean"), (200, 90, "manhattan")],
)
def test_the_optimum_is_scipys(shape, first, second, distance):
    rng = np.random.default_rng(first)
    a, b = SHAPES[shape](rng, first, 1), SHAPES[shape](rng, second, 0)
    matrix = cdist(a, b, {"manhattan": "cityblock"}.get(distance, distance))
    result = pw.solve(problem := two_sides(a, b, distance))
    assert result.status == "optimal" and len(result.pairs) == min(first, second)
    assert result.value == pytest.approx(matrix[linear_sum_assignment(matrix)].sum(), rel=1e-9)
    assert result.value == pytest.approx(matrix.ravel()[result.index].sum())
    assert is_checked(problem, result)


@pytest.mark.parametrize("caliper", [0.0, 0.1, 0.3, 1.0])
def test_a_caliper_leaves_the_most_pairs_and_then_the_nearest(caliper):
    rng = np.random.default_rng(1)
    a, b = rng.normal(size=(200, 2)) + 1, rng.normal(size=(260, 2))
    matrix = cdist(a, b)
    best = matrix[linear_sum_assignment(np.where(matrix <= caliper, matrix - 1e4, 0))]
    result = pw.solve(problem := two_sides(a, b, caliper=caliper))
    assert (result.status, len(result.pairs)) == ("optimal", np.count_nonzero(best <= caliper))
    assert result.value == pytest.approx(best[best <= caliper].sum())
    assert is_checked(problem, result)


@pytest.mark.parametrize("seed", range(4))
def test_odd_clusters_pair_among_themselves_as_in_networkx(seed):
    rng = np.random.default_rng(seed)
    points = np.repeat(rng.normal(size=(6 + seed, 2)) * 30, 7, axis=0)
    points += rng.normal(size=points.shape)
    matrix = cdist(points, points)
    best = nx.min_weight_matching(nx.from_numpy_array(matrix))
    result = pw.solve(problem := pw.Matching(table(points), distance="euclidean"))
    assert (result.status, len(result.pairs)) == ("optimal", len(best))
    assert result.value == pytest.approx(sum(matrix[pair] for pair in best))
    assert is_checked(problem, result)


def random_case(seed):
    rng = np.random.default_rng(seed)
    n, has_sides = int(rng.integers(12, 90)), seed % 4 > 0
    treat = np.arange(n) < max(n * rng.choice([0.15, 0.3, 0.6]), 2)
    points = np.round(rng.normal(size=(n, 2)) * 4 + 3 * treat[:, None], rng.choice([0, 6]))
    units = table(
        points, treat=treat, **{name: rng.choice(list("abc"), n) for name in ("site", "sex", "ward")}
    )
    choices = {
        "distance": ["euclidean", "manhattan", "haversine", "mahalanobis", "euc_2d", "ceil_2d"],
        "caliper": [None, None, None, 4],
        "exact": [None, None, "site"],
        "size": [None, None, None, None, 5, "any" if has_sides else "perfect"],
        "capacity": [None, None, 2, "1..2"],
    }
    if has_sides:
        choices["capacity"] = [None, None, "treated=2..2", "treated=3", "control=2", "control=unlimited"]
        choices["balance"] = [None, None, "sex", "sex,ward"]
        choices["quota"] = [None, None, "v_ward=4", "u_sex=1..3"]
    options = {name: values[rng.integers(len(values))] for name, values in choices.items()}
    return units, options | {"on": "x0,x1", "split": "treat" if has_sides else None}


@pytest.mark.parametrize("seed", range(80))
def test_any_rules_give_what_they_give_on_all_pairs(seed, monkeypatch):
    units, options = random_case(seed)
    found = pw.solve(problem := pw.Matching(units, **options), gap=0)
    monkeypatch.setattr(reader, "MOST_LISTED", math.inf)
    best = pw.solve(whole := pw.Matching(units, **options), gap=0)
    assert found.status == best.status
    if best.status == "optimal":
        assert (len(found.pairs), found.value) == (len(best.pairs), pytest.approx(best.value))
        assert pw.verify(whole, found) and pw.verify(problem, found)
    else:
        assert found.conflict.rules


def clouds(seed=0, first=60, second=90):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(first, 2)) + 1, rng.normal(size=(second, 2))


@pytest.mark.parametrize("distance", ["euclidean", "manhattan", "haversine", "euc_2d"])
@pytest.mark.parametrize("has_sides", [True, False])
def test_the_check_prices_the_pairs_that_the_answer_does_not_name(distance, has_sides):
    a, b = (np.round(9 * points) for points in clouds(second=91))

    def problem(b):
        if has_sides:
            return two_sides(a, b, distance)
        return pw.Matching(table(b), distance=distance)

    result = pw.solve(problem(b))
    idle = result.unmatched[-1] - 1
    farthest = max(result.edges, key=lambda edge: edge[2])[0] - 1
    b[idle] = (a if has_sides else b)[farthest]
    assert any("prove only" in fault for fault in pw.verify(problem(b), result).faults)


def test_the_check_refuses_a_pair_beyond_the_caliper():
    result = pw.solve(two_sides(*clouds()))
    assert "the input has no edge" in pw.verify(two_sides(*clouds(), caliper=0.2), result).faults[0]


def test_a_conflict_is_about_all_pairs():
    a, b = clouds()
    first, second = table(a, sex=["f"] * 50 + ["m"] * 10), table(b, sex=["f"] * 40 + ["m"] * 50)
    result = pw.solve(pw.Matching(first, with_=second, distance="euclidean", balance="sex"))
    assert result.status == "infeasible"
    assert [(rule.name, rule.limit) for rule in result.conflict.rules if rule.side == "min"] == [
        ("v_sex f", 50)
    ]
    assert {rule.name for rule in result.conflict.rules if rule.side == "max"} == {
        f"v {k + 1}" for k in range(40)
    }
    assert "at most 60 pairs" in pw.solve(two_sides(a, b, size=61)).conflict.message


def test_what_cannot_be_priced_lists_all_pairs_or_refuses(tmp_path, monkeypatch):
    problem = two_sides(*clouds(first=12, second=20))
    assert pw.solve(problem, method="mip").value == pytest.approx(pw.solve(problem).value)
    pw.export(problem, tmp_path / "all.lp")
    (highs := highspy.Highs()).readModel(str(tmp_path / "all.lp"))
    assert highs.getNumCol() == 12 * 20
    monkeypatch.setattr(neighbours, "MAX_EDGES", 200)
    with pytest.raises(pw.InputError, match="--method mip needs every pair listed, and there are 240"):
        pw.solve(problem, method="mip")
    with pytest.raises(pw.InputError, match=r'The quota on "u_x0", "v_x0", .* needs every pair listed'):
        two_sides(*clouds(), quota="u_x0,v_x0=1")


@pytest.mark.parametrize("solves", [1, 2, 3, 4])
def test_a_solve_that_is_cut_short_claims_only_what_holds_for_all_pairs(solves, monkeypatch):
    a, b = clouds(first=200, second=220)
    matrix, add_best, calls = cdist(a, b), candidates.Candidates.add_best, []

    def interrupted(self, reach, odd_sets, control, *margin):
        calls.append(len(self.numbers))
        if len(calls) >= solves:
            control.stop.interrupt()
        return add_best(self, reach, odd_sets, control, *margin)

    monkeypatch.setattr(candidates.Candidates, "add_best", interrupted)
    result = pw.solve(problem := two_sides(a, b))
    assert result.status in ("interrupted", "within_gap") and pw.verify(problem, result)
    assert len(result.pairs) == 200
    assert matrix.min(axis=1).sum() * 0.999 <= result.bound <= matrix[linear_sum_assignment(matrix)].sum()


@pytest.mark.parametrize("distance", ["euclidean", "manhattan", "haversine", "euc_2d"])
@pytest.mark.parametrize("rules", [{}, {"size": 20}, {"size": "perfect"}, {"capacity": 2}, {"exact": "site"}])
@pytest.mark.parametrize("split", [None, "treat"])
def test_without_time_the_answer_is_greedy_and_its_bound_holds(distance, rules, split):
    units = table(9 * clouds(first=40)[0], treat=np.arange(40) < 20, site=list("ab") * 20)
    problem = pw.Matching(units, distance=distance, on="x0,x1", split=split, **rules)
    hasty, best = pw.solve(problem, time_limit=1e-9), pw.solve(problem)
    assert len(hasty.pairs) >= 0.95 * len(best.pairs) and pw.verify(problem, hasty)
    assert hasty.bound <= best.value


def test_a_wide_gap_ends_the_pricing_early():
    a, b = clouds(first=200, second=220)
    matrix, result = cdist(a, b), pw.solve(problem := two_sides(a, b), gap=0.05)
    assert result.status == "within_gap" and result.gap <= 0.05 and pw.verify(problem, result)
    assert result.bound <= matrix[linear_sum_assignment(matrix)].sum() <= result.value
