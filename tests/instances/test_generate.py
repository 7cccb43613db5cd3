import networkx as nx
import numpy as np
import polars as pl
import pytest
from plan_brute import optimum

from pairwright.cli.commands.generate import command
from pairwright.engine.control import Control
from pairwright.instances import FAMILIES, generate
from pairwright.instances.colored import _nearest
from pairwright.matching import auto as quota_auto
from pairwright.model.graph import Graph
from pairwright.model.problems import PlanProblem
from pairwright.twostage import auto

REDUCTIONS = [name for name in FAMILIES if name.startswith("reduction")]


@pytest.mark.parametrize(
    ("family", "n", "m", "colors", "quota"),
    [
        ("assignment", 2000, 200_000, 20, 45),
        ("general", 10_000, 200_000, 50, 90),
        ("geometric", 5000, pytest.approx(29_000, 0.03), 20, 112),
        ("many-colors", 1000, 20_000, 450, 1),
    ],
)
def test_the_coloured_families_are_as_documented(family, n, m, colors, quota):
    problem = generate(family)
    graph, [grouping] = problem.graph, problem.rules.groupings
    assert (graph.n, graph.m, grouping.hi.tolist()) == (n, m, [quota] * colors)
    assert len(np.unique(np.minimum(graph.u, graph.v) * n + np.maximum(graph.u, graph.v))) == graph.m
    assert problem.weight.min() >= 1
    assert (problem.weight <= np.ceil(1000 * (0.5 + grouping.group / colors) + 1e-9)).all()


def test_the_nearest_points_are_found_across_tiles():
    points = np.random.default_rng(0).random((1700, 2))
    nearest = np.linalg.norm(points[:, None] - points, axis=2).argsort(axis=1)[:, 1:11]
    assert (np.sort(_nearest(points, 10)) == np.sort(nearest)).all()


@pytest.mark.parametrize(
    ("family", "shape"),
    [
        ("correlated-50", (50, 2500)),
        ("correlated-100", (20, 10_000)),
        ("uncorrelated-30", (20, 900)),
        ("uncorrelated-100", (20, 10_000)),
        ("grid", (20, 7080)),
        ("path", (50, 1999)),
    ],
)
def test_the_two_stage_families_are_as_documented(family, shape):
    problem = generate(family)
    assert problem.later.shape == shape
    assert problem.later.min() == 0
    assert (np.corrcoef(problem.later[:2])[0, 1] > 0.5) == family.startswith("correlated")


@pytest.mark.parametrize("family", REDUCTIONS)
def test_a_reduction_has_the_optimum_of_its_theorem(family):
    for seed in range(6):
        source = nx.gnm_random_graph(7, 6 + seed, seed)
        _, alpha = nx.max_weight_clique(nx.complement(source), weight=None)
        answer = auto.solve(generate(family, graph=Graph(range(7), *np.array(source.edges).T)), Control())
        more = {"reduction-degree3": 7, "reduction-tree-degree4": 7 * 6}.get(family, 0)
        assert answer.value == pytest.approx(6 + seed + alpha + more), seed


@pytest.mark.parametrize(
    ("edges", "alpha"),
    [("01", 1), ("01 12", 2), ("01 12 02", 1), ("02 21 13 30", 2), ("01 02 03", 3), ("01 23", 2)],
)
def test_the_degree_4_tree_has_its_optimum_by_brute_force(edges, alpha):
    u, v = np.array([[*map(int, edge)] for edge in edges.split()]).T
    n = max(*u, *v) + 1
    problem = generate("reduction-tree-degree4", graph=Graph(range(n), u, v))
    assert optimum(problem) == pytest.approx(len(u) + n * (n - 1) + alpha)


@pytest.mark.parametrize(("family", "degree"), [("reduction-degree3", 3), ("reduction-tree-degree4", 4)])
def test_a_reduction_keeps_the_degree_low(family, degree):
    cubic = Graph(range(10), *np.array(nx.petersen_graph().edges).T)
    assert generate(family, graph=cubic).graph.degrees().max() == degree


@pytest.mark.parametrize(
    ("family", "name", "best"),
    [
        ("reduction-tree", "farm", 39 + 10),
        ("reduction-tree", "karate", 78 + 20),
        ("reduction-tree", "ibm32", 90 + 13),
        ("reduction-tree", "johnson8-2-4", 210 + 7),
        ("reduction-bipartite", "farm", 39 + 10),
        ("reduction-bipartite", "karate", 78 + 20),
        ("reduction-bipartite", "ibm32", 90 + 13),
        ("reduction-degree3", "farm", 39 + 17 + 10),
        ("reduction-degree3", "karate", 78 + 34 + 20),
        ("reduction-degree3", "ibm32", 90 + 32 + 13),
    ],
)
def test_reductions_of_published_graphs_are_proven(cli, data, family, name, best):
    made = cli("generate", family, "--graph", data / "independent-set" / f"{name}.csv", "-o", "plan.csv")
    answer = cli(*made.err.split("pairwright ")[-1].split(), "--gap", 0, "--json", "--no-figures").json
    assert (answer["status"], answer["value"]) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("ending", ["csv", "parquet"])
@pytest.mark.parametrize("family", ["assignment", "geometric", "uncorrelated", "grid", "tight-clique"])
def test_the_command_that_is_told_solves_the_same_instance(cli, family, ending):
    made = cli("generate", family, "--size", 4, "--seed", 3, "-o", f"made.{ending}")
    assert (made.code, made.out) == (0, "")
    answer = cli(*made.err.split("pairwright ")[-1].split(), "--gap", 0, "--json").json
    problem = generate(family, 3, size=4)
    direct = (auto if isinstance(problem, PlanProblem) else quota_auto).solve(problem, Control())
    assert answer["value"] == pytest.approx(direct.value)


def test_the_seed_alone_decides_the_table(cli):
    first, again, other = (cli("generate", "many-colors", "--seed", seed).out for seed in (1, 1, 2))
    assert first == again != other
    assert pl.read_csv(first.encode()).shape == (20_000, 4)


def test_the_help_names_every_family():
    assert all(family in command.__doc__ for family in FAMILIES)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gird", 'no family "gird"'),
        ("grid --colors 3", "grid takes no --colors"),
        ("grid --size 1", "at least 2"),
        ("grid --size 5 --scale 2", "only one"),
        ("general --scale 1000", "the limits are"),
        ("general --scale nan", "above 0"),
        ("tight-clique --size 3", "must be even"),
        ("reduction-tree", "--graph"),
        ("grid --graph g.csv", "takes no --graph"),
        ("reduction-tree --graph g.csv -o g.csv", "would be overwritten"),
        ("grid -o grid.txt", ".csv, .parquet"),
    ],
)
def test_bad_options_are_refused(cli, arguments, message):
    cli.write("g.csv", "u,v\n1,2\n")
    outcome = cli("generate", *arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
