"""The bytes of a file or of standard input, unpacked within a limit."""

import io
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeVar

import numpy as np

from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_PACKING_RATIO, MAX_UNPACKED, SAFE_UNPACKED
from pairwright.read.labels import suggestion
from pairwright.read.notes import show

if TYPE_CHECKING:
    from zipfile import ZipFile

Parsed = TypeVar("Parsed")

_STREAMS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9]1AY": "bz2", rb"\xfd7zXZ\0": "lzma"}
# Unpacking this much takes well under a second, so that Ctrl-C is heard between two pieces.
_PIECE = 1 << 22


def read_bytes(path: str) -> bytes:
    """Return the content of a file, or of standard input for `-`."""
    if path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("Nothing is piped to standard input. Pipe a table in, or name a file.")
        return stream_bytes(getattr(sys.stdin, "buffer", sys.stdin))
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        return file.read_bytes()
    except FileNotFoundError:
        near = [other.name for other in file.parent.glob("*")] if file.parent.is_dir() else []
        raise InputError(f"{path}: no such file.{suggestion(file.name, near)}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path[:200]} cannot be read: {getattr(error, 'strerror', error)}.") from None


def stream_bytes(stream: IO[Any]) -> bytes:
    content = stream.read()
    return content.encode(errors="replace") if isinstance(content, str) else content


def unpack(data: bytes, source: str) -> bytes:
    """Undo gzip, bzip2 or xz, or a zip around one file. Workbooks are only measured."""
    module = next((name for magic, name in _STREAMS.items() if re.match(magic, data)), None)
    if module is None and not data.startswith(b"PK\x03\x04"):
        return data
    import importlib
    import lzma
    import zipfile
    import zlib

    limit = unpacked_limit(len(data))
    try:
        if module:
            with importlib.import_module(module).open(io.BytesIO(data)) as stream:
                return b"".join(_chunks(stream, limit, source))
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _unzip(archive, limit, source) or data
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as e:
        raise InputError(f"{source} is damaged or cut short ({e}). Save or copy it again.") from None


def unpacked_limit(packed: int) -> int:
    return min(MAX_UNPACKED, max(SAFE_UNPACKED, MAX_PACKING_RATIO * packed))


def _unzip(archive: "ZipFile", limit: int, source: str) -> bytes | None:
    members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX")]
    if sum(member.file_size for member in members) > limit:
        raise _too_large(source, limit)
    if len(members) == 1:
        with archive.open(members[0]) as stream:
            return b"".join(_chunks(stream, limit, source)) or b"\n"
    if not any(m.filename.startswith("xl/") or m.filename == "content.xml" for m in members):
        raise InputError(f"{source} is an archive of {len(members)} files. Unpack it and name one of them.")
    for member in members:  # this fails where a member is larger than it says
        with archive.open(member) as stream:
            while stream.read(_PIECE):
                pass
    return None


def _chunks(stream: IO[bytes], limit: int, source: str) -> list[bytes]:
    chunks, size = [], 0
    while chunk := stream.read(_PIECE):
        size += len(chunk)
        if size > limit:
            raise _too_large(source, limit)
        chunks.append(chunk)
    return chunks


def _too_large(source: str, limit: int) -> InputError:
    return InputError(
        f"{source} unpacks to more than {limit >> 20:,} MiB, the limit for a compressed file of its size. "
        "If it is what you meant, unpack it or save it as CSV first."
    )


def reserve(size: int) -> None:
    """Raise MemoryError now if `size` more bytes cannot be had. Polars would abort the process instead."""
    np.empty(size, np.uint8)


def damaged(source: str, kind: str, error: BaseException) -> InputError:
    cause = show(str(error).partition("\n")[0])
    return InputError(f"{source} cannot be read as a {kind}: {cause}. Save it again, without a password.")


def interruptibly(work: Callable[[], Parsed]) -> Parsed:
    """Run a parser that is deaf to Ctrl-C on a thread of its own, which an interrupt leaves behind."""
    from concurrent.futures import Future
    from threading import Thread

    outcome: Future[Parsed] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    Thread(target=run, daemon=True).start()
    return outcome.result()
