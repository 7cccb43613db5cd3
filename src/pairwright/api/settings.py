"""The checked options of one solve."""

import math
import os
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from pairwright.model.errors import InputError
from pairwright.model.limits import DEFAULT_GAP

MAX_SEED = 2**31 - 1
MAX_THREADS = 1024


@dataclass(frozen=True)
class Settings:
    """When to stop, and with what seed and threads. Values out of range raise `InputError`."""

    time_limit: float
    gap: float
    seed: int
    threads: int | None

    @classmethod
    def checked(
        cls,
        time_limit: Any = 60.0,
        gap: Any = DEFAULT_GAP,
        seed: Any = None,
        threads: Any = None,
        lottery: Any = False,
    ) -> "Settings":
        """Without a seed, a `lottery` draws one and anything else takes 0."""
        if lottery not in (True, False):
            raise _refusal("lottery", lottery, "True or False, and a number as the seed")
        if seed is None:
            seed = int.from_bytes(os.urandom(4)) & MAX_SEED if lottery else 0
        time_limit = math.inf if time_limit is None else time_limit
        if not (_is(time_limit, Real) and time_limit >= 0):
            raise _refusal("time-limit", time_limit, "a number of seconds, 0 or more (inf for no limit)")
        if not (_is(gap, Real) and 0 <= gap <= 1):
            raise _refusal("gap", gap, "a share between 0 and 1: 0.01 is 1%, and 0 asks for a proven optimum")
        if not (_is(seed, Integral) and 0 <= seed <= MAX_SEED):
            raise _refusal("seed", seed, f"a whole number from 0 to {MAX_SEED}")
        if threads is not None and not (_is(threads, Integral) and 1 <= threads <= MAX_THREADS):
            raise _refusal(
                "threads", threads, f"a whole number from 1 to {MAX_THREADS}, or leave it out to use all"
            )
        return cls(float(time_limit), float(gap), int(seed), threads and int(threads))


def method_parameters(**given: Any) -> dict[str, float]:
    """Return the parameters that were given, as finite numbers. Each method checks its own range."""
    parameters = {}
    for name, value in given.items():
        if value is not None:
            if not (_is(value, Real) and math.isfinite(value)):
                raise _refusal(name.rstrip("_"), value, "a finite number")
            parameters[name] = int(value) if value == int(value) else value
    return parameters


def _is(value: Any, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def _refusal(option: str, value: Any, wanted: str) -> InputError:
    return InputError(f"--{option} cannot be {value!r}. Give {wanted}.")
