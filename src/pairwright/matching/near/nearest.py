"""Each seeker's nearest partners, from the k-d tree of pykdtree."""

import ctypes
import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.arrays import Floats, Ints
from pairwright.model.units import Space

# The tree takes no more coordinates. Those that are left out only add to a distance.
_MOST_COORDINATES = 127
# The tree cannot split repeated points, so each coordinate is moved by up to this share of the diameter.
_BLUR = 2.0**-40
# A query may miss a partner that is nearer by this share. The first skips ties, and the second nearly all the tree.
_FINE, _ROUGH = 1e-6, 1e3
# Between two looks at the clock, at most so many coordinates are compared.
_BATCH = 200_000_000
# The points of a leaf. The default, 16, was slower in 5 and in 30 dimensions.
_LEAF = 32


class Nearest(NamedTuple):
    """Pairs, some of which may not be allowed.

    No partner is nearer to a seeker than its `closest`, and none but these is nearer than its `horizon`. Both are 0
    for other vertices.
    """

    seekers: Ints
    partners: Ints
    closest: Floats
    horizon: Floats


def find_nearest(space: Space, end: int, count: int, control: Control) -> Nearest:
    """Give each vertex of this end `count` partners, by Euclid's norm, which no other norm of a space is below.

    Once time runs out, the rest get partners that are merely near.
    """
    seekers, partners = space.sides[end], space.sides[1 - end]
    points, blur = (space.layered - space.layered[0])[:, -_MOST_COORDINATES:], _BLUR * space.diameter
    points = points + blur * np.sin(np.arange(points.size)).reshape(points.shape)
    tree = _tree(points[partners.start : partners.stop])
    itself = 1 if space.left is None else 0
    count, batch = min(count + itself, len(partners)), max(_BATCH // tree.data.size, 1)
    found, least = [], np.zeros((2, space.n))
    for first in seekers[::batch]:
        rows, leeway = slice(first, min(first + batch, seekers.stop)), _ROUGH if control.expired else _FINE
        norms, places = tree.query(points[rows], count, leeway)
        found.append(places.ravel().astype(np.int32))
        least[:, rows] = norms.reshape(-1, count)[:, [itself, -1]].T / (1 + leeway)
    least = space.lengths(np.maximum(least - 8 * math.sqrt(points.shape[1]) * blur, 0))
    owners = np.repeat(np.arange(seekers.start, seekers.stop, dtype=np.int32), count)
    return Nearest(owners, np.concatenate(found) + partners.start, *least)


def _tree(points: Floats) -> Any:
    """Its queries stay on the calling thread: OpenMP's own would spin between batches, and ignore `threads`."""
    from pykdtree import kdtree

    with suppress(AttributeError):  # a build without OpenMP
        ctypes.CDLL(kdtree.__file__).omp_set_num_threads(1)
    return kdtree.KDTree(points, _LEAF)
