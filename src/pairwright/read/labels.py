"""Ids and keys: how they are cleaned, compared and matched."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from datetime import datetime
from typing import Any

from pairwright.model.words import counted
from pairwright.read.notes import show
from pairwright.read.reading import Reading

_SPACES = dict.fromkeys([0xA0, 0x2007, 0x202F], " ") | dict.fromkeys([0, 0xAD, 0x200B, 0x2060, 0xFEFF])
_DIRECTION_MARKS = "\u200e\u200f\u202a\u202c"
_PUNCTUATION = str.maketrans("‘’ʼ“”‐‑–—", "'''\"\"----")
_NUMBER = re.compile(r"[+-]?\d{1,40}([.,]\d{0,40})?([eE][+-]?\d{1,3})?")

# The nearest spelling is looked for among this many ids, which takes about half a second.
_MOST_SPELLINGS = 50_000


def key(label: object) -> str:
    """Return the text by which an id is known in files: trimmed, and in one Unicode form.

    >>> key(" 007\\u00a0"), key(7), key(7.0), key("e\\u0301") == key("é")
    ('007', '7', '7', True)
    """
    if isinstance(label, float) and label.is_integer():
        return str(int(label))
    text = str(label).removesuffix(" 00:00:00") if isinstance(label, datetime) else str(label)
    if text.isascii():
        return text.replace("\0", "").strip()
    return unicodedata.normalize("NFC", text.translate(_SPACES)).strip().strip(_DIRECTION_MARKS)


def are_clean(labels: list[Any]) -> bool:
    """Tell quickly whether these are all text that `key` would leave alone. May err towards False."""
    try:
        text = "".join(labels)
    except TypeError:
        return False
    if not (text.isascii() and text.isprintable()):
        return False
    return " " not in text or not any(pad in "\n".join(["", *labels, ""]) for pad in ("\n ", " \n"))


def keys_of(cells: Sequence[Any]) -> list[str]:
    """Return the `key` of each cell, or nothing for None."""
    own = list(cells)
    return own if are_clean(own) else ["" if cell is None else key(cell) for cell in own]


def warn_of_lookalikes(labels: Sequence[Hashable], what: str, reading: Reading) -> None:
    """Warn of different ids that a person would take for the same."""
    kinds = set(map(type, labels))
    if not any(issubclass(kind, str) for kind in kinds):
        return
    texts: list[Any] = (
        list(labels) if kinds == {str} else [str(x) for x in labels if isinstance(x, str | int)]
    )
    joined = "\n".join(texts)
    if are_clean(texts) and "." not in joined and "  " not in joined:
        if kinds == {str} and (joined.islower() or joined.isupper()):
            return
        forms = joined.lower().split("\n")
    else:
        forms = [_appearance(text) for text in texts]
    if len(set(forms)) >= len(texts):
        return
    first: dict[str, int] = {}
    twins = [(first[form], k) for k, form in enumerate(forms) if first.setdefault(form, k) != k]
    a, b = (texts[k] for k in twins[0])
    how = "type" if a == b else "case" if a.casefold() == b.casefold() else "spaces, case or punctuation"
    more = f" So do {counted(len(twins) - 1, 'more pair')}." if len(twins) > 1 else ""
    reading.warn(
        f"{what} {show(a)} and {show(b)} differ only in {how}, and are kept apart.{more} "
        "Spell them alike if they are the same."
    )


def _appearance(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", key(text)).translate(_PUNCTUATION)
    return " ".join(text.casefold().split()).removesuffix(".0").rstrip(".")


def find_keys(keys: Sequence[Any], labels: Sequence[Any]) -> tuple[list[int], list[int]]:
    """Return the position of each key among the labels, or -1, and the keys that match only as numbers.

    A key matches the label it equals, else the one with the same text, else the only one that is the same
    number and that no other key spells exactly.

    >>> find_keys(["7", "1.0", "2", "x"], ["007", "7", "1", 2])
    ([1, 2, 3, -1], [1])
    """
    exact = {label: k for k, label in enumerate(labels)}
    found = [exact.get(name, -1) for name in keys]
    if -1 not in found:
        return found, []
    by_text = _unshared([key(label) for label in labels])
    found = [by_text.get(key(name), -1) if k < 0 else k for name, k in zip(keys, found, strict=True)]
    numbers = {i: n for i, k in enumerate(found) if k < 0 and (n := _as_number(keys[i])) is not None}
    by_number = _unshared([_as_number(label) for label in labels]) if numbers else {}
    taken = set(found)
    loose = [i for i, number in numbers.items() if number in by_number and by_number[number] not in taken]
    for i in loose:
        found[i] = by_number[numbers[i]]
    return found, loose


def find_lookalikes(keys: Sequence[Any], labels: Sequence[Any]) -> list[int]:
    """Return for each key the only label that is the same text up to case and spacing, or -1.

    >>> find_lookalikes(["de  silva", "ito", "x"], ["De Silva", "Ito", "ITO"])
    [0, -1, -1]
    """
    forms = _unshared([_without_case_and_spaces(label) for label in labels])
    forms.pop(None, None)
    return [forms.get(_without_case_and_spaces(name), -1) for name in keys]


def _without_case_and_spaces(label: object) -> str | None:
    return "".join(label.casefold().split()) if isinstance(label, str) else None


def _unshared(forms: list[Any]) -> dict[Any, int]:
    places: dict[Any, int] = {}
    for k, form in enumerate(forms):
        places[form] = -1 if form in places else k
    return {form: k for form, k in places.items() if k >= 0}


def _as_number(label: object) -> Hashable:
    from decimal import Decimal

    text = key(label)
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def suggestion(name: object, known: Sequence[Any], likeness: float = 0.5) -> str:
    """Return a question that offers the nearest spelling, or nothing if none is near.

    >>> suggestion("chss", ["go", "Chess"])
    ' Did you mean "Chess"?'
    """
    from difflib import get_close_matches

    forms = {_appearance(key(label)[:100]): label for label in known[:_MOST_SPELLINGS]}
    near = get_close_matches(_appearance(key(name)[:100]), forms, n=1, cutoff=likeness)
    return f" Did you mean {show(forms[near[0]])}?" if near else ""
