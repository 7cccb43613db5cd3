"""Plans on samples: their value, their intervals, and how the scenarios are dealt out."""

import numpy as np
import pytest

import pairwright as pw
from pairwright.twostage.sampling import Draws


def path_edges(seed, scenarios):
    """A path, which `chain` solves exactly in no time."""
    rng = np.random.default_rng(seed)
    return [(k, k + 1, 11.5 + rng.normal(), *rng.normal(10, 5, scenarios).tolist()) for k in range(7)]


def test_each_scenario_has_one_role():
    for r, size, replicas in ((100, 10, 5), (12, 4, 5), (7, 4, 2), (5000, 3, 1)):
        draws = Draws.of(np.full(r, 1 / r), size, replicas, seed=1)
        assert [len(set(sample)) for sample in draws.samples] == [size] * replicas
        roles = [*set(np.concatenate(draws.samples)), *draws.selection, *draws.validation]
        assert len(roles) == len(set(roles))
        assert len(draws.validation) >= 2


@pytest.mark.parametrize("equal", [True, False])
def test_the_intervals_cover_the_true_value_and_gap(equal):
    chances = np.ones(150) if equal else np.random.default_rng(0).exponential(size=150) ** 3
    problem = pw.TwoStageMatching(path_edges(3, 150), probabilities=(chances / chances.sum()).tolist())
    best = pw.solve(problem, gap=0, figures=False).value
    plans = [pw.solve(problem, sample=6, replicas=3, seed=seed, threads=1) for seed in range(30)]
    intervals = [
        (plan.value, *plan.figures["value"].interval, plan.figures["gap"].interval[1]) for plan in plans
    ]
    assert sum(low <= value <= high for value, low, high, _ in intervals) >= 26
    assert sum(best - value <= gap + 1e-9 for value, _, _, gap in intervals) >= 26
    assert np.median([gap for *_, gap in intervals]) < 0.1 * best
    assert all(plan.value <= best + 1e-9 for plan in plans)


@pytest.mark.parametrize("kind", [pw.TwoStageMatching, pw.TwoStageTree])
@pytest.mark.parametrize("minimize", [False, True])
def test_a_sampled_plan_is_approximate_checked_and_the_same_on_any_threads(kind, minimize):
    problem = kind([*path_edges(1, 40), (0, 7, *range(41))], minimize=minimize)
    plan, again = (pw.solve(problem, sample=4, replicas=3, threads=threads) for threads in (1, 2))
    assert (plan.status, plan.bound, plan.gap, len(plan.later)) == ("approximate", None, None, 40)
    assert pw.verify(problem, plan)
    assert (plan.record.edges, plan.figures) == (again.record.edges, again.figures)
    assert plan.figures["gap"].interval[1] < 0.3 * plan.value


def test_a_rare_scenario_that_rules_out_the_first_stage_is_respected():
    # Taking a-b now is best, except that c-d is closed in the last scenario, and everybody needs a partner.
    edges = [("a", "b", 50, *[1] * 40), ("c", "d", None, *[1] * 39, None)]
    edges += [("a", "c", None, *[2] * 40), ("b", "d", None, *[2] * 40)]
    problem = pw.TwoStageMatching(edges, size="perfect", missing="skip")
    assert {pw.solve(problem, sample=2, replicas=2, seed=seed).value for seed in range(3)} == {4}
    impossible = pw.solve(pw.TwoStageMatching(edges[:2], size="perfect", missing="skip"), sample=2)
    assert (impossible.status, "s40" in impossible.conflict.message) == ("infeasible", True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sample": 8}, "too few of the 10 scenarios"),
        ({"sample": 0}, "--sample cannot be 0"),
        ({"sample": 2, "replicas": 1.5}, "--replicas cannot be 1.5"),
        ({"replicas": 3}, "Add --sample"),
        ({"sample": 2, "executor": "threads"}, "must be a concurrent.futures.Executor"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(pw.InputError, match=message):
        pw.solve(pw.TwoStageMatching(path_edges(0, 10)), **options)


def test_without_time_there_is_no_answer_and_no_claim():
    plan = pw.solve(pw.TwoStageMatching(path_edges(0, 10)), sample=2, time_limit=0)
    assert (plan.status, plan.value) == ("unknown", None)
