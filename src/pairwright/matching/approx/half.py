"""Method `half`: one LP solve, rounded by local ratio. Half the LP value, within every quota.

The rounding is Chan and Lau's for three-dimensional matching. A colour with room for `b` more edges becomes `b`
slots with room for one, so that every edge uses three rows of capacity 1: its two ends and a slot.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.engine.highs.simplex import NumericalError, poll
from pairwright.matching.approx.approximation import Rounding, approximate
from pairwright.matching.approx.colored import Colored
from pairwright.matching.approx.lp import ZERO, BasicLP, fractional, ones
from pairwright.model.answers import Answer
from pairwright.model.arrays import Floats, Ints
from pairwright.model.problems import MatchProblem


class Piece(NamedTuple):
    """The share of an edge that lies in one slot."""

    edge: int
    share: float
    rows: tuple[int, int, int]


def solve(problem: MatchProblem, control: Control) -> Answer:
    """Return a matching within every quota that is worth at least half the LP value."""
    graph = Colored.of(problem, "half")
    return approximate(graph, BasicLP(graph.program, control), rounding)


def rounding(graph: Colored, lp: BasicLP) -> Rounding:
    return Rounding(local_ratio(graph, lp.x, lp.control), Fraction(1, 2))


def local_ratio(graph: Colored, x: Floats, control: Control) -> Ints:
    """Round the basic solution `x` to a matching within every quota, losing at most half its value."""
    paid: defaultdict[int, float] = defaultdict(float)
    stack = []
    for piece in _peel(_pour(graph, x)):
        poll(control)
        reduced_cost = graph.profit[piece.edge] - sum(paid[row] for row in piece.rows)
        if reduced_cost > 0:
            stack.append(piece)
            for row in piece.rows:
                paid[row] += reduced_cost
    taken: list[int] = ones(x).tolist()
    used: set[int] = set()
    for piece in reversed(stack):
        if used.isdisjoint(piece.rows):
            used.update(piece.rows)
            taken.append(piece.edge)
    return np.array(taken, np.int64)


def _pour(graph: Colored, x: Floats) -> list[Piece]:
    """Fill each colour's slots in turn with its fractional edges. Slot rows are numbered after the vertices."""
    slots = graph.quota - graph.counts(ones(x))
    first = graph.n + np.cumsum(slots) - slots
    slot, end = first.tolist(), (first + slots).tolist()
    room = [1.0] * len(slots)
    edges = fractional(x)
    pieces = []
    for (edge, u, v, color), left in zip(graph.listed(edges), x[edges].tolist(), strict=True):
        while left > ZERO and slot[color] < end[color]:
            share = min(left, room[color])
            pieces.append(Piece(edge, share, (u, v, slot[color])))
            left -= share
            room[color] -= share
            if room[color] <= ZERO:
                slot[color] += 1
                room[color] = 1.0
    return pieces


def _peel(pieces: list[Piece]) -> Iterator[Piece]:
    """Order the pieces so that each, with the later ones on its rows, has a total share of at most 2.

    The larger piece of a row with one or two will do, and in a basic solution such a row always remains.
    """
    holds: defaultdict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        for row in piece.rows:
            holds[row].append(piece)
    thin = deque(row for row, held in holds.items() if len(held) <= 2)
    for _ in pieces:
        while thin and not holds[thin[0]]:
            thin.popleft()
        if not thin:
            raise NumericalError("the LP solution is not basic")
        piece = max(holds[thin[0]], key=lambda p: p.share)
        for row in piece.rows:
            holds[row].remove(piece)
            if len(holds[row]) == 2:
                thin.append(row)
        yield piece
