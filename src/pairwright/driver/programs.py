"""A problem with rules as one program, for what is done alike to matchings and to plans."""

from collections.abc import Sequence

import numpy as np

from pairwright.driver.size import held_to_size
from pairwright.formulation.matching import Formulation
from pairwright.formulation.plan import PlanFormulation
from pairwright.model.answers import Answer
from pairwright.model.arrays import Floats, Ints
from pairwright.model.certificates import RulePrices
from pairwright.model.problems import MatchProblem, Problem


class AsProgram:
    """The `program` of the solutions that are as large as an answer's, if size comes first, and its `columns`."""

    def __init__(self, problem: Problem, answer: Answer) -> None:
        assert answer.edges is not None
        self._problem = problem = held_to_size(problem, answer)
        self._form: Formulation | PlanFormulation
        if isinstance(problem, MatchProblem):
            self._form = form = Formulation(problem.graph, problem.rules)
            self.program, self.columns = (
                form.program(problem.gain),
                np.append(answer.edges, form.own_columns(answer.edges)),
            )
        else:
            self._form = plan = PlanFormulation(problem)
            self.program, self.columns = plan.program, plan.solution(answer.edges, answer.later)

    def edges(self, columns: Ints) -> tuple[Ints, Sequence[Ints]]:
        return (
            (self._form.edges(columns), ())
            if isinstance(self._form, Formulation)
            else self._form.edges(columns)
        )

    def rule_prices(self, prices: Floats) -> Sequence[RulePrices]:
        form = self._form
        return (form.rule_prices(prices),) if isinstance(form, Formulation) else form.rule_prices(prices)
