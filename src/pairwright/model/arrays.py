"""The array types that cross module borders."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

NO_EDGES: Ints = np.empty(0, np.int64)


def freeze(owner: object, field: str, dtype: DTypeLike) -> None:
    """Replace a field of a frozen dataclass by a read-only, contiguous view of the given type."""
    values: ArrayLike = getattr(owner, field)
    view = np.ascontiguousarray(values, dtype=dtype).view()
    view.flags.writeable = False
    object.__setattr__(owner, field, view)
