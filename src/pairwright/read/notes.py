"""What the reader tells the user about the choices it made, and the wording that its messages share."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pairwright.model.words import LISTED, listing


class Note(NamedTuple):
    """A `note` says how the input was read; a `warning` says that it may not be what was meant."""

    level: Literal["note", "warning"]
    text: str


def option(name: str, value: str | None = None) -> str:
    """Name an option for users of the command line and of Python alike. Capitals stand for any value.

    >>> print(option("missing", "skip"), "or", option("weight", "COLUMN"), "or", option("matrix"))
    --missing skip (missing="skip") or --weight COLUMN (weight=) or --matrix (matrix=True)
    """
    if value is None:
        return f"--{name} ({name}=True)"
    typed = f'"{value}"' if " " in value else value
    return f"--{name} {value} ({name}=)" if value.isupper() else f'--{name} {typed} ({name}="{value}")'


def show(value: object) -> str:
    """Quote a user's value for a message: short, and with nothing that a terminal would act on."""
    text = str(value)
    text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:60]) + "…" * (len(text) > 60)
    return f'"{text}"' if isinstance(value, str) else text


def quoted(values: Sequence[object], most: int = LISTED) -> str:
    """List the first few of a user's values.

    >>> print(quoted(["a", "b", 3, 4], most=3))
    "a", "b", 3 and 1 more
    """
    shown = [show(value) for value in values[:most]]
    return listing(shown, len(values), most) if len(values) > most else ", ".join(shown) or "none"
