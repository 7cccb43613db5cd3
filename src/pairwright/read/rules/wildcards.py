"""`*` as a key: a row of quotas stands for each value of that column on its own."""

import math
from typing import NamedTuple

import numpy as np

from pairwright.model.arrays import Bools, Ints
from pairwright.model.errors import InputError
from pairwright.model.limits import MAX_QUOTAS
from pairwright.read.table.columns import combine

# Codes are arrays with a line for each key column, and a place for each row of quotas, or for each edge.
ANY = -2


class Expansion(NamedTuple):
    """The keys that the rows stand for, the fullest rows' first, with the row of each and its number of wildcards."""

    keys: Ints
    rows: Ints
    wildcards: Ints


def expand(rows: Ints, edges: Ints, domains: list[Ints] | None, source: str) -> Expansion:
    """Fill in the wildcards with every combination from `domains`, or else with those that some edge has."""
    stars = rows == ANY
    pattern, first = combine(list(stars.astype(np.int32)))
    parts = []
    of_key: Ints
    for row in sorted(first.tolist(), key=lambda row: stars[:, row].sum()):
        own, wild = np.flatnonzero(pattern == pattern[row]), stars[:, row]
        if not wild.any():
            keys, of_key = rows[:, own], np.arange(len(own))
        elif domains is None:
            keys, of_key = _on_edges(rows[:, own], wild, edges)
        else:
            _check(source, len(own) * math.prod(len(domains[k]) for k in np.flatnonzero(wild)))
            keys, of_key = _product(rows[:, own], wild, domains)
        parts.append((keys, own[of_key], np.full(len(of_key), wild.sum())))
        _check(source, sum(len(part[1]) for part in parts) - len(pattern))
    return Expansion(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))


def _on_edges(rows: Ints, wild: Bools, edges: Ints) -> tuple[Ints, Ints]:
    filled = edges if edges.min(initial=0) >= 0 else edges[:, (edges >= 0).all(0)]
    is_single = len(filled) == 1
    keys = np.flatnonzero(np.bincount(filled[0]))[None] if is_single else filled[:, combine(list(filled))[1]]
    if wild.all():
        return keys, np.zeros(keys.shape[1], np.int64)
    codes, first = combine(list(np.concatenate([rows[~wild], keys[~wild]], axis=1)))
    of_key = first[codes[rows.shape[1] :]]
    return keys[:, of_key < rows.shape[1]], of_key[of_key < rows.shape[1]]


def _product(rows: Ints, wild: Bools, domains: list[Ints]) -> tuple[Ints, Ints]:
    axes = [np.arange(rows.shape[1]), *(domains[k] for k in np.flatnonzero(wild))]
    of_key, *values = (grid.ravel() for grid in np.meshgrid(*axes, indexing="ij"))
    keys = rows[:, of_key]
    keys[wild] = values
    return keys, of_key


def _check(source: str, quotas: int) -> None:
    if quotas > MAX_QUOTAS:
        raise InputError(
            f"{source} stands for {quotas:,} quotas; the limit is {MAX_QUOTAS:,}. A minimum holds for every "
            "combination of its keys: use fewer keys, or list the rows that matter."
        )
