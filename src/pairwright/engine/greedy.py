"""The greedy scan."""

from dataclasses import replace

import numpy as np

from pairwright.engine.prices import largest
from pairwright.engine.program import Program
from pairwright.model.arrays import NO_EDGES, Floats, Ints


def greedy(program: Program, order: Ints, start: Ints | None = None) -> Ints:
    """Add to `start` each column of `order` that fits under every maximum. Minimums are not looked at.

    `start` is kept whole, even where it exceeds a maximum. The columns come back rising.
    """
    if start is None:
        return np.sort(program.kernel.greedy(order))
    rest = replace(program, hi=program.hi - program.load(start))
    fresh = np.ones(program.columns, bool)
    fresh[start] = False
    return np.sort(np.concatenate([start, rest.kernel.greedy(order[fresh[order]])]))


def greedy_order(program: Program, rank: Floats, count: int) -> Ints:
    """Return the columns that gain: first the best `count` by falling rank, then all. That spares a full sort."""
    best = largest(rank, count)
    best = best[np.argsort(-rank[best], kind="stable")]
    return np.concatenate([best[program.gain[best] > 0], np.flatnonzero(program.gain > 0)])


def greedy_by_rank(program: Program, rank: Floats, columns: Ints, start: Ints = NO_EDGES) -> Ints:
    """Scan these columns by falling rank. They are sorted a batch at a time, as most stop fitting before their turn."""
    batch, counting = 4 * program.rows + 1, program.with_gain(np.zeros(program.columns))
    while len(columns):
        ranks, place = rank[columns], max(len(columns) - batch, 0)
        is_next = ranks >= np.partition(ranks, place)[place]
        start = greedy(program, columns[is_next][np.argsort(-ranks[is_next], kind="stable")], start)
        fits = counting.reduced_cost(np.where(program.load(start) < program.hi, 0.0, 1.0)) == 0
        columns, batch = columns[~is_next & fits[columns]], 4 * batch
    return start
