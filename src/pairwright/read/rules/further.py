"""Limits on sums, soft limits and optional groups become rules, once it is known which row covers which group."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints
from pairwright.model.limits import UNLIMITED
from pairwright.model.rules import GroupLimits
from pairwright.read.edges.edges import Edges
from pairwright.read.reading import Reading
from pairwright.read.rules.spans import Spans
from pairwright.read.rules.sums import amounts_of
from pairwright.read.table.columns import first_seen


class Groups(NamedTuple):
    """Groups of edges, as in `GroupLimits`. Those in `defaults` have the limits of any key that turns up later."""

    columns: tuple[str, ...]
    keys: Sequence[tuple[Hashable, ...]]
    layers: Ints
    defaults: Bools

    def limits(self, which: Ints, lo: Floats, hi: Floats, penalty: Floats, optional: Bools) -> GroupLimits:
        """Return a rule on the number of edges in these groups."""
        place = np.full(len(self.keys) + 1, -1)
        place[which] = np.arange(len(which))
        keys, amount = [self.keys[group] for group in which.tolist()], np.ones(self.layers.shape[1])
        default = int(next(iter(np.flatnonzero(self.defaults[which])), -1))
        return GroupLimits(
            self.columns, keys, place[self.layers], lo, hi, None, amount, penalty, optional, default=default
        )


def further_limits(
    edges: Edges, spans: Spans, groups: Groups, covers: tuple[Ints, Ints, Bools], reading: Reading
) -> Iterator[GroupLimits]:
    """`covers` has a group, a row that holds for it, and whether it may be empty. Its second row is a second rule."""
    which, rows, optional = covers
    for measure, (least, most) in spans.further.items():
        floor, ceiling = (0, UNLIMITED) if measure is None else (-np.inf, np.inf)
        lo, hi = np.where(least > floor, least, floor)[rows], np.where(most < ceiling, most, np.inf)[rows]
        left = np.flatnonzero((lo > floor) | (hi < np.inf))
        while len(left):
            now = left[first_seen(which[left])[1]]
            left = np.setdiff1d(left, now)
            rule = groups.limits(which[now], lo[now], hi[now], spans.penalty[rows[now]], optional[now])
            if measure is not None:
                amount = amounts_of(edges, measure, rule.group.max(0) >= 0, reading)
                rule = replace(rule, measure=edges.table.names[measure], amount=amount, step=0.0)
            yield rule
