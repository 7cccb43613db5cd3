"""Every ratio and cap of the bounded colour methods, on seeded instances that mostly have fractional optima."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from colored_cases import colored, is_bipartite, lp_value, odd_sets, optimum, random_case

import pairwright as pw
from pairwright.checker.answers import check
from pairwright.engine.control import Control
from pairwright.instances import generate
from pairwright.matching.approx import additive, greedy, half, rainbow, tradeoff
from pairwright.matching.approx.colored import Colored
from pairwright.matching.approx.lp import BasicLP, fractional, support
from pairwright.matching.approx.odd_sets import violated_sets
from pairwright.model.answers import Status

CASES = 150
LAMBDAS = [Fraction(0), Fraction(1, 10), Fraction(1, 3), Fraction(1, 2), Fraction(9, 10), Fraction(1)]


def relaxed(problem):
    graph = Colored.of(problem, "half")
    lp = BasicLP(graph.program, Control())
    lp.optimize(np.arange(0))
    return graph, lp


def cases(seed, **kind):
    """Yield instances, nine in ten of them with a fractional basic optimum."""
    rng = np.random.default_rng(seed)
    for k in range(CASES):
        problem = random_case(rng, **kind)
        while k % 10 and not len(fractional(relaxed(problem)[1].x)):
            problem = random_case(rng, **kind)
        yield problem


def assert_holds(problem, edges, least, cap):
    (grouping,) = problem.rules.groupings
    assert problem.graph.degrees(edges).max() <= 1
    assert problem.weight[edges].sum() >= least * (1 - 1e-6)
    assert all(
        used <= cap(quota) for used, quota in zip(grouping.counts(edges), grouping.hi.tolist(), strict=True)
    )


def assert_method(method, problem, lp, ratio, cap, *parameters):
    """Hold the answer to the theorem, and the rounding too, before the greedy finish can hide a shortfall."""
    answer = method.solve(problem, Control(), *parameters)
    report = check(problem, answer)
    assert report, report.faults
    assert answer.status is Status.APPROXIMATE
    assert (answer.bound, answer.guarantee.reference, report.proven_bound) == pytest.approx((lp, lp, lp))
    assert answer.guarantee.ratio == pytest.approx(float(ratio))
    assert_holds(problem, answer.edges, ratio * lp, cap)
    if method is not rainbow:
        graph, relaxation = relaxed(problem)
        assert_holds(
            problem, graph.edges[method.rounding(graph, relaxation, *parameters).edges], ratio * lp, cap
        )


def chosen(problem, result):
    graph = problem.model.graph
    return np.searchsorted(graph.rows(np.arange(graph.m)), result.index)


def trade(lambda_):
    return 2 / (3 + lambda_), lambda quota: math.ceil(2 * quota / (1 + lambda_))


def test_weighted_methods():
    for problem in cases(1, weighted=True):
        lp = lp_value(problem)
        assert_method(half, problem, lp, 1 / 2, lambda quota: quota)
        assert_method(additive, problem, lp, 1 / 2, lambda quota: quota + 1)
        answer = greedy.solve(problem, Control())
        assert check(problem, answer)
        assert answer.value <= optimum(problem) <= lp + 1e-6 <= answer.bound + 2e-6 <= 3 * answer.value + 3e-6


def test_equal_weights():
    for k, problem in enumerate(cases(2, weighted=False, largest=20)):
        lp, lambda_ = lp_value(problem), LAMBDAS[k % len(LAMBDAS)]
        assert_method(tradeoff, problem, lp, *trade(lambda_), lambda_)
        assert_method(half, problem, lp, 1 / 2, lambda quota: quota)
        assert_method(additive, problem, lp, 1 / 2, lambda quota: quota + 1)


def test_rainbow():
    for k, problem in enumerate(cases(3, weighted=False, rainbow=True, largest=8)):
        alpha = 1 + k % 4
        ratio = 1 - (2 if is_bipartite(problem) else 3) / (4 * alpha - 2) if alpha > 1 else 1 / 2
        assert_method(rainbow, problem, lp_value(problem, odd=alpha > 1), ratio, lambda _, a=alpha: a, alpha)


def test_both_fallbacks_of_tradeoff():
    for k, problem in enumerate(cases(4, weighted=False, largest=16)):
        lambda_, (graph, lp) = LAMBDAS[1 + k % 4], relaxed(problem)
        (ratio, cap), value = trade(lambda_), lp.value
        rounded = tradeoff.fallback(graph, lp.x, lambda_, Control())
        assert_holds(
            problem,
            graph.edges[rounded.edges],
            ratio * value,
            cap if is_bipartite(problem) else rounded.cap.of,
        )
        overshot = tradeoff.IterativeRounding(graph, lambda_, overshoot=True).run(lp)
        assert_holds(
            problem, graph.edges[overshot.edges], ratio * value, lambda quota, cap=cap: cap(quota) + 1
        )


def test_tradeoff_states_the_larger_cap_of_its_last_resort(monkeypatch):
    monkeypatch.setattr(tradeoff, "_meets_ratio", lambda *_: False)
    problem = colored(3, [0, 1, 2], [1, 2, 0], [0, 1, 2], [1, 1, 1])
    guarantee = tradeoff.solve(problem, Control(), 0.5).guarantee
    assert guarantee.caps.tolist() == [3, 3, 3]
    assert "plus 1" in guarantee.text


def assert_basic(graph, x):
    """Lemma 8, and the sharper fact that a tight row holds exactly two fractional edges."""
    limits = graph.program.hi
    tight = np.bincount(graph.rows.ravel(), np.repeat(x, 3), len(limits)) >= limits - 1e-6
    held, parts = graph.program.load(support(x)), graph.program.load(fractional(x))
    if parts.any():
        assert (tight & (parts > 0) & (held <= limits + 1)).any()
        assert (tight & (parts == 2)).any()


@pytest.mark.parametrize("weighted", [True, False])
def test_structure_of_basic_solutions(weighted):
    for problem in cases(5, weighted=weighted, largest=30):
        graph, lp = relaxed(problem)
        assert_basic(graph, lp.x)


def test_separation_agrees_with_enumeration():
    rng, violated = np.random.default_rng(6), 0
    for _ in range(600):
        n = int(rng.integers(3, 10))
        # Mix a few half-integral matchings, each made of the cycles of a permutation.
        shares = rng.dirichlet(np.full(rng.integers(1, 4), 0.6)) * rng.choice([1, 1, 0.95, 0.85])
        u, v = np.tile(np.arange(n), len(shares)), np.concatenate([rng.permutation(n) for _ in shares])
        u, v, x = (a[u != v] for a in (u, v, np.repeat(shares / 2, n)))
        inside = np.array([[vertex in members for vertex in range(n)] for members in odd_sets(n)])
        excess = dict(
            zip(odd_sets(n), (inside[:, u] & inside[:, v]) @ x - inside.sum(axis=1) // 2, strict=True)
        )
        found = [excess[tuple(members)] for members in violated_sets(n, u, v, x, Control())]
        assert all(amount > 0 for amount in found)
        if max(excess.values()) > 1e-6:
            violated += 1
            assert max(found) == pytest.approx(max(excess.values()))
    assert 100 < violated < 500


@pytest.mark.parametrize("family", ["assignment", "general", "geometric", "many-colors"])
def test_a_core_gives_the_optimum_of_the_whole_lp(family):
    problem = generate(family, seed=1, size={"assignment": 50, "geometric": 400}.get(family, 150), colors=30)
    lp, (graph, relaxation) = lp_value(problem), relaxed(problem)
    assert_basic(graph, relaxation.x)
    assert_method(half, problem, lp, 1 / 2, lambda quota: quota)
    assert_method(additive, problem, lp, 1 / 2, lambda quota: quota + 1)
    unit = replace(problem, weight=np.ones(problem.graph.m))
    assert_method(tradeoff, unit, lp_value(unit), *trade(Fraction(1, 2)), Fraction(1, 2))


@pytest.mark.parametrize(
    ("n", "m", "colors"), [(101, 1500, 51), (301, 1200, 600), (600, 1100, 320), (801, 1100, 700)]
)
def test_rainbow_on_a_core(n, m, colors):
    """The prices that `check` recomputes prove that the bound is no more than the value of a solution of LP_odd."""
    rng = np.random.default_rng(n)
    u = rng.integers(0, n, m)
    problem = colored(n, u, (u + rng.integers(1, 12, m)) % n, rng.integers(0, colors, m), np.ones(colors))
    answer = rainbow.solve(problem, Control(), 3)
    assert check(problem, answer).proven_bound == pytest.approx(answer.guarantee.reference)
    assert_holds(problem, answer.edges, 0.7 * answer.bound, lambda _: 3)


@pytest.mark.parametrize("method", ["greedy", "half", "additive", "tradeoff", "rainbow"])
@pytest.mark.parametrize("time_limit", [0, None])
def test_nothing_worth_taking(method, time_limit):
    for edges in [], [("a", "b", -1, "red")]:
        result = pw.solve(
            pw.Matching(edges, quotas={"red": 1}) if edges else pw.Matching([]),
            method=method,
            time_limit=time_limit,
        )
        assert (result.value, result.bound, result.pairs) == (0, 0, [])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("half --minimize", "not take --minimize, or --size max. Use --method auto"),
        ("greedy --size 1", "not take a number as --size. Use --method auto"),
        ("additive --capacity 2", "capacities above 1"),
        ("half --quotas least.csv", "minimums on quotas"),
        ("half --quota 1 --quotas days.csv", "several groupings"),
        ("tradeoff --quota 1", "needs equal weights, but these run from 1 to 4. Use --method half"),
        ("rainbow --quota 1", "needs equal weights"),
        ("rainbow --weight none --quota 2", "color r has 2. Give --quota 1, or use --method tradeoff"),
        ("tradeoff --weight none --lambda 1.5", "between 0 and 1, not 1.5"),
        ("rainbow --weight none --quota 1 --alpha 0", "a whole number from 1"),
        ("rainbow --weight none --quota 1 --alpha 2.5", "a whole number from 1"),
    ],
)
def test_a_method_refuses_what_its_theorem_does_not_cover(cli, options, words):
    cli.write("e.csv", "u,v,weight,color,day\nA,B,1,r,mon\nB,C,4,b,mon\nC,D,1,r,tue\n")
    cli.write("least.csv", "color,min\nr,1\n")
    cli.write("days.csv", "day,max\nmon,1\n")
    out = cli("match", "e.csv", "--method", *options.split())
    assert (out.code, out.out) == (2, "") and words in out.err


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_scale_of_weights_does_not_matter(scale):
    problem = generate("many-colors", size=80)
    scaled = replace(problem, weight=problem.weight * scale)
    for method in (half, additive):
        answer = method.solve(scaled, Control())
        assert check(scaled, answer)
        assert answer.bound / scale == pytest.approx(lp_value(problem))


@pytest.mark.parametrize("method", [half, additive, tradeoff, rainbow])
def test_a_method_that_is_stopped_claims_only_what_its_bound_shows(method):
    problem = colored(4, [0, 1, 2, 3], [1, 2, 3, 0], [0, 1, 0, 1], [1, 1])
    interrupted = Control()
    interrupted.stop.interrupt()
    for control, status in (Control(0), Status.TIME_LIMIT), (interrupted, Status.INTERRUPTED):
        answer = method.solve(problem, control)
        assert (answer.status, answer.value, answer.guarantee.ratio) == (status, 1, 1 / answer.bound)
        assert check(problem, answer) and 2 <= answer.bound <= 3


@pytest.mark.parametrize(
    ("method", "ratio", "excess"), [("greedy", 1 / 3, 0), ("half", 1 / 2, 0), ("additive", 1 / 2, 1)]
)
def test_airports(data, method, ratio, excess):
    problem = pw.Matching(data / "airports/flights.csv", weight="Passengers", color="Carrier", quota=3)
    result = pw.solve(problem, method=method)
    assert result.bound >= 723417
    assert_holds(problem.model, chosen(problem, result), ratio * result.bound, lambda quota: quota + excess)


@pytest.mark.parametrize(
    ("method", "ratio", "cap"),
    [
        ("greedy", 1 / 3, 1),
        ("half", 1 / 2, 1),
        ("additive", 1 / 2, 2),
        ("tradeoff", 4 / 7, 2),
        ("rainbow", 1 / 2, 2),
    ],
)
def test_a_large_rainbow_instance(data, method, ratio, cap):
    problem = pw.Matching(data / "rainbow/rm01.csv", quota=1)
    result = pw.solve(problem, method=method)
    assert result.status is Status.APPROXIMATE and result.bound >= 2500
    assert_holds(problem.model, chosen(problem, result), ratio * result.bound, lambda _: cap)
