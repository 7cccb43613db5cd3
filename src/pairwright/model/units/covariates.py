"""The units' own numbers, and how alike two sides are in them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pairwright.model.arrays import Floats, Ints


class Balance(NamedTuple):
    """A covariate's mean at either end, and their difference in pooled standard deviations of all units.

    The means `_after` are over the pairs. A figure is None where it is not defined.
    """

    covariate: str
    u_before: float | None
    v_before: float | None
    u_after: float | None
    v_after: float | None
    smd_before: float | None
    smd_after: float | None


@dataclass(frozen=True, eq=False)
class Covariates:
    """A row of `values` for each vertex. If the units lie in a `plane`, that names the columns across and up.

    On a map those are the longitude and the latitude.
    """

    names: tuple[str, ...]
    values: Floats
    plane: tuple[int, int] | None = None
    is_map: bool = False

    def balance(self, left: int, u: Ints, v: Ints) -> tuple[Balance, ...]:
        """Compare the sides before and after these pairs. A first end counts once, and its partners share that."""
        first, second = np.split(self.values, [left])
        share = 1 / np.bincount(u)[u]
        with np.errstate(all="ignore"):
            spread = np.sqrt((within_sides(self.values, left) ** 2).sum(axis=0) / (len(self.values) - 2))
            before = first.mean(axis=0), second.mean(axis=0)
            after = [share @ self.values[end] / share.sum() for end in (u, v)]
            figures = np.array([*before, *after, *((a - b) / spread for a, b in (before, after))])
        rows = np.where(np.isfinite(figures), figures, np.array(None)).T.tolist()
        return tuple(Balance(name, *row) for name, row in zip(self.names, rows, strict=True))


def within_sides(values: Floats, left: int | None) -> Floats:
    """Return the rows less the mean of their side. A column that is constant on a side gives exactly 0 there."""
    shifted = [side - side[0] for side in np.split(values, [] if left is None else [left])]
    return np.concatenate([side - side.mean(axis=0) for side in shifted])
