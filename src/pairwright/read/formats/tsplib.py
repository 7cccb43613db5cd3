"""TSPLIB's files of points in the plane."""

import re

from pairwright.model.errors import InputError
from pairwright.read.formats.delimited import read_spaced, single_spaced
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.table.table import Table

_FIELD = re.compile(rb"(?m)^\s*([A-Z_]+)[ \t]*:[ \t]*(\S*)")
_POINTS = re.compile(rb"(?ms)^ *NODE_COORD_SECTION *:? *\n(.*?)(?:^ *[A-Z]|\Z)")


def read_tsplib(data: bytes, source: str, reading: Reading) -> Table:
    """Return a row for each node. The file's own distance is used, unless another is asked for."""
    fields = {name.decode(): value.decode() for name, value in _FIELD.findall(data)}
    kind, points = fields.get("EDGE_WEIGHT_TYPE", ""), _POINTS.search(data)
    if points is None or (kind not in ("EUC_2D", "CEIL_2D") and reading.distance is None):
        raise InputError(
            f"{source} is a TSPLIB file of the type {show(kind)}{'' if points else ', without points'}. "
            "Give one of EUC_2D or CEIL_2D points."
        )
    skip = data.count(b"\n", 0, points.start(1))
    table = read_spaced(b"\n" * skip + single_spaced(points[1]), source, skip, 3)
    if len(table.columns) != 3:
        raise InputError(f"{source}: each line under NODE_COORD_SECTION must be a node's number, x and y.")
    if fields.get("DIMENSION", str(len(table))) != str(len(table)):
        reading.warn(
            f"{source} announces {fields['DIMENSION']} nodes but lists {len(table):,}. Is it complete?"
        )
    reading.distance, reading.on, reading.u = (
        reading.distance or kind,
        reading.on or "x,y",
        reading.u or "node",
    )
    return table.named(["node", "x", "y"])
