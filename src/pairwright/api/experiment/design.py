"""The experiment of Escoffier et al. (2010), section 7: each method against the optimum on random instances."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pairwright.engine.control import Control
from pairwright.instances.plans import random_bipartite
from pairwright.model.answers import Answer, Status
from pairwright.model.limits import TOLERANCE
from pairwright.model.problems import PlanProblem

SIDE = 10
SCENARIOS = (2, 3, 5, 10, 20)
FAMILIES = ("correlated", "uncorrelated")
APPROXIMATIONS = ("myopic", "apx", "refined", "potential")

# The means of Tables 3 and 4: the ratios of the four approximations, the optimum's percentage of first-stage
# edges, and the deviations from it of `myopic` and `apx`.
_PUBLISHED = {
    ("correlated", 2): ((0.905, 0.999, 1.0, 1.0), 48, (42, 4)),
    ("correlated", 3): ((0.900, 0.998, 0.999, 0.999), 48, (46, 6)),
    ("correlated", 5): ((0.894, 0.996, 0.999, 0.999), 46, (43, 7)),
    ("correlated", 10): ((0.904, 0.997, 0.999, 0.999), 47, (45, 8)),
    ("correlated", 20): ((0.904, 0.997, 0.999, 0.999), 45, (41, 8)),
    ("uncorrelated", 2): ((0.916, 0.956, 0.966, 0.971), 45, (42, 25)),
    ("uncorrelated", 3): ((0.931, 0.959, 0.968, 0.970), 48, (42, 28)),
    ("uncorrelated", 5): ((0.944, 0.957, 0.962, 0.965), 45, (41, 36)),
    ("uncorrelated", 10): ((0.953, 0.961, 0.966, 0.967), 46, (38, 35)),
    ("uncorrelated", 20): ((0.955, 0.962, 0.967, 0.968), 46, (39, 35)),
}

Solve = Callable[[str, PlanProblem, Control], Answer]


class Summary(NamedTuple):
    """One measure over a row's instances, and its mean in the paper if it is there."""

    min: float
    mean: float
    max: float
    published: float | None


class Score(NamedTuple):
    """How a method did.

    `ratio` is its value over the optimum, and `optimal` how often they were equal. `first_stage` is the
    percentage of a perfect matching's edges that it takes now, and `deviation` how far that is from the optimum's.
    """

    ratio: Summary
    optimal: int
    first_stage: Summary
    deviation: Summary


class Row(NamedTuple):
    """One row of the paper's tables. The optima are those that the method `reference` proved."""

    family: str
    scenarios: int
    instances: int
    reference: str
    scores: dict[str, Score]


def rows(
    solve: Solve,
    control: Control,
    instances: int,
    scenarios: Sequence[int],
    reference: str,
) -> Iterator[Row]:
    """Yield a row for each family and number of scenarios, until time runs out.

    `solve` runs the method of a name. An instance depends only on the control's seed and its place in the tables.
    """
    methods = list(dict.fromkeys([*APPROXIMATIONS, "auto", reference]))

    def trial(place: tuple[int, int, int]) -> dict[str, Answer]:
        rng = np.random.default_rng([control.seed, *place])
        problem = random_bipartite(rng, SIDE, place[1], correlated=FAMILIES[place[0]] == "correlated")
        return {
            name: solve(name, problem, control.inner(threads=1)) for name in methods if not control.expired
        }

    for table, family in enumerate(FAMILIES):
        for r in scenarios:
            trials = control.map(trial, [(table, r, k) for k in range(instances)])
            if control.expired:
                return
            assert all(
                answers[reference].status is Status.OPTIMAL for answers in trials
            )  # it had no deadline
            scores = {name: _score(trials, name, reference, (family, r)) for name in methods}
            yield Row(family, r, instances, reference, scores)


def _score(trials: list[dict[str, Answer]], method: str, reference: str, row: tuple[str, int]) -> Score:
    (value, share), (optimum, optimal_share) = (
        np.array([_measures(answers[name]) for answers in trials]).T for name in (method, reference)
    )
    ratios, first_stage, deviations = _PUBLISHED.get(row, ((), None, ()))

    def summary(values: np.ndarray, published: float | None) -> Summary:
        return Summary(float(values.min()), float(values.mean()), float(values.max()), published)

    return Score(
        summary(value / optimum, dict(zip(APPROXIMATIONS, ratios, strict=False)).get(method)),
        int(np.count_nonzero(value >= optimum * (1 - TOLERANCE))),
        summary(share, first_stage if method == reference else None),
        summary(abs(share - optimal_share), dict(zip(APPROXIMATIONS, deviations, strict=False)).get(method)),
    )


def _measures(answer: Answer) -> tuple[float, float]:
    assert answer.value is not None and answer.edges is not None
    return answer.value, 100 * len(answer.edges) / SIDE
