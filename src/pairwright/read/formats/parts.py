"""Scenarios that are spread over several files, each of which holds some scenarios whole."""

import glob
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from pairwright.model.errors import InputError

# The endings of a folder's parts: the first kind that it has any of.
_ENDINGS = ((".parquet", ".pq", ".parq"), (".csv", ".tsv", ".gz"))


def find_parts(source: Any) -> list[Path] | None:
    """Return the files of a folder, a pattern or a list of paths, in order. None if the source is one table."""
    if isinstance(source, list | tuple) and source and all(isinstance(x, str | os.PathLike) for x in source):
        if len(source) == 1:
            return find_parts(source[0]) or [Path(source[0])]
        return [part for item in source for part in find_parts([item]) or ()]
    if not isinstance(source, str | os.PathLike):
        return None
    name = os.path.expanduser(source)
    if os.path.isdir(name):
        return _in_folder(Path(name))
    if os.path.exists(name) or not re.search(r"[*?]", name):
        return None
    parts = [Path(match) for match in glob.glob(name, recursive=True) if os.path.isfile(match)]
    if not parts:
        raise InputError(
            f"No file matches {name}. Check the pattern, or give the folder that holds the parts."
        )
    return sorted(parts, key=_counting_order)


def scenario_name(part: Path) -> str:
    """Name the only scenario of a part that does not name it.

    >>> scenario_name(Path("days/monday.csv.gz")), scenario_name(Path("days/sky=very%20wet/part-0.parquet"))
    ('monday', 'very wet')
    """
    _, hive, value = part.parent.name.partition("=")
    return unquote(value) if hive else Path(part.name.removesuffix(".gz")).stem


def _in_folder(folder: Path) -> list[Path]:
    """Writers keep their own notes and drafts under names that start with `_` or `.`."""
    files = [
        path
        for path in folder.rglob("*")
        if path.is_file() and not any(step.startswith(("_", ".")) for step in path.relative_to(folder).parts)
    ]
    for endings in _ENDINGS:
        if parts := [path for path in files if path.suffix.lower() in endings]:
            return sorted(parts, key=_counting_order)
    raise InputError(f"The folder {folder} holds no .parquet or .csv files. Give the folder of the parts.")


def _counting_order(path: Path) -> list[Any]:
    """Put part-2 before part-10."""
    return [int(piece) if k % 2 else piece for k, piece in enumerate(re.split(r"(\d+)", str(path)))]
