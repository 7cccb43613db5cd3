"""Random programs, with any amounts and soft rows, against brute force at each level of the engine."""

import os

import numpy as np
import pytest

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import solve_mip
from pairwright.engine.prices import find_prices
from pairwright.engine.program import Program
from pairwright.engine.search import core, rounds
from pairwright.engine.search.incumbent import Incumbent
from pairwright.engine.search.knapsacks import Knapsacks, kept_rows
from pairwright.engine.search.local_search import LocalSearch
from pairwright.engine.search.solve import search
from pairwright.engine.search.useful import UsefulColumns
from pairwright.formulation.matching import build
from pairwright.instances import generate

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


def random_knapsacks(seed):
    """Jobs for three agents with limited hours, some of which only a coarse table can hold."""
    rng = np.random.default_rng(seed)
    job, agent = np.divmod(np.arange(COLUMNS), 3)
    hours = rng.integers(2, 30 if seed % 3 else 10**6, COLUMNS)
    matrix = np.vstack([job == np.arange(4)[:, None], (agent == np.arange(3)[:, None]) * hours])
    lo, hi = np.r_[np.full(4, seed % 2), 0, 0, 0], np.r_[np.ones(4), matrix[4:].sum(axis=1) * 2 // 5]
    gain, (column, row) = rng.integers(-5, 30, COLUMNS), np.nonzero(matrix.T)
    program = Program(gain, 2 * np.arange(COLUMNS + 1), row, lo, hi, matrix[row, column])
    fits = ((lo <= CHOICES @ matrix.T) & (hi >= CHOICES @ matrix.T)).all(axis=1)
    return program, np.where(fits, CHOICES @ gain, -np.inf)


@pytest.mark.parametrize("draw", [random_program, random_knapsacks])
def test_our_own_branching_finds_the_optimum(draw):
    for seed in range(int(os.environ.get("PAIRWRIGHT_INSTANCES", "60"))):
        program, values = draw(seed)
        incumbent, prices = Incumbent(program, Control(20)), find_prices(program, Control(), rounds=seed % 9)
        knapsacks = Knapsacks(incumbent, prices, kept_rows(program, prices))
        against = (knapsacks.lead > 0) != CHOICES
        assert (
            values <= knapsacks.bound - np.where(against, abs(knapsacks.lead), 0).max(axis=1) + 1e-9
        ).all(), seed
        incumbent.prove(knapsacks.bound)
        if seed % 2:
            incumbent.offer(knapsacks.improve(1000, seed, incumbent.control, afresh=True).columns)
        if not incumbent.closed:
            found = knapsacks.prove(10**7, incumbent.control)
            incumbent.offer(found.columns)
            incumbent.prove(found.bound)
        assert (incumbent.value, incumbent.bound) == pytest.approx((values.max(),) * 2, abs=1e-6), seed


def test_the_answer_is_the_same_on_any_number_of_threads():
    program = build(generate("many-colors", seed=2, size=150))
    found = [
        search(program, Control(60, gap=0.01, threads=threads)).columns.tolist() for threads in (1, 2, 5)
    ]
    assert found[0] == found[1] == found[2]
