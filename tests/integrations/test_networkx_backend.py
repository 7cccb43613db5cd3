import os
import random
import re
import subprocess
import sys
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from pairwright.integrations import networkx_backend
from pairwright.model.errors import InputError

nx = pytest.importorskip("networkx")
pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs are saved")

CALLS = {
    "heaviest": lambda G, **options: nx.max_weight_matching(G, **options),
    "heaviest of the largest": lambda G, **options: nx.max_weight_matching(G, True, **options),
    "lightest of the largest": lambda G, **options: nx.min_weight_matching(G, **options),
}


def total(G, matching):
    return sum(G.edges[edge].get("weight", 1) for edge in matching)


def weighted(*edges):
    G = nx.Graph()
    G.add_weighted_edges_from(edges)
    return G


def test_networkx_own_matching_tests_pass_on_the_backend(tmp_path):
    """A function that the backend lacks turns into an expected failure, so the count is what matters."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("NETWORKX_", "PYTEST_"))}
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--pyargs", "networkx.algorithms.tests.test_matching"],
        env=environment | {"NETWORKX_TEST_BACKEND": "pairwright", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    passed = int(re.search(r"(\d+) passed", run.stdout)[1])
    assert passed == 31 if nx.__version__ == "3.6.1" else passed >= 22


@pytest.mark.parametrize("name", CALLS)
def test_agrees_with_networkx_on_random_graphs(name):
    for seed in range(120):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(rng.randint(0, 24), rng.randint(0, 40), seed)
        for _, _, attributes in G.edges(data=True):
            if rng.random() < 0.9:
                attributes["weight"] = rng.randint(-5, 9) if seed % 2 else rng.uniform(-1e-6, 3e-6)
        ours, theirs = CALLS[name](G, backend="pairwright"), CALLS[name](G)
        assert nx.is_matching(G, ours)
        assert total(G, ours) == pytest.approx(total(G, theirs), rel=1e-9, abs=1e-15)
        assert name == "heaviest" or len(ours) == len(theirs)


def test_the_largest_matching_may_cost_a_long_path_of_heavy_edges():
    G = weighted(*((k, k + 1, 1000 if k % 2 else -1000) for k in range(401)))
    assert total(G, nx.max_weight_matching(G, maxcardinality=True, backend="pairwright")) == -201_000


def test_returns_the_callers_nodes_and_skips_loops():
    G = weighted(("a", "a", 99), ("a", (1, 2), np.uint8(200)), ((1, 2), 3, Fraction(1, 2)), (3, 4.5, True))
    before = G.copy()
    assert nx.max_weight_matching(G, backend="pairwright") == {("a", (1, 2)), (3, 4.5)}
    assert nx.utils.graphs_equal(G, before)


def test_a_cached_conversion_serves_other_calls():
    G = nx.path_graph(4)
    nx.set_edge_attributes(G, {(0, 1): 1, (1, 2): 5, (2, 3): 1}, "score")
    for _ in range(2):
        assert nx.max_weight_matching(G, weight="score", backend="pairwright") == {(1, 2)}
        assert nx.min_weight_matching(G, weight="score", backend="pairwright") == {(0, 1), (2, 3)}
        assert nx.max_weight_matching(G, weight=None, backend="pairwright") == {(0, 1), (2, 3)}
    assert G.__networkx_cache__["backends"]["pairwright"]
    G.add_edge(0, 3, score=2)
    assert nx.max_weight_matching(G, weight="score", backend="pairwright") == {(0, 3), (1, 2)}


@pytest.mark.parametrize("weight", [float("nan"), float("inf"), "7", None, 1j])
def test_a_weight_that_is_no_finite_number_is_refused_by_name(weight):
    with pytest.raises(InputError, match=r"edge \('b', 'c'\)"):
        nx.max_weight_matching(weighted(("a", "b", 1), ("b", "c", weight)), backend="pairwright")


def test_whole_weights_are_exact_or_declined():
    G = weighted((0, 1, 2**53 - 1), (1, 2, 2**53))
    assert nx.max_weight_matching(G, backend="pairwright") == {(1, 2)}
    assert nx.min_weight_matching(G, backend="pairwright") == {(0, 1)}
    G = weighted((0, 1, 2**60), (1, 2, 2**60 + 1))
    with pytest.raises(NotImplementedError):
        nx.max_weight_matching(G, backend="pairwright")
    with nx.config.backend_priority(algos=["pairwright"]):
        assert total(G, nx.max_weight_matching(G)) == 2**60 + 1


def best_of(G, name):
    """The exact optimum's size (if it counts) and total, over all sets of edges."""
    subsets = (set(edges) for k in range(4) for edges in combinations(G.edges, k))
    return max(worth(G, edges, name) for edges in subsets if nx.is_matching(G, edges))


def worth(G, matching, name):
    exact = sum(Fraction(G.edges[edge]["weight"]) for edge in matching)
    return 0 if name == "heaviest" else len(matching), -exact if name.startswith("lightest") else exact


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("huge", [1e9, 1e15, 1e18, 1e100, sys.float_info.max])
def test_huge_weights_give_the_optimum_or_are_declined(name, huge):
    for seed in range(24):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(7, 8, seed)
        for _, _, attributes in G.edges(data=True):
            small = rng.randint(1, 99) / (10 if seed % 2 else 1)
            attributes["weight"] = rng.choice([huge, -huge]) if rng.random() < seed / 30 else small
        try:
            found = worth(G, CALLS[name](G, backend="pairwright"), name)
        except NotImplementedError:
            assert huge > 1e9
        else:
            size, best = best_of(G, name)
            assert found[0] == size and abs(found[1] - best) < 1e-9, seed


def test_negligible_and_unusable_weights_are_no_reason_to_decline():
    G = weighted((0, 1, 0.3), (1, 2, 1e-30), (2, 3, 0.7), (3, 4, -sys.float_info.max))
    assert nx.max_weight_matching(G, backend="pairwright") == {(0, 1), (2, 3)}


def test_a_converted_graph_converts_back():
    G = weighted(("a", "b", 2), ("b", "c", 3))
    G.add_node("alone")
    converted = networkx_backend.convert_from_nx(G, preserve_edge_attrs=True)
    assert nx.max_weight_matching(converted) == {("b", "c")}
    assert nx.utils.graphs_equal(networkx_backend.convert_to_nx(converted), G)
