"""Ranks as people write them, in a cell or in a header."""

import re
import unicodedata

# English, German, Dutch, French, Spanish, Portuguese and Italian, without accents.
_ORDINALS = (
    "first top erste erst erster eerste premier primera primeira prima",
    "second zweite zweit zweiter tweede deuxieme segunda seconda",
    "third dritte dritt dritter derde troisieme tercera terceira terza",
    "fourth vierte viert vierter vierde quatrieme cuarta quarta",
    "fifth funfte funft funfter vijfde cinquieme quinta",
    *("sixth", "seventh", "eighth", "ninth", "tenth", "eleventh", "twelfth"),
)
_CARDINALS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_RANK_OF = {
    word: k + 1 for row in (_ORDINALS, _CARDINALS) for k, words in enumerate(row) for word in words.split()
}

# The patterns stay text, so that only a table with such words pays for compiling them.
_NOUN = (
    r"(?:choices?|preferences?|prefs?|prefer+ed|rank(?:ed|ing)?|wish(?:es)?|picks?|priority|prio|favou?rite"
    r"|wahl|wunsch|prioritat|keuze|voorkeur|choix|voeu|vœu|opcion|preferencia|opcao|escolha|scelta|preferenza)"
)
_ORDINAL = rf"(?:\d{{1,4}}(?:st|nd|rd|th|er|eme|ste|de|e|º|ª)|{'|'.join(' '.join(_ORDINALS).split())})"
_NUMBER = rf"(?:\d{{1,4}}|{'|'.join(_CARDINALS)})"
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
_CELL = rf"(?:{_NOUN}[ _]?)?#? ?({_ORDINAL}|{_NUMBER})(?:[.,]0*)?(?:e\+?0+)?(?: ?{_NOUN})?(?: ?[-–(:=] ?[^\W\d].*)?"
# In the order of trust: in "Batch 1, first choice" the rank is not the digit.
_HEADERS = (
    rf"{_START}({_ORDINAL})(?:[ _-]+\w+){{0,2}}?[ _-]*{_NOUN}",
    rf"{_NOUN}.*[\[(:_-] ?({_ORDINAL})[\])]?$",
    rf"{_NOUN}(?: n[or°º]| number)?[ _.#:\[(-]*({_NUMBER}|{_ORDINAL}){_END}",
    rf"{_START}(\d{{1,4}})a?[ _.°]*{_NOUN}",
)
_ABOUT_CHOICES = rf"{_START}(?:{_NOUN}|prefer|order){_END}"
_ABOUT_A_CHOICE = (
    r"\b(why|reasons?|explain|comments?|motivation|justify|describe)\b"
    r"|^(points|feedback) - | \[(score|feedback)\]$"  # what a quiz adds to each question
)


def rank_in_cell(cell: object) -> int | None:
    """Return the rank that a cell gives.

    >>> [rank_in_cell(cell) for cell in (2.0, "2nd", "First choice", "1 (best)", "Room 1", "1st floor", "1.5")]
    [2, 2, 1, 1, None, None, None]
    """
    found = re.fullmatch(_CELL, _plain(str(cell)))
    return _value(found[1]) if found else None


def rank_in_header(header: str) -> int | None:
    """Return which of a person's choices a column holds.

    >>> [rank_in_header(name) for name in ("rank2", "Q4: Your third club choice", "Day 2 [1st choice]", "First name")]
    [2, 3, 1, None]
    """
    text = _plain(header)
    if not re.search(_NOUN, text):
        word = text.removesuffix(" option")
        is_ordinal = (word in _RANK_OF and word not in _CARDINALS) or (
            word[:1].isdigit() and re.fullmatch(_ORDINAL, word)
        )
        return _value(word) if is_ordinal else None
    found = next(filter(None, (re.search(pattern, text) for pattern in _HEADERS)), None)
    return _value(found[1]) if found and not re.search(_ABOUT_A_CHOICE, text) else None


def asks_for_ranks(question: str) -> bool:
    """Tell whether a header speaks of choices or their order."""
    text = _plain(question)
    return bool(re.search(_ABOUT_CHOICES, text)) and not re.search(_ABOUT_A_CHOICE, text)


def _plain(text: str) -> str:
    """Return the start of a text in small letters, without accents and with single spaces."""
    text = " ".join(text[:300].casefold().split())
    if text.isascii():
        return text
    return "".join(
        letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter)
    )


def _value(ordinal: str) -> int:
    return _RANK_OF.get(ordinal) or int(re.sub(r"\D", "", ordinal))
