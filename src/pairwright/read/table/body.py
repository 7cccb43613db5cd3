"""The rows and columns of a file that hold data, as opposed to empty ones, comments and notes at the foot."""

import re

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.labels import key
from pairwright.read.notes import quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import Column, concatenated, is_blank
from pairwright.read.table.headers import CHOICES, fold
from pairwright.read.table.layout import Layout
from pairwright.read.table.table import Table

_COMMENT = re.compile(r"\s*(#+ |#+$|```)")
_FOOTNOTE = r"(?i)\s*([*†]+ ?\w|\(.*\)$|(notes?|sources?|nb|key|legend)\s*:|\w+: \w+ \w)"
# A name may stand alone in a row, for someone who lists nothing. Few have as many words as a sentence.
_WORDS_APART, _WORDS_IN_A_SENTENCE = 3, 6


def assemble(
    source: str, layout: Layout, columns: list[Column], reading: Reading, delimiter: str | None = None
) -> Table:
    """Return the table of a file, from the columns of its rows from `layout.start` on."""
    lines = np.arange(layout.start + 1, layout.start + 1 + len(columns[0]), dtype=np.int32)
    given = layout.headers
    headers = (given or []) + [""] * (len(columns) - len(given or []))
    used = [k for k, column in enumerate(columns) if headers[k] or not _is_empty(column)]
    table = Table(
        source,
        None if given is None else [headers[k] for k in used],
        [columns[k] for k in used],
        from_file=True,
        lines=lines,
        header_line=None if given is None else layout.start,
        delimiter=delimiter,
    )
    table = _data_rows(table, reading)
    is_open = reading.choices is not None or fold((given or [""])[-1]) in CHOICES  # a list may run on
    if given is not None and delimiter and used and used[-1] >= len(given) and not is_open:
        rows = np.flatnonzero(~table.columns[-1].blank())
        if len(rows):
            raise InputError(
                f"{table.place(rows[0])}: {show(table.columns[-1].cell(rows[0]))} lies beyond the header's "
                f"{len(given)} columns. Put quotes around a value that contains {show(delimiter)}, "
                "or give every column a header."
            )
    return table


def _is_empty(column: Column) -> bool:
    return not len(column) or (is_blank(column.cell(0)) and bool(column.blank().all()))


def _data_rows(table: Table, reading: Reading) -> Table:
    if len(table.columns) < 2:
        return table.take(np.flatnonzero(~table.columns[0].blank())) if table.columns else table
    lone = np.flatnonzero(table.columns[1].blank())  # the rows with at most a first cell
    if len(lone) and len(table.columns) > 2:
        rest = concatenated([column.take(lone) for column in table.columns[2:]])
        lone = lone[rest.blank().reshape(-1, len(lone)).all(0)]
    texts = dict(
        zip(lone.tolist(), (key(cell or "") for cell in table.columns[0].take(lone).cells()), strict=True)
    )
    idle = [row for row, text in texts.items() if not text or _COMMENT.match(text)]
    if notes := _footnotes(texts, len(table)):
        reading.note(
            f"{table.place(notes[0])}: {quoted([texts[row] for row in notes], 3)} below the table is skipped."
        )
    if len(commented := np.setdiff1d(_commented(table), lone, assume_unique=True)):
        reading.note(
            f"{table.place(commented[0])}: {counted(len(commented), 'row')} after a # skipped as a comment."
        )
    skipped = [*idle, *notes, *commented]
    return table.take(np.delete(np.arange(len(table)), skipped)) if skipped else table


def _footnotes(lone: dict[int, str], size: int) -> list[int]:
    """Return the last rows, from the first that reads as a note. They all have one cell, whose text is in `lone`."""
    start = size
    while start - 1 in lone:
        start -= 1
    for row in range(start, size):
        words = _WORDS_APART if lone.get(row - 1) == "" else _WORDS_IN_A_SENTENCE
        if re.match(_FOOTNOTE, lone[row]) or len(lone[row].split()) >= words:
            return (
                [note for note in range(row, size) if lone[note] and not _COMMENT.match(lone[note])]
                if start
                else []
            )
    return []


def _commented(table: Table) -> Ints:
    """Return the rows that a # puts out of use. `#12` and `#ff0000` are ids, and `#Bo` is one unless `Bo` is too."""
    column = table.columns[0]
    rows = np.flatnonzero(column.starts_with("#"))
    if len(rows) in (0, len(table)):
        return rows[:0]
    ids, partners = (set(table.labels(cells)[1]) for cells in table.columns[:2])
    rows = rows[[key(cell) not in partners for cell in column.take(rows).cells()]]
    texts = [str(cell) for cell in column.take(rows).cells()]
    return rows[
        np.array([bool(re.match(r"#+ [^\W\d]{2}", text)) or _is_muted(text, ids) for text in texts], bool)
    ]


def _is_muted(text: str, ids: set[str]) -> bool:
    name = text.lstrip("# ")
    return name in ids and not name[0].isdigit()
