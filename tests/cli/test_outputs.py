"""Output files: what they hold, and that nothing is lost in writing them."""

import csv
import json
import os
from pathlib import Path

import openpyxl
import pyarrow.parquet
import pytest

import pairwright as pw
from pairwright.matching import auto
from pairwright.write import sheets

EDGES = 'u,v,weight,color,index\n007,=1+2,2.5,red,"a,b"\n-5,@x,4,blue,c\nNA,007,1,red,d\n'
SAMPLES = sorted(Path(__file__).with_name("answers").glob("*.json"))


@pytest.fixture
def match(cli):
    cli.write("edges.csv", EDGES)
    return lambda *arguments: cli("match", "edges.csv", "--quota", 1, *arguments)


def test_csv_holds_the_chosen_rows_and_no_formula(match):
    assert match("-o", "out.csv").code == 0
    assert list(csv.reader(Path("out.csv").read_text().splitlines())) == [
        ["u", "v", "weight", "color", "input_index", "index"],
        ["007", "'=1+2", "2.5", "red", "a,b", "0"],
        ["-5", "'@x", "4", "blue", "c", "1"],
    ]


@pytest.mark.parametrize("label", ["x;=1+1;", "x\t@y", 'x;"=1+1";', "x\n-y", "=a;+b"])
def test_no_delimiter_makes_a_formula_of_a_label(tmp_path, label):
    problem = pw.Matching([(label, "b", 1), ("c", label, 2)], capacity=2)
    pw.solve(problem).save(path := tmp_path / "out.csv")
    for delimiter in ",;\t":
        with path.open(newline="") as file:
            cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(tuple("=@+-"))]
    assert pw.verify(problem, path).value == 3


def test_a_label_that_looks_like_rich_text_stays_text(tmp_path):
    pw.solve(pw.Matching([("<r>A & B</r>", "<r><t>x</t></r>")])).save(tmp_path / "out.xlsx")
    row = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["pairs"].values)[1]
    assert row[:2] == ("<r>A & B</r>", "<r><t>x</t></r>")


@pytest.mark.skipif(os.name != "posix", reason="needs ulimit")
@pytest.mark.parametrize("ending", ["csv", "parquet", "xlsx", "json"])
def test_a_file_that_cannot_grow_is_a_message(cli, ending):
    import resource

    cli.write("e.csv", "u,v\n" + "".join(f"a{k},b{k}\n" for k in range(2000)))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        outcomes = [cli("match", "e.csv", "-o", f"out.{ending}")]
        if ending in ("csv", "parquet"):
            outcomes.append(cli("generate", "grid", "-o", f"out.{ending}"))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert all(code == 2 and "cannot be written: File too large" in err for code, _, err in outcomes)
    assert os.listdir() == ["e.csv"]


@pytest.mark.parametrize("ending", ["parquet", "xlsx"])
def test_a_label_that_is_no_text_is_a_message(tmp_path, ending):
    with pytest.raises(pw.InputError, match="not text"):
        pw.solve(pw.Matching([("a\udc80", "b")])).save(tmp_path / f"out.{ending}")


def test_a_workbook_keeps_text_as_text(match):
    assert match("-o", "out.xlsx").code == 0
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["pairs", "quotas", "unmatched", "summary"]
    assert [(cell.value, cell.data_type) for cell in book["pairs"][2][:3]] == [
        ("007", "s"),
        ("=1+2", "s"),
        (2.5, "n"),
    ]
    assert list(book["unmatched"].values) == [("vertex",), ("NA",)]
    assert list(book["quotas"].values)[1][:4] == ("red", 0, 1, 1)
    assert dict(book["summary"].values)["value"] == 6.5


def test_parquet_holds_the_ids_as_they_are(match):
    assert match("-o", "out.parquet").code == 0
    table = pyarrow.parquet.read_table("out.parquet").to_pydict()
    assert (table["u"], table["v"], table["weight"]) == (["007", "-5"], ["=1+2", "@x"], [2.5, 4])


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("edges.csv", "is an input"),
        ("link.csv", "is an input"),
        ("./quotas.csv", "is an input"),
        ("nowhere/out.csv", "no folder nowhere"),
        ("folder.csv", "not a file"),
        ("out.txt", "End the name in"),
    ],
)
def test_a_bad_path_is_refused_before_the_solve(cli, match, monkeypatch, path, message):
    monkeypatch.delattr(auto, "solve")
    os.link("edges.csv", "link.csv")
    Path("folder.csv").mkdir()
    code, _, err = match("--quotas", cli.write("quotas.csv", "color,max\nred,1\n"), "-o", path)
    assert code == 2 and message in err
    assert Path("edges.csv").read_text() == EDGES


def test_a_result_does_not_overwrite_its_input(match):
    with pytest.raises(pw.InputError, match="is an input"):
        pw.solve(pw.Matching("edges.csv")).save("edges.csv")


def test_a_write_that_fails_costs_neither_the_old_file_nor_the_other_outputs(cli, match, monkeypatch):
    def fill_the_disk(path, _):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(sheets, "write_csv", fill_the_disk)
    code, out, err = match("-o", cli.write("out.csv", "old"), "-o", "out.json")
    assert code == 2 and "No space left" in err and out.startswith("Optimal")
    assert Path("out.csv").read_text() == "old"
    assert sorted(os.listdir()) == ["edges.csv", "out.csv", "out.json"]


def test_without_a_solution_no_table_passes_for_an_empty_matching(match):
    code, _, err = match("--size", "perfect", "-o", "out.csv", "-o", "out.json")
    assert code == 3 and "out.csv is not written" in err and not Path("out.csv").exists()
    assert pw.load("out.json").conflict.rules


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_a_saved_answer_of_either_format_is_read_and_written_back_unchanged(sample):
    result = pw.load(sample)
    assert json.loads(result.to_json()) == json.loads(sample.read_text(encoding="utf-8"))
    assert f"Method {result.method}" in str(result)
