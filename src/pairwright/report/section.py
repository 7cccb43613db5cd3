"""One part of a report, as the terminal, the page, the notebook and the workbook all take it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from pairwright.record.pairs import Columns

# A terminal shows a table of this many rows whole, which is about a screen. It cuts a longer one to half as many.
SCREENFUL = 30


@dataclass(frozen=True)
class Section:
    """A table under a title. Without rows, only its `lead` is shown, if it has one.

    Attributes
    ----------
    name
        Its anchor on the page, and its sheet in the workbook.
    formats
        For some columns, what turns a cell into its text. Only the rows on show pay for that.
    lead, notes
        Sentences before and after the table.
    layout
        `figures` has a name and a number in each row. A terminal wraps the last column of `wrapped`. For `names`
        it lists the first column after each value of the others, and it leaves `detail` out.
    keep
        How many columns a narrow terminal must keep.
    from_both_ends
        Whether a table that is cut short keeps its last rows as well as its first.
    sheet
        What a workbook gets: the table on show, nothing, or a table of its own for programs to read.
    """

    name: str
    title: str
    columns: Columns
    formats: Mapping[str, Callable[[Any], str]] = field(default_factory=dict)
    lead: Sequence[str] = ()
    notes: Sequence[str] = ()
    is_warning: bool = False
    layout: Literal["table", "figures", "wrapped", "names", "detail"] = "table"
    keep: int | None = None
    from_both_ends: bool = False
    sheet: bool | Callable[[], Columns] = True

    @property
    def count(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    @property
    def is_empty(self) -> bool:
        return not self.count and not self.lead

    def rows(self, *parts: slice) -> Columns:
        """Return these rows, or all, with their formats applied."""
        columns = {
            name: [cell for part in parts or [slice(None)] for cell in cells[part]]
            for name, cells in self.columns.items()
        }
        return columns | {
            name: [*map(form, columns[name])] for name, form in self.formats.items() if name in columns
        }
