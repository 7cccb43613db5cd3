"""The baseline for two-stage matching: the whole extensive form, handed to HiGHS."""

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome, solve_mip
from pairwright.formulation.plan import PlanFormulation
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage.incumbent import PlanIncumbent


def solve(problem: PlanProblem, control: Control, start: Answer | None = None) -> Answer:
    """Solve with HiGHS, from the plan that takes everything later."""
    best = PlanIncumbent(problem, control, start)
    best.offer(best.stages.all_later)
    if best.done:
        return best.answer()
    form = PlanFormulation(problem)

    def hear(news: Outcome) -> None:
        if news.columns is not None and news.value > best.gain:
            best.offer(best.stages.plan(*form.edges(news.columns)))
        best.limit(news.bound)

    first = None if best.plan is None else form.solution(best.plan.now, best.plan.later)
    hear(solve_mip(form.program, control, start=first, on_news=hear))
    return best.answer()
