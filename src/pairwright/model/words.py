"""Wording that the messages of every layer share."""

from collections.abc import Sequence

# A sentence names this many things and counts the rest, so that it stays within about two lines.
LISTED = 8
_IRREGULAR = {"person": "people", "child": "children", "man": "men", "woman": "women", "vertex": "vertices"}


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "pair"), counted(1200, "pair"), counted(2, "city"), counted(2, "class")
    ('1 pair', '1,200 pairs', '2 cities', '2 classes')
    """
    return f"{count:,} {noun if count == 1 else plural(noun)}"  # the count may be one of NumPy's


def listing(names: Sequence[str], total: int | None = None, most: int = LISTED) -> str:
    """Join the first few names as a sentence would. `total` counts them all, if only some are given.

    >>> listing(["a", "b", "c"]), listing(["a", "b"], total=5), listing(["Ng, Al", "Li, Bo"])
    ('a, b and c', 'a, b and 3 more', 'Ng, Al; and Li, Bo')
    """
    shown = list(names[:most])
    separator, last_separator = ("; ", "; and ") if any("," in name for name in shown) else (", ", " and ")
    if more := (total or len(names)) - len(shown):
        shown.append(f"{more:,} more")
    return last_separator.join([separator.join(shown[:-1]), shown[-1]]) if len(shown) > 1 else "".join(shown)


def plural(noun: str) -> str:
    """Return the plural of a noun, such as a user's header. One that looks like a plural stays as it is."""
    if noun.endswith(("ss", "us", "x", "ch", "sh")) or noun in _IRREGULAR:
        return _IRREGULAR.get(noun, f"{noun}es")
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return f"{noun[:-1]}ies"
    return noun if noun.endswith("s") else f"{noun}s"
