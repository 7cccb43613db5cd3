"""Random programs, with any amounts and soft rows, against brute force at each level of the engine."""

import numpy as np
import pytest

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import solve_mip
from pairwright.engine.prices import find_prices
from pairwright.engine.program import Program
from pairwright.engine.search import core, rounds
from pairwright.engine.search.local_search import LocalSearch
from pairwright.engine.search.useful import UsefulColumns

COLUMNS = 11
CHOICES = (np.arange(2**COLUMNS)[:, None] >> np.arange(COLUMNS)) & 1


def random_program(seed):
    """Return a program, and the value of each of the CHOICES, which is -inf if it breaks a hard row."""
    rng = np.random.default_rng(seed)
    rows = rng.integers(1, 7)
    amounts = [np.ones(1), np.arange(1, 9), np.arange(-5, 9)][seed % 3]
    matrix = rng.choice(amounts, (rows, COLUMNS)) * (rng.random((rows, COLUMNS)) < 0.4)
    middle = matrix @ (rng.random(COLUMNS) < 0.4)
    lo = np.where(rng.random(rows) < 0.5, -np.inf, middle - rng.integers(-1, 4, rows))
    hi = np.maximum(middle + rng.integers(-1, 3, rows), lo)
    penalty = np.where(rng.random(rows) < 0.4 * (seed % 2), rng.integers(0, 9, rows) / 2, np.inf)
    gain = rng.integers(-5, 15, COLUMNS) if seed % 4 else rng.normal(size=COLUMNS)
    column, row = np.nonzero(matrix.T)
    program = Program(
        gain, np.searchsorted(column, np.arange(COLUMNS + 1)), row, lo, hi, matrix[row, column], penalty
    )
    past = np.maximum(np.maximum(CHOICES @ matrix.T - hi, lo - CHOICES @ matrix.T), 0)
    return program.cut(), CHOICES @ gain - (np.where(past > 0, penalty, 0) * past).sum(axis=1)


def test_highs_finds_the_optimum():
    for seed in range(150):
        program, values = random_program(seed)
        found = solve_mip(program, Control())
        assert (found.value, found.bound) == pytest.approx((values.max(),) * 2), seed


def test_the_search_finds_the_optimum_on_small_cores(monkeypatch):
    monkeypatch.setattr(rounds, "_SMALL_CORE", 4)
    monkeypatch.setattr(core, "_EASY_SIZE", 0)
    for seed in range(100):
        program, values = random_program(seed)
        useful = UsefulColumns(program, Control(20))
        found = useful.restore(rounds.Rounds(useful.incumbent, rounds.relax(useful.incumbent)).run().prices)
        assert (found.value, found.bound) == pytest.approx((values.max(),) * 2), seed
        assert program.bound(found.prices, program.reduced_cost(found.prices)) >= values.max(), seed


def test_local_search_alone_mostly_finds_the_optimum():
    hits = []
    for seed in range(100):
        program, values = random_program(seed)
        if values.max() > -np.inf:
            program = program.select(program.fitting())
            local = LocalSearch(program, find_prices(program, Control()), np.inf)
            found = local.anneal(
                np.arange(0), max(local.heat, 0.3 * program.typical_gain), 3, seed, Control()
            )
            hits.append(program.allows(found) and program.value(found) >= values.max() - 1e-9)
    assert np.mean(hits) > 0.9


def test_a_part_is_worth_what_the_whole_is():
    for seed in range(60):
        program, values = random_program(seed)
        part = program.select(np.arange(3, COLUMNS), fixed=np.array([0, 2])).without_idle_rows()
        for choice in range(0b101, 2**COLUMNS, 8 * 37):
            free = np.flatnonzero(CHOICES[choice, 3:])
            worth = part.value(free) + program.gain_of(np.array([0, 2])) if part.allows(free) else -np.inf
            assert worth == pytest.approx(values[choice]), seed
