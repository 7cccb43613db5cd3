"""The solutions that are still in the running after some levels, and searches among them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from pairwright.driver.levels import Method
from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.certificates import RulePrices
from pairwright.model.graph import Graph
from pairwright.model.limits import UNLIMITED
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Reached, Rules
from pairwright.model.scale import typical_size
from pairwright.objectives.rows import Rows

# A bonus that is too small is raised by this factor.
_RAISE = 16


class Found(NamedTuple):
    """The end of a search for the best `gain`: a solution, if any, and a bound.

    If there are `prices`, they prove a bound that is `slack` above the solution's gain.
    """

    status: Status
    edges: Ints | None
    bound: float
    gain: Floats
    prices: RulePrices | None = None
    slack: float = 0.0

    @classmethod
    def of(cls, answer: Answer, gain: Floats, sign: float = 1.0) -> "Found":
        found = cls(
            answer.status, answer.edges, math.inf if answer.bound is None else sign * answer.bound, gain
        )
        if answer.certificate is None or answer.value is None or answer.certificate.has_teeth:
            return found
        slack = abs(answer.certificate.bound - answer.value)
        return found._replace(prices=answer.certificate.rules[0], slack=slack)

    @property
    def is_finished(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.WITHIN_GAP, Status.INFEASIBLE)


@dataclass(frozen=True, eq=False)
class Held:
    """The solutions that keep the `rules` and `others`, with all the `fixed` edges and else only `free` ones.

    Attributes
    ----------
    best
        One of those solutions.
    inside
        For each edge, how many of the odd sets that must be full lie around it. No choice of edges that keeps the
        rest has more of that than `best`, so a bonus enforces it, and the blossom method still applies.
    ceiling
        None of the solutions has more gain in total.
    """

    method: Method
    graph: Graph
    rules: Rules
    others: tuple[Rows, ...]
    best: Ints
    free: Ints
    fixed: Ints
    inside: Floats
    ceiling: float = math.inf

    @classmethod
    def of(cls, method: Method, problem: MatchProblem, edges: Ints) -> Self:
        """Return all the solutions; under size `max`, those that are as large as these `edges`."""
        graph, rules = problem.graph, problem.rules
        others = tuple(Rows.of(rule, graph) for rule in rules.others)
        size = "any" if rules.size == "perfect" else rules.size
        rules = replace(rules, lo=rules.needed, size=size, others=())
        return cls(method, graph, rules, others, edges, np.arange(graph.m), NO_EDGES, np.zeros(graph.m))

    def without(self, is_dropped: Bools) -> Self:
        """Drop those of the marked edges that are free."""
        return replace(self, free=self.free[~is_dropped[self.free]])

    def under(self, rows: Rows) -> Self:
        return replace(self, others=(*self.others, rows))

    @cached_property
    def rest(self) -> Rules:
        """The rules on the free edges alone."""
        rules, fixed = self.rules, self.fixed
        groupings = tuple(
            replace(grouping.select(self.free), **_room(grouping.lo, grouping.hi, grouping.counts(fixed)))
            for grouping in rules.groupings
        )
        room = _room(rules.lo, rules.hi, self.graph.degrees(fixed))
        # Where there is no edge any capacity will do. The blossom method is quickest if all are 1.
        is_bare = self.graph.degrees(self.free) == 0
        idle = 1 if (room["hi"][~is_bare] == 1).all() else 0
        return Rules(
            room["lo"],
            np.where(is_bare, np.maximum(room["lo"], idle), room["hi"]),
            groupings,
            rules.size if isinstance(rules.size, str) else rules.size - len(fixed),
            others=tuple(rows.select(self.free, fixed) for rows in self.others),
            reached=Reached(len(self.best) - len(fixed)) if rules.size == "max" else None,
        )

    def maximise(self, gain: Floats, control: Control, *, gap: float = 0.0, net: bool = False) -> Found:
        """Return the solution with the most gain, which is `net` of penalties if that is asked."""
        found = self._search(gain, self.rest if net else self.rest.hard_part(), control, gap, self.best)
        if found.edges is None:  # time ran out before the method had taken in its start
            return Found(control.status(0.0, math.inf), self.best, math.inf, gain)
        return found

    def find(self, control: Control) -> Found:
        """Look for any solution, after a change that `best` does not survive."""
        return self._search(np.zeros(self.graph.m), self.rest.hard_part(), control, 0.0, None)

    def _search(self, gain: Floats, rules: Rules, control: Control, gap: float, start: Ints | None) -> Found:
        if not self.inside.any():
            return self._solve(gain, rules, control, gap, start)
        full, bonus = self.inside[self.best].sum(), typical_size(gain)
        while True:
            found = self._solve(gain + bonus * self.inside, rules, control.inner(), 0.0, start)
            if found.edges is None or self.inside[found.edges].sum() >= full:
                return found._replace(bound=found.bound - bonus * full)
            if start is None or not found.is_finished:
                return Found(Status.INFEASIBLE if found.is_finished else Status.UNKNOWN, None, math.inf, gain)
            bonus *= _RAISE

    def _solve(self, gain: Floats, rules: Rules, control: Control, gap: float, start: Ints | None) -> Found:
        part = MatchProblem(self.graph.select(self.free), gain[self.free], rules)
        base = math.fsum(gain[self.fixed].tolist())
        first = None
        if start is not None:
            edges = np.searchsorted(self.free, np.setdiff1d(start, self.fixed, assume_unique=True))
            first = Answer(Status.UNKNOWN, part.value(edges), None, edges)
            if base * part.value(edges) < 0:  # the part's gap would mean more in the whole
                gap = 0.0
        found = Found.of(self.method(part, control.inner(gap, as_own=lambda own: own + base), first), gain)
        if found.edges is None:
            return found
        if rules.reached and len(found.edges) < rules.reached.total:
            return Found(Status.INFEASIBLE if found.is_finished else Status.UNKNOWN, None, math.inf, gain)
        edges = np.sort(np.concatenate([self.fixed, self.free[found.edges]]))
        return found._replace(edges=edges, bound=found.bound + base)


def _room(lo: Ints, hi: Ints, used: Ints) -> dict[str, Any]:
    return {"lo": np.maximum(lo - used, 0), "hi": np.where(hi >= UNLIMITED, hi, hi - used)}
