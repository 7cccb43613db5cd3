"""Text in a CSV file that a spreadsheet would run is guarded by an apostrophe."""

import re
from typing import Any

# What a spreadsheet would take for a formula: a sign that does not just start a number, or a few other marks.
_FORMULA = r"(?=[=@\t\r]|[+-](?!\d*[.,]?\d+(?:[eE][+-]?\d+)?\Z))"
# One that splits at semicolons or tabs honours only the quotes that open a line, and starts a cell at these places.
_SPLIT = r"(?<=[;\t\r\n])"
_AT_START = re.compile(rf"\A{_FORMULA}")
_ANYWHERE = re.compile(rf'\A{_FORMULA}|{_SPLIT}(?="*{_FORMULA})')
_GUARD = re.compile(f"""\\A'{_FORMULA}|{_SPLIT}'(?="*{_FORMULA})""")


def guarded(text: str, *, opens_line: bool) -> str:
    """
    >>> [guarded(text, opens_line=False) for text in ("=1+2", "-5", "-x", "x;=1+1;")]
    ["'=1+2", '-5', "'-x", "x;'=1+1;"]
    """
    return (_AT_START if opens_line else _ANYWHERE).sub("'", text)


def unguarded(cell: Any) -> Any:
    """Return a CSV cell without the apostrophes that kept it from being a formula."""
    return _GUARD.sub("", cell) if isinstance(cell, str) else cell
