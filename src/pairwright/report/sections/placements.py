"""The sections on who got what: the ranks, the teams, the pairs, and those left out."""

import re
from functools import partial
from typing import Any

import numpy as np

from pairwright.model.arrays import Bools, Ints
from pairwright.model.limits import UNLIMITED
from pairwright.model.ragged import Ragged
from pairwright.model.rules import Rules
from pairwright.model.words import listing
from pairwright.record import tables
from pairwright.record.pairs import Columns, Pairs, free_name
from pairwright.record.record import Record
from pairwright.report.section import Section
from pairwright.report.text import Number

# A team's row names this many members, which still fit a cell of a workbook. The pairs have them all.
_MOST_MEMBERS = 300
# Up to this many teams are put in the order of their names. Nobody reads through more, and sorting takes time.
_MOST_SORTED = 5_000


def ranks(record: Record) -> Section | None:
    """How many wishes of each rank were granted, and how many people got none."""
    if record.ranks is None:
        return None
    counts: dict[Any, int] = dict(record.ranks)
    if record.left_out:
        counts["left out"] = record.left_out
    everyone = sum(counts.values())
    columns: Columns = {
        "rank": list(counts),
        "count": list(counts.values()),
        "share": [Number(f"{count / everyone:.1%}") for count in counts.values()],
    }
    return Section("ranks", "Ranks", columns)


def members(record: Record) -> Section | None:
    """Each project, or whatever takes several partners, with its places and who fills them."""
    end = _team_end(record)
    if end is None or record.rules is None:
        return None
    ends, (lo, hi, closed) = record.solution().ends, _places(record, record.rules, end)
    ends = ends[(ends >= 0).all(axis=1)]
    ends = ends[np.argsort(ends[:, end], kind="stable")]
    partners = Ragged.grouped(ends[:, end], ends[:, 1 - end], len(record.vertices))
    teams = _in_order(record, np.split(np.arange(len(record.vertices)), [record.left or 0])[end])

    def places(team: int) -> Number:
        if hi[team] >= UNLIMITED:
            return Number(f"{lo[team]}+" if lo[team] else "")
        return Number(f"{lo[team]}-{hi[team]}" if 0 < lo[team] < hi[team] else hi[team])

    def names(team: int) -> str:
        if closed[team]:
            return "closed"
        own = partners[team]
        return listing([*map(str, record.labels(own[:_MOST_MEMBERS]))], len(own), _MOST_MEMBERS)

    used = record.degrees[teams]
    figures = {"used": used.tolist(), "places": teams.tolist(), "members": teams.tolist()}
    return Section(
        "members",
        f"Members by {record.names[end]} ({np.count_nonzero(used):,} of {len(teams):,} in use)",
        {free_name(record.names[end], figures): record.labels(teams), **figures},
        {"places": places, "members": names},
        layout="wrapped",
    )


def _places(record: Record, rules: Rules, end: int) -> tuple[Ints, Ints, Bools]:
    """Return each vertex's fewest and most partners, with its soft or optional limits, and whether it closed."""
    lo, hi, closed = rules.lo.copy(), rules.hi.copy(), np.zeros(len(rules.lo), bool)
    first, last = (record.left or 0, len(lo)) if end else (0, record.left or 0)
    teams = dict(zip(record.vertices[first:last], range(first, last), strict=True)) if record.limits else {}
    for limit in record.limits:
        key = limit.key or {}
        team = teams.get(key.get(record.names[end], key.get("vertex")))
        if team is None or len(key) != 1:
            continue
        closed[team] |= bool(limit.closed)
        if limit.sum is None:
            lo[team] = max(lo[team], limit.min or 0)
            hi[team] = min(hi[team], UNLIMITED if limit.max is None else limit.max)
    return lo, hi, closed


def _team_end(record: Record) -> int | None:
    """Return which end holds the teams: what was wished for, or else the one with more places."""
    if record.is_plan or record.left is None or record.rules is None:
        return None
    if record.ranks is not None:
        return 1
    first, second = (side.max(initial=0) for side in np.split(record.rules.hi, [record.left]))
    if max(first, second) <= 1:
        return None
    return 0 if first > second else 1


def _in_order(record: Record, teams: Ints) -> Ints:
    """Put the teams in use first, and `Team 2` before `Team 10`."""

    def name(team: int) -> str:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(record.vertices[team]).casefold())

    if len(teams) <= _MOST_SORTED:
        teams = np.array(sorted(teams.tolist(), key=name), np.int64)
    return teams[np.argsort(record.degrees[teams] == 0, kind="stable")]


def left_out(record: Record) -> Section | None:
    """The people who got none of their wishes, and why."""
    if record.ranks is None:
        return None
    if not record.left_out:
        return Section("left-out", "", {}, lead=["Nobody is left out."], sheet=False)
    columns: Columns = {record.names[0]: record.labels(record.never_matched[: record.left_out])}
    if record.reasons:
        columns[free_name("why", columns)] = record.reasons[: record.left_out]
    return Section("left-out", f"Left out ({record.left_out:,})", columns, layout="names")


def pairs(record: Record) -> Section:
    """The matching, or a plan's first stage."""
    edges = record.solution()
    waits = record.is_plan and not edges
    return Section(
        "pairs",
        "Commit now" if record.is_plan else "Pairs",
        pair_columns(record, edges),
        lead=["Nothing: every choice is left until the scenario is known."] if waits else [],
        keep=len(record.names),
        sheet=partial(tables.pairs, record),
    )


def pair_columns(record: Record, edges: Pairs) -> Columns:
    """Columns are dropped from the right on a narrow screen, so those that the rules use come first."""
    columns = record.columns(edges)
    first = {*list(columns)[: len(record.names)], *record.key_columns}
    return dict(sorted(columns.items(), key=lambda column: column[0] not in first))


def unmatched(record: Record) -> Section | None:
    if record.kind == "two-stage-tree":
        return None
    sheet = partial(tables.unmatched, record)
    if record.ranks is not None:  # `left_out` and `members` have said it
        return Section("unmatched", "", {}, sheet=sheet)
    vertices = record.never_matched
    if not len(vertices) and not record.is_plan:
        return Section("unmatched", "", {}, lead=["Nobody is unmatched."], sheet=sheet)
    columns: Columns = {"name": record.labels(vertices)}
    if record.left is not None:
        columns["side"] = record.sides(vertices)
    if record.reasons:
        columns["why"] = record.reasons
    where = " in every scenario" if len(record.later) > 1 else ""
    title = f"Unmatched{where} ({len(vertices):,} of {len(record.vertices):,})"
    return Section("unmatched", title, columns, layout="names", sheet=sheet)
