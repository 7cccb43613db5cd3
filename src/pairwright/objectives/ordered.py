"""The driver: find the plain optimum, then settle each level among the solutions that the earlier ones leave."""

import math
from collections import Counter
from dataclasses import replace

from pairwright.driver.levels import Method, settle_levels
from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import Ints
from pairwright.model.limits import DEFAULT_GAP
from pairwright.model.objectives import Level, Objective, PlainOptimum
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Reached
from pairwright.objectives.criterion import Criterion, Settled
from pairwright.objectives.even import Even
from pairwright.objectives.fair import Fair
from pairwright.objectives.grades import FewestWorst, MostBest, Worst
from pairwright.objectives.held import Found, Held
from pairwright.objectives.lottery import Shuffled
from pairwright.objectives.total import Total

CRITERIA: dict[str, type[Criterion]] = {
    "total": Total,
    "worst": Worst,
    "fair": Fair,
    "even": Even,
    "most-best": MostBest,
    "fewest-worst": FewestWorst,
}

_TOTAL = Objective("total")
# The shares of the time left for a plain optimum that is only a start, and for each level but the last.
_PLAIN_SHARE, _LEVEL_SHARE = 0.2, 0.7


def solve(method: Method, problem: MatchProblem, control: Control, *, lottery: bool = False) -> Answer:
    """Return the best matching on the problem's objectives. Under a `lottery` the control's seed draws the ties."""
    shuffled = Shuffled(problem, control.seed) if lottery else None
    problem = shuffled.problem if shuffled else problem
    run = _Run(method, problem, control, lottery)
    answer = run.plain
    if run.levels:
        held = run.levels[-1].held
        is_drawn = shuffled and all(level.proven for level in run.levels)
        edges = shuffled.draw(held, control.inner()) if shuffled and is_drawn else held.best
        answer = run.answer(edges)
    return replace(shuffled.restore(answer), lottery=control.seed) if shuffled else answer


def as_rules(method: Method, problem: MatchProblem, control: Control) -> MatchProblem | None:
    """Return the problem with a rule for the size and for each objective but the total, or None without a proof."""
    objectives = problem.objectives[:-1] if problem.objectives[-1] == _TOTAL else problem.objectives
    run = _Run(method, replace(problem, objectives=objectives), control, lottery=False)
    if run.plain.status is Status.INFEASIBLE:
        return replace(problem, objectives=())
    if not (run.levels and run.is_largest and all(level.proven for level in run.levels)):
        return None
    edges, rules = run.levels[-1].held.best, problem.rules
    rows = [criterion.rows(edges) for criterion in run.criteria if criterion.objective != _TOTAL]
    reached = Reached(len(edges)) if rules.size == "max" else None
    return replace(problem, rules=replace(rules, others=(*rules.others, *rows), reached=reached))


class _Run:
    """The `plain` optimum, and the `levels` of the `criteria` if there is any solution."""

    def __init__(self, method: Method, problem: MatchProblem, control: Control, lottery: bool) -> None:
        self._method, self._problem, self._control, self._lottery = method, problem, control, lottery
        self._plain_problem = replace(problem, objectives=())
        self.criteria = [CRITERIA[own.name](problem, own) for own in problem.objectives or [_TOTAL]]
        self.plain = self._plain_optimum()
        self.levels: list[Settled] = []
        if self.plain.edges is None:
            return
        start, self.is_largest = self._largest(self.plain)
        held = Held.of(method, problem, start)
        if start is self.plain.edges and self.plain.bound is not None:
            held = replace(held, ceiling=problem.sign * self.plain.bound)
        for criterion in self.criteria:
            if isinstance(criterion, Total) and not self.levels and start is self.plain.edges:
                self.levels.append(criterion.hold(held, Found.of(self.plain, problem.gain, problem.sign)))
            else:
                self.levels.append(criterion.settle(held, self._inner(criterion)))
            held = self.levels[-1].held

    def _inner(self, criterion: Criterion) -> Control:
        """Return a level's control. Ties are sought at the very optimum, unless a wider gap than usual is allowed."""
        control, is_last = self._control, criterion is self.criteria[-1]
        is_total = isinstance(criterion, Total)
        keeps_gap = control.gap > DEFAULT_GAP or (is_last and is_total and not self._lottery)
        return control.inner(
            control.gap if keeps_gap else 0.0,
            time_limit=math.inf if is_last else _LEVEL_SHARE * control.remaining,
            as_own=float if is_last and is_total else None,
        )

    def _plain_optimum(self) -> Answer:
        """Solve for the total alone. That gets all the time if no solution is found in its share."""
        control, first = self._control, self.criteria[0]
        if isinstance(first, Total):
            inner = self._inner(first)
        else:
            inner = control.inner(control.gap, time_limit=_PLAIN_SHARE * control.remaining)
        for attempt in (inner, control.inner(1.0)):
            attempt.wants_prices = control.wants_prices
            if (plain := self._method(self._plain_problem, attempt, None)).status is not Status.UNKNOWN:
                break
        return plain

    def _largest(self, plain: Answer) -> tuple[Ints, bool]:
        """Return a solution to start from, and whether its size is proven to be the one asked for."""
        assert plain.edges is not None
        if self._problem.rules.size != "max" or plain.status in (Status.OPTIMAL, Status.WITHIN_GAP):
            return plain.edges, True
        size = settle_levels(self._method, self._plain_problem, self._control, plain)
        edges = size.answer.edges
        return edges if edges is not None and len(edges) > len(plain.edges) else plain.edges, size.proven

    def answer(self, edges: Ints) -> Answer:
        """Describe one of the solutions that the last level leaves."""
        plain, settled = self.plain, self.levels
        assert plain.edges is not None and plain.value is not None
        problem, levels = self._problem, []
        for criterion, level in zip(self.criteria, settled, strict=True):
            value = criterion.value(edges)
            bound = value if level.proven else level.bound
            levels.append(Level(str(criterion.objective), value, bound, criterion.value(plain.edges)))
        place = [criterion.objective for criterion in self.criteria].index(_TOTAL)
        bound = levels[place].bound
        assert not isinstance(bound, dict)
        value = problem.value(edges)
        is_as_large = problem.rules.size != "max" or len(edges) == len(plain.edges)
        if not (self.is_largest and all(level.is_finished for level in settled)):
            status = self._control.status(0.0, math.inf)
        else:
            status = Status.OPTIMAL if all(own.value == own.bound for own in levels) else Status.WITHIN_GAP
        answer = Answer(status, value, bound, edges, certificate=plain.certificate if is_as_large else None)
        if not problem.objectives:
            return replace(answer, prices=plain.prices)
        cost = float(f"{problem.sign * (plain.value - value):.12g}") + 0.0
        rows = self._figures(edges, plain.edges)
        optimum = PlainOptimum(plain.value, plain.status is Status.OPTIMAL, cost, rows)
        return replace(answer, levels=tuple(levels), plain_optimum=optimum)

    def _figures(self, *solutions: Ints) -> tuple[tuple[str, float, float], ...]:
        ranks = self._problem.graph.ranks
        figures: dict[str, list[float]] = {"pairs": [*map(len, solutions)]}
        if ranks is not None:
            counts = [Counter(ranks[edges].tolist()) for edges in solutions]
            figures |= {
                f"rank {rank}": [own[rank] for own in counts] for rank in sorted(set().union(*counts))
            }
        for criterion in self.criteria:
            figures |= criterion.figures(*solutions)
        return tuple((name, own, plain) for name, (own, plain) in figures.items())
