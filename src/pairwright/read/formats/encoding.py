"""Text in any usual encoding, as UTF-8 with plain line ends."""

import codecs
import re

from pairwright.model.errors import InputError
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_PAGES = ("cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "gbk", "cp932", "cp949", "big5")


def to_utf8(data: bytes, source: str, reading: Reading) -> bytes:
    """Decode a file. What it marks or what is valid UTF-8 goes before the `encoding` option."""
    wide = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if wide:
        data = _recode(data, wide, source)
    data = data.removeprefix(codecs.BOM_UTF8)
    if re.search(rb"[\x01-\x08\x0e-\x19]", data[:4096]) or data.startswith((b"%PDF", b"\0\0")):
        raise InputError(f"{source} is not a table. Save it as CSV, xlsx or Parquet.")
    if reading.encoding:
        _recode(b"\0\0\0\0", reading.encoding, source)
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError as error:
            given = reading.encoding
            data = _recode(data, given, source) if given else _guess(data, error.start, source, reading)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.replace(b"\0", b"").removesuffix(b"\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(len(data[:400]) // 5, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _recode(data: bytes, encoding: str, source: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{source}, row {row}: this is not {encoding} text. "
            f"Save the file as UTF-8, or name its encoding with {option('encoding', 'NAME')}."
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{option('encoding', 'NAME')}: {show(encoding)} is unknown. Try utf-8, cp1252 or cp1251."
        ) from None


def _guess(data: bytes, start: int, source: str, reading: Reading) -> bytes:
    """Read a Western or Cyrillic code page where the words look like it, and say so. Otherwise ask."""
    row = max(data.count(b"\n", 0, start), data.count(b"\r", 0, start)) + 1
    begin = max(data.rfind(mark, 0, start) for mark in b"\r\n,;\t") + 1
    example = re.split(rb"[\r\n,;\t]", data[begin : start + 30])[0].strip(b'" ')
    words = re.findall(rb"[A-Za-z\x80-\xff]+", data[begin : start + 100_000])
    words = [word for word in words if not word.isascii() and _attempt(word, "utf-8") is None]
    foreign = [word for word in words if 4 * sum(byte > 127 for byte in word) > 3 * max(len(word), 2)]
    if 4 * len(foreign) <= len(words):
        page, text = "cp1252", _with_western_strays(data)
    elif all(_is_cyrillic(word) for word in foreign) and (cyrillic := _attempt(data, "cp1251")):
        page, text = "cp1251", cyrillic
    else:
        readings = ", ".join(f"{show(t)} in {p}" for p in _OTHER_PAGES if (t := _attempt(example, p)))
        raise InputError(
            f"{source}, row {row}: the file is not UTF-8, and its encoding cannot be told. "
            + (f"This row reads {readings}. " if readings else "")
            + f"Name the right one with {option('encoding', 'NAME')}, or save the file as UTF-8."
        )
    reading.warn(
        f"{source} is not UTF-8 and is read as {page}, so row {row} has "
        f"{show(example.decode(page, 'replace'))}. If that is wrong, use {option('encoding', 'NAME')}."
    )
    return text.encode()


def _with_western_strays(data: bytes) -> str:
    """Decode what is valid UTF-8 as such and the other bytes as cp1252, as after edits on two systems."""
    strays = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
    }
    return data.decode(errors="surrogateescape").translate(strays)


def _is_cyrillic(word: bytes) -> bool:
    text = (_attempt(word, "cp1251") or "?").strip("«»№\u00a0")
    letters = re.fullmatch("[А-яЁёІіЇїЄєҐґ]+", text)
    return bool(letters) and (text.istitle() or text.islower() or (text.isupper() and len(text) < 4))


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
