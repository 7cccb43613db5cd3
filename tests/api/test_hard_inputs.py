"""Inputs on which matching libraries are known to hang, crash or answer wrongly."""

import copy
import json
import math
import os
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import rustworkx
from scipy.optimize import linear_sum_assignment

import pairwright as pw

each_method = pytest.mark.parametrize("method", ["auto", "mip"])


def solved(edges, method="auto", **options):
    result = pw.solve(pw.Matching(edges, **options), method=method, gap=0)
    assert result.status == "optimal"
    return result


def path(*weights):
    return [(f"v{k}", f"v{k + 1}", weight) for k, weight in enumerate(weights)]


@each_method
@pytest.mark.parametrize("unit", [1e-300, 1e-9, 0.1, 1 / 3, 1e14])
def test_fractions_of_any_size_are_not_rounded(method, unit):
    assert solved(path(unit, 2.000001 * unit, unit), method).index == [1]
    assert solved(path(unit, 1.999999 * unit, unit), method).index == [0, 2]


@each_method
def test_a_difference_of_one_counts_beside_huge_whole_weights(method):
    half = 4 * 10**14
    assert solved(path(half, 2 * half + 1, half), method).value == 2 * half + 1
    assert solved(path(half, 2 * half - 1, half), method).value == 2 * half


@pytest.mark.parametrize("weight", [math.nan, math.inf, 2**53 + 1, 10**400])
def test_a_weight_that_cannot_be_computed_with_is_refused(weight):
    with pytest.raises(pw.InputError, match="row 1"):
        pw.Matching(path(1, weight))


@pytest.mark.parametrize("dtype", [np.uint8, np.int8, np.uint64, np.float16])
def test_narrow_types_are_widened(dtype):
    matrix = np.array([[127, 100], [100, 126]], dtype)
    assert solved(matrix).value == 253
    assert solved(matrix, minimize=True).value == 200


@each_method
def test_a_vertex_without_a_partner_is_left_out_or_named(method):
    edges = [("Ann", "desk", 3), ("Bo", "desk", 2), ("Cy", "gate", 1), ("Cy", "shop", 2)]
    assert solved(edges, method).unmatched == ["Bo", "gate"]
    result = pw.solve(pw.Matching(edges, size="perfect"), method=method)
    assert (result.status, result.value, result.bound) == ("infeasible", None, None)
    for field in ("pairs", "edges", "index", "unmatched"):
        with pytest.raises(pw.NoAnswerError, match=r"infeasible.*(desk|Cy)"):
            getattr(result, field)


@pytest.mark.parametrize("shape", [(1, 1), (1, 6), (7, 3), (40, 90), (150, 150)])
@pytest.mark.parametrize("minimize", [False, True])
def test_a_matrix_of_any_shape_agrees_with_scipy(shape, minimize):
    matrix = np.random.default_rng(0).normal(size=shape)
    expected = matrix[linear_sum_assignment(matrix, maximize=not minimize)].sum()
    assert solved(matrix, minimize=minimize, size="max").value == pytest.approx(expected, rel=1e-9)


@each_method
def test_a_negative_edge_is_taken_only_when_a_rule_demands_it(method):
    edges = [("a", "b", -2, "red"), ("c", "d", 0, "blue"), ("e", "f", 3, "blue")]
    assert solved(edges, method).value == 3
    assert solved(edges, method, size=2).index == [1, 2]
    assert solved(edges, method, size="max").value == 1
    assert solved(edges, method, quotas={"red": {"min": 1}}).value == 1


@each_method
def test_the_cheapest_matching_is_among_the_largest(method):
    assert solved(path(5, 0, 7), method, minimize=True).value == 12
    assert solved(path(5, -1, 7), method, minimize=True, size="any").value == -1


@each_method
@pytest.mark.parametrize("weight", [0, 1, 0.1])
def test_equal_weights_and_a_single_edge(method, weight):
    assert solved(path(weight), method, size="max").value == weight
    assert len(solved(path(*[weight] * 9), method, size="max").pairs) == 5


def test_a_long_chain_of_odd_cycles_needs_no_deep_recursion():
    triangles = 20_000
    edges = [(2 * k + a, 2 * k + b) for k in range(triangles) for a, b in ((0, 1), (1, 2), (0, 2))]
    assert solved(edges).value == triangles


@each_method
def test_no_edges_and_no_capacity_are_valid(method):
    assert solved([], method).pairs == []
    assert solved(path(1, 2), method, capacity=0).pairs == []
    assert solved(path(1, 2), method, capacities={"v2": 0}).index == [0]
    assert pw.solve(pw.Matching(path(1, 2), capacity=0, size=1), method=method).status == "infeasible"
    assert pw.solve(pw.Matching([], size=1), method=method).status == "infeasible"


@each_method
@pytest.mark.filterwarnings("ignore::pairwright.InputWarning")
def test_loops_are_never_matched_and_parallel_edges_never_summed(method):
    edges = [("a", "a", 99), ("a", "b", 3), ("b", "a", 4), ("b", "c", 5)]
    assert solved(edges, method).index == [3]
    assert solved(edges[:3], method, capacity=2).index == [1, 2]
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(edges)
    assert solved(graph, method).value == 5


def test_a_directed_graph_is_refused():
    with pytest.raises(pw.InputError, match="directed"):
        pw.Matching(nx.DiGraph([(1, 2)]))


def test_the_callers_data_is_left_alone():
    matrix, edges = np.array([[1.0, 2.0], [4.0, 3.0]]), path(1, 2)
    graph = nx.path_graph(4)
    before = copy.deepcopy((matrix.tolist(), edges, nx.to_dict_of_dicts(graph)))
    for data in (matrix, edges, graph):
        solved(data, minimize=True)
    assert (matrix.tolist(), edges, nx.to_dict_of_dicts(graph)) == before
    assert matrix.flags.writeable


@pytest.mark.parametrize("top", [3, 10**6])
def test_a_large_random_graph_agrees_with_rustworkx(top):
    rng = random.Random(top)
    edges = [(u, v, rng.randint(1, top)) for u, v in nx.gnm_random_graph(700, 2500, seed=1).edges]
    graph = rustworkx.PyGraph()
    graph.extend_from_weighted_edge_list(edges)
    expected = sum(graph.get_edge_data(*pair) for pair in rustworkx.max_weight_matching(graph, weight_fn=int))
    assert solved(edges).value == expected


TIES = """
import json, pairwright as pw
edges = [(f"p{u}", f"p{v}", 1, f"c{(u + v) % 4}") for u in range(12) for v in range(u)]
print(json.dumps(pw.solve(pw.Matching(edges, quota=1), method=METHOD).pairs))
"""


def run(script, **environment):
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, env=os.environ | environment)
    assert ended.returncode == 0, ended.stderr
    return json.loads(ended.stdout)


def test_ties_are_broken_alike_whatever_the_hash_seed():
    script = f"METHOD = 'auto'\n{TIES}"
    assert run(script, PYTHONHASHSEED="1") == run(script, PYTHONHASHSEED="2")


@pytest.mark.parametrize("peer", ["scipy.optimize", "ortools.sat.python.cp_model"])
def test_another_bundled_solver_loads_before_or_after(peer):
    pytest.importorskip(peer.partition(".")[0])
    ours, theirs = f"METHOD = 'mip'\n{TIES}", f"import {peer}\n"
    assert run(ours + theirs) == run(theirs + ours)
