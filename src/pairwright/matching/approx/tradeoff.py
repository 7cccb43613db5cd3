"""Method `tradeoff`: iterative rounding for equal weights. `lambda_` trades the excess against the ratio.

This is Algorithm 4 of Mastrolilli and Stamoulis (2014), except that a colour loses its row only when the edges taken
and the edges left fit its cap together. Rounding up an edge at a half or more gains 1 and costs the LP at most
(3 + lambda) / 2. If there is no such edge the proof has a gap, so the result is checked against the ratio.
"""

import math
from collections import defaultdict, deque
from fractions import Fraction
from functools import partial
from numbers import Real

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.simplex import NumericalError, poll
from pairwright.matching.approx.approximation import Cap, Rounding, approximate
from pairwright.matching.approx.colored import Colored, capped
from pairwright.matching.approx.lp import ZERO, BasicLP, falling
from pairwright.matching.approx.rainbow import trim_and_match
from pairwright.model.answers import Answer
from pairwright.model.arrays import Floats, Ints
from pairwright.model.errors import InputError
from pairwright.model.problems import MatchProblem


def solve(problem: MatchProblem, control: Control, lambda_: float | Fraction = 0.5) -> Answer:
    """Return a matching worth at least 2 / (3 + lambda) of the LP value.

    A colour with quota w gets at most 2 w / (1 + lambda) edges, rounded up.
    """
    if isinstance(lambda_, bool) or not isinstance(lambda_, Real) or not 0 <= float(lambda_) <= 1:
        raise InputError(
            f"Method tradeoff needs --lambda between 0 and 1, not {lambda_!r}. 0 allows twice each quota and 1 "
            "allows no excess; methods half and auto keep every quota and need no parameter."
        )
    graph = Colored.of(problem, "tradeoff", equal_weights=True)
    return approximate(
        graph, BasicLP(graph.program, control), partial(rounding, lambda_=Fraction(str(lambda_)))
    )


def rounding(graph: Colored, lp: BasicLP, lambda_: Fraction) -> Rounding:
    first = lp.x
    rounded = IterativeRounding(graph, lambda_).run(lp)
    return rounded if _meets_ratio(rounded, first) else fallback(graph, first, lambda_, lp.control)


def fallback(graph: Colored, x: Floats, lambda_: Fraction, control: Control) -> Rounding:
    """Replace a rounding that fell short of its ratio. `x` is the first basic optimum.

    Trimming `x` to the caps is proven to meet the ratio on a bipartite graph. Where it does not, the rounding is
    done again in a way that always does, at the price of one more edge in each cap.
    """
    cap = _cap(lambda_)
    trimmed = Rounding(trim_and_match(graph, x, capped(graph.quota, cap.of), control), 2 / (3 + lambda_), cap)
    if _meets_ratio(trimmed, x):
        return trimmed
    lp = BasicLP(graph.program, control)
    lp.optimize(np.arange(0))
    return IterativeRounding(graph, lambda_, overshoot=True).run(lp)


def _meets_ratio(rounded: Rounding, x: Floats) -> bool:
    return len(rounded.edges) >= float(rounded.ratio) * x.sum() * (1 - 1e-9)


def _cap(lambda_: Fraction, extra: int = 0) -> Cap:
    factor = 2 / (1 + lambda_)
    times = factor if factor.denominator <= 100 else f"2 / {float(1 + lambda_):.15g}"
    text = "its quota" if factor == 1 else f"{times} times its quota" + ", rounded up" * (factor != 2)
    return Cap(lambda quota: math.ceil(factor * quota) + extra, text + ", plus 1" * extra)


class IterativeRounding:
    """One run of the rounding.

    `x` holds the live edges, and stays feasible for the real limits in `room` as edges are taken, so one LP solve
    serves many roundings. A retired colour has infinite room. When no edge is at a half, a colour with two live edges
    and room in its cap for one gives up the smaller, or is retired if `overshoot` is allowed.
    """

    def __init__(self, graph: Colored, lambda_: Fraction, overshoot: bool = False) -> None:
        self.graph, self.lambda_, self.overshoot = graph, float(lambda_), overshoot
        self.ratio, self.cap = 2 / (3 + lambda_), _cap(lambda_, extra=int(overshoot))
        self.room = graph.quota.astype(float)
        self.allowed = capped(graph.quota, _cap(lambda_).of)
        self.taken: list[int] = []
        self.was_stuck = False

    def run(self, lp: BasicLP) -> Rounding:
        while True:
            self._round(lp.x, lp.control)
            if not self.x:
                return Rounding(np.array(self.taken, np.int64), self.ratio, self.cap)
            lp.keep(np.array(list(self.x)))
            lp.limit(self.graph.n + np.arange(len(self.room)), self.room)
            lp.solve()

    def _round(self, x: Floats, control: Control) -> None:
        live = falling(x)
        self._index(live, x)
        counts = self.graph.counts(live)
        retiring = (counts > 0) & (counts <= self.allowed) & np.isfinite(self.room)
        self.room[retiring] = np.inf
        before = len(self.taken)
        for edge in list(self.x):
            poll(control)
            if self.x.get(edge, 0) >= 0.5 - ZERO:
                self._take(edge)
        if self.x and len(self.taken) == before and not retiring.any():
            self._unstick(np.flatnonzero((counts == 2) & np.isfinite(self.room)))

    def _index(self, live: Ints, x: Floats) -> None:
        self.x: dict[int, float] = dict(zip(live.tolist(), x[live].tolist(), strict=True))
        self.load = np.bincount(self.graph.color[live], x[live], len(self.room))
        self.rows: dict[int, tuple[int, int, int]] = {}
        self.at_vertex: defaultdict[int, list[int]] = defaultdict(list)
        self.of_color: defaultdict[int, deque[int]] = defaultdict(deque)  # by falling x
        for edge, u, v, color in self.graph.listed(live):
            self.rows[edge] = u, v, color
            self.at_vertex[u].append(edge)
            self.at_vertex[v].append(edge)
            self.of_color[color].append(edge)

    def _unstick(self, colors: Ints) -> None:
        if not len(colors):
            raise NumericalError("the LP solution is not basic")
        self.was_stuck = True
        if self.overshoot:
            self.room[colors[0]] = np.inf
        else:
            self._take(self.of_color[int(colors[0])][0])

    def _take(self, edge: int) -> None:
        u, v, color = self.rows[edge]
        share = self.x[edge]
        self.taken.append(edge)
        self._delete([*self.at_vertex[u], *self.at_vertex[v]])
        self.allowed[color] -= 1
        if self.room[color] == np.inf:
            return
        self.room[color] = max(0.0, self.room[color] - share - self.lambda_ * (1 - share))
        if self.room[color] <= ZERO or self.allowed[color] == 0:
            self._delete(list(self.of_color[color]))
        else:
            self._lower(color)

    def _delete(self, edges: list[int]) -> None:
        for edge in edges:
            self.load[self.rows[edge][2]] -= self.x.pop(edge, 0.0)

    def _lower(self, color: int) -> None:
        """Lower a colour's edges, smallest first, until they fit its room. They stay live."""
        edges = self.of_color[color]
        while edges and (excess := self.load[color] - self.room[color]) > 1e-12:
            cut = min(excess, self.x.get(edges[-1], 0.0))
            if cut:
                self.x[edges[-1]] -= cut
                self.load[color] -= cut
            if cut < excess:
                edges.pop()
