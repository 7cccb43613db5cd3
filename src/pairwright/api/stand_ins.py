"""People write a huge cost for "not allowed". It is a weight like any other, so an answer may use it."""

import numpy as np

from pairwright.checker.solutions import edge_name
from pairwright.model.answers import Answer
from pairwright.model.problems import Problem
from pairwright.model.ragged import Ragged

# The least that people write, and how many times larger than all ordinary weights it then is.
_LEAST, _FAR_LARGER = 9999, 500
# Stand-ins differ by no more than this share, as when a true cost was added to each.
_ALIKE = 0.01


def stand_in_warning(problem: Problem, answer: Answer) -> str | None:
    """Name the worst pair of an answer if its weight looks like a stand-in."""
    if answer.edges is None or problem.graph.covariates is not None:
        return None
    weights, _ = problem.weights(answer.edges, answer.later)
    losses = -problem.sign * weights
    if (worst := losses.max(initial=0.0)) < _LEAST:
        return None
    sizes = (np.abs(part) for part in problem.weight_arrays)
    ordinary = max(size.max(initial=0.0, where=size < worst * (1 - _ALIKE)) for size in sizes)
    if not 0 < ordinary * _FAR_LARGER <= worst:
        return None
    edge = np.append(answer.edges, Ragged.of(answer.later).flat)[losses.argmax()]
    others = int(np.count_nonzero(losses >= worst * (1 - _ALIKE))) - 1
    return (
        f"The answer uses {edge_name(problem.graph, edge)}{f' and {others:,} more like it' if others else ''}, whose "
        f'weight {weights[losses.argmax()]:.15g} looks like a stand-in for "not allowed". To forbid a pair, write '
        f"{'inf' if problem.minimize else '-inf'} or leave it out."
    )
