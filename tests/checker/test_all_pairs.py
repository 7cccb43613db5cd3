"""The checker's sum over unlisted pairs, against the full matrix."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import pairwright as pw
from pairwright.checker import all_pairs
from pairwright.checker.odd_sets import Nest
from pairwright.model.certificates import OddSets
from pairwright.read.units import problem as reader

MATRICES = {
    "euclidean": lambda points: cdist(points, points),
    "manhattan": lambda points: cdist(points, points, "cityblock"),
    "euc_2d": lambda points: np.floor(cdist(points, points) + 0.5),
    "ceil_2d": lambda points: np.ceil(cdist(points, points)),
}


@pytest.mark.parametrize("distance", MATRICES)
@pytest.mark.parametrize("left", [None, 37])
@pytest.mark.parametrize("limits", [{}, {"caliper": 2.5, "exact": "site"}])
def test_no_pair_is_overlooked_under_any_prices(distance, left, limits, monkeypatch):
    monkeypatch.setattr(reader, "MOST_LISTED", 0)
    monkeypatch.setattr(all_pairs, "_BOX", 8)
    monkeypatch.setattr(all_pairs, "_BATCH", 16)
    rng, n = np.random.default_rng(1), 150
    points, site, reach = 8 * rng.normal(size=(n, 2)), rng.integers(0, 3, n), 2 * rng.normal(size=n)
    units = {"x": points[:, 0], "y": points[:, 1], "site": site, "treat": np.arange(n) < (left or 0)}
    problem = pw.Matching(units, distance=distance, on="x,y", split=left and "treat", **limits).model
    depth, prices = np.digitize(points[:, 0], [-5, 0, 5]), np.array([0.5, 1.0, 2.0])  # nested half planes
    nest = Nest(OddSets(depth - 1, np.arange(3) - 1, prices), problem.graph)

    matrix = MATRICES[distance](points)
    exists = np.triu(np.ones((n, n), bool), 1)
    if left:
        exists &= np.outer(units["treat"], ~units["treat"])
    if limits:
        exists &= (matrix <= limits["caliper"]) & np.equal.outer(site, site)
    paid = np.append(0, prices.cumsum())[np.minimum.outer(depth, depth)]
    expected = np.maximum(np.add.outer(reach, reach) - matrix - paid, 0)[exists].sum()
    found = all_pairs.unlisted_reduced_costs(problem.graph, problem.unlisted.space, reach, nest)
    assert sum(found) == pytest.approx(expected) and expected > 0
