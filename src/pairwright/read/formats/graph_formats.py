"""The field's own formats: DIMACS, Matrix Market and OR-Library."""

import re
from dataclasses import replace

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.read.formats.delimited import SNIFFED_BYTES, SNIFFED_LINES, read_spaced, single_spaced
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import ArrayColumn
from pairwright.read.table.grid import TOO_WIDE, Grid
from pairwright.read.table.numbers import read_numbers
from pairwright.read.table.table import Table, check_declared

_PROBLEM_LINE = re.compile(
    rb"(?m)^[ \t]*p[ \t]+(edges?|col|asn|sp|mat|min|max)[ \t]+(\d{1,18})[ \t]+(\d{1,18})[ \t]*$"
)


def is_dimacs(data: bytes) -> bool:
    found = _PROBLEM_LINE.search(data[:SNIFFED_BYTES])
    return found is not None and all(
        line[:1] in b"c" for line in map(bytes.strip, data[: found.start()].splitlines())
    )


def is_matrix_market(data: bytes) -> bool:
    return data[:20].lower().lstrip(b"%").startswith(b"matrixmarket ") and data.startswith(b"%")


def read_dimacs(data: bytes, source: str, reading: Reading) -> Table:
    """Read `e u v [weight]` or `a u v weight` lines under a `p` line. The vertices are 1 to n."""
    problem = _PROBLEM_LINE.search(data)
    assert problem is not None
    kind, n, m = problem[1].decode(), int(problem[2]), int(problem[3])
    if kind in ("min", "max"):
        raise InputError(f"{source} is a DIMACS flow problem (p {kind}). Give an edge file (p edge).")
    check_declared(source, n, m)
    data = re.sub(rb"\n(?:c|[pn] ).*", b"\n", b"\n" + single_spaced(data))
    if stray := re.search(rb"\n(?![ea] \S++ \S++(?: \S++)?+(?:\n|$))(.+)", data):
        row = data.count(b"\n", 0, stray.end())
        raise InputError(
            f"{source}, row {row}: {show(stray[1].decode())} is not an edge. Write it as e U V or e U V WEIGHT."
        )
    table = read_spaced(data[1:], source, 0, 4)
    if len(table) != m:
        reading.warn(f"{source} announces {m:,} edges but lists {len(table):,}. Is it complete?")
    if kind == "sp":
        reading.note(f"{source}: each arc is read as an undirected edge.")
    columns = table.columns[1:] or [ArrayColumn(np.zeros(0, np.int64))] * 2
    table = replace(table, columns=columns).named(["u", "v", "weight"])
    ends = [ArrayColumn(_positions(table, k, n, reading) + 1) for k in (0, 1)]
    return replace(table, columns=[*ends, *columns[2:]], vertices=[str(k + 1) for k in range(n)])


def read_matrix_market(data: bytes, source: str, reading: Reading) -> Grid:
    """Read a real, integer or pattern matrix. A symmetric one is a graph, unless `bipartite` is asked for."""
    banner = data[:200].split(b"\n")[0].decode(errors="replace").lower().split()[1:]
    forms = (
        ["matrix"],
        ["coordinate", "array"],
        ["real", "double", "integer", "pattern"],
        ["general", "symmetric"],
    )
    if len(banner) != 4 or any(word not in known for word, known in zip(banner, forms, strict=True)):
        raise InputError(
            f"{source}, row 1: {show(' '.join(banner))} cannot be read. "
            "Give a real, integer or pattern matrix that is general or symmetric."
        )
    dense, symmetric = banner[1] == "array", banner[3] == "symmetric"
    data = single_spaced(data)
    shape = re.match(rb"\n*(\d{1,18}) (\d{1,18})" + (b"" if dense else rb" (\d{1,18})") + rb"(?:\n|$)", data)
    if shape is None or (symmetric and shape[1] != shape[2]):
        raise InputError(f"{source}: the line after the comments must give the matrix's size. Correct it.")
    height, width = int(shape[1]), int(shape[2])
    entries = int(shape[3]) if not dense else height * (height + 1) // 2 if symmetric else height * width
    check_declared(source, height + width, entries)
    names = ["weight"] if dense else ["row", "column", "weight"][: 2 if banner[2] == "pattern" else 3]
    table = read_spaced(data, source, shape[0].count(b"\n"), len(names))
    if len(table) != entries or (entries and len(table.columns) != len(names)):
        raise InputError(
            f"{source} announces {entries:,} entries of {len(names)} numbers, but has {len(table):,} "
            f"of {len(table.columns)}. Is it complete?"
        )
    table = replace(table, headers=names, columns=table.columns or [ArrayColumn(np.zeros(0))] * len(names))
    if dense:  # stored column by column
        j, i = np.triu_indices(height) if symmetric else np.divmod(np.arange(entries), max(height, 1))
    else:
        i, j = _positions(table, 0, height, reading), _positions(table, 1, width, reading)
    values = read_numbers(table, [len(names) - 1], reading)[0] if "weight" in names else np.ones(entries)
    if symmetric and reading.bipartite:
        off = i != j
        i, j, values = np.r_[i, j[off]], np.r_[j, i[off]], np.r_[values, values[off]]
    elif symmetric:
        reading.note(f"{source} is symmetric, so row k and column k are one vertex. --bipartite parts them.")
    rows, columns = ([str(k + 1) for k in range(size)] for size in (height, width))
    return Grid(
        source, rows, columns, values, (i, j), one_set=symmetric and not reading.bipartite, from_file=True
    )


def read_or_library(data: bytes, source: str, reading: Reading) -> Grid | None:
    """Read a line with the size n, and then n × n numbers on lines of any length. None if that is not the layout."""
    first, _, rest = data.lstrip().partition(b"\n")
    lengths = {len(line.split()) for line in rest[:SNIFFED_BYTES].splitlines()[:SNIFFED_LINES]} - {0}
    is_list = (
        len(lengths) == 1 and max(lengths) < TOO_WIDE and not reading.matrix
    )  # of edges, after their count
    n = int(first)
    if is_list or re.search(rb"[^-+.\deE\s]", rest) or len(cells := rest.split()) != n * n or n < 2:
        return None
    table = read_spaced(b"\n".join(cells), source, 0, 1).named(["weight"])
    labels = [str(k + 1) for k in range(n)]
    reading.note(f"{source}: the first number is read as the size of a {n:,} × {n:,} matrix.")
    return Grid(source, labels, labels, read_numbers(table, [0], reading)[0], from_file=True)


def _positions(table: Table, k: int, size: int, reading: Reading) -> Ints:
    values = read_numbers(table, [k], reading)[0]
    bad = np.flatnonzero(~((values >= 1) & (values <= size) & (values == np.floor(values))))
    if len(bad):
        raise InputError(
            f"{table.place(bad[0])}: {show(table.columns[k].cell(bad[0]))} is not a whole number from 1 to "
            f"{size:,}, the size that the file announces. Correct one of the two."
        )
    return values.astype(np.int64) - 1
