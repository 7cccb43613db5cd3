"""The pairs of a problem that has too many to list."""

from dataclasses import dataclass

import numpy as np

from pairwright.model.arrays import Ints
from pairwright.model.units.space import Space


@dataclass(frozen=True, eq=False)
class Unlisted:
    """Every pair of the `space` is an edge, whose cost is its distance. The graph lists only some, by their numbers.

    Each grouping goes by one end alone. For each, `groups` holds the group of that end's vertices, and -1 for others.
    """

    space: Space
    groups: tuple[Ints, ...] = ()

    def groups_of(self, u: Ints, v: Ints) -> list[Ints]:
        return [np.maximum(group[u], group[v]) for group in self.groups]
