"""What is too large is refused before it is held."""

import gzip
import io
import subprocess
import sys
import zipfile

import numpy as np
import polars as pl
import pytest
from as_read import edges_of, read, refusal
from saved_files import workbook

import pairwright as pw


def test_more_than_50_million_edges():
    assert "the limit is 50,000,000" in refusal(b"u,v\n" + b"a,b\n" * 50_000_001)
    assert "the limit is 50,000,000" in refusal(b"p edge 10 50000001\ne 1 2\n")
    assert "the limit is 50,000,000" in refusal(np.broadcast_to(1.0, (10_000, 5_001)))
    assert "the limit is 50,000,000" in refusal(b"%%MatrixMarket matrix array real general\n10000 5001\n1\n")


def test_more_than_500_million_cells():
    long = {
        "u": np.arange(23_000),
        "v": np.full(23_000, -1),
        "scenario": np.arange(23_000),
        "weight": np.ones(23_000),
    }
    assert "the limit is 500,000,000" in refusal(long, pw.TwoStageTree, now=0, missing="zero")
    wide = "u,v,now," + ",".join(f"s{k}" for k in range(1000)) + "\na,b,1" * 500_001
    assert "the limit is 500,000,000" in refusal(wide.encode(), pw.TwoStageTree)
    assert "the limit is" in refusal(np.broadcast_to(1.0, (600, 1000, 1000)), pw.TwoStageTree)


def test_a_parquet_file_is_measured_before_it_is_read(monkeypatch):
    buffer = io.BytesIO()
    pl.DataFrame({"u": range(11), "v": range(1, 12)}).write_parquet(buffer)
    monkeypatch.setattr("pairwright.read.table.table.MAX_EDGES", 10)
    monkeypatch.delattr(pl, "read_parquet")
    assert "has 11 edges" in refusal(buffer.getvalue())


def test_weights_up_to_1e15():
    assert edges_of(read(b"u,v,weight\na,b,-1000000000000000")) == [("a", "b", -1e15)]
    assert "1e15" in refusal(b"u,v,weight\na,b,1000000000000001")


def test_a_compressed_file_may_unpack_only_so_far(monkeypatch):
    monkeypatch.setattr("pairwright.read.formats.unpack.SAFE_UNPACKED", 1 << 20)
    small, large = (b"u,v\n" + b"a,b\n" * rows for rows in (1000, 1 << 19))
    archive = io.BytesIO(workbook(a=[["u", "v"]]))
    with zipfile.ZipFile(archive, "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/filler.xml", large * 2)
    assert read(gzip.compress(small)).model.graph.m == 1000
    for packed in (gzip.compress(large), archive.getvalue()):
        assert "unpacks to more than 1 MiB" in refusal(packed)
    assert "cut short" in refusal(gzip.compress(small)[:-9])


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_running_out_of_memory_is_a_message(tmp_path):
    (tmp_path / "e.csv").write_bytes(b"u,v,weight\n" + b"a,b,1\n" * 5_000_000)
    code = (
        "import resource, sys, pairwright.api.problems, pairwright.cli as cli;"
        "cap = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize() + (120 << 20);"
        "resource.setrlimit(resource.RLIMIT_AS, (cap, cap)); sys.exit(cli.run(['match', 'e.csv']))"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, text=True, capture_output=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Out of memory" in done.stderr
    assert "Traceback" not in done.stderr
