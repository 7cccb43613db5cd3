"""Seeded properties: any bytes give a problem or an InputError, and the kernel reads text as Python does."""

import contextlib
import csv
import gzip
import io
import math
import os
import random

import numpy as np
import pytest
from as_read import edges_of, read
from saved_files import parquet, text, workbook

import pairwright as pw
from pairwright.kernels import _cells
from pairwright.read.plans import read_outcomes
from pairwright.read.reading import Reading

ROUNDS = int(os.environ.get("PAIRWRIGHT_FUZZ_ROUNDS", "300"))
EDGES = b"u,v,now,dry,wet,color\na,b,1,2,3,red\nb,1,4,5,6,blue\n"
SAMPLES = [
    EDGES,
    b'Title\n\nstudent;project;Score\nAl;"p;q";1.250,5\nBo;p;2\n',
    b"u,v,scenario,weight,color\na,b,now,1,red\na,b,dry,2,\nb,c,now,3,x\nb,c,dry,4,x\n",
    b",p,q\nAl,1,\nBo,2,3\n",
    b"# u v weight\n1 2 3\n2 3 4\n",
    b"c x\np edge 3 2\ne 1 2 5\ne 2 3 1\n",
    b"%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 5\n",
    b"%%MatrixMarket matrix array real general\n1 2\n3\n4\n",
    b"color,min,max\nred,0,1\nblue,,2\n",
    b"u,v,max\na,b,1\n",
    b"vertex,max,min\na,2,1\n1,0,0\n",
    b"u,club\na,X\nb,Y\n",
    b"scenario,probability\ndry,0.25\nwet,0.75\n",
]
PIECES = [
    *(piece.encode() for piece in ',,,;;\t|\n\n\n\r""  .-#%0123\0\u00a0é²٣\ufeff'),
    *b"u v weight now scenario color min max probability Total inf nan 1e400 9999999999999999999 1/0 sep=".split(),
    b"\xff",
    b"\xff\xfe",
    b"\xe9",
]
OPTIONS = [
    *[{}] * 6,
    {"missing": "skip"},
    {"missing": "zero", "minimize": True},
    {"bipartite": True},
    {"bipartite": False},
    {"header": 0},
    {"header": 2},
    {"decimal": ","},
    {"delimiter": "space"},
    {"encoding": "cp1250"},
    {"u": "v", "color": "weight"},
]
READERS = {
    "edges": lambda data, options: read(data, **options),
    "matrix": lambda data, options: read(data, matrix=True, **options),
    "scenarios": lambda data, options: read(data, pw.TwoStageMatching, **options),
    "outcomes": lambda data, options: read_outcomes(data, Reading(**options), ("u", "v"), ["color"]),
    **{
        role: lambda data, options, role=role: read(EDGES, pw.TwoStageMatching, **{role: data})
        for role in ("quotas", "capacities", "join", "probabilities")
    },
}


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 3, 12, 100])
        data = data[:start] + rng.choice([b"", rng.randbytes(1), *rng.choices(PIECES, k=5)]) + data[end:]
    return data


def assert_read_or_refused(reader, data, options):
    try:
        problem = READERS[reader](data, options)
    except pw.InputError:
        return
    except BaseException as error:
        error.add_note(f"{reader}: {data!r} with {options}")
        raise
    model = getattr(problem, "model", problem)
    weights = model.weight if hasattr(model, "weight") else model.later[~np.isnan(model.later)]
    assert (np.abs(weights) <= 1e15).all(), data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("reader", READERS)
def test_any_text(reader):
    rng = random.Random(reader)
    usable = []
    for sample in SAMPLES:
        with contextlib.suppress(pw.InputError):
            READERS[reader](sample, {})
            usable.append(sample)
    for _ in range(ROUNDS):
        noise = rng.choice(
            [rng.randbytes(rng.randrange(40)), b"".join(rng.choices(PIECES, k=rng.randrange(30)))]
        )
        data = rng.choice([noise, damaged(rng.choice(SAMPLES), rng), *[damaged(rng.choice(usable), rng)] * 3])
        assert_read_or_refused(reader, data, rng.choice(OPTIONS))


@pytest.mark.parametrize("form", ["gzip", "xlsx", "parquet"])
def test_any_damage_to_a_binary_file(form):
    rows = [["u", "v", "weight"], ["a", "b", 1.5], ["b", "c", 2]]
    whole = {
        "gzip": gzip.compress(text(rows).encode(), mtime=0),
        "xlsx": workbook(a=rows),
        "parquet": parquet(rows),
    }
    rng = random.Random(form)
    for _ in range(ROUNDS // 3):
        data = bytearray(whole[form])
        data[rng.randrange(len(data))] = rng.randrange(256)
        assert_read_or_refused("edges", rng.choice([bytes(data), damaged(whole[form], rng)]), {})


def test_the_kernel_splits_as_python_does_or_declines():
    rng, split = random.Random(0), 0
    for _ in range(10 * ROUNDS):
        content = "".join(
            rng.choices(["a", "é", ",", ",", "\n", '"', '""', '"a,\n"', " "], k=rng.randrange(9))
        )
        places = np.empty((3, content.count("\n") + 1), np.uint64)
        if (height := _cells.split(content.encode(), 0, ",", places)) is not None:
            rows = csv.reader(io.StringIO(content), skipinitialspace=True, strict=True)
            expected = [[*row, "", "", ""][:3] for row in rows]
            cells = [_cells.strings(content.encode(), column) for column in places[:, :height]]
            assert [list(row) for row in zip(*cells, strict=True)] == expected, content
            split += 1
    assert split > 3 * ROUNDS


def test_the_kernel_reads_numbers_and_ids_as_python_does():
    rng = random.Random(0)
    cells = [
        f"{rng.uniform(-1, 1) * 10 ** rng.randrange(-8, 18):.{rng.randrange(20)}{rng.choice('fe')}}"
        for _ in range(3000)
    ]
    cells += ["".join(rng.choices("0123456789.-+e", k=rng.randrange(1, 5))) for _ in range(3000)]
    data = "\n".join(cells).encode()
    column = np.empty(len(cells), np.uint64)
    assert _cells.split(data, 0, ",", column[None]) == len(cells)
    for cell, value in zip(cells, _cells.numbers(data, column, "."), strict=True):
        try:
            assert value == float(cell)
        except ValueError:
            assert math.isnan(value)
    codes, values = _cells.distinct(data, column)
    assert (values, [values[code] for code in codes]) == (list(dict.fromkeys(cells)), cells)


def test_any_ids_and_weights_come_back_from_a_file():
    rng = random.Random(0)
    for _ in range(ROUNDS):
        letters = ["a", "é", "0", "7", ",", ";", '"', "'", " ", "\t", "\n", "#", "|", ".", "-"]
        ids = list(dict.fromkeys("".join(rng.choices(letters, k=4)).strip() or "x" for _ in range(6)))
        edges = [(*rng.sample(ids, 2), round(rng.uniform(-9, 9), rng.choice([0, 1, 17]))) for _ in range(4)]
        content = text([["u", "v", "weight"], *edges], rng.choice(",;\t"), rng.choice(["\n", "\r\n"]))
        assert edges_of(read(content.encode())) == edges, content


@pytest.mark.parametrize("seed", range(6))
def test_order_names_and_scale_leave_the_optimum_alone(seed):
    rng = random.Random(seed)
    edges = [(*rng.sample(range(14), 2), rng.randrange(-5, 40), rng.choice("xyz")) for _ in range(40)]

    def optimum(rows):
        content = text([["u", "v", "weight", "color"], *rows]).encode()
        return pw.solve(read(content, quota=2), gap=0).value

    best = optimum(edges)
    for scale in (1e-9, 1, 1e9):
        names = rng.sample(
            ["0" * k + "7" for k in range(7)] + ["NA", "null", "é", "a b", "-", "1e3", "nan"], 14
        )
        rows = [(names[u], names[v], weight * scale, color) for u, v, weight, color in rng.sample(edges, 40)]
        assert optimum(rows) == pytest.approx(best * scale, rel=1e-9, abs=0)
