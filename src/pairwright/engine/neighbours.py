"""Searches among the pairs of a space, without listing them."""

import math
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels._near import PointTree
from pairwright.model.arrays import NO_EDGES, Floats, Ints
from pairwright.model.certificates import OddSets
from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_EDGES, UNLIMITED
from pairwright.model.ragged import starts
from pairwright.model.units import EARTH_RADIUS, Space


class Found(NamedTuple):
    """Pairs, and how much nearer each is than its ends reach. On one set, a pair may be found from both ends."""

    seekers: Ints
    partners: Ints
    reduced_costs: Floats


class Neighbours:
    """The vertices of one `end`, the `seekers`, look in a tree of the other end's, the `partners`."""

    def __init__(self, space: Space, end: int = 0) -> None:
        self.space = space
        self.seekers, self.partners = (
            slice(space.sides[k].start, space.sides[k].stop) for k in (end, 1 - end)
        )
        metric = space.length, EARTH_RADIUS, space.diameter, space.caliper
        self._tree = PointTree(space.layered, self.partners.start, self.partners.stop, *metric)

    def within(
        self,
        reach: Floats,
        control: Control,
        *,
        odd_sets: OddSets | None = None,
        known: Ints = NO_EDGES,
        wants: Ints | int | None = None,
        room: Ints | int = UNLIMITED,
    ) -> Found | None:
        """Return pairs, other than those with the `known` numbers, that are nearer than their ends' total `reach`.

        The prices of the odd sets around both ends count as distance. Each seeker takes the best that it `wants`, or
        all, of the partners that have `room` left. A pair may be beyond the caliper by a rounding. Return None if
        time runs out, or if there are more pairs than a problem may have.
        """
        space, n = self.space, self.space.n
        sets = odd_sets or OddSets(np.full(n, -1), NO_EDGES, np.zeros(0))
        own = np.zeros(n, np.int32)
        own[self.seekers] = np.broadcast_to(UNLIMITED if wants is None else wants, n)[self.seekers]
        upwards = wants is None and space.left is None
        limits = own, np.broadcast_to(room, n)
        finished, seekers, partners, reduced_costs = self._tree.pairs(
            reach,
            *limits,
            sets.home,
            sets.parent,
            sets.price,
            *self._by_seeker(known),
            upwards,
            MAX_EDGES,
            control.stop,
        )
        return Found(seekers, partners, reduced_costs) if finished else None

    def _by_seeker(self, numbers: Ints) -> tuple[Ints, Ints]:
        u, v = self.space.ends(numbers)
        if self.space.left is None:
            u, v = np.append(u, v), np.append(v, u)
        elif self.seekers.start:
            u, v = v, u
        return starts(np.bincount(u, minlength=self.space.n)), v[np.argsort(u, kind="stable")]


def all_pairs(space: Space, cause: str) -> Ints:
    """Return the number of every pair, or refuse if there are too many. `cause` names what needs them all."""
    if space.count == math.prod(map(len, space.sides)) <= MAX_EDGES and space.caliper >= space.diameter:
        return np.arange(space.count)
    is_hopeless = space.count > MAX_EDGES and space.caliper >= space.diameter
    found = None if is_hopeless else Neighbours(space).within(np.full(space.n, space.diameter), Control())
    if found is None:
        count = f"{space.count:,}" if is_hopeless else f"over {MAX_EDGES:,}"
        raise InputError(
            f"{cause} needs every pair listed, and there are {count}; the limit is {MAX_EDGES:,}. "
            "Rule out more pairs with --caliper D or --exact COLUMN, or do without it."
        )
    numbers = np.sort(space.numbers(found.seekers, found.partners))
    return numbers[space.allows(*space.ends(numbers))] if space.caliper < np.inf else numbers
