"""`auto` for two-stage spanning trees: reduce, price the scenarios' disagreement, round, and branch.

Each scenario gets its own copy of the first stage and a share of every edge's gain now. Whatever the shares,
the scenarios' best trees together bound every plan, and shares under which they all agree prove one optimal.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pairwright.engine.control import Control
from pairwright.kernels._trees import Minors
from pairwright.model.answers import Answer, Status
from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.certificates import Certificate
from pairwright.model.problems import PlanProblem
from pairwright.twostage.approx import potential
from pairwright.twostage.approx.approximation import best_plan
from pairwright.twostage.oracles.tree import TreeOracle, disconnection
from pairwright.twostage.stages import Policy, Stages, exact_answer
from pairwright.twostage.tree.branching import BranchAndBound, dive, improve
from pairwright.twostage.tree.undecided import Choice, OutOfTimeError, Undecided

# The steps of the first round of pricing, and of the longest. Chosen on the grids.
_FIRST_STEPS, _MOST_STEPS = 40, 160
# Pricing goes on, with twice the steps each round, while a round leaves at most this share of the gap.
# Longer rounds gain less than the search, which first decides the edges that the bound allows.
_PROGRESS = 0.7
# An unlikely scenario's shares move at no less than this part of the usual pace.
_LEAST_PACE = 0.1
# A bound less than this share of a step above the best gain rounds down to it.
_INSIDE_STEP = 0.99


def solve(
    problem: PlanProblem, control: Control, start: Answer | None = None, *, branch: bool = True
) -> Answer:
    """Return the best plan found. Unless it may `branch`, it ends with the prices."""
    if conflict := disconnection(problem):
        return Answer(Status.INFEASIBLE, conflict=conflict)
    oracle = TreeOracle(problem.graph, problem.gain_later, control)
    stages = Stages.of(problem, control, oracle)
    bound = _first_bound(stages, control)
    given = stages.complete(start.edges) if start and start.edges is not None else None
    plan = stages.best([best_plan(potential.method(), stages), given])
    if plan is None:
        return Answer(Status.UNKNOWN)
    solver = _Decomposition(problem, stages, plan, oracle.forests, control)
    solver.record(Choice(plan.now, plan.gain), bound)
    with suppress(OutOfTimeError):
        solver.run(branch)
    return solver.answer()


def _first_bound(stages: Stages, control: Control) -> float:
    """Report a first plan, and return the gain of one tree on each edge's best weight. Neither sorts a scenario."""
    if stages.on_means is not None:
        control.report(stages.on_means.gain)
    best = np.fmax(stages.now, np.fmax.reduce(stages.later))
    tree = stages.heaviest(best)
    return math.inf if tree is None else float(best[tree].sum())


class _Decomposition:
    """The best plan, bound and proof so far. They are valid whenever time runs out."""

    def __init__(
        self, problem: PlanProblem, stages: Stages, start: Policy, forests: Ints | None, control: Control
    ) -> None:
        self._problem, self._stages, self._start, self._control = problem, stages, start, control
        self._best = Choice(start.now, start.gain)
        self._bound = self._proven = math.inf
        self._forests = forests
        self._shares: Floats | None = None

    @property
    def _closed(self) -> bool:
        return self._control.closed(self._best.gain, self._bound)

    def run(self, branch: bool) -> None:
        stages = self._stages
        if stages.foresight is not None:
            self.record(self._best, stages.foresight.gain)
        if self._forests is None or self._control.expired:
            raise OutOfTimeError
        # An edge that is not worth taking now is credited with its later gain, and so changes no tree.
        self._shares = shares = stages.probabilities[:, None] * stages.later
        undecided = self._all_undecided(self._forests, shares)
        if not stages.always_available:
            np.nan_to_num(shares, copy=False)
        undecided = undecided.reduced(shares)
        if not len(undecided):
            self._proven = undecided.settled
            self.record(Choice(undecided.taken, undecided.settled), -math.inf)
            return
        self._price(undecided, shares)
        search = BranchAndBound(undecided, self._best, self._bound, self._control.precision)
        while branch and not self._closed:
            search.advance()
            self.record(search.best, search.bound)
            if self._control.expired:
                return

    def _all_undecided(self, forests: Ints, later: Floats) -> Undecided:
        """Return the subproblem of all edges worth taking now, given each scenario's best later edges."""
        stages, graph = self._stages, self._problem.graph
        edges = np.flatnonzero(stages.worth_taking_now)
        gain, probabilities = stages.now[edges], stages.probabilities
        forest_gain = np.where(forests < 0, 0, np.take_along_axis(later, forests, axis=1))
        pace = (probabilities + _LEAST_PACE / stages.r) / (1 + _LEAST_PACE)
        minors = Minors(graph.n, graph.u, graph.v, forests, forest_gain, edges)
        shares, usage = np.outer(probabilities, gain), np.zeros(len(edges))
        undecided = Undecided(minors, edges, gain, shares, usage, pace, NO_EDGES, 0.0, self._control)
        return undecided.follow(*np.zeros((2, len(edges)), bool))

    def _price(self, undecided: Undecided, shares: Floats) -> None:
        """Price and round the whole subproblem for as long as that pays. Its `shares` are the certificate."""
        steps, gap, precision = _FIRST_STEPS, math.inf, self._control.precision
        while True:
            gain = self._best.gain
            bound = undecided.price(
                steps, gain, gain + max(_INSIDE_STEP * precision.step, self._control.gap * abs(gain))
            )
            if bound < self._proven:
                self._proven, shares[:, undecided.edges] = bound, undecided.shares
            self.record(self._best, precision.round_down(bound))
            if not self._closed:
                self._improve(undecided, undecided.rounded())
            if not self._closed:
                self._improve(undecided, np.isin(undecided.edges, dive(undecided).edges))
            steps, last, gap = 2 * steps, gap, self._bound - self._best.gain
            if self._closed or steps > _MOST_STEPS or gap > _PROGRESS * last:
                return

    def _improve(self, undecided: Undecided, wanted: Bools) -> None:
        for choice in improve(undecided, wanted):
            self.record(choice, math.inf)
            if self._closed:
                return

    def record(self, choice: Choice, bound: float) -> None:
        if choice.gain > self._best.gain:
            self._best = choice
        self._bound = max(self._best.gain, min(self._bound, bound))
        self._control.report(self._best.gain, self._bound)

    def answer(self) -> Answer:
        plan, sign = self._start, self._problem.sign
        if self._best.gain > plan.gain:
            completed = self._stages.complete(np.sort(self._best.edges))
            assert completed is not None  # the oracle has its forests, and needs no more time
            plan = completed
        answer = exact_answer(plan, plan.gain + (self._bound - self._best.gain), sign, self._control)
        if self._shares is None or self._proven == math.inf:
            return answer
        proven = self._proven + _shortfall(self._stages.now, self._shares)
        return replace(answer, certificate=Certificate(sign * proven + 0.0, shares=self._shares))


def _shortfall(gains: Floats, shares: Floats) -> float:
    """Return the most by which rounding can leave the shares short of the gains. Huge weights make it matter."""
    noise = (len(shares) + 2) * np.spacing(abs(shares).sum(axis=0))
    return float(np.fmax(gains - shares.sum(axis=0) + noise, 0).sum())
