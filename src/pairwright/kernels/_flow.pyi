from pairwright.kernels._engine import Stop
from pairwright.model.arrays import Bools, Floats, Ints

def assignment(
    weight: Floats, sign: float, ceiling: float, step: float, resolution: float, stop: Stop
) -> tuple[bool, Ints, Floats, Floats]: ...
def two_sides(n: int, u: Ints, v: Ints) -> Ints: ...
def nest(
    parent: Ints, top: int, leaf: Ints, group: Ints, first: int, waiting: Bools, whole: bool
) -> Ints: ...
def min_cost_flow(
    parent: Ints,
    lo: Ints,
    hi: Ints,
    tail: Ints,
    head: Ints,
    weight: Floats,
    scale: float,
    leeway: float,
    bonus: int,
    largest: bool,
    price: Ints,
    start: Ints,
    stop: Stop,
) -> tuple[bool, Ints, Ints, Ints]: ...
