"""A quick test of a floor, where each vertex has a few edges of its own. The method is in the kernel of this name."""

from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.formulation.matching import Formulation
from pairwright.kernels._floors import meet_needs
from pairwright.model.arrays import NO_EDGES, Ints, distinct
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.ragged import starts
from pairwright.objectives.floors import Reach
from pairwright.objectives.threshold import Attempt

# With more edges at a vertex, its cheapest bundle takes too long to find.
_MOST_EDGES = 8
# After so many rounds of polishing, another adds less than a ten-thousandth.
_POLISHING = 25
# The steps of pricing and the rounds of negotiation in a first attempt, and how much more each further effort gets.
_STEPS, _ROUNDS, _MORE, _MOST_EFFORT = 60, 100, 4, 3


class Market:
    """Each attempt starts from the prices of the last."""

    def __init__(self, reach: Reach) -> None:
        self._reach, held = reach, reach.held
        form = Formulation(held.graph.select(held.free), held.rest)
        program, order = form.stated.cut(), np.searchsorted(held.free, reach.edge)
        has_max, has_min = program.hi < program.most, program.lo > 0
        has_max[reach.vertices] = has_min[reach.vertices] = False
        kind: Ints
        kind, room = np.full(len(order), -1, np.int32), NO_EDGES
        for grouping, own in zip(held.rest.groupings, form.groupings, strict=True):
            if not len(room) and has_max[own].any() and _is_private(grouping.group[order], reach.owner):
                kind, room, has_max[own] = grouping.group[order], grouping.hi, False
        is_wanted, wanted = np.zeros(len(order), bool), np.zeros_like(reach.lo)
        for grouping, own in zip(held.rest.groupings, form.groupings, strict=True):
            if (
                not wanted.any()
                and has_min[own].any()
                and _is_private(group := grouping.group[order], reach.owner)
            ):
                # Each vertex keeps one of its minimums by itself. Prices are slow to enforce so many.
                is_short, kept = np.append(has_min[own], False)[group], np.full(len(wanted), -1)
                kept[reach.owner[is_short]] = group[is_short]
                is_wanted, wanted = is_short & (group == kept[reach.owner]), np.append(grouping.lo, 0)[kept]
                has_min[own][kept[kept >= 0]] = False
        is_shared = has_max | has_min
        self._rows = program.select_rows(is_shared).select(order)
        self._prices = has_max[is_shared].astype(float), has_min[is_shared].astype(float)
        first = starts(np.bincount(reach.owner, minlength=len(reach.lo)))
        self._buyers = first, reach.lo, reach.hi, reach.amount, kind, room, is_wanted, wanted

    @classmethod
    def of(cls, reach: Reach) -> "Market | None":
        """Return the market if the rules only count, and every free edge has one of the vertices as an end."""
        held = reach.held
        is_owned = np.array_equal(np.sort(reach.edge), held.free)
        fits = (
            is_owned and 1 < reach.hi.max(initial=0) <= _MOST_EDGES and not (held.others or held.inside.any())
        )
        return cls(reach) if fits else None

    def attempt(self, floor: int, effort: int, control: Control) -> Attempt:
        edges, bound = self._run(floor, 0.0, effort, control)
        return Attempt(edges, bound < 0)

    def ceiling(self, floor: int, control: Control) -> float:
        """Return a bound on the total of amounts in the solutions with this floor."""
        earning = 1 / (float(np.abs(self._reach.amount).max()) or 1.0)
        return float(self._reach.base.sum()) + self._run(floor, earning, 1, control)[1] / earning

    def polished(self, edges: Ints, floor: int, control: Control) -> Ints:
        """Raise the total. Each round frees one pair of every vertex, so that the floor only rules out edges."""
        reach, held, rng = self._reach, self._reach.held, np.random.default_rng(control.seed)
        gain = np.zeros(held.graph.m)
        gain[reach.edge] = reach.amount
        lo, hi = held.rules.lo.copy(), held.rules.hi.copy()
        lo[reach.vertices] = hi[reach.vertices] = held.graph.degrees(edges)[reach.vertices]
        for _ in range(_POLISHING):
            is_kept = np.isin(reach.edge, edges, kind="table")
            chosen = rng.permutation(np.flatnonzero(is_kept))
            is_kept[chosen[np.unique(reach.owner[chosen], return_index=True)[1]]] = False
            need = (
                floor - reach.base - np.bincount(reach.owner[is_kept], reach.amount[is_kept], len(reach.lo))
            )
            free = np.sort(reach.edge[~is_kept & (reach.amount >= need[reach.owner])])
            fixed = distinct(held.fixed, reach.edge[is_kept])
            part = replace(held, rules=replace(held.rules, lo=lo, hi=hi), best=edges, free=free, fixed=fixed)
            found = part.maximise(gain, control, gap=DEFAULT_GAP).edges
            if found is None or gain[found].sum() <= gain[edges].sum() or control.expired:
                break
            edges = found
        return edges

    def _run(self, floor: int, earning: float, effort: int, control: Control) -> tuple[Ints | None, float]:
        reach, rows, times = self._reach, self._rows, _MORE ** min(effort, _MOST_EFFORT)
        bound, is_met, columns = meet_needs(
            *self._buyers, floor - reach.base, earning, rows.start, rows.row, rows.lo, rows.hi, *self._prices,
            times * _STEPS, times * _ROUNDS, control.seed + effort, control.stop,
        )  # fmt: skip
        return distinct(reach.held.fixed, reach.edge[columns]) if is_met else None, bound


def _is_private(group: Ints, owner: Ints) -> bool:
    """Whether each group has one owner, who can then keep its limits without a price."""
    owners = np.zeros(group.max(initial=0) + 2, np.int64)
    owners[group] = owner
    return bool(((owners[group] == owner) | (group < 0)).all())
