"""Callers' own tables, graphs and arrays."""

import collections
import io
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from as_read import edges_of, quotas_of, read, refusal, told
from scipy.optimize import linear_sum_assignment

import pairwright as pw

ROWS = [(1, 2, 3.0, "red"), (2, 3, 5.0, "red"), (3, 4, 4.0, "blue")]
NAMES = ["u", "v", "weight", "color"]
COLUMNS = dict(zip(NAMES, map(list, zip(*ROWS, strict=True)), strict=True))
GRAPH = nx.Graph([(u, v, {"weight": w, "color": c}) for u, v, w, c in ROWS])
TABLES = {
    "tuples": ROWS,
    "named tuples": [collections.namedtuple("Row", NAMES[::-1])(*row[::-1]) for row in ROWS],
    "records": [dict(zip(NAMES, row, strict=True)) for row in ROWS],
    "columns": COLUMNS,
    "dict of pairs": {(u, v): (w, c) for u, v, w, c in ROWS},
    "object array": np.array(ROWS, object),
    "structured array": np.array(ROWS, [("u", "i1"), ("v", "u8"), ("weight", "f4"), ("color", "U4")]),
    "pandas": pd.DataFrame(COLUMNS),
    "pandas, filtered": pd.DataFrame(COLUMNS, index=[9, 4, 7]),
    "pandas, named rows": pd.DataFrame(COLUMNS, index=["x", "y", "z"]),
    "pandas, no header": pd.DataFrame(ROWS),
    "pandas, nullable": pd.DataFrame(COLUMNS).convert_dtypes().astype({"color": "category"}),
    "pandas, indexed": pd.DataFrame(COLUMNS).set_index("u"),
    "polars": pl.DataFrame(COLUMNS, schema_overrides={"color": pl.Categorical, "u": pl.UInt8}),
    "arrow": pa.table(COLUMNS),
    "networkx": GRAPH,
    "multigraph": nx.MultiGraph(GRAPH),
    "networkx edges": list(GRAPH.edges(data=True)),
}


@pytest.mark.parametrize("name", TABLES)
def test_each_kind_of_table_keeps_its_labels_and_is_left_alone(name):
    table = TABLES[name]
    before = repr(table), repr(list(GRAPH.edges(data=True)))
    problem = read(table, quota=1)
    assert edges_of(problem) == [row[:3] for row in ROWS]
    assert quotas_of(problem) == {"red": (0, 1, [0, 1]), "blue": (0, 1, [2])}
    assert {type(label) for label in problem.model.graph.labels} == {int}
    assert not told(problem)
    refusal(table, size="most")
    assert (repr(table), repr(list(GRAPH.edges(data=True)))) == before


@pytest.mark.parametrize("name", ["pandas", "polars", "arrow"])
def test_results_come_in_the_same_type_of_table(name):
    chosen = pw.solve(read(TABLES[name])).edges
    assert type(chosen) is type(TABLES[name])
    assert pl.DataFrame(chosen).rows() == [ROWS[0], ROWS[2]]


def test_other_sources():
    assert pw.solve(read(iter(ROWS))).edges == [ROWS[0], ROWS[2]]
    assert edges_of(read(TABLES["polars"].lazy())) == [row[:3] for row in ROWS]
    assert edges_of(read(io.StringIO("u,v\na,b"))) == [("a", "b", 1)]
    assert edges_of(read({"Al": {"p": 2}, "Bo": {"p": 3}})) == [("Al", "p", 2), ("Bo", "p", 3)]
    assert edges_of(read([((0, 1), "b", Fraction(1, 2)), ("b", 3, Decimal("2.5"), "red")])) == [
        ((0, 1), "b", 0.5),
        ("b", 3, 2.5),
    ]
    assert edges_of(pickle.loads(pickle.dumps(read(b"u,v,note\na,b,x")))) == [("a", "b", 1)]


@pytest.mark.parametrize("make", [np.asarray, pd.DataFrame, lambda a: dict(zip(NAMES, a.T, strict=False))])
def test_a_problem_is_a_copy(make):
    array = np.array([[1.0, 2.0, 3.0], [2.0, 3.0, np.nan]])
    source = make(array)
    problem = read(source, missing="zero", matrix=True)
    expected = edges_of(problem)
    assert np.isnan(array[1, 2])
    (source.iloc if isinstance(source, pd.DataFrame) else array)[:, :] = 7
    assert edges_of(problem) == expected


@pytest.mark.parametrize("dtype", [np.uint8, np.int8, np.uint64, np.float16, np.float64])
@pytest.mark.parametrize("shape", [(3, 7), (7, 3), (1, 1)])
def test_matrices_of_any_shape_and_type_agree_with_scipy(dtype, shape):
    costs = np.random.default_rng(0).integers(90, 128, shape).astype(dtype)
    best = costs.astype(float)[linear_sum_assignment(costs.astype(float))].sum()
    for matrix in (costs, np.asfortranarray(costs), costs.tolist(), pd.DataFrame(costs.astype(float))):
        result = pw.solve(read(matrix, minimize=True, matrix=True))
        assert result.value == best == sum(float(costs[pair]) for pair in result.pairs)


def test_labelled_and_masked_matrices():
    frame = pd.DataFrame([[1, np.nan], [0, 4]], index=["Al", "Bo"], columns=[10, 20])
    expected = [("Al", 10, 1), ("Bo", 10, 0), ("Bo", 20, 4)]
    assert edges_of(read(frame)) == expected
    pivot = pd.DataFrame(expected, columns=["pupil", "room", "x"]).pivot(
        index="pupil", columns="room", values="x"
    )
    assert (edges_of(read(pivot)), read(pivot).model.graph.end_names) == (expected, ("pupil", "room"))
    assert edges_of(read(np.ma.masked_invalid(frame.to_numpy()))) == [(0, 0, 1), (1, 0, 0), (1, 1, 4)]


@pytest.mark.parametrize("form", ["coo", "csr", "csc"])
def test_a_sparse_matrix_has_the_edges_that_it_stores(form):
    matrix = scipy.sparse.coo_array(([0, 5], ([0, 2], [1, 0])), shape=(3, 4)).asformat(form)
    problem = read(matrix)
    assert sorted(edges_of(problem)) == [(0, 1, 0), (2, 0, 5)]
    assert (problem.model.graph.left, problem.model.graph.n) == (3, 7)


def test_repeated_entries_are_not_summed():
    matrix = scipy.sparse.coo_array(([2, 3], ([0, 0], [0, 0])))
    assert edges_of(read(matrix)) == [(0, 0, 2), (0, 0, 3)]
    assert matrix.nnz == 2


def test_a_graph_keeps_its_lone_vertices_and_finds_its_sides():
    graph = nx.Graph([("Al", "p"), ("p", "Bo"), ("Bo", "q")])
    graph.add_node("Cy")
    assert pw.solve(read(graph)).unmatched == ["Cy"]
    assert edges_of(read(graph, bipartite=True)) == [("Al", "p", 1), ("Bo", "p", 1), ("Bo", "q", 1)]
    assert "not bipartite" in refusal(nx.cycle_graph(3), bipartite=True)


@pytest.mark.parametrize(
    ("edges", "parts"),
    [
        (nx.DiGraph([(1, 2)]), ["directed"]),
        (nx.Graph([(1, 2, {"weight": 3}), (2, 3)]), ["2 – 3", "missing"]),
        (np.array([[1, np.nan]]), ["0 – 1", "NaN"]),
        (np.array([[1, 2**60]]), ["0 – 1", "1e15"]),
        (np.array([[1j]]), ["real"]),
        (np.ones(3), ["two dimensions"]),
        ([("a", "a", 1), ("a", "b", 10**400)], ["row 1", "1e15"]),
        ([("a", "b", 1), ("c", "d")], ["row 1", "missing"]),
        ([("a", "b", "chess")], ["row 0", "not a number"]),
        ([("a", None, 1)], ["row 0", "empty"]),
        ([("a", ["b"], 1)], ["text, a number or a tuple"]),
        (["ab", "cd"], ["not a tuple"]),
        (pd.DataFrame({"u": [1, np.nan], "v": [2, 3], "weight": 1}), ["row 1", "empty"]),
        (pl.DataFrame({"u": [1], "v": [2], "weight": [None]}), ["row 0", "missing"]),
        (pd.DataFrame(np.eye(3)), ["matrix=True", "matrix=False"]),
        (pd.DataFrame({"pupil": [1], "room": [2], "hours": [3]}), ['"hours" could be it', "matrix=True"]),
        (None, ["not a table"]),
    ],
)
def test_refusals(edges, parts):
    message = refusal(edges)
    assert [part for part in parts if part not in message] == [], message


def test_text_files_and_arrays_load_no_table_library(tmp_path):
    (tmp_path / "e.csv").write_text("u,v,weight\n" + "a,b,1\n" * 200_000)
    code = (
        "import sys, numpy, pairwright as pw; pw.Matching('e.csv'); pw.Matching(numpy.eye(3));"
        "print({'polars', 'pandas', 'scipy', 'networkx'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "set()\n"


def test_a_small_edge_table_loads_no_other_reader():
    script = (
        "import sys, pairwright as pw; pw.solve(pw.Matching(b'u,v,weight\\na,b,1'));"
        "print([name for name in sys.modules if name.endswith(('numpy.ma', '.wishes', '.units', '.highs'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
