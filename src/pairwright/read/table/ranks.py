"""Ranks as people write them, in a cell or in a header."""

import re

_ORDINALS = [
    "first top erste erst erster premier primera",
    "second zweite zweit zweiter deuxième segunda",
    "third dritte dritt dritter troisième tercera",
    *["fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth", "eleventh", "twelfth"],
]
_CARDINALS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
_RANK_OF = {
    word: k + 1 for row in (_ORDINALS, _CARDINALS) for k, words in enumerate(row) for word in words.split()
}

_NOUN = (
    r"(?:choices?|preferences?|prefs?|prefer+ed|rank(?:ed|ing)?|wish(?:es)?|picks?|priority|prio|favou?rite"
    r"|wahl|wunsch|choix|voeu|vœu|keuze|opci[oó]n|preferencia|scelta)"
)
_ORDINAL = rf"(?:\d{{1,4}}(?:st|nd|rd|th|er|e|º|ª)|{'|'.join(' '.join(_ORDINALS).split())})"
_NUMBER = rf"(?:\d{{1,4}}|{'|'.join(_CARDINALS)})"
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"

_CELL = re.compile(
    rf"(?:{_NOUN}[ _]?)?#? ?({_ORDINAL}|{_NUMBER})(?:[.,]0*)?(?:e\+?0+)?(?: ?{_NOUN})?(?: ?[-–(:=] ?[^\W\d].*)?"
)
# In the order of trust: in "Batch 1, first choice" the rank is not the digit.
_HEADERS = [
    re.compile(pattern)
    for pattern in (
        rf"{_START}({_ORDINAL})(?:[ _-]+\w+){{0,2}}?[ _-]*{_NOUN}",
        rf"{_NOUN}.*[\[(:_-] ?({_ORDINAL})[\])]?$",
        rf"{_NOUN}(?: no| number)?[ _.#:\[(-]*({_NUMBER}|{_ORDINAL}){_END}",
        rf"{_START}(\d{{1,4}})[ _.°]*{_NOUN}",
        rf"^({_ORDINAL})(?: option)?$",
    )
]
_ABOUT_CHOICES = re.compile(rf"{_START}{_NOUN}{_END}|{_START}(?:prefer|order){_END}")
_ABOUT_A_CHOICE = re.compile(
    r"\b(why|reasons?|explain|comments?|motivation|justify|describe)\b|^(points|feedback) - "
)


def rank_in_cell(cell: object) -> int | None:
    """Return the rank that a cell gives.

    >>> [rank_in_cell(cell) for cell in (2.0, "2nd", "First choice", "1 (best)", "Room 1", "1st floor", "1.5")]
    [2, 2, 1, 1, None, None, None]
    """
    found = _CELL.fullmatch(" ".join(str(cell)[:100].casefold().split()))
    return _value(found[1]) if found else None


def rank_in_header(header: str) -> int | None:
    """Return which of a person's choices a column holds.

    >>> [rank_in_header(name) for name in ("rank2", "Q4: Your third club choice", "Day 2 [1st choice]", "First name")]
    [2, 3, 1, None]
    """
    text = " ".join(header[:300].casefold().split())
    found = next(filter(None, (pattern.search(text) for pattern in _HEADERS)), None)
    return _value(found[1]) if found and not _ABOUT_A_CHOICE.search(text) else None


def asks_for_ranks(question: str) -> bool:
    """Tell whether a header speaks of choices or their order."""
    text = question[:300].casefold()
    return bool(_ABOUT_CHOICES.search(text)) and not _ABOUT_A_CHOICE.search(text)


def _value(ordinal: str) -> int:
    return _RANK_OF.get(ordinal) or int(re.sub(r"\D", "", ordinal))
