from pairwright.kernels._engine import Stop
from pairwright.model.arrays import Floats, Ints

class PointTree:
    def __init__(
        self,
        points: Floats,
        first: int,
        end: int,
        length: int,
        radius: float,
        diameter: float,
        caliper: float,
    ) -> None: ...
    def pairs(
        self,
        reach: Floats,
        wants: Ints,
        room: Ints,
        home: Ints,
        parent: Ints,
        price: Floats,
        known_start: Ints,
        known: Ints,
        upwards: bool,
        most: int,
        stop: Stop,
    ) -> tuple[bool, Ints, Ints, Floats]: ...
