"""Every kind of rule with every method, in the same way; and the recipe for a rule in CONTRIBUTING.md."""

import numpy as np
import pytest
from match_cases import random_problem
from plan_brute import random_plan
from recipes import run_recipe
from rule_cases import RANDOM_RULES, optimum, with_rules
from solvers import cbc, glpk, highs, scip, solved

import pairwright as pw
from pairwright.api.methods import MATCH_METHODS, PLAN_METHODS
from pairwright.checker.kinds import CHECKS
from pairwright.model.rules import Grouping, Rule
from pairwright.read.rules.rules import READERS

METHODS = [(False, name) for name in MATCH_METHODS] + [(True, name) for name in PLAN_METHODS]
each_method = pytest.mark.parametrize(("plan", "method"), METHODS)
# Quotas are a field of `Rules`, and are in the random problems that the other kinds are added to.
KINDS = sorted(Rule.kinds.keys() - {Grouping.kind})


def assert_whole(problem, plan, method, title, best, folder):
    """The method refuses the rule by name, or it is solved, checked, saved, loaded and exported."""
    if (PLAN_METHODS if plan else MATCH_METHODS)[method].takes is not None:
        with pytest.raises(pw.InputError, match=f"does not take .*{title}"):
            pw.solve(problem, method=method)
        return
    result = pw.solve(problem, method=method, gap=0)
    assert (result.status, result.value) == ("infeasible" if best is None else "optimal", pytest.approx(best))
    result.save(folder / "answer.json")
    loaded = pw.load(folder / "answer.json")
    assert loaded.to_dict() == result.to_dict() and loaded.to_dict()["format"] == 2
    assert str(loaded).split("\n\n")[1:] == str(result).split("\n\n")[1:]
    assert pw.verify(problem, folder / "answer.json").faults == []
    if best is not None:
        result.save(folder / "answer.xlsx")
        assert total(loaded, plan) == pytest.approx(best)
    pw.export(problem, path := folder / ("program.lp" if method == "auto" else "program.mps"))
    for solver in (highs, scip, cbc, glpk):
        assert solved(solver, path)[0] == pytest.approx(best, abs=1e-6), solver


def total(result, plan):
    """The value, from what the answer lists."""
    assert sum(limit.cost for limit in result.record.limits) == pytest.approx(result.penalty)
    if plan:
        return sum(result.probabilities[name] * outcome for name, outcome in result.outcomes.items())
    return result.record.edges.total + (result.penalty if result.record.minimize else -result.penalty)


def test_every_kind_has_random_cases_and_a_check():
    assert set(KINDS) == RANDOM_RULES.keys() == CHECKS.keys()


@each_method
@pytest.mark.parametrize("kind", KINDS)
def test_every_rule_with_every_method(kind, plan, method, tmp_path):
    problem = pw.TwoStageMatching([("a", "b", 1, 2)]) if plan else pw.Matching([("a", "b")])
    for seed in range(6):
        base = (
            random_plan(seed, quotas=True)
            if plan
            else random_problem(np.random.default_rng(seed), 6, 9, "cents")
        )
        problem.model = with_rules(base, seed, [kind])
        assert_whole(problem, plan, method, Rule.kinds[kind].title, optimum(problem.model), tmp_path)


GAMES = """u,v,now,wet,dry,venue
a,b,9,1,1,home
c,d,8,1,1,home
e,f,2,1,1,away
g,h,-1,4,-3,away
"""


@pytest.fixture
def venues(cli):
    """Run the recipe's code, and undo what it registers."""
    run_recipe("Adding a rule", places=3)
    cli.write("games.csv", GAMES)
    yield
    del Rule.kinds["venues"], CHECKS["venues"], READERS[-1]


@each_method
def test_the_recipes_rule_with_every_method(venues, plan, method, tmp_path):
    problem = pw.TwoStageMatching("games.csv") if plan else pw.Matching("games.csv", weight="now")
    assert_whole(problem, plan, method, "balanced venues", 19.5 if plan else 18, tmp_path)


def test_the_recipes_rule_is_checked_shown_explained_and_completed(venues, cli):
    problem = pw.Matching("games.csv", weight="now")
    assert pw.verify(problem, [("a", "b")]).faults == ["home and away games differ by 1"]
    assert "home less away" in str(pw.solve(problem))
    assert "home less away" in pw.solve(pw.Matching("games.csv", weight="now", size=3)).conflict.message
    assert cli("plan", "matching", "games.csv", "-o", "plan.json").code == 0
    cli.write("cold.csv", "u,v,cold,venue\ng,h,-7,away\na,b,0,home\nc,d,0,home\ne,f,0,away\n")
    assert cli("complete", "plan.json", "cold.csv", "--json").json["value"] == 12
    outcome = cli("complete", "plan.json", cli.write("bare.csv", "u,v,cold\na,b,0\nc,d,0\ne,f,0\n"))
    assert outcome.code == 2 and 'no column "venue"' in outcome.err
