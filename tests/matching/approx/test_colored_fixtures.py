"""Small instances with known values, among them the tight ones and those on which the printed algorithms fail."""

from fractions import Fraction

import numpy as np
import pytest
from colored_cases import lp_value, optimum, parse

from pairwright.checker.answers import check
from pairwright.engine.control import Control
from pairwright.engine.highs.simplex import NumericalError
from pairwright.matching.approx import additive, greedy, half, rainbow, tradeoff
from pairwright.matching.approx.colored import Colored
from pairwright.matching.approx.lp import BasicLP
from pairwright.matching.approx.odd_sets import OddSetLP

K4 = "0-1:r 2-3:r 0-2:b 1-3:b 0-3:g 1-2:g"
PATH = " ".join(f"{4 + k}-{5 + k}:{color}" for k, color in enumerate("qfqfqfrfbfg"))
TRIANGLES = " ".join(
    f"{a}-{a + 1}:{color} {a + 1}-{a + 2}:f {a + 2}-{a}:f"
    for a, color in zip(range(16, 34, 3), "rrbbgg", strict=True)
)
CASES = {
    "third": parse("0-1:r 0-2:b 1-3:g 4-5:r"),
    "gap2": parse("0-1:r 1-2:b 2-3:r 3-0:b"),
    "k4": parse(K4),
    "gap2w": parse("0-1:r 1-2:b:4 2-3:r 3-0:b:4"),
    "triangle": parse("0-1:r 1-2:b 2-0:g"),
    "path7": parse("0-1:r 1-2:b 2-3:r 3-4:b 4-5:r 5-6:b 6-7:r", r=2, b=3),
    "parallel": parse("0-1:r:5 0-1:b:4 2-3:r:3"),
    "overflow": parse("0-1:r 1-2:b 2-0:b 3-4:r 4-5:b 5-6:r", b=3),
    "latin": parse(" ".join(f"{i}-{3 + j}:{(i + j) % 3}" for i in range(3) for j in range(3))),
    "stuck": parse(f"{K4} {PATH} {TRIANGLES}", r=2, b=2, g=2, f=None),
}


def solved(problem, odd=False):
    graph = Colored.of(problem, "half")
    ends = (graph.n, graph.u, graph.v) if odd else ()
    lp = (OddSetLP if odd else BasicLP)(graph.program, *ends, Control())
    lp.optimize(np.arange(0))
    return graph, lp


def before_finish(name, method, *parameters):
    graph, lp = solved(CASES[name], odd=method is rainbow)
    return graph, method.rounding(graph, lp, *parameters).edges


@pytest.mark.parametrize(
    ("name", "plain", "odd", "best"),
    [
        ("third", 3, 3, 3),
        ("gap2", 2, 2, 1),
        ("k4", 2, 2, 1),
        ("gap2w", 5, 5, 4),
        ("triangle", 1.5, 1, 1),
        ("path7", 3.5, 3.5, 3),
        ("parallel", 7, 7, 7),
        ("overflow", 2.75, 2.5, 2),
        ("latin", 3, 3, 3),
    ],
)
def test_relaxations_and_optimum(name, plain, odd, best):
    for expected, lp in (plain, solved(CASES[name])[1]), (odd, solved(CASES[name], odd=True)[1]):
        assert (lp.value, lp.proof.bound) == pytest.approx((expected, expected))
    assert optimum(CASES[name]) == best


@pytest.mark.parametrize(
    ("name", "x"),
    [("gap2", 0.5), ("gap2w", 0.5), ("path7", 0.5), ("overflow", [0.5, 0.5, 0.5, 0.25, 0.75, 0.25])],
)
def test_only_optimum(name, x):
    assert solved(CASES[name])[1].x == pytest.approx(x)


EVERY_METHOD = [(half,), (additive,), *((tradeoff, Fraction(k, 2)) for k in range(3)), (rainbow, 2)]
GAP_2 = [
    ((half,), {1}),
    ((additive,), {1, 2}),
    ((tradeoff, Fraction(0)), {2}),
    ((tradeoff, Fraction(1)), {1}),
    ((rainbow, 2), {2}),
]


@pytest.mark.parametrize(
    ("name", "method", "values"),
    [
        *(
            (name, method, {value})
            for name, value in [("third", 3), ("triangle", 1), ("latin", 3)]
            for method in EVERY_METHOD
        ),
        *((name, *expected) for name in ("gap2", "k4") for expected in GAP_2),
        ("gap2w", (half,), {4}),
        ("gap2w", (additive,), {8}),
        ("path7", (half,), {2, 3}),
        ("path7", (additive,), {2, 3}),
        ("path7", (tradeoff, Fraction(0)), {3, 4}),
        ("parallel", (half,), {7}),
        ("parallel", (additive,), {7}),
        ("overflow", (tradeoff, Fraction(1, 2)), {2}),
    ],
)
def test_rounded_value(name, method, values):
    graph, edges = before_finish(name, *method)
    assert graph.profit[edges].sum() in values


@pytest.mark.parametrize(
    ("name", "value"), [("third", 1), ("gap2w", 4), ("parallel", 5), ("triangle", 1), ("latin", 3)]
)
def test_greedy_value(name, value):
    assert greedy.solve(CASES[name], Control()).value == value


def test_additive_states_its_excess():
    answer = additive.solve(CASES["gap2w"], Control())
    report = check(CASES["gap2w"], answer)
    assert (answer.value, answer.bound, answer.guarantee.caps.tolist()) == (8, 5, [2, 2])
    assert report and len(report.violations) == 1


def test_triangle_needs_one_odd_set():
    assert [members.tolist() for members in solved(CASES["triangle"], odd=True)[1].sets] == [[0, 1, 2]]


@pytest.mark.parametrize("k", [1, 2, 5, 9])
def test_no_constant_excess_reaches_the_lp_on_a_path(k):
    """Lemma 1: the LP exceeds every matching but the one of all 2k red edges, twice their quota."""
    problem = parse(" ".join(f"{e}-{e + 1}:{'rb'[e % 2]}" for e in range(4 * k - 1)), r=k, b=2 * k - 1)
    assert solved(problem)[1].x == pytest.approx(0.5)
    assert half.solve(problem, Control()).bound == pytest.approx(2 * k - 0.5)
    if k <= 5:
        assert optimum(problem) == 2 * k - 1


def test_half_notices_a_solution_that_is_not_basic():
    with pytest.raises(NumericalError, match="not basic"):
        half.local_ratio(Colored.of(CASES["latin"], "half"), np.full(9, 1 / 3), Control())


@pytest.mark.parametrize(("overshoot", "edges", "most"), [(False, 12, 3), (True, 13, 4)])
def test_tradeoff_when_stuck(overshoot, edges, most):
    graph, lp = solved(CASES["stuck"])
    assert (lp.value, lp_value(CASES["stuck"])) == pytest.approx((49 / 3, 49 / 3))
    run = tradeoff.IterativeRounding(graph, Fraction(1, 3), overshoot)
    rounded = run.run(lp)
    assert run.was_stuck
    assert (len(rounded.edges), graph.counts(rounded.edges)[:3].max(), rounded.cap.of(2)) == (
        edges,
        most,
        most,
    )


def test_tradeoff_reads_lambda_as_a_decimal():
    """In floating point, 2 * 21 / 1.4 comes out a little above 30."""
    problem = parse(" ".join(f"{2 * e}-{2 * e + 1}:r" for e in range(40)), r=21)
    assert tradeoff.solve(problem, Control(), 0.4).guarantee.caps.tolist() == [30]
