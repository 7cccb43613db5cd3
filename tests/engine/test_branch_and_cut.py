"""Our own branch and cut, against brute force on small programs and against SciPy's HiGHS on larger ones."""

import os

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from pairwright.engine.control import Control
from pairwright.engine.prices import find_prices
from pairwright.engine.program import Program
from pairwright.engine.search.branch_and_cut import BranchAndCut
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.proof import Part, Proof

INSTANCES = int(os.environ.get("PAIRWRIGHT_INSTANCES", "60"))


def draw(seed, rows, columns):
    """Return gains, a matrix with three entries a column, and its limits. Some columns repeat others."""
    rng = np.random.default_rng(seed)
    amounts = [np.ones(1), np.ones(1), np.arange(1, 5), np.array([-2, -1, 1, 2, 3])][seed % 4]
    matrix = np.zeros((rows, columns))
    for column in matrix.T:
        column[rng.choice(rows, 3, replace=False)] = rng.choice(amounts, 3)
    matrix[:, :2] = matrix[:, 2:4]
    hi = rng.integers(1, 2 + seed % 3, rows) * amounts.max()
    lo = np.where(rng.random(rows) < 0.3 * (seed % 5 > 1), hi - rng.integers(0, 2, rows), -np.inf)
    gain = rng.integers(-5, 30, columns) * 1.0 if seed % 7 else rng.normal(1, 1, columns)
    return gain, matrix, lo, hi


def outcomes(gain, matrix, lo, hi, work, threads=1):
    """Yield the incumbent before and after each turn of so much work, until the search is over."""
    column, row = np.nonzero(matrix.T)
    program = Program(gain, 3 * np.arange(len(gain) + 1), row, lo, hi, matrix[row, column]).cut()
    incumbent, prices = Incumbent(program, Control(10, threads=threads)), find_prices(program, Control())
    incumbent.prove(prices.bound)
    yield incumbent
    part = Part(program, Proof(prices), np.ones(len(gain), bool), -np.inf)
    search = BranchAndCut(incumbent, part, prices.reduced_cost)
    while not (incumbent.over or search.is_spent):
        found = search.prove(work, incumbent.control)
        incumbent.offer(found.columns)
        incumbent.prove(found.bound)
        yield incumbent


def check(data, optimum, seed):
    for incumbent in outcomes(*data, work=10 ** (3 + seed % 5)):
        assert incumbent.value - 1e-6 <= optimum <= incumbent.bound + 1e-6, seed
    assert (incumbent.value, incumbent.bound) == pytest.approx((optimum, optimum), abs=1e-6), seed


def test_it_agrees_with_brute_force():
    choices = (np.arange(2**13)[:, None] >> np.arange(13)) & 1
    for seed in range(2 * INSTANCES):
        gain, matrix, lo, hi = data = draw(seed, 7, 13)
        loads = choices @ matrix.T
        check(data, (choices @ gain)[((lo <= loads) & (loads <= hi)).all(axis=1)].max(initial=-np.inf), seed)


def test_it_agrees_with_highs():
    for seed in range(INSTANCES // 2):
        gain, matrix, lo, hi = data = draw(seed, 22, 70)
        rows, options = LinearConstraint(matrix, lo, hi), {"mip_rel_gap": 0, "presolve": False}
        peer = milp(-gain, constraints=rows, integrality=1, bounds=Bounds(0, 1), options=options)
        check(data, gain @ peer.x.round() if peer.success else -np.inf, seed)


def test_every_turn_is_the_same_on_any_number_of_threads():
    def turns(threads):
        states = outcomes(*draw(1, 90, 500), 10**7, threads)
        return [(now.value, now.bound, str(now.columns)) for now in states]

    assert len(one := turns(1)) > 3 and turns(2) == turns(5) == one
