"""What a plan is worth beside simpler policies, and beside knowing the scenario in advance."""

from collections.abc import Callable
from typing import Literal

from pairwright.engine.control import Control
from pairwright.model.answers import Answer, Figure, NeutralPlan, Status
from pairwright.model.problems import PlanProblem
from pairwright.twostage import auto
from pairwright.twostage.stages import Policy, Stages

# A difference below this share of the gains is their rounding.
_ROUNDING = 1e-12


def figures(problem: PlanProblem, answer: Answer, control: Control) -> dict[str, Figure]:
    """Return the figures of an answer that has a plan.

    Under risk they are all that measure. One that the deadline cuts short is a bound, or is left out if nothing is
    known of it.
    """
    assert answer.edges is not None
    exact = control.inner()
    stages = Stages.of(problem, exact)
    own = stages.plan(answer.edges, answer.later)
    found: dict[str, Figure] = {}

    def measure(name: str, find: Callable[[], Policy | None]) -> Policy | None:
        """Record a policy's value. Return its plan if that value is exact."""
        if exact.expired:
            return None
        plan = find()
        finished = not exact.expired
        if plan is None or (stages.largest_first and plan.size < own.size):
            if finished:
                found[name] = Figure(None)
            return None
        if stages.largest_first and plan.size > own.size:  # totals of different sizes do not compare
            return None
        bound: Literal["at_least", "at_most"] = "at_most" if problem.minimize else "at_least"
        found[name] = Figure(problem.sign * plan.gain + 0.0, "exact" if finished else bound)
        return plan if finished else None

    measure("all_now", lambda: stages.all_now)
    measure("all_later", lambda: stages.all_later)
    _ = exact.expired or stages.on_means  # a first stage that was cut short is not the mean plan's
    on_means = measure("mean_plan", lambda: stages.on_means_refined)
    foresight = measure("perfect_information", lambda: stages.foresight)

    # Both values are defined by the optimum, which an unproven plan may fall short of.
    proven = answer.status is Status.OPTIMAL
    if on_means is not None:
        found["value_of_stochastic_solution"] = Figure(
            _lead(own, on_means), "exact" if proven else "at_least"
        )
    if foresight is not None:
        found["value_of_perfect_information"] = Figure(
            _lead(foresight, own), "exact" if proven else "at_most"
        )
    return found


def neutral_plan(problem: PlanProblem, answer: Answer, control: Control) -> NeutralPlan | None:
    """Under risk, return the plan with the best mean. The search starts from the answer."""
    if not problem.risk or control.expired:
        return None
    found = auto.solve(problem.reweighted(problem.probabilities), control.inner(control.gap), answer)
    return (
        None if found.edges is None else NeutralPlan(problem.outcomes(found.edges, found.later), found.status)
    )


def _lead(ahead: Policy, behind: Policy) -> float:
    """Return the difference in gain, without the noise that would show in place of 0."""
    difference = ahead.gain - behind.gain
    return difference if abs(difference) > _ROUNDING * abs(ahead.gain) else 0.0
