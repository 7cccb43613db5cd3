"""An infeasible problem is explained by rules that, by brute force, cannot hold together."""

import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from plan_brute import optimum, random_plan, subsets

import pairwright as pw
from pairwright.conflict.matching import explain
from pairwright.conflict.plan import explain as explain_plan
from pairwright.engine.control import Control
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Grouping, Rules

IRREDUCIBLE = "Without any one of them the others can."


def random_problem(seed):
    rng = random.Random(seed)
    n, left = rng.randint(3, 8), None
    pairs = list(combinations(range(n), 2))
    if rng.random() < 0.4:
        left = rng.randint(1, n - 1)
        pairs = [(u, v) for u, v in pairs if u < left <= v]
    pairs = rng.choices(pairs, k=rng.randint(5, 9))
    pairs += [
        pair
        for x in range(n)
        for pair in [(0, x) if x >= (left or 1) else (x, n - 1)]
        if x not in np.ravel(pairs)
    ][:2]
    groupings = []
    for column in ["color", "day"][: rng.randint(0, 2)]:
        lo = [rng.choice([0, 0, 1, 1, 2]) for _ in "abc"]
        hi = [rng.choice([least, least + 1, UNLIMITED]) for least in lo]
        groupings.append(
            Grouping((column,), [(key,) for key in "abc"], [rng.randint(0, 2) for _ in pairs], lo, hi)
        )
    hi = [rng.choice([1, 1, 2, 3]) for _ in range(n)] if rng.random() < 0.4 else [1] * n
    lo = [rng.randint(0, most) for most in hi] if rng.random() < 0.4 else [0] * n
    rules = Rules(lo, hi, tuple(groupings), rng.choice(["any", "max", "perfect", "perfect", 2, 3, 4]))
    graph = Graph([f"p{x}" for x in range(n)], *np.array(pairs).T, left=left, end_names=("who", "where"))
    return MatchProblem(graph, np.ones(len(pairs)), rules)


def stated_rules(graph, rules):
    """Map each rule's name to its edges, its minimum and its maximum."""
    exact = isinstance(rules.size, int)
    stated = {"size": (set(range(graph.m)), rules.size * exact or 0, rules.size if exact else UNLIMITED)}
    for x, label in enumerate(graph.labels):
        name = label if graph.left is None else f"{graph.end_names[x >= graph.left]} {label}"
        edges = {e for e in range(graph.m) if x in (graph.u[e], graph.v[e])}
        stated[name] = edges, max(rules.lo[x], rules.size == "perfect"), rules.hi[x]
    for g in rules.groupings:
        for k, (key,) in enumerate(g.keys):
            stated[f"{g.columns[0]} {key}"] = set(np.flatnonzero(g.group == k).tolist()), g.lo[k], g.hi[k]
    return stated


def keeps(stated, rules, edges):
    for rule in rules:
        members, lo, hi = stated[rule.name]
        assert rule.limit == (lo if rule.side == "min" else hi)
        if len(members & edges) < lo if rule.side == "min" else len(members & edges) > hi:
            return False
    return True


def infeasible_problems(seeds):
    for seed in seeds:
        problem = random_problem(seed)
        stated, choices = stated_rules(problem.graph, problem.rules), list(subsets(range(problem.graph.m)))
        if not any(all(lo <= len(members & s) <= hi for members, lo, hi in stated.values()) for s in choices):
            yield problem, stated, choices


def test_the_rules_named_cannot_hold_together():
    counted = searched = 0
    for problem, stated, choices in infeasible_problems(range(700)):
        conflict = explain(problem, Control())
        assert not any(keeps(stated, conflict.rules, edges) for edges in choices), conflict.message
        if conflict.message.endswith(IRREDUCIBLE):
            searched += 1
            for others in combinations(conflict.rules, len(conflict.rules) - 1):
                assert any(keeps(stated, others, edges) for edges in choices), conflict.message
        else:
            counted += 1
    assert counted > 200 and searched > 5


def test_without_time_the_rules_named_are_still_infeasible():
    for problem, stated, choices in infeasible_problems(range(150)):
        conflict = explain(problem, Control(0))
        assert not any(keeps(stated, conflict.rules, edges) for edges in choices), conflict.message


def plan_keeps(plan, rules):
    """Whether any plan keeps just these rules. One that names no scenario holds in all."""
    stated = stated_rules(plan.graph, plan.rules)
    placed = [rule.name.partition(" in scenario ") for rule in rules]
    for now in subsets(np.flatnonzero(~np.isnan(plan.now)).tolist()):
        for scenario, weights in zip(plan.scenarios, plan.later, strict=True):
            here = [
                replace(rule, name=name)
                for rule, (name, _, s) in zip(rules, placed, strict=True)
                if s in ("", scenario)
            ]
            further = subsets(set(np.flatnonzero(~np.isnan(weights)).tolist()) - now)
            if not any(keeps(stated, here, now | more) for more in further):
                break
        else:
            return True
    return False


def test_plans():
    kinds = set()
    for seed in range(250):
        plan, rng = random_plan(seed, quotas=True), np.random.default_rng(seed)
        now, later = (np.where(rng.random(w.shape) < 0.4, np.nan, w) for w in (plan.now, plan.later))
        plan = replace(plan, now=now, later=later)
        if optimum(plan) is None:
            conflict = explain_plan(plan, Control())
            assert not plan_keeps(plan, conflict.rules), conflict.message
            kinds.add(conflict.message.startswith("With the edges available in scenario"))
    assert kinds == {True, False}


def explained(cli, *arguments):
    out = cli(*arguments, "--json")
    assert (out.code, out.json["status"]) == (3, "infeasible")
    return out.json["conflict"]


def test_a_minimum_above_its_edges(cli):
    cli.write("e.csv", "student,centre,gender\nAnn,c7,F\nBea,c7,F\nCy,c7,M\nDi,c8,F\n")
    cli.write("q.csv", "centre,gender,min\nc7,F,3\n")
    conflict = explained(cli, "match", "e.csv", "--quotas", "q.csv", "--capacity", 5)
    assert conflict["message"] == (
        "centre c7, gender F needs at least 3 pairs, but has only 2 edges. "
        "The smallest way out: lower the minimum of centre c7, gender F from 3 to 2."
    )
    assert conflict["rules"] == [{"kind": "quota", "name": "centre c7, gender F", "side": "min", "limit": 3}]


@pytest.mark.parametrize(
    ("edges", "options", "words"),
    [
        (
            "A,x A,y B,x B,y C,x C,y D,y D,z D,w E,z E,w",
            ["--size", "perfect", "--bipartite"],
            "have only 2 possible partners",
        ),
        ("A,B B,C C,A D,E E,F F,D", ["--size", "perfect"], "only to each other, and 3 is an odd number"),
        ("A,B B,C C,A D,E E,F F,D G,H H,I I,G X,A X,D X,G", ["--size", "perfect"], "2 groups of odd size"),
        ("A,x B,x C,x", ["--size", 2], "--size 2 needs 2 pairs, but all its edges end at x"),
    ],
)
def test_too_few_partners(cli, edges, options, words):
    cli.write("e.csv", "\n".join(["u,v", *edges.split()]))
    assert words in explained(cli, "match", "e.csv", *options)["message"]


def test_quotas_too_small_to_cover_everyone(cli):
    assert cli("generate", "general", "--size", 200, "--colors", 3, "-o", "e.csv").code == 0
    message = explained(cli, "match", "e.csv", "--quota", 33, "--size", "perfect")["message"]
    assert "That takes 100 pairs" in message and "with room for only 99." in message


def test_an_edge_between_two_full_vertices_counts_twice(cli):
    cli.write(
        "e.csv", "\n".join(["u,v", *["X,a", "X,b", "X,c", "X,A", "A,B", "A,B", "B,C", "B,C", "C,A", "C,A"]])
    )
    assert explained(cli, "match", "e.csv", "--capacity", 2, "--size", 6)["message"] == (
        "--size 6 needs 6 pairs, but all its edges end at X, with room for 2, or run between A (2), B (2) and "
        "C (2), with room for only 6 ends, or 3 pairs. "
        "The smallest way out: raise X from 2 to 3."
    )


def test_rules_that_play_no_part_are_left_out(cli):
    others = [f"s{k},{room},{'art' if k else 'law'}" for k in range(12) for room in "AB"]
    cli.write("e.csv", "\n".join(["who,room,major", *others, "t,A,law", "t,B,law", "u,A,law", "u,B,law"]))
    cli.write("q.csv", "room,major,min\nA,law,2\nB,law,2\nA,art,1\nB,art,1\n")
    cli.write("c.csv", "room,max\nA,9\nB,9\n")
    options = "--u", "who", "--v", "room", "--quotas", "q.csv", "--capacities", "c.csv"
    names = {rule["name"] for rule in explained(cli, "match", "e.csv", *options)["rules"]}
    assert names == {"room A, major law", "room B, major law", "who s0", "who t", "who u"}


def test_a_scenario_is_named(cli):
    cli.write("e.csv", "u,v,now,wet,dry\nA,B,1,1,1\nC,D,,,1\n")
    conflict = explained(cli, "plan", "matching", "e.csv", "--missing", "skip", "--size", "perfect")
    assert "in scenario wet: C needs at least 1 pair (--size perfect), but has no edge" in conflict["message"]


def test_no_first_stage_suits_every_scenario(cli):
    cli.write("e.csv", "u,v,now,wet,dry\nA,B,1,,\nB,C,1,,\nC,D,,1,\nD,A,,,1\n")
    conflict = explained(cli, "plan", "matching", "e.csv", "--missing", "skip", "--size", "perfect")
    assert conflict["message"].startswith("No first stage suits every scenario.")
    assert {rule["name"].split()[-1] for rule in conflict["rules"]} == {"wet", "dry"}


def test_a_large_conflict_names_only_the_papers_that_share_too_few_reviewers():
    rng = np.random.default_rng(1)
    bids = [(f"p{k}", f"r{r}") for k in range(400) for r in 4 + rng.choice(300, 10, replace=False)]
    bids += [(f"niche{k}", f"r{r}") for k in range(7) for r in range(4)]
    limits = {paper: (3, 3) for paper, _ in bids}
    conflict = pw.solve(pw.Matching(bids, bipartite=True, capacities=limits, capacity=5)).conflict
    assert "need at least 21 pairs together" in conflict.message
    assert "with room for only 20" in conflict.message
    assert [rule.side for rule in conflict.rules] == ["min"] * 7 + ["max"] * 4
