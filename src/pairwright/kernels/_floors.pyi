from pairwright.kernels._engine import Stop
from pairwright.model.arrays import Bools, Floats, Ints

def meet_needs(
    first: Ints,
    fewest: Ints,
    most: Ints,
    amount: Floats,
    kind: Ints,
    room: Ints,
    is_wanted: Bools,
    wanted: Ints,
    need: Floats,
    earning: float,
    start: Ints,
    row: Ints,
    lo: Floats,
    hi: Floats,
    over: Floats,
    under: Floats,
    steps: int,
    rounds: int,
    seed: int,
    stop: Stop,
) -> tuple[float, bool, Ints]: ...
