"""What the parser of workbooks does not tell of an xlsx file: merged cells, errors and formulas without a result."""

import io
import posixpath
import re
import zipfile
from html import unescape
from typing import NamedTuple

from pairwright.read.formats.unpack import reserve
from pairwright.read.table.numbers import UNCALCULATED
from pairwright.read.table.table import check_size

_PLACE = rb"([A-Z]{1,3})(\d{1,7})"
_FILLED = re.compile(rb'<c r="%s"[^>]*(?<!/)>(?!</c>)' % _PLACE)
_ERROR = re.compile(rb'<c r="(\w+)"[^>]* t="e"[^>]*(?<!/)>.*?</c>', re.DOTALL)
_FORMULA = re.compile(rb'<c r="(\w+)"([^>]*)><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v>([^<]*)</v>)?</c>')
# The parser takes this many bytes for one of XML.
_SWELLING = 4


class Sheet(NamedTuple):
    """`errors` and `uncalculated` name cells. Each of `merged` is a range of rows and one of the used columns."""

    errors: list[str]
    uncalculated: list[str]
    merged: list[tuple[range, range]]


def inspect(data: bytes, source: str) -> tuple[bytes, dict[str, Sheet]]:
    """Return the workbook with its errors emptied and its uncalculated cells marked, and each sheet by name."""
    if not data.startswith(b"PK"):
        return data, {}
    sheets, changed = {}, {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
            return data, {}
        book = archive.read("xl/workbook.xml")
        for name, path in _paths(book, archive).items():
            xml = archive.read(path)
            _check_extent(xml, source)
            cleaned, sheets[name] = _sheet(xml, is_fresh=b'fullCalcOnLoad="1"' in book)
            if cleaned != xml:
                changed[path] = cleaned
        return _repacked(archive, changed) if changed else data, sheets


def _paths(book: bytes, archive: zipfile.ZipFile) -> dict[str, str]:
    def tags(xml: bytes, kind: bytes) -> list[dict[str, str]]:
        found = re.findall(rb'<(?:\w+:)?%s\s(?:[^>"]|"[^"]*")*+>' % kind, xml)
        return [dict(re.findall(r'(\w+)="([^"]*)"', tag.decode(errors="replace"))) for tag in found]

    links = tags(archive.read("xl/_rels/workbook.xml.rels"), b"Relationship")
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    paths = {
        unescape(sheet.get("name", "")): targets.get(sheet.get("id"), "") for sheet in tags(book, b"sheet")
    }
    return {name: path for name, path in paths.items() if path in archive.namelist()}


def _check_extent(xml: bytes, source: str) -> None:
    """The parser holds the whole rectangle of the filled cells. The stated one may also span formatted cells."""
    stated = re.search(rb'<dimension ref="(?:\w+:)?%s"' % _PLACE, xml)
    if stated is None or _column(stated[1]) * int(stated[2]) > len(xml):
        places = _FILLED.findall(xml)
        width = max(map(_column, {letters for letters, _ in places}), default=0)
        check_size(source, cells=width * max((int(row) for _, row in places), default=0))
    reserve(_SWELLING * len(xml))


def _sheet(xml: bytes, is_fresh: bool) -> tuple[bytes, Sheet]:
    """In a workbook that `is_fresh` from a program, 0 may stand in for the result of every formula."""
    errors = _ERROR.findall(xml) if b' t="e"' in xml else []
    xml = _ERROR.sub(b"", xml) if errors else xml
    formulas = _FORMULA.findall(xml) if b"<f" in xml else []
    no_result = (b"", b"0") if is_fresh and all(value in (b"", b"0") for *_, value in formulas) else (b"",)
    idle = dict.fromkeys(
        cell for cell, kind, value in formulas if value in no_result and b't="str"' not in kind
    )
    marked = b'<c r="%%s" t="inlineStr"><is><t>%s</t></is></c>' % UNCALCULATED.encode()
    xml = _FORMULA.sub(lambda cell: marked % cell[1] if cell[1] in idle else cell[0], xml) if idle else xml
    ranges = re.findall(rb'<mergeCell ref="%s:%s"' % (_PLACE, _PLACE), xml)
    first = min((_column(letters) for letters, _ in _FILLED.findall(xml)), default=1) if ranges else 1
    merged = [
        (range(int(top) - 1, int(bottom)), range(_column(left) - first, _column(right) - first + 1))
        for left, top, right, bottom in ranges
    ]
    return xml, Sheet([cell.decode() for cell in errors], [cell.decode() for cell in idle], merged)


def _column(letters: bytes) -> int:
    """Return the number of a column, from 1 for A."""
    return sum((letter - ord("A") + 1) * 26**k for k, letter in enumerate(reversed(letters)))


def _repacked(archive: zipfile.ZipFile, changed: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for path in dict.fromkeys(archive.namelist()):
            copy.writestr(path, changed.get(path) or archive.read(path))
    return buffer.getvalue()
