"""PrefLib's orders (soc, soi, toc, toi) and categories (cat)."""

import re
from collections import Counter

import numpy as np

from pairwright.model.errors import InputError
from pairwright.read.labels import key
from pairwright.read.notes import show
from pairwright.read.reading import Reading
from pairwright.read.table.columns import ArrayColumn, Column, LookupColumn
from pairwright.read.table.scores import rank_scores
from pairwright.read.table.table import Table, check_declared

_FIELD = re.compile(r"(?m)^# *([A-Z]+(?: [A-Z]+)*) ?(\d{0,9}):(.*)")
_PLACE = r"(?:\d{1,9}+|\{[\d, ]*+\})"
_ORDER = re.compile(rf"(\d{{1,12}})\s*:\s*((?:{_PLACE}\s*+,?+\s*+)*+)")


def read_preflib(data: bytes, source: str, reading: Reading) -> Table:
    """Return a row for each voter and each alternative that they place, with its rank or its category."""
    text = data.decode().replace("\u00a0", " ")
    fields = {(name, int(number or 0)): value.strip() for name, number, value in _FIELD.findall(text)}
    if fields.get(("DATA TYPE", 0), "soi").lower() not in ("soc", "soi", "toc", "toi", "cat"):
        raise InputError(f"{source} is another type of PrefLib data. Give soc, soi, toc, toi or cat.")
    names = _names(fields, "ALTERNATIVE NAME")
    place_of = {number: k for k, number in enumerate(names)}
    counts, lines, orders = [], [], []
    for line, row in enumerate(map(str.strip, text.split("\n")), 1):
        if row and not row.startswith("#"):
            count, order = _order(row, place_of, f"{source}, row {line}")
            counts.append(count)
            lines.append(line)
            orders.append(np.array(order, np.int32).reshape(-1, 2))
    check_declared(
        source, sum(counts), sum(count * len(order) for count, order in zip(counts, orders, strict=True))
    )
    if (announced := fields.get(("NUMBER VOTERS", 0), str(sum(counts)))) != str(sum(counts)):
        reading.warn(f"{source} announces {announced} voters but lists {sum(counts):,}. Is it complete?")
    repeated = [np.tile(order, (count, 1)) for count, order in zip(counts, orders, strict=True)]
    chosen, ranks = np.concatenate([np.zeros((0, 2), np.int32), *repeated]).T
    lengths = np.repeat(np.array([len(order) for order in orders], np.int64), counts)
    voters, options = [str(k + 1) for k in range(len(lengths))], list(names.values())
    ends: list[Column] = [
        LookupColumn(np.repeat(np.arange(len(voters)), lengths), voters),
        LookupColumn(chosen, options),
    ]
    header = "rank"
    weights: Column = ArrayColumn(ranks)
    if (categories := _names(fields, "CATEGORY NAME")) and rank_scores(reading) is None:
        words = [categories.get(rank + 1, f"category {rank + 1}") for rank in range(ranks.max(initial=0))]
        header, weights = "score", LookupColumn(ranks - 1, words)
    rows = np.repeat(np.repeat(np.array(lines, np.int32), counts), lengths)
    return Table(source, ["voter", "choice", header], [*ends, weights], True, rows, sides=(voters, options))


def in_present_form(data: bytes) -> bytes | None:
    """Rewrite a file from before 2022, line for line: a count, the alternatives, three totals, and the orders."""
    size, *lines = data.rstrip().split(b"\n")
    names, totals, orders = lines[: int(size)], lines[int(size) :][:1], lines[int(size) + 1 :]
    if not totals or not re.fullmatch(rb"\d+, *\d+, *%d *" % len(orders), totals[0]):
        return None
    named = [b"# ALTERNATIVE NAME " + line.replace(b",", b":", 1) for line in names]
    return b"\n".join([b"", *named, b"", *(line.replace(b",", b":", 1) for line in orders)])


def _names(fields: dict[tuple[str, int], str], kind: str) -> dict[int, str]:
    """Return the name of each number. Where two share a name, each has its number after it."""
    names = {number: key(name) or str(number) for (own, number), name in fields.items() if own == kind}
    uses = Counter(names.values())
    return {number: name if uses[name] == 1 else f"{name} ({number})" for number, name in names.items()}


def _order(row: str, place_of: dict[int, int], place: str) -> tuple[int, list[tuple[int, int]]]:
    """Return how many voters gave this order, and each of its alternatives with its rank."""
    found = _ORDER.fullmatch(row)
    if found is None:
        raise InputError(f"{place}: {show(row)} is not an order. Write it as COUNT: 3,1,{{2,4}}.")
    groups = enumerate(re.findall(_PLACE, found[2]), 1)
    ranked = [(int(number), rank) for rank, group in groups for number in re.findall(r"\d{1,18}", group)]
    if unknown := [number for number, _ in ranked if number not in place_of]:
        raise InputError(
            f"{place}: alternative {unknown[0]} has no ALTERNATIVE NAME. Add one, or correct the row."
        )
    return int(found[1]), [(place_of[number], rank) for number, rank in ranked]
