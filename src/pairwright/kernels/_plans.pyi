from pairwright.kernels._engine import Stop
from pairwright.model.arrays import Floats, Ints

def scenario_matchings(
    u: Ints, v: Ints, gain: Floats, demand: Ints, threads: int, stop: Stop
) -> tuple[Ints, Ints]: ...

class Reweightings:
    def __init__(self, low: Floats, high: Floats) -> None: ...
    def descend(self, start: Floats, outcome: Floats, length: float) -> Floats: ...

class Point:
    def __init__(self, lanes: Lanes) -> None: ...
    def cover(self) -> Floats: ...

class Bound:
    bound: float
    estimate: float
    rounds: int
    point: Point
    def proof(self) -> Floats: ...
    def reweighting(self) -> Floats: ...
    def loss(self) -> Floats: ...

class Lanes:
    def __init__(
        self,
        n: int,
        u: Ints,
        v: Ints,
        now: Floats,
        later: Floats,
        probability: Floats,
        reweightings: Reweightings,
        stop: Stop,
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
