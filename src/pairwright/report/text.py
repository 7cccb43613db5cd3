"""Plain text for a terminal: safe labels, readable numbers and aligned tables.

No library is used here: importing Rich and laying out one table takes longer than a small solve.
"""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

_CODES = {"bold": "1", "dim": "2", "good": "1;32", "warning": "1;33", "bad": "1;31"}
# Control characters, line breaks, and the marks that turn the direction of writing around.
_UNSAFE = [*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A)]
_ESCAPES = {code: ascii(chr(code))[1:-1] for code in _UNSAFE}
_INDENT = "  "
# Text is cut to fit, but not so far that names cannot be told apart.
_NARROWEST_COLUMN = 10


class Number(str):
    """Text that a table treats as a number."""


def safe(value: Any) -> str:
    r"""Return a user's value as text that a terminal will show and not obey.

    >>> print(safe("red\x1b[31m"))
    red\x1b[31m
    """
    return str(value).translate(_ESCAPES)


def figure(value: float | None, digits: int = 10) -> str:
    """Return a number to so many significant digits, but never cut short before its point.

    >>> figure(797161.0), figure(3334.4733333333), figure(0.1 + 0.2), figure(2e-9), figure(1e15)
    ('797161', '3334.473333', '0.3', '2e-09', '1000000000000000')
    """
    if value is None:
        return ""
    return f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value + 0.0:.{digits}g}"


def rounded(value: float | None) -> Number:
    """Return a mean or an estimate, whose last digits say nothing."""
    return Number(figure(value, 7))


def cell(value: Any) -> str:
    return figure(value) if value is None or isinstance(value, float) else safe(value)


def percent(share: float) -> str:
    """
    >>> percent(0.5), percent(0.012345), percent(3e-7), percent(1e-12)
    ('50%', '1.23%', '0.00003%', '<0.000001%')
    """
    if 0 < share < 1e-8:
        return "<0.000001%"
    return f"{float(f'{100 * share:.3g}'):.9f}".rstrip("0").rstrip(".") + "%"


@dataclass(frozen=True)
class Screen:
    """How wide a line may be, and whether to use colour."""

    width: int = 100
    color: bool = False

    def style(self, text: str, style: str | None) -> str:
        return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if self.color and style else text

    def paragraph(self, text: str, style: str | None = None, *, indent: bool = False) -> list[str]:
        margin = _INDENT if indent else ""
        lines = textwrap.wrap(safe(text), self.width - len(margin), break_on_hyphens=False)
        return [margin + self.style(line, style) for line in lines]

    def table(
        self, columns: Sequence[tuple[str, Sequence[Any]]], *, keep: int | None = None, wrap: bool = False
    ) -> list[str]:
        """Lay out columns under their headers, numbers to the right.

        To fit the width, columns after the first `keep` are dropped, and then text is cut. Numbers never are.
        With `wrap`, the last column runs on over further lines.
        """
        numeric = [all(isinstance(value, int | float | Number | None) for value in own) for _, own in columns]
        cells = [[safe(name), *map(cell, values)] for name, values in columns]
        widths = self._narrowed([max(map(_width, column)) for column in cells], numeric, keep)
        rows: Iterable[Sequence[str]] = zip(*cells, strict=True)
        if wrap:
            rows = (line for row in rows for line in _wrapped(row, widths[-1]))
        header, *lines = ((_INDENT + _INDENT.join(map(_fit, row, widths, numeric))).rstrip() for row in rows)
        return [self.style(header, "dim"), *lines] if header else lines

    def _narrowed(self, widths: list[int], numeric: list[bool], keep: int | None) -> list[int]:
        def is_too_wide() -> bool:
            return sum(widths) + len(_INDENT) * len(widths) > self.width

        while is_too_wide() and keep is not None and len(widths) > keep:
            widths.pop()
        texts = [column for column in range(len(widths)) if not numeric[column]]
        for column in texts:
            widths[column] = min(widths[column], max(self.width, _NARROWEST_COLUMN))
        while (
            is_too_wide()
            and texts
            and widths[widest := max(texts, key=widths.__getitem__)] > _NARROWEST_COLUMN
        ):
            widths[widest] -= 1
        return widths


def _wrapped(row: Sequence[str], width: int) -> list[list[str]]:
    *fixed, text = row
    letters = width
    while max(map(_width, lines := textwrap.wrap(text, letters, break_on_hyphens=False) or [""])) > width:
        letters -= 1  # some take two columns
    first, *rest = lines
    return [[*fixed, first], *([*[""] * len(fixed), line] for line in rest)]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text if not unicodedata.combining(c)
    )


def _fit(text: str, width: int, right: bool) -> str:
    if _width(text) > width:
        text = text[: width - 1]
        while _width(text) >= width:
            text = text[:-1]
        text += "…"
    padding = " " * (width - _width(text))
    return padding + text if right else text + padding
