"""What the reader tells the user about choices it made."""

from typing import Literal, NamedTuple


class Note(NamedTuple):
    """A `note` says how the input was read; a `warning` says that it may not be what was meant."""

    level: Literal["note", "warning"]
    text: str
