"""Text in a CSV file that a spreadsheet would run is guarded by an apostrophe."""

import re
from typing import Any

# What a spreadsheet would take for a formula: a sign that does not just start a number, or a few other marks.
_FORMULA = re.compile(r"[=@\t\r]|[+-](?!\d*[.,]?\d+([eE][+-]?\d+)?\Z)")


def guarded(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguarded(cell: Any) -> Any:
    """Return a CSV cell without the apostrophe that kept it from being a formula."""
    return cell[1:] if isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell, 1) else cell
