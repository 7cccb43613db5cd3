from pairwright.kernels._engine import Columns, Stop
from pairwright.model.arrays import Floats, Ints

def cut(
    program: Columns, awake: Ints, floor: float, jitter: float, work: int, stop: Stop
) -> tuple[float, Floats, Floats, Floats, tuple[Ints, Ints, Floats, Floats, Floats]]: ...

class SearchTree:
    def __init__(self, program: Columns, jitter: float) -> None: ...
    def run(
        self, floor: float, margin: float, work: int, threads: int, stop: Stop
    ) -> tuple[bool, Ints, float, int]: ...
    @property
    def is_full(self) -> bool: ...
