"""Branch and bound on the subproblem of a two-stage spanning tree, splitting it wherever it falls apart.

A node is either the best of its children (a branch on one edge) or their sum (independent parts). Solving
parts separately makes their efforts add up where they would multiply.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.scale import Precision
from pairwright.twostage.tree.undecided import Choice, Undecided

NOTHING = Choice(NO_EDGES, -math.inf)

# These were chosen on the grids and the reductions: the rounds of local search, and the steps of pricing in a dive
# and at a node.
_IMPROVEMENTS, _DIVE_STEPS, _NODE_STEPS = 30, 20, 100
# A change that gains less than this share of its edge's gain is rounding.
_LEAST_WORTH = 1e-12
# A node is priced again, and not split, if its bound decides this share of its edges.
_MANY_DECIDED = 0.2
# Where the scenarios agree on every edge, this lets the stakes choose the one to branch on.
_LEAST_DOUBT = 1e-3
# An infinite stake counts as this.
_HIGHEST_STAKE = 1e300
# Once the waiting subproblems hold this many shares, about 300 MB in all, the search finishes what it has begun.
_MOST_CELLS = 8_000_000


def improve(undecided: Undecided, wanted: Bools) -> Iterator[Choice]:
    """Yield the first stage `wanted` and ever better ones, by adding and dropping the edges that gain most alone.

    Changes interfere, so the number made at once doubles after a success and halves after a failure.
    """
    best, count = undecided.choose(wanted), len(undecided)
    yield best
    for _ in range(_IMPROVEMENTS):
        worth = undecided.gain - undecided.thresholds(np.where(wanted, np.inf, -np.inf)).sum(axis=0)
        worth[wanted] *= -1
        ranked = np.argsort(-worth, kind="stable")[
            : np.count_nonzero(worth > _LEAST_WORTH * abs(undecided.gain))
        ]
        count = min(2 * count, len(ranked))
        while count:
            changed = wanted.copy()
            changed[ranked[:count]] ^= True
            trial = undecided.decide(changed, ~changed)
            if trial is not None and trial.settled > best.gain:
                best, wanted = Choice(trial.taken, trial.settled), changed
                yield best
                break
            count //= 2
        else:
            return


def dive(undecided: Undecided) -> Choice:
    """Return a good first stage: round the usage, keep the surest decisions, price the rest again, and repeat."""
    best = NOTHING
    while True:
        wanted = undecided.rounded()
        choice = undecided.choose(wanted)
        best = max(best, choice, key=lambda c: c.gain)
        if not len(undecided):
            return best
        sureness = np.where(wanted, undecided.usage, 1 - undecided.usage)
        is_sure = np.ones(len(undecided), bool)
        is_sure[np.argsort(sureness, kind="stable")[: len(undecided) // 2]] = False
        undecided = undecided.follow(wanted, is_sure).reduced()
        if len(undecided) and undecided.price(_DIVE_STEPS, choice.gain, best.gain) <= best.gain:
            return max(best, undecided.choose(undecided.rounded()), key=lambda c: c.gain)


@dataclass(eq=False)
class _Node:
    """A subproblem. It waits with its `undecided`, or has `children` that add to `taken` and `settled`.

    `bound` covers `best` and every solution of the subproblem that could still improve the whole plan.
    """

    undecided: Undecided | None
    bound: float = math.inf
    best: Choice = NOTHING
    children: "list[_Node]" = field(default_factory=list)
    is_sum: bool = False
    taken: Ints = field(default_factory=lambda: NO_EDGES)
    settled: float = 0.0

    @property
    def gap(self) -> float:
        return self.bound - self.best.gain if self.bound > self.best.gain else 0.0

    def offer(self, choice: Choice) -> None:
        if choice.gain > self.best.gain:
            self.best = choice

    def update(self) -> None:
        """Take over the children's solutions and bounds."""
        teams = [self.children] if self.is_sum else [[child] for child in self.children]
        bound = -math.inf
        for team in teams:
            bound = max(bound, self.settled + sum(child.bound for child in team))
            if (gain := self.settled + sum(child.best.gain for child in team)) > self.best.gain:
                self.best = Choice(np.concatenate([self.taken, *(child.best.edges for child in team)]), gain)
        self.bound = max(self.best.gain, min(self.bound, bound))


class BranchAndBound:
    """Narrows the gap of a priced subproblem a node at a time."""

    def __init__(self, undecided: Undecided, best: Choice, bound: float, precision: Precision) -> None:
        self._root = _Node(undecided, bound, best)
        self._precision = precision
        self._cells = undecided.shares.size

    @property
    def best(self) -> Choice:
        return self._root.best

    @property
    def bound(self) -> float:
        return self._root.bound

    def advance(self) -> None:
        """Expand the node that most holds up the bound. Requires a bound above the best gain."""
        path, floor = [self._root], self.best.gain  # only a gain above `floor` is of use at the path's end
        while (node := path[-1]).children:
            floor = max(floor, node.best.gain) - node.settled
            if node.is_sum:
                other, child = sorted(node.children, key=lambda c: c.gap)
                floor -= other.bound
            else:
                hurried = self._cells > _MOST_CELLS
                child = max(node.children, key=lambda c: (hurried and bool(c.children), c.bound))
            path.append(child)
            if child.bound <= floor or not child.gap:
                break
        self._expand(path[-1], floor)
        for node in reversed(path):
            node.update()
            if not node.gap:
                self._release(node)

    def _expand(self, node: _Node, floor: float) -> None:
        """Give the node its children. It gets none if nothing in it can be of use."""
        waiting = node.undecided
        self._release(node)
        if waiting is None or node.bound <= floor:
            return
        undecided = waiting.reduced()
        node.taken, node.settled = undecided.taken, undecided.settled
        if not len(undecided):
            node.offer(Choice(undecided.taken, undecided.settled))
        elif halves := undecided.halves():
            node.is_sum = True
            node.children = [self._measured(half) for half in halves]
        else:
            node.children = self._branches(node, undecided, floor)
        self._cells += sum(
            child.undecided.shares.size for child in node.children if child.undecided is not None
        )

    def _measured(self, undecided: Undecided) -> _Node:
        best = undecided.choose(undecided.rounded())
        probe = replace(undecided, usage=undecided.usage.copy())  # one step says little about the usage
        return _Node(
            undecided, max(best.gain, self._precision.round_down(probe.price(1, best.gain, best.gain))), best
        )

    def _branches(self, node: _Node, undecided: Undecided, floor: float) -> list[_Node]:
        """Price the subproblem, decide the edges that the bound allows, and branch if that was not enough."""
        node.offer(undecided.choose(undecided.rounded()))
        floor = max(floor, node.best.gain)
        bound = undecided.price(_NODE_STEPS, floor, self._useless(floor))
        if bound > self._useless(floor):
            node.offer(dive(undecided))
        useless = self._useless(max(floor, node.best.gain))
        if bound <= useless:
            return []
        if_taken, if_dropped = undecided.penalties()
        take, drop = bound - if_dropped <= useless, bound - if_taken <= useless
        if (take & drop).any():
            return []
        options = [(take, drop, bound)]
        if np.count_nonzero(take | drop) < _MANY_DECIDED * len(undecided):
            doubt = np.minimum(undecided.usage, 1 - undecided.usage)
            edge = np.argmax(np.where(take | drop, -1, (doubt + _LEAST_DOUBT) * _stake(undecided)))
            it = np.arange(len(undecided)) == edge
            options = [(take | it, drop, bound - if_taken[edge]), (take, drop | it, bound - if_dropped[edge])]
        rest = undecided.alone()
        return [
            _Node(child, self._precision.round_down(top - undecided.settled))
            for taken, dropped, top in options
            if (child := rest.decide(taken, dropped)) is not None
        ]

    def _useless(self, floor: float) -> float:
        """Return the highest bound that rules out any gain above `floor`."""
        return floor + (self._precision.tolerance(floor) if self._precision.step else 0.0)

    def _release(self, node: _Node) -> None:
        """Let go of everything below a node."""
        below = [node]
        while below:
            last = below.pop()
            self._cells -= 0 if last.undecided is None else last.undecided.shares.size
            below += last.children
            last.undecided, last.children, last.is_sum = None, [], False


def _stake(undecided: Undecided) -> Floats:
    """Return how much each edge's worth depends on the other decisions."""
    return np.minimum(
        undecided.gain - undecided.low.sum(axis=0), undecided.high.sum(axis=0) - undecided.gain
    ).clip(0, _HIGHEST_STAKE)
