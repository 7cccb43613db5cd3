import math
import random

import pytest
from plan_brute import subsets

import pairwright as pw


class Listed:
    """Any family of sets, as a list."""

    def __init__(self, sets):
        self.sets = sets

    def complete(self, weights, fixed):
        totals = {s: sum(weights[e] for e in s - set(fixed)) for s in self.sets if s >= set(fixed)}
        return max((s for s in totals if not math.isnan(totals[s])), key=totals.get, default=None)


def best_value(sets, now, later, probabilities):
    def completed(first, weights):
        return max(sum(weights[e] for e in s - first) for s in sets if first <= s)

    return max(
        sum(now[e] for e in first)
        + sum(p * completed(first, w) for p, w in zip(probabilities, later, strict=True))
        for s in sets
        for first in subsets(s)
    )


@pytest.mark.parametrize("method", ["myopic", "apx", "refined", "potential"])
def test_the_ratio_holds_on_any_family_of_sets(method):
    for seed in range(60):
        rng = random.Random(seed)
        sets = [frozenset(rng.sample(range(7), rng.randint(0, 4))) for _ in range(6)]
        now, *later = ([rng.randint(0, 9) for _ in range(7)] for _ in range(4))
        chances = [0.5, 0.3, 0.2]
        plan = pw.approximate(Listed(sets), now, later, probabilities=chances, method=method)
        assert all({*plan.now, *added} in sets for added in plan.later)
        second = sum(p * w[e] for p, w, added in zip(chances, later, plan.later, strict=True) for e in added)
        assert plan.value == pytest.approx(sum(now[e] for e in plan.now) + second)
        best = best_value(sets, now, later, chances)
        assert plan.ratio == (0.5 if method == "myopic" else 0.6)
        assert plan.ratio * best - 1e-9 <= plan.value <= best + 1e-9 <= plan.bound + 2e-9


ONE_OF_TWO = Listed([frozenset({0}), frozenset({1})])


def test_costs_are_minimised_without_a_ratio():
    plan = pw.approximate(ONE_OF_TWO, [4, 5], [[1, 9], [9, 2]], minimize=True)
    assert (plan.value, plan.now, plan.later, plan.ratio) == (1.5, [], [[0], [1]], None)


def test_a_family_without_sets_is_infeasible():
    plan = pw.approximate(Listed([]), [1], [[1]])
    assert (plan.status, plan.value, plan.now) == ("infeasible", None, None)


def test_ends_let_potential_see_what_an_element_blocks():
    sets = [frozenset({0, 1}), frozenset({0, 2})]
    weights = [1, 1.1, 1.1], [[0, 2, 0], [0, 0, 2]]
    assert pw.approximate(Listed(sets), *weights).value == pytest.approx(2.1)
    assert pw.approximate(Listed(sets), *weights, ends=["uv", "ws", "wt"]).value == pytest.approx(3)


class Always:
    def __init__(self, answer):
        self.complete = lambda weights, fixed: answer


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"oracle": print}, "needs a method complete"),
        ({"oracle": Always([0, 0])}, "element 0 twice"),
        ({"oracle": Always([2])}, "element 2, which is not available"),
        ({"oracle": Always([True, False])}, "numbers of the chosen"),
        ({"later": [[1, 2, 3]]}, "later is 1 by 3"),
        ({"later": [[1, 2], [1]]}, "rows of equal length"),
        ({"now": [1, math.inf]}, r"now\[1\] is beyond"),
        ({"probabilities": [0.5]}, "sum to 0.5"),
        ({"probabilities": [-1]}, "at least 0"),
        ({"method": "auto"}, "takes no oracle"),
        ({"method": "apx", "alpha": 0.5}, "takes no alpha"),
        ({"ends": [(1, 2)]}, "each of the 2 elements"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(pw.InputError, match=message):
        pw.approximate(**{"oracle": ONE_OF_TWO, "now": [1, 2], "later": [[2, 1]]} | changes)
