"""A program as LP or free MPS text, which HiGHS, SCIP, CBC and GLPK read alike."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from textwrap import wrap

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.write.named_program import NamedProgram, PortableProgram
from pairwright.write.outputs import whole

FORMATS = (".mps", ".lp")

_NEGATED = (
    "MPS has no way to maximise that all solvers read, so the file minimises the negated gains: the best solution "
    "is the same, and its value has the other sign. An .lp file keeps the signs."
)


def write_program(path: Path, program: NamedProgram, notes: Sequence[str] = ()) -> list[str]:
    """Write the program in the format that the path names. Return the notes that head the file: these, and ours."""
    is_mps = path.suffix.lower() == ".mps"
    notes = [*notes, _NEGATED] if is_mps and not program.minimize else list(notes)
    comment, lines = ("*", _mps) if is_mps else ("\\", _lp)
    with whole(path) as draft, draft.open("w", encoding="ascii", errors="replace", newline="\n") as file:
        file.writelines(f"{comment} {line}\n" for note in notes for line in wrap(note))
        file.writelines(lines(PortableProgram(program)))
    return notes


def _lp(program: PortableProgram) -> Iterator[str]:
    """Keywords are spelled out, since CBC takes `bin` and `gen` for variables."""
    names = program.columns
    yield f"{'Minimize' if program.minimize else 'Maximize'}\n total:\n"
    yield from (f"  {cost} {name}\n" for cost, name in zip(_numbers(program.cost, "+"), names, strict=True))
    yield "Subject To\n"
    values, columns = _numbers(program.value, "+"), program.column.tolist()
    entries = _ranges(program.row, len(program.rows))
    for name, sense, rhs, own in zip(
        program.rows, program.sense, _numbers(program.rhs), entries, strict=True
    ):
        terms = "".join([f"  {values[k]} {names[columns[k]]}\n" for k in own]) or f"  +0 {names[0]}\n"
        yield f" {name}:\n{terms}  {sense} {rhs}\n"
    yield "Bounds\n"
    for lo, name, hi in zip(_numbers(program.lo), names, _numbers(program.hi, "+"), strict=True):
        yield f" {lo} <= {name} <= {hi}\n"
    if program.integer.any():
        yield "Generals\n"
        yield from (f" {names[j]}\n" for j in np.flatnonzero(program.integer).tolist())
    yield "End\n"


def _mps(program: PortableProgram) -> Iterator[str]:
    """CBC needs the word FREE. Both bounds are given, since solvers differ on those of an integer column."""
    yield "NAME pairwright FREE\nROWS\n N total\n"
    letters = {"=": "E", ">=": "G", "<=": "L"}
    yield from (
        f" {letters[sense]} {name}\n" for sense, name in zip(program.sense, program.rows, strict=True)
    )
    yield "COLUMNS\n"
    yield from _mps_columns(program)
    yield "RHS\n"
    yield from (f" RHS {name} {rhs}\n" for name, rhs in zip(program.rows, _numbers(program.rhs), strict=True))
    yield "BOUNDS\n"
    for lo, name, hi in zip(_numbers(program.lo), program.columns, _numbers(program.hi), strict=True):
        yield f" MI BOUND {name}\n" if lo == "-inf" else f" LO BOUND {name} {lo}\n"
        yield f" PL BOUND {name}\n" if hi == "inf" else f" UP BOUND {name} {hi}\n"
    yield "ENDATA\n"


def _mps_columns(program: PortableProgram) -> Iterator[str]:
    order = np.argsort(program.column, kind="stable")
    values, rows = _numbers(program.value[order]), program.row[order].tolist()
    entries = _ranges(program.column, len(program.columns))
    costs = _numbers(program.cost if program.minimize else -program.cost)

    def columns(which: Bools) -> Iterator[str]:
        for j in np.flatnonzero(which).tolist():
            name = program.columns[j]
            yield f" {name} total {costs[j]}\n"
            yield "".join([f" {name} {program.rows[rows[k]]} {values[k]}\n" for k in entries[j]])

    yield " MARKER 'MARKER' 'INTORG'\n"
    yield from columns(program.integer)
    yield " MARKER 'MARKER' 'INTEND'\n"
    yield from columns(~program.integer)


def _ranges(owner: Ints, count: int) -> list[range]:
    """Return where the entries of each row or column stand, once they are sorted by it."""
    ends = np.cumsum(np.bincount(owner, minlength=count)).tolist()
    return [range(*span) for span in pairwise([0, *ends])]


def _numbers(values: Floats, sign: str = "") -> list[str]:
    """Spell numbers with all their digits, whatever the locale.

    >>> _numbers(np.array([2.0, -0.0, 0.1, -1e-7, np.inf]), "+")
    ['+2', '+0', '+0.1', '-1e-07', '+inf']
    """
    unique, inverse = np.unique(values + 0.0, return_inverse=True)
    texts = [format(value, sign).removesuffix(".0") for value in unique.tolist()]
    return np.array(texts, object)[inverse].tolist()
