"""Output files: checked before the solve, and written whole or not at all."""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pairwright.model.errors import InputError
from pairwright.model.problems import Problem
from pairwright.record.record import Record

FORMATS = (".csv", ".xlsx", ".parquet", ".json", ".html")
# The formats that can say why there is no solution.
_WITHOUT_PAIRS = (".json", ".html")


def check_outputs(paths: Iterable[Path], inputs: Iterable[Path], formats: Collection[str] = FORMATS) -> None:
    """Raise `InputError` unless each path has one of these formats, can be written and is no input."""
    inputs = list(inputs)
    for path in paths:
        if path.suffix.lower() not in formats:
            raise InputError(
                f"{path}: cannot tell what to write. End the name in one of: {', '.join(formats)}."
            )
        try:
            if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
                raise InputError(f"{path}: this is an input, and would be overwritten. Choose another name.")
            if path.exists() and not path.is_file():
                raise InputError(
                    f"{path}: this is not a file, but a folder or a device. Choose another name."
                )
            if not path.resolve().parent.is_dir():
                raise InputError(f"{path}: there is no folder {path.parent}. Create it, or choose another.")
            if path.exists():
                path.open("ab").close()
            draft = _draft(path.resolve())
            draft.touch(exist_ok=False)
            draft.unlink()
        except OSError as error:
            raise _unwritable(path, error) from None
        if path.suffix.lower() == ".html":
            from pairwright.model.extras import require

            require("report")


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Yield a path to write to, with the same ending. It replaces `path` only if the block ends well."""
    target = path.resolve()
    draft = _draft(target).with_suffix(path.suffix)
    try:
        yield draft
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from None
    except UnicodeError as error:
        raise InputError(
            f"{path}: cannot hold a label that is not text ({error}). Write .csv or .json."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write(path: Path, record: Record, problem: Problem | None = None) -> None:
    """Write an answer in the format that the path's ending names. An HTML page draws more given the problem."""
    ending = path.suffix.lower()
    if ending not in _WITHOUT_PAIRS:
        record.solution()  # raises if there is none: a table of no pairs would pass for an empty matching
    with whole(path) as draft:
        if ending == ".json":
            from pairwright.saved.document import dumps

            draft.write_text(dumps(record), encoding="utf-8")
        elif ending == ".html":
            from pairwright.report.html import page

            draft.write_text(page(record, problem), encoding="utf-8", errors="backslashreplace")
        elif ending == ".xlsx":
            from pairwright.write.workbook import write_xlsx

            write_xlsx(draft, record)
        else:
            from pairwright.write import sheets

            (sheets.write_csv if ending == ".csv" else sheets.write_parquet)(draft, record)


def _draft(path: Path) -> Path:
    return path.with_name(f".pairwright-{os.urandom(6).hex()}{path.suffix}")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written: {error.strerror or error}. Close it if it is open, or choose another place."
    )
