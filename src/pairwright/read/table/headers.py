"""The usual headers, and what each one means."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


WEIGHT = _words("weight weights edgeweight wt w gewicht poids peso")
COST = _words("cost costs kosten")
SCORE = COST | _words("score scores matchscore value values profit gain benefit utility rating")
RANK = _words("rank ranks ranking rang choicerank preferencerank choicenumber preferenceorder")
# These are ranks only if their numbers look so.
PREFERENCE = _words("preference pref priority choice order wish")
# Their cells are words such as yes and maybe.
BID = _words(
    "bid bids answer response vote interest interested available availability allowed eligible willing "
    "possible compatible feasible ok preference"
)
CHOICES = _words("choices preferences prefs wishes ranking rankings picks rankedchoices wünsche voeux")
# When a response was sent, as Google Forms, Microsoft Forms and Moodle call it.
FORM = _words(
    "timestamp zeitstempel tijdstempel horodateur marcatemporal carimbodedatahora informazionicronologiche "
    "completiontime fertigstellungszeit heuredefin horadefinalización horadeconclusão submittedon"
)
COLOR = _words("color colour colors colours edgecolor edgecolour farbe couleur")
CATEGORY = _words("category group type class kind label")
NOW = _words("now today current firststage stage1 first w0 weightnow nowweight costnow")
SCENARIO = _words("scenario scenarios scenarioname scenarioid szenario")
PROBABILITY = _words("probability probabilities prob chance likelihood")
MAX = _words("max maximum atmost upper upperbound ub hi limit quota capacity cap places seats slots spots")
MIN = _words("min minimum atleast lower lowerbound lb lo")
VERTEX = _words("vertex vertices node nodes")
ROW_ID = _words("id index idx edge edgeid rowid")
REMARK = _words("note notes comment comments remark remarks description reason")
TOTAL = _words("total totals sum grandtotal summe gesamt")
SUMMARY = TOTAL | _words("subtotal all overall mean average avg median expected std sd")

END_PAIRS = (
    ("u", "v"),
    ("from", "to"),
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("tail", "head"),
)
_WEAK_PAIRS = (("a", "b"), ("i", "j"), ("x", "y"), ("start", "end"), ("home", "away"), ("white", "black"))
_MARKS = (*END_PAIRS[1:], ("1", "2"), ("a", "b"), ("one", "two"), ("first", "second"), ("start", "end"))
# Those who choose, and what is chosen.
PEOPLE = _words(
    "player person student user mentee worker employee reviewer applicant candidate pupil child intern resident "
    "nurse volunteer participant guest referee"
)
OPTIONS = _words(
    "project center centre school course job task paper hospital company shift slot room role position site"
)
END_NOUNS = (VERTEX | PEOPLE | OPTIONS) | _words(
    "team id name end endpoint city station item mentor teacher machine donor recipient driver rider buyer seller "
    "left right row column tutor supervisor advisor doctor patient agent customer client supplier vendor carrier "
    "truck vehicle order load route submission man woman"
)
WHEN = _words("date time datetime day week month year round season term stage period")
NAME_PARTS = _words("firstname lastname givenname familyname surname forename")
_LESS_IS_BETTER = (COST | RANK) | _words(
    "distance distances dist km miles time times minutes seconds duration delay penalty penalties loss regret"
)
_MORE_IS_BETTER = _words("score profit gain benefit utility rating saved saving savings")
TRAITS = _words("year grade class gpa major department institution groups klasse klas classe curso turma")
_DETAILS = REMARK | _words("gender sex age timestamp submitted")

KNOWN = (WEIGHT | SCORE | COLOR | SCENARIO | PROBABILITY | MAX | MIN | VERTEX | {"now"}) - {"w", "lo", "hi"}


@lru_cache(maxsize=4096)
def tokens(header: str) -> frozenset[str]:
    """Return the separate words of a header.

    >>> sorted(tokens("travelTime_now (min)"))
    ['min', 'now', 'time', 'travel']
    """
    return frozenset(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200]).casefold()))


def fold(header: object) -> str:
    """Return a header without its case, spaces, punctuation and unit.

    >>> fold(" Player_1 "), fold("Score (0-10)"), fold(None)
    ('player1', 'score', '')
    """
    if (
        type(header) is str
        and header.isascii()
        and (plain := header.replace("_", "").replace(" ", "")).isalnum()
    ):
        return plain.lower()
    text = "" if header is None else unicodedata.normalize("NFKC", str(header)[:200]).casefold()
    return re.sub(r"(?<=\w)\s*[(\[].*[)\]]\s*$|[\W_]", "", text)


def fold_all(names: Sequence[Any]) -> list[str]:
    """Fold many headers, at once if they are all of plain letters and digits."""
    if set(map(type, names)) == {str} and (text := "".join(names)).isascii() and text.isalnum():
        return "\n".join(names).lower().split("\n")
    return [fold(name) for name in names]


def shared_noun(first: str, second: str) -> str | None:
    """Return the noun of two folded headers that differ only in a mark such as 1 and 2.

    >>> shared_noun("player1", "player2"), shared_noun("fromcity", "tocity"), shared_noun("man", "woman")
    ('player', 'city', None)
    """
    for a, b in _MARKS:
        for strip in (str.removesuffix, str.removeprefix):
            noun = strip(first, a)
            if noun and noun != first and strip(second, b) == noun != second:
                return noun
    numbered = first.replace("1", "2", 1) == second != first
    return first.replace("1", "", 1) or None if numbered else None


def one_kind(first: str, second: str) -> bool:
    """Tell whether two folded headers name the same kind of thing."""
    orders = (first, second), (second, first)
    return first == second or any(
        pair in END_PAIRS or pair in _WEAK_PAIRS or shared_noun(*pair) for pair in orders
    )


def surely_ends(first: str, second: str) -> bool:
    """Tell whether two folded headers are those of an edge's ends, wherever they stand."""
    noun = (shared_noun(first, second) or "").removesuffix("id").removesuffix("name")
    return (first, second) in (*END_PAIRS, *_WEAK_PAIRS[-2:]) or noun in END_NOUNS


def name_things(first: str, second: str) -> bool:
    """Tell whether two folded headers are usual words for what gets paired."""
    return surely_ends(first, second) or {first.removesuffix("id"), second.removesuffix("id")} <= END_NOUNS


def thing(word: str) -> str | None:
    """Return what a folded header names, if that is a usual thing to pair.

    >>> thing("studentid"), thing("projects"), thing("gender"), thing("name")
    ('student', 'project', None, None)
    """
    noun = re.sub(r"(id|name|code|number|no|nr|title|s)$", "", word)
    return next((found for found in (word, noun) if found in END_NOUNS - {"id", "name"}), None)


def is_detail(word: str) -> bool:
    """Tell whether a folded header names something that describes an end, and hardly is one."""
    return word in _DETAILS or word.endswith(("email", "emailaddress", "phone", "gender"))


def is_cost(header: str) -> bool:
    """Tell whether a header names something of which less is better."""
    own = tokens(header)
    return not (own.isdisjoint(_LESS_IS_BETTER) or own & _MORE_IS_BETTER)


def known_count(words: list[str]) -> int:
    """Count the folded headers that have a meaning here."""
    return len(KNOWN.intersection(words)) + 2 * any(a in words and b in words for a, b in END_PAIRS)
