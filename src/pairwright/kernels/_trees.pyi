import numpy as np
from numpy.typing import NDArray

from pairwright.kernels._engine import Stop
from pairwright.model.arrays import Bools, Floats, Ints

def components(n: int, u: Ints, v: Ints, /) -> Ints:
    """Number the connected components from 0, and return each vertex's."""

def best_forests(
    n: int, u: Ints, v: Ints, weight: Floats, kept: NDArray[np.int32], threads: int, stop: Stop
) -> bool:
    """Start `kept[s]` with the edges of a heaviest forest under `weight[s]`, heaviest first. False if stopped."""

def keep_acyclic(n: int, u: Ints, v: Ints, fixed: Ints, edges: Ints, kept: Bools, threads: int) -> None:
    """Mark the entries of each row of `edges` that close no cycle with `fixed` and those before. -1 is no edge."""

class Minors:
    """Each scenario's graph, cut down to where the `open` edges matter. Tables are scenarios by open edges."""

    def __init__(self, n: int, u: Ints, v: Ints, forests: Ints, gain: Floats, open: Ints, /) -> None: ...
    def decide(self, choice: NDArray[np.int8], threads: int, /) -> tuple[Minors | None, float]:
        """Take edges (1) and drop others (-1). Return what is left, and the later gain that this settles."""
    def repair(self, order: Ints, taken: Bools) -> None:
        """Make `taken` a first stage that every scenario can complete, preferring edges early in `order`."""
    def parts(self, stop: Stop, /) -> Ints:
        """Number the sets of open edges that do not affect each other. Meaningless once `stop` is reached."""
    def thresholds(self, share: Floats, out: Floats, threads: int, stop: Stop) -> bool:
        """Write the share above which each edge is in each scenario's best tree. False if stopped."""
    def descend(
        self,
        gain: Floats,
        low: Floats,
        high: Floats,
        pace: Floats,
        share: Floats,
        usage: Floats,
        steps: int,
        target: float,
        enough: float,
        threads: int,
        stop: Stop,
    ) -> float:
        """Improve `share` in place and return the bound that it proves; infinite if stopped at once."""

def peel(n: int, u: Ints, v: Ints, /) -> tuple[Ints, Ints]: ...
def match_forests(n: int, child: Ints, parent: Ints, gain: Floats, chosen: Bools, threads: int) -> None: ...
def best_chain(now: Floats, later: Floats, stop: Stop, /) -> Ints | None: ...
def best_forest(
    n: int, child: Ints, parent: Ints, now: Floats, later: Floats, stop: Stop, /
) -> Ints | None: ...
