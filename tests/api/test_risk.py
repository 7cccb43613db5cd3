"""A plan under risk, from its options to its files. tests/twostage/risk has the proofs of its optimum."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from plan_brute import random_plan
from risk_brute import Brute, with_risk
from rule_cases import with_rules
from solvers import each_format, each_solver, highs, solved

import pairwright as pw
from pairwright.write.program import write

FREIGHT = Path(__file__).parents[2] / "examples" / "freight"
SAVED = Path(__file__).parents[1] / "cli" / "answers"
LINKS = [("A", "B", 5, 1, 7), ("B", "C", 4, 2, 9), ("A", "C", 6, 9, 8)]


def freight(**options):
    return pw.TwoStageMatching(FREIGHT / "loads.csv", probabilities=FREIGHT / "outlook.csv", **options)


@pytest.fixture(scope="module")
def plan():
    return pw.solve(freight(risk=0.2, aversion=0.25))


def test_the_value_is_the_measure_and_expected_the_mean(plan):
    slump, steady = plan.outcomes["slump"], plan.outcomes["steady"]
    mean = sum(plan.outcomes[name] * chance for name, chance in plan.probabilities.items())
    assert plan.expected == pytest.approx(mean)
    assert (
        plan.value == plan.bound == pytest.approx(0.75 * mean + 0.25 * (0.15 * slump + 0.05 * steady) / 0.2)
    )


@pytest.mark.parametrize("options", [{}, {"risk": 1}, {"risk": "worst", "aversion": 0}])
def test_without_caution_the_plan_is_the_best_on_the_mean(options):
    neutral = pw.solve(freight(**options))
    assert neutral.value == neutral.expected == pytest.approx(32735)


def test_for_costs_the_worst_outcomes_are_the_dearest():
    tree = pw.solve(pw.TwoStageTree(LINKS, minimize=True, risk="worst"))
    assert (tree.value, tree.outcomes) == (9, {"s1": 9, "s2": 9})
    assert "Caution gains 2 in the risk-adjusted total, and gives up 1 of the mean." in str(tree)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"risk": risk}, "above 0 and up to 1") for risk in (0, -0.1, 20, "bad", "nan", True, [0.2], "%")),
        ({"risk": 0.2, "aversion": 1.5}, "from 0, where only the mean counts"),
        ({"aversion": 0.5}, "not which they are"),
    ],
)
def test_options_that_name_no_measure_are_refused(options, message):
    with pytest.raises(pw.InputError, match=message):
        freight(**options)


@pytest.mark.parametrize("method", ["myopic", "apx", "refined", "potential", "chain", "forest"])
def test_methods_for_the_mean_refuse(method):
    with pytest.raises(pw.InputError, match="does not take --risk"):
        pw.solve(freight(risk=0.2), method=method)


def test_the_figures_are_the_same_measure():
    figures = pw.solve(freight(risk="worst")).figures
    slump = pw.solve(pw.Matching(FREIGHT / "loads.csv", weight="slump")).value
    assert [figures[name].value for name in ("all_now", "all_later", "perfect_information")] == [
        30500,
        slump,
        30500,
    ]


def test_every_report_shows_the_plan_that_is_best_on_the_mean(plan, tmp_path):
    assert plan.to_dict()["neutral"]["outcomes"] == pw.solve(freight()).outcomes
    plan.save(page := tmp_path / "plan.html")
    plan.save(book := tmp_path / "plan.xlsx")
    for text in (str(plan), plan._repr_html_(), page.read_text()):
        assert "0.75 × the mean + 0.25 × the mean of the worst 20% of outcomes" in text
        assert "What caution costs" in text and "best on the mean" in text and "32735" in text
    assert "caution" in zipfile.ZipFile(book).read("xl/workbook.xml").decode().lower()


def test_a_saved_plan_opens_whole(plan, tmp_path):
    plan.save(path := tmp_path / "plan.json")
    assert json.loads(path.read_text())["format"] == 2
    assert pw.load(path).to_dict() == plan.to_dict()
    assert str(pw.load(path)) == str(plan)


def test_a_plan_of_format_2_stays_readable():
    saved = pw.load(SAVED / "plan-risk.json")
    report = pw.verify(freight(risk=0.2, aversion=0.25), SAVED / "plan-risk.json")
    assert report and (report.value, report.expected) == pytest.approx((saved.value, saved.expected))
    assert saved.value <= report.proven_bound < saved.expected


def test_prices_follow_their_scenarios_by_name(plan):
    reordered = freight(risk=0.2, aversion=0.25, scenarios=["slump", "port_rush", "harvest", "steady"])
    assert pw.verify(reordered, plan).proven_bound == pytest.approx(
        pw.verify(freight(risk=0.2, aversion=0.25), plan).proven_bound
    )


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda saved: saved.update(expected=saved["expected"] + 1), "the stated expected value"),
        (lambda saved: saved.update(value=saved["expected"], bound=saved["expected"]), "the stated value"),
        (lambda saved: saved.update(risk=0.5), "but the problem asks for"),
        (lambda saved: saved.pop("risk"), "the answer's value is the mean"),
        (lambda saved: saved["certificate"].update(reweighting=[0, 0, 0, 1]), "do not fit"),
        (lambda saved: saved["certificate"].update(reweighting=[0.3, 0.1875, 0.15, 0.1125]), "do not fit"),
        (lambda saved: saved["certificate"].pop("reweighting"), "but prove only"),
    ],
)
def test_the_check_finds_false_claims(plan, edit, fault):
    edit(saved := plan.to_dict())
    assert fault in " ".join(pw.verify(freight(risk=0.2, aversion=0.25), saved).faults)


def test_a_reweighting_proves_nothing_about_the_mean(plan):
    saved = plan.to_dict() | {"risk": None, "value": plan.expected, "bound": plan.expected}
    assert pw.verify(freight(), saved).faults == ["the prices behind the bound do not fit this problem"]


def test_bare_pairs_are_valued_by_the_problems_measure(plan):
    assert pw.verify(freight(risk="worst"), plan.edges).value == min(plan.outcomes.values())


@each_solver
@each_format
def test_other_solvers_read_the_exported_program(plan, solver, ending, tmp_path):
    pw.export(freight(risk=0.2, aversion=0.25), path := tmp_path / f"plan.{ending}")
    assert solved(solver, path)[0] == pytest.approx(plan.value)


def test_the_exported_optimum_equals_brute_force(tmp_path):
    for seed in range(25):
        problem = with_risk(with_rules(random_plan(seed), seed), seed)
        write(path := tmp_path / "plan.lp", problem)
        best = Brute(problem).optimum()
        assert solved(highs, path)[0] == (best and pytest.approx(problem.sign * best, abs=1e-5)), seed


def test_complete_reports_the_plans_own_measure(plan, tmp_path):
    plan.save(path := tmp_path / "plan.json")
    for first in (plan, pw.load(path)):
        again = first.complete(FREIGHT / "loads.csv", probabilities=FREIGHT / "outlook.csv")
        assert (again.value, again.bound, again.expected) == pytest.approx(
            (plan.value, plan.value, plan.expected)
        )
        assert again.to_dict()["risk"] == 0.2


def test_streamed_scenarios_give_the_same_measure(tmp_path):
    tree = pw.solve(pw.TwoStageTree(LINKS, minimize=True, risk=0.5, aversion=0.1))
    weights = np.random.default_rng(0).integers(1, 20, (5, 3))
    for name, row in zip("abcde", weights, strict=True):
        lines = (f"{u},{v},{weight}\n" for (u, v, *_), weight in zip(LINKS, row, strict=True))
        (tmp_path / f"{name}.csv").write_text(f"u,v,{name}\n{''.join(lines)}")
    whole, streamed = tree.complete(weights), tree.complete(tmp_path)
    costs = np.sort([*whole.outcomes.values()])
    assert whole.value == pytest.approx(0.9 * costs.mean() + 0.1 * costs @ [0, 0, 0.2, 0.4, 0.4])
    assert (streamed.value, streamed.expected) == pytest.approx((whole.value, costs.mean()))


def test_a_sampled_plan_is_picked_and_valued_by_the_measure():
    draws = np.random.default_rng(0).uniform(0, 10, (2, 400))
    edges = [("a", "b", 4, *draws[0]), ("c", "d", 0, *draws[1])]
    sampled = pw.solve(pw.TwoStageMatching(edges, risk=0.25), sample=40)
    assert sampled.now == [("a", "b", 4)]
    assert (sampled.value, sampled.expected) == pytest.approx(
        4 + np.array([np.sort(draws[1])[:100].mean(), draws[1].mean()])
    )
    low, high = sampled.figures["value"].interval
    assert low < sampled.value < high < sampled.expected
    with pytest.raises(pw.InputError, match="a sample says nothing of the worst scenario"):
        pw.solve(pw.TwoStageMatching(edges, risk="worst"), sample=40)


def test_rules_that_cannot_hold_are_explained_as_without_risk():
    cautious, neutral = (pw.solve(freight(size="perfect", **options)) for options in ({"risk": 0.2}, {}))
    assert cautious.status == "infeasible"
    assert cautious.conflict == neutral.conflict
