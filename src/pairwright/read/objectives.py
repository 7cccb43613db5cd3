"""The list of objectives, most important first."""

from typing import Any

from pairwright.model.errors import InputError
from pairwright.model.objectives import MEANINGS, Objective, form
from pairwright.model.rules import Rules
from pairwright.read.edges.edges import Edges
from pairwright.read.labels import suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading

_TOTAL = Objective("total")
_OPTION = option("objective", "LIST")


def objectives_of(edges: Edges, rules: Rules, reading: Reading) -> tuple[Objective, ...]:
    """Return the objectives with the total among them, or none if there is only that."""
    given: Any = reading.objective
    parts = [] if given is None else given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(part, str) for part in parts):
        raise InputError(f'{_OPTION} takes names in order, as in "worst,most-best", not {show(given)}.')
    listed = [_objective(text.strip(), edges) for part in parts for text in part.split(",")]
    objectives = tuple(dict.fromkeys([*listed, _TOTAL]))
    first = objectives[0]
    shuns_pairs = first.name in ("worst", "even", "fewest-worst") or (
        first.name == "fair" and reading.minimize
    )
    if shuns_pairs and not rules.has_minimums:
        reading.warn(
            f"No rule asks for any pair, and choosing none is best for {first}. "
            f"To make as many pairs as possible first, use {option('size', 'max')}."
        )
    return () if objectives == (_TOTAL,) else objectives


def _objective(text: str, edges: Edges) -> Objective:
    word, colon, header = (part.strip() for part in text.partition(":"))
    name = word.lower().replace("_", "-")
    if name not in MEANINGS:
        raise InputError(
            f"{_OPTION} has no {show(word)}.{suggestion(name, list(MEANINGS))} "
            f"Choose from: {', '.join(map(form, MEANINGS))}."
        )
    if form(name) == name:
        if colon:
            raise InputError(f"{_OPTION}: {name} is about all pairs, and takes no end. Write it as {name}.")
        return Objective(name)
    if (end := edges.end_of(header) if header else None) is not None:
        return Objective(name, end, edges.end_names[end])
    if edges.left is None and header.lower() in ("", "vertex"):
        return Objective(name)
    cause = f"{show(header)} is not an end" if header else f"{name} needs an end"
    raise InputError(
        f"{_OPTION}: {cause}. The ends are {quoted(edges.end_names)}, as in {name}:{edges.end_names[0]}."
    )
