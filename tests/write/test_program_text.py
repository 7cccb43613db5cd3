"""Programs with any coefficients, bounds and kinds of column mean the same to four solvers."""

import itertools
import locale
import shutil
import subprocess

import numpy as np
import pytest
from solvers import cbc, each_format, each_solver, glpk, highs, scip, solved

from pairwright.write.named_program import NamedProgram
from pairwright.write.program_text import write_program

INF = np.inf


def program(cost, matrix, lo, hi, **more):
    """Each entry is given as two halves."""
    matrix = np.array(matrix, float)
    row, column = np.tile(np.nonzero(matrix), 2)
    names = [f"x{j}" for j in range(len(cost))], np.array(cost, float), ["rule"] * len(lo)
    return NamedProgram(*names, np.array(lo), np.array(hi), row, column, matrix[row, column] / 2, **more)


MIXED = program(
    [1, -0.5, 2, 1e-3],
    [[1, 1, 0, 0], [0, 1, -1.5, 0], [-1, 0, 0, 1]],
    [-7.25, -INF, 0.5],
    [INF, 0, 0.5],
    minimize=True,
    constant=-100.5,
    column_lo=np.array([-INF, -INF, 0.5, -INF]),
    column_hi=np.array([-2, 4.75, INF, INF]),
    integer=np.array([True, False, True, False]),
)


@each_solver
@each_format
def test_unbounded_and_continuous_columns(solver, ending, tmp_path):
    write_program(path := tmp_path / f"p.{ending}", MIXED)
    value, columns = solved(solver, path)
    assert columns == {"x0": -10, "x1": 3, "x2": 2, "x3": -9.5, "one": 1}
    assert value == pytest.approx(-108.0095)


@each_format
@pytest.mark.parametrize("seed", range(15))
def test_random_integer_programs(seed, ending, tmp_path):
    rng = np.random.default_rng(seed)
    cost, matrix, lo = rng.integers(-9, 9, 4) / 4, rng.integers(-3, 4, (3, 4)) / 2, rng.integers(-6, 2, 3)
    hi, least, minimize = lo + rng.integers(0, 7, 3), rng.integers(-2, 2, 4), seed % 2 == 0
    points = least + np.array(list(itertools.product(range(4), repeat=4)))
    totals = [x @ cost + seed for x in points if (lo <= matrix @ x).all() and (matrix @ x <= hi).all()]
    best = (min if minimize else max)(totals, default=None)
    bounds = {"column_lo": least, "column_hi": least + 3}
    written = program(cost, matrix, lo, hi, minimize=minimize, constant=seed, **bounds)
    write_program(path := tmp_path / f"p.{ending}", written)
    for solver in (highs, scip, cbc, glpk):
        assert solved(solver, path)[0] == pytest.approx(best), solver


@each_format
def test_a_locale_with_decimal_commas(ending, tmp_path, monkeypatch):
    if shutil.which("localedef"):
        subprocess.run(
            ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"], capture_output=True
        )
        monkeypatch.setenv("LOCPATH", str(tmp_path))
    write_program(plain := tmp_path / f"plain.{ending}", MIXED)
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "de_DE")
        write_program(german := tmp_path / f"german.{ending}", MIXED)
    except locale.Error:
        pytest.skip("there is no German locale")
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)
    assert german.read_text() == plain.read_text()
