"""A matrix that arrives as numbers, not as a table."""

from dataclasses import dataclass, field
from typing import Any

from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.read.table.columns import LookupColumn

# Bare rows of this many numbers cannot be `u v weight color`.
TOO_WIDE = 5


@dataclass(frozen=True, eq=False)
class Grid:
    """A weight for pairs of a row and a column.

    Attributes
    ----------
    values
        The reader's own copy: every cell row by row, or those at the rows and columns in `at`.
    empty
        The cells that hold nothing, as opposed to NaN, if there are any.
    one_set
        Whether row k and column k are known to be one vertex.
    lines
        The row of the file that each row stands in.
    labelled
        Whether the labels are the user's own, not positions.
    details
        The columns that describe the rows.
    """

    source: str
    rows: list[Any]
    columns: list[Any]
    values: Floats
    at: tuple[Ints, Ints] | None = None
    empty: Bools | None = None
    one_set: bool = False
    from_file: bool = False
    names: tuple[str, str] = ("row", "column")
    lines: Ints | None = None
    labelled: bool = False
    details: dict[str, LookupColumn] = field(default_factory=dict)
