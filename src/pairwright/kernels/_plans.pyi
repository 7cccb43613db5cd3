from pairwright.kernels._engine import Stop
from pairwright.model.arrays import Floats, Ints

def scenario_matchings(
    u: Ints, v: Ints, gain: Floats, demand: Ints, threads: int, stop: Stop
) -> tuple[Ints, Ints]: ...
