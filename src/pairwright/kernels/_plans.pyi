from pairwright.kernels._engine import Stop
from pairwright.model.arrays import Floats, Ints

def scenario_matchings(
    u: Ints, v: Ints, gain: Floats, demand: Ints, threads: int, stop: Stop
) -> tuple[Ints, Ints]: ...

class Point:
    def __init__(self, lanes: Lanes) -> None: ...
    def cover(self) -> Floats: ...

class Bound:
    bound: float
    estimate: float
    rounds: int
    point: Point
    def proof(self) -> Floats: ...
    def loss(self) -> Floats: ...

class Lanes:
    def __init__(
        self, n: int, u: Ints, v: Ints, now: Floats, later: Floats, probability: Floats, stop: Stop
    ) -> None: ...
    def relax(
        self,
        starts: list[Point],
        fixed: Ints,
        cutoff: float,
        patience: float,
        step: float,
        rounds: int,
        odd_sets: bool,
        threads: int,
        stop: Stop,
    ) -> list[Bound]: ...
