"""Good assignments in a few passes over a matrix of costs, for when the exact method is stopped.

The matrix has no more rows than columns, and an assignment lists each row's column.
"""

import numpy as np

from pairwright.model.arrays import Floats, Ints


def rough_assignment(cost: Floats, price: Floats, held: Ints) -> Ints:
    """Return the better of greedy's assignment and the one that the prices lead to, after a round of swaps.

    `held` is the column that each row has so far, or -1.

    >>> rough_assignment(np.outer([1.0, 2, 3], [1, 2, 3]), np.zeros(3), np.full(3, -1)).tolist()
    [2, 1, 0]
    """
    rows = np.arange(len(cost))
    found = _completed(cost, price, held), _greedy(cost)
    return _swapped(cost, min(found, key=lambda column: cost[rows, column].sum()))


def _completed(cost: Floats, price: Floats, held: Ints) -> Ints:
    column, price = held.copy(), price.copy()
    price[held[held >= 0]] = np.inf
    for row in np.flatnonzero(held < 0):
        column[row] = (cost[row] + price).argmin()
        price[column[row]] = np.inf
    return column


def _greedy(cost: Floats) -> Ints:
    """Take the cheapest cell that fits, again and again, without a sort.

    Greedy takes any cell that is the cheapest left in its row and in its column. A chain of ever cheaper cells
    leads to one, and what remains of the chain serves for the next.
    """
    column, closed = np.full(len(cost), -1), np.zeros(cost.shape[1])
    open_rows = np.arange(len(cost))
    chain: list[int] = []
    while len(open_rows):
        chain = chain or [open_rows[0]]
        cheapest = (cost[chain[-1]] + closed).argmin()
        rival = open_rows[cost[open_rows, cheapest].argmin()]
        if rival != chain[-1]:
            chain.append(rival)
            continue
        column[chain.pop()], closed[cheapest] = cheapest, np.inf
        open_rows = open_rows[open_rows != rival]
    return column


def _swapped(cost: Floats, column: Ints) -> Ints:
    """Let each row in turn swap columns with the one that saves the most."""
    own = cost[np.arange(len(cost)), column]
    for row in range(len(cost)):
        other = (cost[row, column] + cost[:, column[row]] - own).argmin()
        pair = [row, other]
        column[pair] = column[pair[::-1]]
        own[pair] = cost[pair, column[pair]]
    return column
