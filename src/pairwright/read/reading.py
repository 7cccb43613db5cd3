"""The options that say how to read a problem's tables, and what was found on the way."""

from dataclasses import dataclass, field, replace
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from pairwright.model.errors import InputError
from pairwright.read.notes import Note, option, show
from pairwright.read.options import MISSING_RULES, MatchOptions, PlanOptions

_FLAGS = ("bipartite", "general", "matrix", "minimize")
_SIMPLE_OPTIONS = (*_FLAGS, "missing", "sheet", "encoding", "decimal", "header")


@dataclass(kw_only=True, repr=False, eq=False)
class Reading(MatchOptions, PlanOptions):
    """One problem being read: its checked options, the notes so far, and the files that were opened."""

    notes: list[Note] = field(default_factory=list, init=False)
    files: list[Path] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        for name in _SIMPLE_OPTIONS:
            if not isinstance(value := getattr(self, name), str | Integral | np.bool_ | None):
                raise InputError(f"{name} takes a single value, not a {type(value).__name__}.")
        self.missing = str(self.missing or "error").lower()
        if self.missing not in MISSING_RULES:
            raise InputError(f"{option('missing', 'RULE')} is error, skip or zero, not {show(self.missing)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f'{option("decimal", "MARK")} is "." or ",", not {show(self.decimal)}.')
        if self.delimiter is not None:
            named = {"tab": "\t", "\\t": "\t", "space": " "}
            self.delimiter = named.get(str(self.delimiter).lower(), str(self.delimiter))
            if len(self.delimiter) != 1 or not self.delimiter.isascii() or self.delimiter in '"\r\n\0':
                raise InputError(
                    f'{option("delimiter", "MARK")} is one character, "tab" or "space", '
                    f"not {show(self.delimiter)}."
                )
        if self.header not in (None, False) and not (isinstance(self.header, Integral) and self.header > 0):
            raise InputError(f"{option('header', 'ROW')} is a row number from 1, not {show(self.header)}.")
        self.header = False if self.header == 0 else self.header
        for name in _FLAGS:
            value = getattr(self, name)
            if value not in (None, True, False):
                raise InputError(f"{name} is True or False, not {show(value)}.")
            setattr(self, name, None if value is None else bool(value))
        self.minimize = bool(self.minimize)
        if self.general:
            if self.bipartite:
                raise InputError(
                    "--bipartite and --general say the opposite of each other. Give one of them."
                )
            self.bipartite, self.general = False, None

    def quiet(self, **changes: Any) -> "Reading":
        """Return a reading with other options, whose notes go nowhere."""
        return replace(self, **changes)

    def note(self, text: str) -> None:
        self._add(Note("note", text))

    def warn(self, text: str) -> None:
        self._add(Note("warning", text))

    def _add(self, note: Note) -> None:
        if note not in self.notes:
            self.notes.append(note)
