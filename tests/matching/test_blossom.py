import numpy as np
import pytest
import rustworkx as rx
from scipy.optimize import linear_sum_assignment

from pairwright.engine.control import Control
from pairwright.matching.blossom import best_matching


def random_graph(rng, n, m):
    u = rng.integers(n, size=m)
    return u, (u + rng.integers(1, n, size=m)) % n


def peer_value(n, u, v, weight):
    heaviest = {}
    for a, b, w in zip(u.tolist(), v.tolist(), weight.tolist(), strict=True):
        pair = min(a, b), max(a, b)
        heaviest[pair] = max(w, heaviest.get(pair, 0))
    graph = rx.PyGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from([(a, b, int(w * 2**40)) for (a, b), w in heaviest.items()])
    return sum(heaviest[min(pair), max(pair)] for pair in rx.max_weight_matching(graph, weight_fn=int))


def dual_value(n, u, v, weight, found):
    """Check that the duals cover every edge, with the odd sets spelt out, and return their worth."""
    sets = found.odd_sets
    inside = np.zeros((len(sets.price), n), bool)
    inside[sets.home[sets.home >= 0], np.flatnonzero(sets.home >= 0)] = True
    for k in reversed(range(len(sets.price))):
        if sets.parent[k] >= 0:
            inside[sets.parent[k]] |= inside[k]
    assert (found.vertex >= 0).all() and (sets.price > 0).all() and (inside.sum(axis=1) % 2 == 1).all()
    covered = found.vertex[u] + found.vertex[v] + sets.price @ (inside[:, u] & inside[:, v])
    assert (covered >= weight - 1e-9).all()
    return found.vertex.sum() + sets.price @ (inside.sum(axis=1) // 2)


def check(n, u, v, weight, **start):
    found = best_matching(n, u, v, weight, Control(), **start)
    assert found.optimal
    assert len({*u[found.edges], *v[found.edges]}) == 2 * len(found.edges)
    value = weight[found.edges].sum()
    assert value == pytest.approx(peer_value(n, u, v, weight), rel=1e-10)
    assert value == pytest.approx(dual_value(n, u, v, weight, found), rel=1e-10)
    assert value == pytest.approx(found.bound, rel=1e-10)
    return found


WEIGHTS = {
    "equal": lambda rng, m: np.ones(m),
    "ties": lambda rng, m: rng.integers(-1, 4, m).astype(float),
    "narrow": lambda rng, m: rng.integers(90, 100, m).astype(float),
    "floats": lambda rng, m: rng.normal(1, 1, m),
}


@pytest.mark.parametrize("kind", WEIGHTS)
def test_small_graphs_agree_with_rustworkx(kind):
    rng = np.random.default_rng(1)
    for _ in range(750):
        n = int(rng.integers(2, 40))
        u, v = random_graph(rng, n, int(rng.integers(0, n * rng.choice([2, 5, 15]))))
        check(n, u, v, WEIGHTS[kind](rng, len(u)))


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("degree", [2, 20])
def test_large_graphs_agree_with_rustworkx(kind, degree):
    rng = np.random.default_rng(2)
    u, v = random_graph(rng, 1001, 1001 * degree)
    check(1001, u, v, WEIGHTS[kind](rng, len(u)))


def test_points_in_the_plane_make_nested_blossoms():
    rng = np.random.default_rng(3)
    for n in [*range(5, 120, 2), 301]:
        points = rng.random((n, 2))
        u, v = np.triu_indices(n, 1)
        found = check(n, u, v, 2 - np.hypot(*(points[u] - points[v]).T))
    assert (found.odd_sets.parent >= 0).any()


def test_any_warm_start_gives_the_optimum():
    rng = np.random.default_rng(4)
    for _ in range(400):
        n = int(rng.integers(2, 60))
        u, v = random_graph(rng, n, int(n * rng.choice([2, 5, 15])))
        weight = rng.integers(1, 30, len(u)).astype(float)
        before = best_matching(n, u, v, weight, Control())
        prices = before.vertex + rng.normal(0, rng.choice([0, 1, 50]), n)
        check(n, u, v, weight + rng.integers(-3, 4, len(u)), prices=prices, start=before.edges)


def test_products_defeat_the_first_core_but_not_the_answer():
    matrix = np.outer(np.arange(1.0, 121), np.arange(1.0, 121))
    u, v = np.divmod(np.arange(matrix.size), 120)
    found = best_matching(240, u, v + 120, matrix.ravel(), Control())
    assert matrix.ravel()[found.edges].sum() == matrix[linear_sum_assignment(matrix, maximize=True)].sum()


def test_huge_whole_numbers_are_exact():
    weight = np.array([1e15 - 1, 1e15, 2.0])
    assert best_matching(4, np.arange(3), np.arange(1, 4), weight, Control()).edges.tolist() == [0, 2]


@pytest.mark.parametrize("degree", [3, 20])
def test_a_stopped_solve_still_proves_its_bound(degree):
    rng = np.random.default_rng(5)
    u, v = random_graph(rng, 3000, 3000 * degree)
    weight = rng.random(len(u))
    stopped = best_matching(3000, u, v, weight, Control(0))
    assert not stopped.optimal
    assert stopped.bound == pytest.approx(dual_value(3000, u, v, weight, stopped))
    assert stopped.bound >= best_matching(3000, u, v, weight, Control()).bound
