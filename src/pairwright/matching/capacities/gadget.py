"""Tutte's (1954) reduction of a b-matching to a matching, and the way back for its edges and prices.

A vertex becomes one copy for each place. An edge becomes two ports, one at each end, that must be covered: by each
other, which leaves the edge out, or by a copy of each end, which takes it.
"""

import numpy as np

from pairwright.engine.control import Control
from pairwright.matching.blossom import PlainMatching, best_matching
from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.certificates import OddSets, Teeth
from pairwright.model.ragged import starts


def places_in_line(keys: Ints) -> Ints:
    """Count for each key how many like it come before.

    >>> places_in_line(np.array([4, 2, 4, 4])).tolist()
    [0, 0, 1, 2]
    """
    order, places = np.argsort(keys, kind="stable"), np.empty(len(keys), np.int64)
    places[order] = np.arange(len(keys)) - starts(np.bincount(keys))[keys[order]]
    return places


class Gadget:
    """Edge `e` of `m` has the ports `e` and `m + e`. The copies follow, those for a vertex's minimum first."""

    def __init__(self, u: Ints, v: Ints, lo: Ints, hi: Ints) -> None:
        self._m, self._n, self._end = len(u), len(lo), np.concatenate([u, v])
        # With one copy to spare, a vertex gets no price for a maximum that it cannot reach.
        copies = np.minimum(hi, np.bincount(self._end, minlength=self._n) + 1)
        self._owner = np.repeat(np.arange(self._n), copies)
        self._is_needed = places_in_line(self._owner) < lo[self._owner]
        self._first_link = starts(copies[self._end])
        self._port = np.repeat(np.arange(2 * self._m), copies[self._end])
        first_copy = 2 * self._m + starts(copies)[self._end] - self._first_link[:-1]
        self._copy = first_copy[self._port] + np.arange(len(self._port))

    @staticmethod
    def links(u: Ints, v: Ints, hi: Ints) -> int:
        """Count the links between ports and copies without making them."""
        ports = np.bincount(np.concatenate([u, v]), minlength=len(hi))
        return int(ports @ np.minimum(hi, ports + 1))

    def solve(
        self, gain: Floats, bonus: float, prices: Floats, start: Bools, control: Control
    ) -> PlainMatching:
        """Return the best b-matching when each place under a minimum earns `bonus`.

        It begins from the edges marked in `start`, which keep the maximums, and from these vertex `prices`.
        """
        m, links = self._m, len(self._port)
        half = np.tile(gain / 2, 2)
        share = half - prices[self._end]
        share -= np.tile(np.minimum(share[:m] + share[m:], 0) / 2, 2)
        ports = np.flatnonzero(np.tile(start, 2))
        taken = self._first_link[ports] + places_in_line(self._end[ports])
        port_bonus = 2 * (np.abs(gain).max(initial=0.0) + bonus) or 1.0
        found = best_matching(
            2 * m + len(self._owner),
            np.concatenate([self._port, np.arange(m)]),
            np.concatenate([self._copy, m + np.arange(m)]),
            np.concatenate([half[self._port], np.zeros(m)]),
            control,
            bonus=np.concatenate([np.full(2 * m, port_bonus), bonus * self._is_needed]),
            prices=np.concatenate([share, prices[self._owner]]),
            start=np.concatenate([taken, links + np.flatnonzero(~start)]),
        )
        ends = np.bincount(self._port[found.edges[found.edges < links]], minlength=2 * m)
        vertex = np.full(self._n, np.inf)
        np.minimum.at(vertex, self._owner, found.vertex[2 * m :])
        edges, sets = np.flatnonzero(ends[:m] & ends[m:]), self._odd_sets(found.odd_sets)
        return PlainMatching(edges, vertex, sets, found.optimal, found.unit, found.error)

    def _odd_sets(self, sets: OddSets) -> OddSets:
        """A set holds a vertex if it holds any copy, and a port that it holds makes the edge a tooth.

        The copies of a vertex have the same neighbours, so the sets around them form one chain.
        """
        ports, copies = np.split(sets.home, [2 * self._m])
        home, full = np.full((2, self._n), -1, np.int32)
        np.maximum.at(home, self._owner, copies)
        np.maximum.at(full, self._owner[~self._is_needed], copies[~self._is_needed])
        return OddSets(home, sets.parent, sets.price, Teeth(np.tile(np.arange(self._m), 2), ports, full))
