"""Who gave each response, and which response counts."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pairwright.model.arrays import Ints, distinct
from pairwright.model.errors import InputError
from pairwright.model.words import counted
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.columns import LookupColumn, combine, concatenated, first_seen, objects
from pairwright.read.table.numbers import sample
from pairwright.read.table.table import Table
from pairwright.read.wishes.timestamps import holds_moments, in_order_of_time, timestamp_column

_PERSONS = headers.PEOPLE | {"voter", "respondent", "member", "camper", "attendee"}
_OTHERS = headers.OPTIONS | {
    "parent",
    "guardian",
    "teacher",
    "tutor",
    "supervisor",
    "partner",
    "teammate",
    "friend",
}
_OWN = f"(?:{'|'.join(sorted(_PERSONS))})"
# Patterns for folded headers.
_NAME = (
    rf"(?!username)(q\d+)?(whati?s|pleaseenter|enter)?(your|dein|ihr|votre)?({_OWN}s?)?"
    r"((full|firstandlast|firstlast|vorundnach)?name|nom(etprénom|prénom|complet)?|nombre(yapellidos?)?|nome|naam)"
    rf"(andsurname|completo)?\d?|{_OWN}(s?(id|number|no|nr|code))?"
)
_ADDRESS = r".*e?mail(address|adresse|adres)?\d?|username|login|.*correoelectrónico|adressedemessagerie"
_NUMBER = rf"(your|{_OWN}s?|matriculation|registration|roll)?(id|idnumber|number|no|nr)|matrikel\w*"
_GIVEN_NAME = rf"(your|{_OWN}s?)?(firstname|givenname|forename|vorname|prénom|voornaam)"
_FAMILY_NAME = (
    rf"(your|{_OWN}s?)?(lastname|familyname|surname|nachname|achternaam|apellidos?|cognome|sobrenome)"
)
# Beside the other part, the word for a name means only one part of it.
_BESIDE = {
    "vorname": "name",
    "prénom": "nom",
    "voornaam": "naam",
    "apellidos": "nombre",
    "apellido": "nombre",
}
_BESIDE |= {"cognome": "nome", "sobrenome": "nome"}


@dataclass(frozen=True, eq=False)
class People:
    """Those who responded, under the header `name`.

    Attributes
    ----------
    rows
        The data row of each one's response.
    of_row
        The person of each data row, or -1 if it does not count.
    details
        Their other columns, with a cell for each person.
    """

    name: str
    labels: list[Any]
    rows: Ints
    of_row: Ints
    details: dict[str, LookupColumn]


def identifies(word: str) -> bool:
    """Tell whether a folded header is a usual one for who somebody is."""
    return any(
        re.fullmatch(pattern, word) for pattern in (_NAME, _ADDRESS, _NUMBER, _GIVEN_NAME, _FAMILY_NAME)
    )


def is_question(table: Table, k: int) -> bool:
    """Tell whether a column of a form has answers that are not about who responded, or when."""
    words = headers.tokens(table.names[k])
    is_detail = words & (headers.TRAITS | headers.REMARK | {"name"}) or headers.is_detail(table.words[k])
    return not (is_detail or identifies(table.words[k]) or holds_moments(table, k)) and bool(
        sample(table.columns[k])
    )


def has_name_parts(table: Table) -> bool:
    return bool(_name_parts(table, range(len(table.columns))))


def _headed(table: Table, columns: Iterable[int], pattern: str) -> list[int]:
    return [k for k in columns if re.fullmatch(pattern, table.words[k])]


def find_people(
    table: Table, answers: Collection[int], asked: Any, reading: Reading, *, rows_add_up: bool = False
) -> People:
    """Find the people in the columns other than `answers`, or in the one that is `asked` for."""
    free = sorted(set(range(len(table.columns))) - set(answers))
    when = timestamp_column(table, free)
    k: int | None
    if asked is None:
        joined = _with_full_names(table, free)
        if joined is not None and _first_complete(joined, [len(table.columns)]) is not None:
            table, k = joined, len(table.columns)
        else:
            k = _person_column(table, [k for k in free if k != when], when is not None)
    elif (k := table.require(asked, "--u")) not in free:
        raise InputError(f"{table.source}: {show(table.names[k])} cannot be both the person and a choice.")
    codes: Ints
    if k is None:
        reading.warn(
            f"{table.source}: no column names the people, so they are numbered from 1. "
            f"If one does, use {option('u', 'COLUMN')}."
        )
        name, codes, labels = "person", np.arange(len(table)), [str(row + 1) for row in range(len(table))]
    else:
        name, (codes, labels) = table.names[k], _named(table, k, answers)
        free = [other for other in free if other != k]
        if when is not None:
            codes, labels = _in_one_spelling(codes, labels)
    if np.count_nonzero(codes >= 0) > len(labels):
        codes, labels = _namesakes_apart(table, free, codes, labels, reading)
    rows = _latest(table, codes, labels, when, rows_add_up, reading)
    if when is not None:
        _warn_of_shared_address(table, free, rows, labels, reading)
    of_row = (
        codes if rows_add_up else np.where(np.append(rows, -1)[codes] == np.arange(len(table)), codes, -1)
    )
    return People(
        name, labels, rows, of_row, {table.names[k]: LookupColumn(rows, table.columns[k]) for k in free}
    )


def _name_parts(table: Table, free: Sequence[int]) -> list[int]:
    """Return the columns of the first and the last name, or none."""
    given, family = (_headed(table, free, part)[:1] for part in (_GIVEN_NAME, _FAMILY_NAME))
    if len(given + family) == 1 and (word := _BESIDE.get(table.words[(given + family)[0]])):
        other = _headed(table, free, word)[-1:]
        given, family = given or other, family or other
    return given + family if given and family else []


def _is_of_person(table: Table, k: int) -> bool:
    """Tell `Child's name`, which goes before `Your name`: a parent may respond for several."""
    words = headers.tokens(table.names[k])
    return "name" in words and bool(words & _PERSONS - {"user"}) and words.isdisjoint(_OTHERS)


def _with_full_names(table: Table, free: list[int]) -> Table | None:
    """Add a last column `Name`, if there is none but a first and a last name."""
    parts = _name_parts(table, free)
    whole = [k for k in _headed(table, free, _NAME) if k not in parts]
    if not parts or (_first_complete(table, whole) is not None and not _is_of_person(table, parts[0])):
        return None
    given, family = (table.columns[k].cells() for k in parts)
    names = [" ".join(str(part).strip() for part in pair if part) for pair in zip(given, family, strict=True)]
    return table.extended({"Full name" if "name" in table.words else "Name": objects(names)})


def _person_column(table: Table, free: list[int], is_form: bool) -> int | None:
    """Return the column of names, else of addresses, else of numbers, else the first that can name them."""
    names, addresses, numbers = (_headed(table, free, pattern) for pattern in (_NAME, _ADDRESS, _NUMBER))
    words = {k: headers.tokens(table.names[k]) for k in free if k not in addresses}
    named = [k for k in words if "name" in words[k] and words[k].isdisjoint(_OTHERS)]
    if is_form:
        names = [k for k in named if _is_of_person(table, k)] + names
    others = [k for k in free if not holds_moments(table, k)]
    if is_form:  # any other question, such as the year, would make one person of many
        others = [k for k in others if len(table.coded(k)[1]) == len(table)]
    elif len(others) > 1 and table.is_unnamed(others[0]):
        others = others[1:]
    usual = [*names, *addresses, *named, *numbers] if is_form else [*names, *addresses, *numbers]
    found = _first_complete(table, usual)
    return (
        next((k for k in (*usual, *others) if not _is_anonymous(table, k)), None) if found is None else found
    )


def _first_complete(table: Table, columns: list[int]) -> int | None:
    return next((k for k in columns if not (table.columns[k].blank().any() or _is_anonymous(table, k))), None)


def _is_anonymous(table: Table, k: int) -> bool:
    return (
        all(str(cell).lower().startswith("anonym") for cell in sample(table.columns[k], 5)) and len(table) > 0
    )


def _named(table: Table, k: int, answers: Collection[int]) -> tuple[Ints, list[Any]]:
    """Return each row's person. A row may lack one only if it has no answers either."""
    codes, labels = table.coded(k)
    nameless = np.flatnonzero(codes < 0)
    blank = concatenated([table.columns[other].take(nameless) for other in answers]).blank()
    if not blank.all():
        raise InputError(
            f"{table.place(nameless[int(blank.argmin()) % len(nameless)])}: {table.names[k]} is empty, so the "
            f"answers are nobody's. Fill it in, or name another column with {option('u', 'COLUMN')}."
        )
    return codes, labels


def _in_one_spelling(codes: Ints, labels: list[Any]) -> tuple[Ints, list[Any]]:
    """Make one person of a name that was typed again with other capitals."""
    same, _ = objects([label.casefold() if isinstance(label, str) else label for label in labels]).distinct()
    return np.append(same, -1)[codes], [labels[code] for code in first_seen(same)[1].tolist()]


def _warn_of_shared_address(
    table: Table, free: list[int], rows: Ints, labels: list[Any], reading: Reading
) -> None:
    k = _first_complete(table, _headed(table, free, _ADDRESS))
    if k is None or not _OTHERS.isdisjoint(headers.tokens(table.names[k])):
        return
    codes = table.labels(table.columns[k].take(rows))[0]
    if len(shared := np.flatnonzero(np.bincount(codes) > 1)):
        names = [labels[person] for person in np.flatnonzero(codes == shared[0])]
        reading.warn(
            f"{table.source}: {quoted(names)} have one {table.names[k]}, and are read as different people. "
            f"If they are one, use {option('u', table.names[k])}."
        )


def _namesakes_apart(
    table: Table, free: list[int], codes: Ints, labels: list[Any], reading: Reading
) -> tuple[Ints, list[Any]]:
    """Make two people of one name that has two numbers or addresses. Each gets its own after the name."""
    numbers = [k for k in _headed(table, free, _NUMBER) if table.words[k] not in ("id", "no", "nr")]
    k = _first_complete(table, [*numbers, *_headed(table, free, _ADDRESS)])
    if k is None or codes.min() < 0:
        return codes, labels
    marks = [str(cell).strip().casefold() for cell in table.columns[k].cells()]
    finer, first = combine([codes, objects(marks).distinct()[0]])
    is_shared = np.bincount(codes[first]) > 1
    if is_shared.any():
        reading.warn(
            f"{table.source}: {quoted([labels[code] for code in np.flatnonzero(is_shared)])} has more than one "
            f"{table.names[k]}, and is read as different people. If not, remove the earlier row."
        )
    owners = zip(first.tolist(), codes[first].tolist(), strict=True)
    return finer, [
        f"{labels[code]} ({marks[row]})" if is_shared[code] else labels[code] for row, code in owners
    ]


def _latest(
    table: Table, codes: Ints, labels: list[Any], when: int | None, rows_add_up: bool, reading: Reading
) -> Ints:
    """Return the row of each person's last response."""
    named = np.flatnonzero(codes >= 0)
    rows = named[first_seen(codes[named])[1]]
    again = np.setdiff1d(named, rows, assume_unique=True) if len(rows) < len(named) else rows[:0]
    if rows_add_up or not len(again):
        return rows
    person = codes[again[0]]
    if when is None:
        raise InputError(
            f"{table.place(again[0])}: {show(labels[person])} is also in row {table.line(rows[person])}, and no "
            "timestamp says which response counts. Keep one of the two rows. If they are two people, name a column "
            f"that tells them apart with {option('u', 'COLUMN')}."
        )
    newest_first = np.array(in_order_of_time(table, when))[::-1]
    newest_first = newest_first[codes[newest_first] >= 0]
    rows = newest_first[np.unique(codes[newest_first], return_index=True)[1]]
    twice = [labels[code] for code in distinct(codes[again]).tolist()]
    reading.warn(
        f"{table.source}: {quoted(twice, 5)} responded more than once. The latest response counts "
        f"(row {table.line(rows[person])} for {show(labels[person])}), and {counted(len(again), 'earlier one')} "
        f"{'is' if len(again) == 1 else 'are'} left out. If they are different people, name "
        f"a column that tells them apart with {option('u', 'COLUMN')}."
    )
    return rows
