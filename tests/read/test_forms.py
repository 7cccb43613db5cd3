"""Every kind of table, saved in every ordinary way, reads the same."""

import bz2
import csv
import gzip
import io
import lzma
import unicodedata
import zipfile

import pytest
from as_read import capacities_of, chances_of, edges_of, quotas_of, read, refusal, told
from saved_files import parquet, text, workbook

import pairwright as pw

EDGES = [
    ["student", "project", "weight", "color"],
    ["Zoë", "007", 1250.5, "red, dark"],
    ["Zoë", "7", -2, "blue"],
    ["NA", "007", 0, "blue"],
    ["René", "7", 0.25, "grün"],
]
PAIRS = [tuple(row[:3]) for row in EDGES[1:]]
WIDE = [["u", "v", "now", "dry", "wet"], ["Zoë", "NA", 1250.5, 2, 0], ["NA", "007", 3, -1.5, 4000]]
LONG = [["u", "v", "scenario", "weight"]] + [
    [*row[:2], WIDE[0][k], row[k]] for k in (2, 3, 4) for row in WIDE[1:]
]
STAGES = [tuple(row) for row in WIDE[1:]]


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


# For each kind: its rows, what to make of a file of them, and what must come out.
KINDS = {
    "edges": (EDGES, lambda file: edges_of(read(file)), PAIRS),
    "matrix": (
        [["", "007", "7"], ["Zoë", 1250.5, -2], ["NA", 0, ""], ["René", "", 0.25]],
        lambda file: edges_of(read(file)),
        PAIRS,
    ),
    "wide": (WIDE, lambda file: edges_of(read(file, pw.TwoStageTree)), STAGES),
    "long": (LONG, lambda file: edges_of(read(file, pw.TwoStageTree)), STAGES),
    "quotas": (
        [["color", "min", "max"], ["red, dark", 1, 2000], ["grün", "", 0], ["blue", 1, ""]],
        lambda file: quotas_of(read(records(EDGES), quotas=file)),
        {"red, dark": (1, 2000, [0]), "grün": (0, 0, [3]), "blue": (1, None, [1, 2])},
    ),
    "capacities": (
        [["vertex", "max", "min"], ["007", 3, ""], ["Zoë", 2, 1], ["NA", 0, 0]],
        lambda file: capacities_of(read(records(EDGES), capacities=file)),
        {"007": (0, 3), "Zoë": (1, 2), "NA": (0, 0)},
    ),
    "join": (
        [["student", "year"], ["René", "première"], ["NA", "01"], ["Zoë", "1"]],
        lambda file: quotas_of(read(records(EDGES), join=file, color="year", quota=1)),
        {"1": (0, 1, [0, 1]), "01": (0, 1, [2]), "première": (0, 1, [3])},
    ),
    "probabilities": (
        [["scenario", "probability"], ["wet", 0.75], ["dry", 0.25]],
        lambda file: chances_of(read(records(WIDE), pw.TwoStageTree, probabilities=file)),
        {"dry": 0.25, "wet": 0.75},
    ),
}
SYNONYMS = {"u": "From", "v": "To", "weight": "Score", "color": "Colour", "max": "Maximum", "vertex": "Node"}
USUAL = {*SYNONYMS, "student", "project", "scenario", "probability", "min", "now"}


def numbers(rows, write):
    return [[cell if isinstance(cell, str) else write(cell) for cell in row] for row in rows]


def headed(rows, write):
    return [[write(name) if name in USUAL else name for name in rows[0]], *rows[1:]]


def grouped(number, thousands, decimal):
    shown = f"{number:,.2f}" if abs(number) >= 1000 else str(number)
    return shown.translate({ord(","): thousands, ord("."): decimal})


def zipped(rows):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", text(rows))
    return buffer.getvalue()


FORMS = {
    "csv": text,
    "tsv": lambda rows: text(rows, "\t"),
    "bars": lambda rows: text(rows, "|"),
    "xlsx": lambda rows: workbook(data=rows),
    "xlsx with a title": lambda rows: workbook(
        empty=[], data=[["Spring term"], [], *rows[:2], [], *rows[2:]]
    ),
    "xlsx from B3": lambda rows: workbook(data=[[], [], *(["", *row] for row in rows)]),
    "parquet": parquet,
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "bzip2": lambda rows: bz2.compress(text(rows).encode()),
    "xz": lambda rows: lzma.compress(text(rows).encode(), preset=0),
    "zip": zipped,
    "utf-8 with a mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda rows: text(rows).encode("utf-16-be"),
    "windows code page": lambda rows: text(rows).encode("cp1252"),
    "decomposed accents": lambda rows: unicodedata.normalize("NFD", text(rows)),
    "crlf": lambda rows: text(rows, end="\r\n"),
    "cr": lambda rows: text(rows, end="\r"),
    "no last line end": lambda rows: text(rows).rstrip("\n"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "decimal commas": lambda rows: text(numbers(rows, lambda x: str(x).replace(".", ",")), ";"),
    "thousands commas": lambda rows: text(numbers(rows, lambda x: grouped(x, ",", "."))),
    "thousands points": lambda rows: text(numbers(rows, lambda x: grouped(x, ".", ",")), ";"),
    "thousands spaces": lambda rows: text(numbers(rows, lambda x: grouped(x, "\u202f", ",")), ";"),
    "exponents": lambda rows: text(numbers(rows, lambda x: f"{x:E}")),
    "declared separator": lambda rows: "sep=;\n" + text(rows, ";"),
    "title": lambda rows: "Spring term, final version\n\n" + text(rows),
    "padded title": lambda rows: text([["Spring term"] + [""] * (len(rows[0]) - 1), *rows]),
    "comments": lambda rows: "# exported today\n" + text(rows) + "# end\n",
    "empty rows": lambda rows: text([[], rows[0], [], rows[1], [""] * len(rows[0]), *rows[2:], [], []]),
    "empty columns": lambda rows: text([[*row, "", ""] for row in rows]),
    "spaces around cells": lambda rows: text([[f" {cell}\u00a0" for cell in row] for row in rows]),
    "spaces after commas": lambda rows: text(rows).replace(",", ", ").replace(",  ", ", "),
    "capitals": lambda rows: text(headed(rows, lambda name: f" {name.upper()} ")),
    "synonyms": lambda rows: text(headed(rows, lambda name: SYNONYMS.get(name, name))),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_each_form_of_each_table(kind, form, tmp_path):
    rows, meaning, expected = KINDS[kind]
    content = FORMS[form](rows)
    file = tmp_path / "table"  # the content tells the format, whatever the name
    file.write_bytes(content.encode() if isinstance(content, str) else content)
    assert meaning(file) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_each_table_from_standard_input(kind, monkeypatch):
    rows, meaning, expected = KINDS[kind]
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text(rows).encode()))))
    assert meaning("-") == expected


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"matrix"}))
def test_each_table_with_a_saved_index(kind):
    rows, meaning, expected = KINDS[kind]
    indexed = [[k - 1 if k else "", *row] for k, row in enumerate(rows)]
    assert meaning(text(indexed).encode()) == expected


def test_sheets_are_chosen_by_name_number_or_role(tmp_path):
    book = tmp_path / "term.xlsx"
    book.write_bytes(workbook(About=[["Read me"]], Wishes=EDGES, Quotas=KINDS["quotas"][0]))
    for sheet in ("wishes", 2, "2"):
        assert edges_of(read(book, sheet=sheet)) == PAIRS
    for quotas in (book, f"{book}:Quotas"):
        assert quotas_of(read(book, sheet="Wishes", quotas=quotas)) == KINDS["quotas"][2]
    assert 'no sheet "Wishs". Did you mean "Wishes"?' in refusal(book, sheet="Wishs")


def test_a_workbook_keeps_every_digit_and_reports_formulas_without_a_value():
    rows = [["u", "v", "weight"], [1, 2, 1 / 3], [2, 3, 1e-12], [3, 4, 123456789012345]]
    assert edges_of(read(workbook(a=rows))) == [(str(u), str(v), w) for u, v, w in rows[1:]]
    problem = read(workbook(a=[*rows, [4, 5, "=1+1"]]), missing="skip")
    assert '"C5"' in told(problem, "warning")


TRIANGLE = [("1", "2", 5), ("2", "3", 1.5), ("1", "3", -2)]


@pytest.mark.parametrize(
    "content",
    [
        "1 2 5\n2 3 1.5\n1 3 -2\n",
        "# a graph\n1\t2\t5\n2\t3\t1.5\n1\t3\t-2",
        "% made by hand\n  1   2  5\n  2   3  1.5\n\n  1   3 -2\n",
        "1,2,5\n2,3,1.5\n1,3,-2\n",
        "u v weight\n1 2 5\n2 3 1.5\n1 3 -2\n",
        "1 2 {'weight': 5}\n2 3 {'weight': 1.5}\n1 3 {'weight': -2}\n",
        "c a triangle\np edge 3 3\ne 1 2 5\nc midway\ne 2 3 1.5\ne 1 3 -2\n",
        "%%MatrixMarket matrix coordinate real symmetric\n% c\n3 3 3\n1 2 5\n2 3 1.5\n1 3 -2\n",
        "| u | v | weight |\n|---|---|---|\n| 1 | 2 | 5 |\n| 2 | 3 | 1.5 |\n| 1 | 3 | -2 |\n",
    ],
)
def test_the_formats_of_graphs(content):
    problem = read(content.encode())
    assert edges_of(problem) == TRIANGLE
    assert problem.model.graph.n == 3


def test_dimacs_declares_vertices_without_edges():
    problem = read(b"p edge 4 1\ne 1 2\n")
    assert (problem.model.graph.labels, edges_of(problem)) == (["1", "2", "3", "4"], [("1", "2", 1)])
    assert "announces 2 edges" in told(read(b"p edge 4 2\ne 1 2\n"), "warning")
    for line in (b"e 1 5", b"e 1", b"x 1 2", b"e 1 2 3 4"):
        assert "row 3" in refusal(b"c\np edge 4 1\n" + line)


def test_a_general_matrix_market_file_is_bipartite():
    problem = read(b"%%MatrixMarket matrix array integer general\n2 2\n1\n2\n3\n4\n")
    assert sorted(edges_of(problem)) == [("1", "1", 1), ("1", "2", 3), ("2", "1", 2), ("2", "2", 4)]
    assert problem.model.graph.left == 2
    assert "announces 2 entries" in refusal(b"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 1\n")


def test_an_unknown_code_page_is_asked_for():
    content = "u,v\n東京,大阪\n".encode("cp932")
    assert '"東京" in cp932' in refusal(content)
    assert edges_of(read(content, encoding="cp932")) == [("東京", "大阪", 1)]
    assert edges_of(read("u,v\nИван,Ольга\n".encode("cp1251"))) == [("Иван", "Ольга", 1)]
