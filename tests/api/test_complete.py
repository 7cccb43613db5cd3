"""Completing a plan on new scenarios, against brute force and NetworkX."""

import json
import math
import random
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import polars as pl
import pytest
from plan_brute import optimum, random_plan

import pairwright as pw
from pairwright.engine.control import Control
from pairwright.model.statistics import spread as estimates
from pairwright.twostage.completion import complete_all
from pairwright.twostage.workers import local_workers

TABLE = "u,v,color,now,wet,dry\nAda,Ben,red,9,2,2\nCy,Dov,red,1,5,0\nCy,Eve,blue,1,0,3\nFlo,Gus,blue,1,2,2\n"
NEW = "u,v,color,weight\nGus,Flo,blue,1\nEve,Cy,blue,4\nDov,Cy,red,8\nBen,Ada,red,100\n"


@pytest.fixture
def saved(cli):
    """Return a function that saves a plan, and then completes it on a table."""

    def complete(new, *options, table=TABLE, planned=("matching",)):
        assert cli("plan", planned[0], cli.write("old.csv", table), *planned[1:], "-o", "plan.json").code == 0
        return cli("complete", "plan.json", cli.write("new.csv", new), "--json", *options)

    return complete


@pytest.mark.parametrize("kind", [{}, {"tree": True}, {"quotas": True}], ids=["matching", "tree", "quotas"])
def test_completions_of_any_first_stage_equal_brute_force(kind):
    outcomes = set()
    for seed in range(120):
        problem, control = random_plan(seed, **kind), Control(threads=1)
        available = np.flatnonzero(~np.isnan(problem.now)).tolist()
        first = np.array(sorted(random.Random(seed).sample(available, min(seed % 3, len(available)))), int)
        with local_workers(control) as workers:
            done = complete_all(problem, first, workers, control)
        best = optimum(problem, first)
        outcomes.add(best is None)
        assert (len(done.failed) > 0) == (best is None), seed
        if best is not None:
            assert problem.value(first, done.edges(done.valued)) == pytest.approx(best), seed
            assert problem.sign * problem.probabilities @ done.bounds == pytest.approx(best), seed
    assert outcomes == {True, False}


@pytest.mark.parametrize("planned", [("matching", "--quota", "2"), ("matching", "--minimize"), ("tree",)])
@pytest.mark.parametrize("seed", range(4))
def test_a_plan_completed_on_its_own_shuffled_table_keeps_its_value(saved, planned, seed):
    rng = random.Random(seed)
    ends = [(k, (k + step) % 7) for k in range(7) for step in (1, 1, 2)]
    rows = [
        (f"0{u}", f"0{v}", f"c{k % 3}", *(rng.randint(1, 20) for _ in range(4)))
        for k, (u, v) in enumerate(ends)
    ]
    old = "u,v,color,now,a,b,c\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    new = "U,V,Color,c,b,a\n" + "".join(
        f"{v},{u},{color},{c},{b},{a}\n" for u, v, color, _, a, b, c in rng.sample(rows, 21)
    )
    answer = saved(new, "--gap", 0, table=old, planned=(*planned, "--gap", "0")).json
    assert answer["status"] == "optimal"
    assert answer["value"] == answer["bound"] == pytest.approx(pw.load("plan.json").value)


def test_the_first_stage_keeps_its_weight_and_counts_towards_quotas(saved):
    answer = saved(NEW, planned=("matching", "--quota", "1")).json
    assert (answer["value"], answer["bound"]) == (13, 13)
    assert [(edge["index"], edge["weight"]) for edge in answer["now"]] == [(3, 9)]
    assert [[edge["index"] for edge in edges] for edges in answer["later"].values()] == [[1]]


def test_new_vertices_and_colours_get_the_plans_default_limits(saved):
    outcome = saved(NEW + "Hal,Ida,green,7\nJo,Kim,green,6\n", planned=("matching", "--quota", "1"))
    assert outcome.json["value"] == 20
    assert '"Hal"' in outcome.err


def test_two_sets_of_ids_stay_apart_whatever_the_order_of_columns(cli, saved):
    rules = "--bipartite", "--capacities", cli.write("places.csv", "project,max\n2,2\n")
    table = "student,project,now,a\n1,2,9,1\n2,1,1,2\n3,2,1,2\n4,2,1,2\n"
    new = "project,student,b\n2,4,5\n2,5,6\n1,2,7\n2,1,0\n"
    assert saved(new, table=table, planned=("matching", *rules)).json["value"] == 22


def test_quotas_on_joined_columns_and_on_pairs_carry_over(cli, saved):
    cli.write("people.csv", "student,year\na,1\nb,1\nc,2\n")
    rules = "--join", "people.csv", "--quotas", cli.write("q.csv", "year,max\n1,1\n")
    rules += "--quotas", cli.write("pairs.csv", "student,project,max\nc,z,0\n")
    table = "student,project,now,s\na,x,9,1\nb,y,1,2\nc,z,1,2\nc,y,0,1\n"
    new = "student,project,t\nc,z,9\nb,y,8\nc,y,3\na,x,1\n"
    assert "--join" in saved(new, table=table, planned=("matching", *rules)).err
    assert saved(new, "--join", "people.csv", table=table, planned=("matching", *rules)).json["value"] == 12


def test_a_forbidden_pair_stays_forbidden_when_its_ends_are_swapped(cli, saved):
    forbidden = cli.write("q.csv", "u,v,max\nCy,Dov,0\n")
    assert saved(NEW, planned=("matching", "--quotas", forbidden)).json["value"] == 14


def test_long_tables_probabilities_and_the_spread(cli, saved):
    new = "u,v,scenario,weight\n" + "".join(
        f"Ada,Ben,{s},0\nCy,Dov,{s},{w}\n" for s, w in zip("abc", (1, 3, 11), strict=True)
    )
    answer = saved(
        new, "--probabilities", cli.write("p.csv", "scenario,probability\nc,0.2\na,0.3\nb,0.5\n")
    ).json
    spread = answer["spread"]
    assert answer["value"] == spread["mean"] == pytest.approx(13)
    assert (spread["worst"], spread["worst_scenario"], spread["quantiles"]["0.5"]) == (10, "a", 12)


@pytest.mark.parametrize(
    ("new", "message"),
    [
        (NEW.replace("Ben,Ada,red,100\n", ""), 'no row for the edge "Ada" – "Ben"'),
        (NEW.replace("Ada,red", "Ada,blue"), 'no row for the edge "Ada" – "Ben" (color "red")'),
        (NEW + "Ada,Ben,red,3\n", "cannot tell it from a parallel one: 2 rows fit (index 3, 4)"),
        (NEW.replace("100", "many"), "row 5"),
    ],
    ids=["absent", "recoloured", "parallel", "no number"],
)
def test_a_table_that_does_not_fit_the_plan_is_refused(saved, new, message):
    outcome = saved(new)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_today_is_no_scenario_and_a_column_that_the_plan_left_out_gets_a_warning(saved):
    table, planned = "u,v,today,a,miles\nAda,Ben,9,1,500\nCy,Dov,1,2,700\n", ("matching", "--scenarios", "a")
    outcome = saved(table, table=table, planned=planned)
    assert outcome.json["outcomes"] == {"a": 11, "miles": 709}
    assert 'did not use as one: "miles"' in outcome.err


def test_a_scenario_without_a_completion_is_named(saved):
    table = "u,v,now,a\nAda,Ben,9,1\nBen,Cy,1,2\n"
    outcome = saved(
        "u,v,fine,storm\nAda,Ben,,\nBen,Cy,4,\n", "--missing", "skip", table=table, planned=("tree",)
    )
    assert (outcome.code, outcome.json["spread"]["mean"]) == (3, 13)
    assert 'in 1 of 2 scenarios: "storm"' in outcome.json["conflict"]["message"]
    assert "Cy" in outcome.json["conflict"]["message"]


def test_a_minimum_that_the_first_stage_blocks_is_explained(saved):
    table = "u,v,now,s\na,b,9,1\nc,d,1,2\na,c,0,0\nb,d,0,0\n"
    outcome = saved("u,v,t\na,b,1\na,c,1\nb,d,1\n", table=table, planned=("matching", "--size", "perfect"))
    assert (outcome.code, outcome.json["status"], outcome.json["value"]) == (3, "infeasible", None)
    assert "stage now" in [rule["name"] for rule in outcome.json["conflict"]["rules"]]


def test_plans_that_cannot_be_completed_and_outputs_that_would_be_lost(cli, saved):
    assert "is an input" in saved(NEW, "-o", "plan.json").err
    assert "is an input" in saved(NEW, "-o", "new.csv").err
    plan = json.loads(Path("plan.json").read_text())
    plan["now"] += [{"u": "Cy", "v": partner, "weight": 1} for partner in ("Dov", "Eve")]
    assert (
        "own rules: vertex Cy" in cli("complete", cli.write("edited.json", json.dumps(plan)), "new.csv").err
    )
    cli("match", "new.csv", "-o", "match.json")
    assert "not a plan" in cli("complete", "match.json", "new.csv").err
    assert cli("complete", "plan.json", "new.csv", "--time-limit", 0).code == 4


def test_python_callers_give_tables_graphs_or_bare_weights():
    plan = pw.solve(pw.TwoStageMatching(pl.read_csv(TABLE.encode()), quota=1))
    rows = [("Ada", "Ben", 100), ("Cy", "Dov", 8), ("Cy", "Eve", 4), ("Flo", "Gus", 1)]
    graph = nx.Graph()
    graph.add_weighted_edges_from(rows[::-1])
    weights = [row[2] for row in rows]
    tables = rows[::-1], graph, {row[:2]: row[2] for row in rows}
    for observed in (*tables, weights, np.array([weights] * 3), pl.Series(weights)):
        outcome = plan.complete(observed)
        assert outcome.value == pytest.approx(13)
        assert isinstance(outcome.now, pl.DataFrame)
    assert plan.complete([1, 8, math.nan, 1], missing="skip").value == 10
    for bad, message in (([1, 2], "4 edges"), ([1, 8, math.nan, 1], "row 2")):
        with pytest.raises(pw.InputError, match=message):
            plan.complete(bad)
    with pytest.raises(pw.InputError, match="no option quota"):
        plan.complete(weights, quota=2)


@pytest.fixture
def parts(cli):
    """A saved plan, 60 new scenarios in one table and in 12 parts, and their values by NetworkX."""
    rng = np.random.default_rng(0)
    u, v = np.triu_indices(7, 1)
    ends = pl.DataFrame({"u": u, "v": v})
    plan = pw.solve(pw.TwoStageMatching(ends.with_columns(now=np.where(u + v == 1, 99, 1), a=5)))
    plan.save("plan.json")
    new = ends.with_columns(**{f"s{k}": rng.integers(1, 50, 21) for k in range(60)})
    new.write_csv("whole.csv")
    Path("parts").mkdir()
    for k in range(12):
        wide = new.select("u", "v", *new.columns[2 + 5 * k :][:5]).sample(fraction=1, shuffle=True, seed=k)
        long = wide.unpivot(index=["u", "v"], variable_name="scenario", value_name="weight")
        (long if k % 2 else wide).write_parquet(f"parts/{k}.parquet")
    graphs = [
        nx.Graph((a, b, {"weight": w}) for a, b, w in new.select("u", "v", s).rows() if a > 1)
        for s in new.columns[2:]
    ]
    return plan, np.array(
        [99 + sum(g.edges[pair]["weight"] for pair in nx.max_weight_matching(g)) for g in graphs]
    )


def test_parts_are_worth_what_their_scenarios_are(cli, parts):
    plan, values = parts
    cli.write("parts/_SUCCESS", "")
    whole = cli("complete", "plan.json", "whole.csv", "--json").json
    assert list(whole["outcomes"].values()) == values.tolist()
    for sources in (["parts"], ["parts/*.parquet"], sorted(Path("parts").glob("*.parquet"))):
        answer = cli("complete", "plan.json", *sources, "--json", "-o", "out.csv").json
        assert (answer["status"], answer["later"], answer["spread"]["total"]) == ("optimal", {}, 60)
        assert answer["value"] == pytest.approx(values.mean())
        assert answer["spread"]["standard_error"] == pytest.approx(values.std(ddof=1) / 60**0.5)
        assert answer["spread"]["quantiles"] == whole["spread"]["quantiles"]
    with ThreadPoolExecutor(3) as pool:
        assert plan.complete("parts", executor=pool).spread == plan.complete("parts", threads=1).spread
    chances = np.arange(60) / 1770
    outcome = plan.complete("parts", probabilities={f"s{k}": p for k, p in enumerate(chances.tolist())})
    assert outcome.value == pytest.approx(chances @ values)
    with pytest.raises(pw.InputError, match='"s2" has no probability'):
        plan.complete("parts", probabilities={"s0": 0.5, "s1": 0.5})


def test_an_interrupted_stream_claims_no_value_and_says_what_it_covers(parts):
    class Impatient(Executor):
        """Runs two tasks. Ctrl-C ends the others."""

        left = 2

        def submit(self, work, *arguments):
            future, self.left = Future(), self.left - 1
            future.set_result(work(*arguments)) if self.left >= 0 else future.set_exception(
                KeyboardInterrupt()
            )
            return future

    plan, values = parts
    outcome = plan.complete("parts", executor=Impatient())
    assert (outcome.status, outcome.value, outcome.bound, outcome.spread.total) == (
        "interrupted",
        None,
        None,
        None,
    )
    assert (outcome.spread.valued, outcome.spread.mean) == (10, pytest.approx(values[:10].mean()))


def test_a_scenario_that_is_cut_across_parts_and_a_broken_part_are_refused(cli, parts):
    pl.read_parquet("parts/3.parquet").write_parquet("parts/12.parquet")
    assert (
        '"s15" is in both parts/3.parquet and parts/12.parquet' in cli("complete", "plan.json", "parts").err
    )
    Path("parts/12.parquet").write_bytes(Path("parts/3.parquet").read_bytes()[:200])
    outcome = cli("complete", "plan.json", "parts")
    assert (outcome.code, "12.parquet" in outcome.err) == (2, True)


def test_files_of_one_outcome_each_are_named_after_the_file(cli, saved):
    saved(NEW)
    days = cli.write("mon.csv", NEW), cli.write("tue.csv", NEW.replace("8", "2"))
    answer = cli("complete", "plan.json", *days, "--json").json
    assert (answer["value"], answer["spread"]["worst_scenario"]) == (16, "tue")


def test_a_tally_stays_small_and_close_however_many_values_it_counts():
    rng = np.random.default_rng(0)
    values, weights = 1e9 + np.sort(rng.exponential(size=400_000)), rng.random(400_000)
    tally = estimates.Tally(sign=-1)
    for part in np.split(np.arange(len(values)), 40):
        tally.add(values[part], weights[part], part.astype(str))
        assert len(tally._values) <= 2 * estimates.KEPT
    spread = tally.spread(len(values))
    assert spread.mean - 1e9 == pytest.approx(np.average(values - 1e9, weights=weights), abs=1e-6)
    assert spread.deviation == pytest.approx(np.cov(values - 1e9, aweights=weights, ddof=0) ** 0.5)
    assert spread.worst_scenario == "399999"
    for level, value in spread.quantiles.items():
        assert weights[values <= value].sum() / weights.sum() == pytest.approx(level, abs=2e-4)
