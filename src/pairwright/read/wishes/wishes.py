"""The wishes that a table holds, whatever its form."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import Column, first_seen
from pairwright.read.table.numbers import has_no_value
from pairwright.read.table.table import Table

_NO_WISH = re.compile(r"(?i)(no (preference|choice|answer)|not answered( yet)?|not applicable|-+)\.?")
# Longer cells than this do not just say that there is no wish.
_LONGEST_NO_WISH = 20


@dataclass(frozen=True, eq=False)
class Wishes:
    """In data row `rows[k]`, `options[chosen[k]]` has the rank `ranks[k]`. They are sorted by row, then by rank.

    `columns` are those that held them. With `rows_add_up`, a person may have several rows.
    """

    columns: list[int]
    options: list[Any]
    rows: Ints
    chosen: Ints
    ranks: Ints
    rows_add_up: bool = False


def read_options(
    table: Table, cells: Column, order: Ints | slice, reading: Reading
) -> tuple[Ints, list[Any]]:
    """Return the code of the option in each cell, taken in this order, or -1, and the option of each code."""
    codes, labels = table.labels(cells)
    empty = [k for k, label in enumerate(labels) if _is_no_wish(label)]
    if empty:
        reading.note(f"{table.source}: {quoted([labels[k] for k in empty])} is read as no choice.")
        codes = np.where(np.isin(codes, empty), -1, codes)
    # A data frame turns whole numbers into floats wherever their column has a gap, also in the file that it saves.
    whole = [int(x) if isinstance(x, float) and x.is_integer() else _without_point(x) for x in labels]
    if len(set(whole)) < len(whole):
        first_with = {label: k for k, label in reversed(list(enumerate(whole)))}
        codes = np.array([*map(first_with.__getitem__, whole), -1])[codes]
    # The empty cell goes first, so that it keeps the code -1 whether or not there is one.
    codes = np.append(-1, codes[order])
    renumbered, first = first_seen(codes)
    return renumbered[1:] - 1, [whole[code] for code in codes[first[1:]].tolist()]


def _without_point(label: Any) -> Any:
    return label[:-2] if isinstance(label, str) and label.endswith(".0") and label[:-2].isdecimal() else label


def _is_no_wish(label: object) -> bool:
    if not isinstance(label, str) or len(label) > _LONGEST_NO_WISH or label[-1].isdigit():
        return False
    return has_no_value(label) or bool(_NO_WISH.fullmatch(label))


def named_columns(table: Table, reading: Reading) -> list[int] | None:
    """Return the columns that the `choices` option names: by header, else by position from 1, or as a range."""
    given = reading.choices
    if given is None:
        return None
    if isinstance(given, str):
        given = [given] if given in table.names else _split(given, table.names)
    items = list(given) if hasattr(given, "__iter__") else [given]
    columns = [k for item in items for k in _range(table, item)]
    if not columns or len(set(columns)) < len(columns):
        raise InputError(f"{option('choices', 'A,B,C')} names each column once, not {show(reading.choices)}.")
    return columns


def _split(text: str, names: list[str]) -> list[str]:
    """Split at commas, but not at those inside a header."""
    for name in sorted((name for name in names if "," in name), key=len, reverse=True):
        text = text.replace(name, name.replace(",", "\0"))
    return [item.replace("\0", ",") for item in text.split(",") if item.strip()]


def _range(table: Table, item: Any) -> range:
    first, dots, last = str(item).partition("..")
    if not dots or str(item) in table.names:
        first = last = str(item)
    start = _column(table, first) if first.strip() else None
    stop = _column(table, last) if last.strip() else len(table.columns) - 1
    if start is None:
        raise InputError(f"{option('choices', 'FIRST..LAST')} needs the first column before the dots.")
    step = 1 if start <= stop else -1
    return range(start, stop + step, step)


def _column(table: Table, name: str) -> int:
    position = int(name) - 1 if re.fullmatch(r"\s*[0-9]{1,9}\s*", name) else -1
    if 0 <= position < len(table.columns) and not table.has(name):
        return position
    return table.require(name, "--choices")


def which_question(table: Table, groups: list[list[int]]) -> InputError:
    spans, first = [span(table, group, "..") for group in groups], [k + 1 for k in groups[0]]
    is_run = len(first) > 1 and first == list(range(first[0], first[-1] + 1))
    positions = f"{first[0]}..{first[-1]}" if is_run else ",".join(map(str, first))
    return InputError(
        f"{table.source} has several sets of choices: {quoted(spans, 4)}. "
        f"Name the columns of one with {option('choices', 'FIRST..LAST')}, or by position, as in "
        f"--choices {positions}."
    )


def span(table: Table, columns: list[int], between: str = " to ") -> str:
    """Name a run of columns by its first and its last."""
    return between.join(table.names[k] for k in dict.fromkeys([columns[0], columns[-1]]))
