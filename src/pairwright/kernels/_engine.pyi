from pairwright.model.arrays import Floats, Ints

class Stop:
    def __init__(self, seconds: float) -> None: ...
    def within(self, seconds: float) -> Stop: ...
    def expire(self) -> None: ...
    def interrupt(self) -> None: ...
    def interrupted(self) -> bool: ...
    def remaining(self) -> float: ...
    def reached(self) -> bool: ...

class Columns:
    def __init__(
        self,
        gain: Floats,
        start: Ints,
        row: Ints,
        lo: Floats,
        hi: Floats,
        amount: Floats,
        penalty: Floats,
        typical: Floats,
    ) -> None: ...
    def reduced_cost(self, price: Floats) -> Floats: ...
    def greedy(self, order: Ints) -> Ints: ...
    def update_multipliers(
        self, core: Ints, rho: Floats, x: Floats, price: Floats, updates: int, stop: Stop
    ) -> None: ...
    def anneal(
        self,
        price: Floats,
        start: Ints,
        heat: Floats,
        penalty: Floats,
        work: int,
        enough: float,
        seed: int,
        stop: Stop,
    ) -> Ints: ...
    def repair(
        self, price: Floats, start: Ints, penalty: Floats, work: int, enough: float, stop: Stop
    ) -> Ints: ...
    def decompose(
        self,
        kept: Ints,
        price: Floats,
        usage: Floats,
        lead: Floats,
        steps: int,
        patience: int,
        target: float,
        stop: Stop,
    ) -> float: ...
    def branch(
        self,
        kept: Ints,
        price: Floats,
        floor: float,
        margin: float,
        reach: float,
        dive: bool,
        steps: int,
        work: int,
        stop: Stop,
    ) -> tuple[bool, Ints, bool, int]: ...

def weighted_matching(
    u: Ints, v: Ints, gain: Floats, bonus: Ints, scale: float, dual: Ints, start: Ints, stop: Stop
) -> tuple[bool, Ints, Ints, Ints, Ints, Ints]: ...
def shared_prices(a: Ints, b: Ints, parent: Ints, price: Floats) -> Floats: ...
