"""Keep a first stage, and find what to add to it in each of many scenarios."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Conflict, Status
from pairwright.model.arrays import Floats, Ints
from pairwright.model.problems import PlanProblem
from pairwright.model.rules import Grouping
from pairwright.twostage.oracles.matching import Remainder, is_matching
from pairwright.twostage.oracles.tree import disconnection
from pairwright.twostage.stages import oracle_for
from pairwright.twostage.workers import Workers

# The weights in one task of a kernel. Not tied to the number of workers, so that ties always fall the same way.
_BATCH_CELLS = 50_000
# The least that a scenario gets at its first try under quotas, in seconds.
_FIRST_TRY = 1.0
# The kernel works in whole numbers, so it rounds only by this share of a search's noise.
_KERNEL_NOISE = 2.0**-8


@dataclass(frozen=True, eq=False)
class Completions:
    """For each scenario, the edges to add, the gain of both stages, and a bound on that gain.

    Without edges the gain is -inf. So is the bound, if that is because there is no completion.
    """

    later: list[Ints | None]
    gains: Floats
    bounds: Floats

    @classmethod
    def none(cls, count: int) -> "Completions":
        return cls([None] * count, np.full(count, -math.inf), np.full(count, math.inf))

    @property
    def valued(self) -> Ints:
        return np.flatnonzero(self.gains > -math.inf)

    @property
    def failed(self) -> Ints:
        return np.flatnonzero(self.bounds == -math.inf)

    def edges(self, scenarios: Ints) -> tuple[Ints, ...]:
        return tuple(edges for s in scenarios.tolist() if (edges := self.later[s]) is not None)

    def merge(self, scenarios: Ints, found: "Completions") -> None:
        """Keep whatever `found` does better in these scenarios."""
        for k in np.flatnonzero(found.gains > self.gains[scenarios]).tolist():
            self.later[scenarios[k]], self.gains[scenarios[k]] = found.later[k], found.gains[k]
        self.bounds[scenarios] = np.minimum(self.bounds[scenarios], found.bounds)


def restricted(problem: PlanProblem, scenarios: Ints, weights: Floats | None = None) -> PlanProblem:
    """Return the problem on these scenarios alone. They keep their probabilities unless `weights` are given."""
    return replace(
        problem,
        later=problem.later[scenarios],
        probabilities=problem.probabilities[scenarios] if weights is None else weights / weights.sum(),
        scenarios=tuple(problem.scenarios[s] for s in scenarios.tolist()),
    )


def portable(problem: PlanProblem) -> PlanProblem:
    """Return the problem without the user's table, and with labels as text: the originals may not pickle."""
    graph, rules = problem.graph, problem.rules
    if rules is not None:
        groupings, others = (tuple(map(_with_text_keys, own)) for own in (rules.groupings, rules.others))
        rules = replace(rules, groupings=groupings, others=others)
    return replace(problem, graph=replace(graph, labels=[*map(str, graph.labels)], source=None), rules=rules)


def _with_text_keys(rule: Any) -> Any:
    return replace(rule, keys=[tuple(map(str, key)) for key in rule.keys]) if hasattr(rule, "keys") else rule


def complete_all(problem: PlanProblem, first: Ints, workers: Workers, control: Control) -> Completions:
    """Complete `first` in every scenario that time allows."""
    problem, done = portable(problem), Completions.none(problem.r)
    by_kernel = has_kernel(problem)

    def run(batches: Sequence[Ints], seconds: float) -> None:
        work = partial(_complete_by_kernel if by_kernel else _complete_under_rules, first)
        found = workers.map(work, (restricted(problem, batch) for batch in batches), control, seconds=seconds)
        for batch, completions in zip(batches, found, strict=False):
            done.merge(batch, completions)

    if by_kernel:
        size = max(1, _BATCH_CELLS // max(1, problem.graph.m))
        run(np.split(np.arange(problem.r), range(size, problem.r, size)), math.inf)
        return done
    # One hard scenario must not use up the time of the others, so each gets a share, and then what is left.
    todo = list(range(problem.r))
    for part in (0.5, 1.0, math.inf):
        share = part * max(control.remaining * workers.width / len(todo), _FIRST_TRY)
        run([np.array([s]) for s in todo], share)
        todo = [
            s
            for s in todo
            if done.bounds[s] > -math.inf and not control.closed(done.gains[s], done.bounds[s])
        ]
        if not todo:
            break
    return done


def has_kernel(problem: PlanProblem) -> bool:
    if problem.rules is None:
        return True
    precision = problem.scale.precision()
    return is_matching(problem.rules) and _KERNEL_NOISE * precision.noise <= precision.resolution


def _complete_by_kernel(first: Ints, problem: PlanProblem, control: Control) -> Completions:
    control.precision = problem.scale.precision()
    completed = oracle_for(problem, control).further(problem.gain_later, first)
    if control.expired:  # the kernel may have stopped short
        return Completions.none(problem.r)
    gains = np.where(completed.found, problem.sign * problem.outcomes(first, completed.edges), -math.inf)
    return Completions(completed.listed(), gains, gains.copy())


def _complete_under_rules(first: Ints, problem: PlanProblem, control: Control) -> Completions:
    """Solve the problem's only scenario as a matching under what `first` leaves of the rules."""
    assert problem.rules is not None
    found, [gain] = Completions.none(1), problem.gain_later
    if control.expired:
        return found
    rest = Remainder.of(problem.graph, problem.rules, first)
    committed = math.fsum(problem.gain_now[first].tolist())
    # A relative gap carries over to the total only if the stages do not cancel.
    cancels = bool((committed * gain < 0).any() or problem.rules.others)
    answer = (
        rest.solve(gain, control.inner(0.0 if cancels else control.gap))
        if rest
        else Answer(Status.INFEASIBLE)
    )
    if answer.value is not None:
        found.later[0], found.gains[0] = answer.edges, committed + answer.value
    if answer.status in (Status.OPTIMAL, Status.INFEASIBLE):
        found.bounds[0] = found.gains[0]
    elif answer.bound is not None:
        found.bounds[0] = committed + answer.bound
    return found


def valued_part(problem: PlanProblem, first: Ints, done: Completions) -> tuple[PlanProblem, Answer]:
    """Return the problem on the scenarios that were valued, and their edges as an answer that claims nothing."""
    valued = done.valued
    part = problem if len(valued) == problem.r else restricted(problem, valued)
    return part, Answer(Status.APPROXIMATE, edges=first, later=done.edges(valued))


def why_not(problem: PlanProblem, first: Ints, scenario: int, control: Control) -> Conflict:
    """Name the rules that cannot hold in a scenario once `first` is taken."""
    from pairwright.conflict.plan import explain

    alone = restricted(problem, np.array([scenario]), np.ones(1))
    is_first = np.isin(np.arange(problem.graph.m), first)
    alone, rules = replace(alone, now=np.where(is_first, alone.now, np.nan)), alone.rules
    if rules is None:
        return disconnection(alone) or Conflict("The first stage holds a cycle.")
    if len(first):
        rules = replace(rules, groupings=(*rules.groupings, Grouping.forcing(first, problem.graph.m)))
    return explain(replace(alone, rules=rules), control)
