"""Numbers and labels in a form that JSON can hold."""

import json
import math
from typing import Any

import numpy as np

Json = dict[str, Any]

encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode

_AS_THEY_ARE = {str, int, bool, type(None)}


class Encoded(str):
    """Text that is JSON already."""


def number(value: float | None) -> float | None:
    """Return a whole number as an int, and what is not finite as None.

    >>> number(3.0), number(2.5), number(math.inf)
    (3, 2.5, None)
    """
    if value is None or not math.isfinite(value):
        return None
    return int(value) if value == int(value) and abs(value) <= 2**53 else float(value)


def plain(value: Any) -> Any:
    """Return any label or cell in a form that JSON can hold. What has none, such as a date, becomes text."""
    if type(value) in _AS_THEY_ARE:
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "biufU":
        return plain(value.tolist())
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    return str(value)


def plain_list(values: list[Any]) -> list[Any]:
    return list(values) if set(map(type, values)) <= _AS_THEY_ARE else [plain(value) for value in values]


def numbers(values: Any) -> list[Any]:
    """Return finite numbers as ints if all are whole."""
    array = np.asarray(values, np.float64)
    if not np.isfinite(array).all():
        return [number(value) for value in array.tolist()]
    whole = ((array == np.rint(array)) & (np.abs(array) <= 2**53)).all()
    return (array.astype(np.int64) if whole else array).tolist()


def spelled(values: Any) -> list[str]:
    """Return each number's JSON. One that repeats, as most do over many scenarios, is spelled once."""
    unique, inverse = np.unique(values, return_inverse=True)
    return np.array(encode(numbers(unique))[1:-1].split(", "), object)[inverse].tolist()
