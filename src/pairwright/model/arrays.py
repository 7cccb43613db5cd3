"""The array types that cross module borders."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

_PIECE = 1 << 15

NO_EDGES: Ints = np.empty(0, np.int64)


def freeze(owner: object, field: str, dtype: DTypeLike) -> None:
    """Replace a field of a frozen dataclass by a read-only, contiguous view of the given type."""
    values: ArrayLike = getattr(owner, field)
    view = np.ascontiguousarray(values, dtype=dtype).view()
    view.flags.writeable = False
    object.__setattr__(owner, field, view)


def distinct(*arrays: ArrayLike) -> NDArray[Any]:
    """Return the values in any of the arrays, rising. `np.unique` hashes, which is far slower, and loads `np.ma`.

    >>> distinct([3, 1, 3], [2, 1]).tolist()
    [1, 2, 3]
    """
    values = np.sort(np.concatenate(arrays, axis=None))
    is_new = np.ones(len(values), bool)
    is_new[1:] = values[1:] != values[:-1]
    return values[is_new]


def count_keys(keys: Ints, count: int) -> Ints:
    """Count how often each of `count` keys occurs, and pass over -1. A piece at a time stays in the cache.

    >>> count_keys(np.array([2, -1, 2, 0]), 3).tolist()
    [1, 0, 2]
    """
    counts, piece = np.zeros(count + 1, np.int64), max(_PIECE, 4 * count)
    for first in range(0, len(keys), piece):
        counts += np.bincount(np.add(keys[first : first + piece], 1, dtype=np.intp), minlength=count + 1)
    return counts[1:]
