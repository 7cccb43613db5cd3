"""The weights of each stage, from a table with a column for each scenario or a row for each."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.errors import InputError
from pairwright.read.edges.edges import Edges
from pairwright.read.labels import find_keys, key, suggestion
from pairwright.read.notes import option, quoted, show
from pairwright.read.reading import Reading
from pairwright.read.scenarios.probabilities import Chances
from pairwright.read.table import headers


@dataclass(frozen=True, eq=False)
class StageWeights:
    """The weights now and in each scenario, NaN where not available, and the columns that they came from."""

    edges: Edges
    now: Floats
    later: Floats
    scenarios: list[str]
    chances: Floats
    columns: Collection[int]
    weight_name: str = "weight"


@dataclass(frozen=True, eq=False)
class Request:
    """What is known before the stages are read. `keys` are columns that hold no weights."""

    reading: Reading
    keys: Collection[int]
    chances: Chances | None
    needs_now: bool


def listed_scenarios(reading: Reading, known: Collection[str] = ()) -> list[Any] | None:
    """Return the names that the `scenarios` option lists."""
    given = reading.scenarios
    if given is None:
        return None
    if isinstance(given, str):
        given = [given] if given in known else [name for name in given.split(",") if name.strip()]
    if not hasattr(given, "__iter__") or getattr(given, "ndim", 1) != 1 or not (names := list(given)):
        raise InputError(
            f"{option('scenarios', 'A,B')} lists names of scenarios, not {show(reading.scenarios)}."
        )
    return names


def find_now(names: Sequence[str], source: str, kind: str, request: Request) -> int | None:
    """Return which of these columns or scenarios is the first stage."""
    asked = request.reading.now
    if asked is not None:
        return _places([asked], names, lambda _: "--now", f"{kind} of {source}")[0]
    words = headers.fold_all(names)
    found = [k for k, word in enumerate(words) if word == "now"]
    if not found and request.needs_now:
        found = [k for k, word in enumerate(words) if word in headers.NOW]
        if len(found) == 1:
            request.reading.note(f"{source}: the {kind} {show(names[found[0]])} is taken as the first stage.")
    if len(found) > 1 or (not found and request.needs_now):
        raise InputError(
            f"{source} needs one {kind} named now, for today's weights, but has {quoted(names, 20)}. "
            f"Name it with {option('now', 'NAME')}."
        )
    return found[0] if found else None


def named_scenarios(names: Sequence[str], source: str, kind: str, request: Request) -> list[int] | None:
    """Return which of these columns or scenarios the `scenarios` option or else the probabilities name."""
    chances, listed = request.chances, listed_scenarios(request.reading, names)
    if listed is not None:
        return _places(listed, names, lambda _: "--scenarios", f"{kind} of {source}")
    if chances is not None and chances.names is not None:
        return sorted(_places(chances.names, names, chances.place, f"{kind} of {source}"))
    return None


def chances_of(scenarios: list[str], source: str, chances: Chances | None) -> Floats:
    """Return the probability of each of these scenarios."""
    if chances is None:
        return np.full(len(scenarios), 1 / len(scenarios))
    if chances.names is None:
        if len(chances.values) != len(scenarios):
            raise InputError(
                f"probabilities has {len(chances.values)} values, but the scenarios of {source} are "
                f"{quoted(scenarios)}. Give one for each, or a dict by name."
            )
        return chances.values
    values = np.full(len(scenarios), np.nan)
    values[_places(chances.names, scenarios, chances.place, f"scenario of {source}")] = chances.values
    absent = [name for name, value in zip(scenarios, values.tolist(), strict=True) if value != value]
    if absent:
        raise InputError(
            f"{chances.table.source} has no probability for {quoted(absent)}. Give every scenario one, "
            f"0 if need be, or choose the scenarios with {option('scenarios', 'A,B')}."
        )
    return values


def _places(
    wanted: Sequence[Any], names: Sequence[str], origin: Callable[[int], str], what: str
) -> list[int]:
    """Return where each wanted name stands, in any letter case. `origin(k)` says who wants it."""
    found = find_keys([key(name) for name in wanted], names)[0]
    if -1 in found:
        loose = find_keys([key(name).casefold() for name in wanted], [name.casefold() for name in names])[0]
        found = [b if a < 0 else a for a, b in zip(found, loose, strict=True)]
    seen = set()
    for k, place in enumerate(found):
        if place < 0:
            raise InputError(
                f"{origin(k)}: {show(wanted[k])} is not a {what}.{suggestion(wanted[k], names)} "
                f"There are {quoted(names, 20)}."
            )
        if place in seen:
            raise InputError(f"{origin(k)}: {show(names[place])} is named twice. Name it once.")
        seen.add(place)
    return found
