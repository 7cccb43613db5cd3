"""The baseline for two-stage matching: the whole extensive form, handed to HiGHS."""

from pairwright.engine.control import Control
from pairwright.engine.highs.mip import Outcome, solve_mip
from pairwright.formulation.plan import build
from pairwright.model.answers import Answer
from pairwright.model.problems import PlanProblem
from pairwright.twostage.matching.incumbent import PlanIncumbent


def solve(problem: PlanProblem, control: Control) -> Answer:
    """Solve with HiGHS, from the plan that takes everything later."""
    best = PlanIncumbent(problem, control)
    best.offer(best.stages.all_later)
    if best.done:
        return best.answer()
    form = build(problem, best.sizes)
    control.step = form.program.step

    def hear(news: Outcome) -> None:
        if news.columns is not None and news.value > best.gain:
            best.offer(best.stages.plan(*form.edges(news.columns)))
        best.limit(news.bound)

    start = None if best.plan is None else form.columns(best.plan.now, best.plan.later)
    hear(solve_mip(form.program, control, start=start, on_news=hear))
    return best.answer()
