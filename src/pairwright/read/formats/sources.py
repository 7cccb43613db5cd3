"""The one way in: a path, standard input or a Python object becomes a table or a matrix."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pairwright.model.errors import InputError
from pairwright.read.formats.delimited import SNIFFED_BYTES, read_delimited
from pairwright.read.formats.encoding import to_utf8
from pairwright.read.formats.unpack import read_bytes, stream_bytes, unpack
from pairwright.read.notes import option
from pairwright.read.reading import Reading
from pairwright.read.table.grid import Grid
from pairwright.read.table.table import Table

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# The fields of a TSPLIB file stand within so many bytes.
_TSPLIB_HEAD = 2000


def is_file(thing: object) -> bool:
    """Tell whether this is a path, an open file, or a file's bytes."""
    return isinstance(thing, str | os.PathLike | bytes) or hasattr(thing, "readline")


def read_source(thing: Any, role: str, reading: Reading, as_matrix: bool | None = None) -> Table | Grid:
    """Read the table that has this role: `edges`, `quotas`, `capacities`, `join` or `probabilities`."""
    if not is_file(thing):
        from pairwright.read.formats.python import read_object

        return read_object(thing, role, reading, as_matrix)
    sheet = reading.sheet if role == "edges" else None
    if isinstance(thing, str | os.PathLike):
        source = os.fspath(thing)
        named = re.fullmatch(r"(?i)(.+\.(?:xls[xmb]?|ods))[:#](.+)", source)
        if named and not os.path.exists(source):
            source, sheet = named.groups()
        source = os.path.expanduser(source) if not os.path.exists(source) else source
        data = read_bytes(source)
        if source == "-":
            source = "standard input"
        else:
            reading.files.append(Path(source))
    else:
        source, data = role, thing if isinstance(thing, bytes) else stream_bytes(thing)
    data = unpack(data, source)
    if data.startswith(_WORKBOOK_MARKS):
        from pairwright.read.formats.workbooks import read_workbook

        return read_workbook(data, source, reading, role, sheet)
    if sheet is not None:
        reading.warn(f"{source} is not a workbook, so {option('sheet', 'NAME')} has no effect.")
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:100]):
        from pairwright.read.formats.parquet import read_parquet

        return read_parquet(data, source, role)
    data = to_utf8(data, source, reading)
    if re.match(rb'\s*(\{\s*"|\[\s*[\[{]|<\?xml|<!doctype|<html)', data[:200], re.IGNORECASE):
        raise InputError(f"{source} holds JSON, XML or HTML, not a table. Save it as CSV, xlsx or Parquet.")
    if data[:200].lstrip().startswith(b"#") and re.search(
        rb"(?m)^# *ALTERNATIVE NAME \d+:", data[:SNIFFED_BYTES]
    ):
        from pairwright.read.formats.preflib import read_preflib

        return read_preflib(data, source, reading)
    if re.match(rb"\d{1,9} *\n[01],", data):
        from pairwright.read.formats.preflib import in_present_form, read_preflib

        if (present := in_present_form(data)) is not None:
            return read_preflib(present, source, reading)
    if role in ("edges", "with_") and re.search(rb"(?m)^ *EDGE_WEIGHT_TYPE *:", data[:_TSPLIB_HEAD]):
        from pairwright.read.formats.tsplib import read_tsplib

        return read_tsplib(data, source, reading)
    if data[:200].lstrip()[:1] in (b"%", b"c", b"p"):
        from pairwright.read.formats import graph_formats

        if graph_formats.is_matrix_market(data):
            return graph_formats.read_matrix_market(data, source, reading)
        if graph_formats.is_dimacs(data):
            return graph_formats.read_dimacs(data, source, reading)
    if as_matrix is not False and re.match(rb"\s*\d{1,9} *\n", data):
        from pairwright.read.formats.graph_formats import read_or_library

        if (grid := read_or_library(data, source, reading)) is not None:
            return grid
    return read_delimited(data, source, reading, role)


def read_table(thing: Any, role: str, reading: Reading) -> Table:
    """Read a source that cannot be a matrix."""
    table = read_source(thing, role, reading, as_matrix=False)
    if isinstance(table, Grid):
        raise InputError(f"{table.source} is a matrix, but a table with a header is needed here.")
    return table


def several(given: Any, is_record: Callable[[dict[Any, Any]], bool] = bool) -> list[Any]:
    """Return the sources of an option that takes one or a list.

    A list of plain rows is one table. So is a list of dicts that are each a record.
    """
    if given is None:
        return []
    if not isinstance(given, list | tuple) or (given and all(_is_row(item, is_record) for item in given)):
        return [given]
    return list(given)


def _is_row(item: Any, is_record: Callable[[dict[Any, Any]], bool]) -> bool:
    if isinstance(item, dict) and is_record(item):
        item = list(item.values())
    return isinstance(item, tuple | list) and not any(isinstance(x, tuple | list | dict) for x in item)
