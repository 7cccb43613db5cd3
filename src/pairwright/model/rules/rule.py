"""What a kind of rule provides. Solving, export, conflicts, prices and plans all read its block."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from pairwright.model.arrays import NO_EDGES, Bools, Floats, Ints
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.rules.uses import Limit, Uses


class Entries(NamedTuple):
    """Entry `k` puts `amount[k]` times `column[k]` in `row[k]`. No row has a column twice."""

    row: Ints
    column: Ints
    amount: Floats


@dataclass(frozen=True, eq=False)
class Block:
    """Rows on 0/1 columns: row `i` sums to between `lo[i]` and `hi[i]`, which are whole or infinite.

    Column `e` is edge `e`, and the block's `own` columns follow the edges.

    Attributes
    ----------
    name
        Gives what the user calls a row.
    layers
        Each holds for every edge a row in which it counts 1, or -1 for none. They are quicker than `entries`.
    entries
        Any further entries. The amounts are whole, so that sums are exact.
    unit
        What an amount of 1 is in the user's numbers. None if the limits are no numbers of theirs.
    penalty
        What each row costs for an amount of 1 past its limits; infinite where it must hold.
    given
        Marks the rows that only give the own columns their meaning. No conflict blames them.
    settle
        Gives the own columns, counted from 0, that go best with a choice of edges.
    """

    lo: Floats
    hi: Floats
    name: Callable[[int], str]
    layers: tuple[Ints, ...] = ()
    entries: Entries | None = None
    unit: float | None = 1.0
    penalty: Floats | None = None
    given: Bools | None = None
    own: int = 0
    settle: Callable[[Ints], Ints] = lambda _: NO_EDGES

    @property
    def penalties(self) -> Floats:
        return np.full(len(self.lo), np.inf) if self.penalty is None else self.penalty

    def all_entries(self) -> Entries:
        """Return the entries with those of the layers."""
        parts = [self.entries or Entries(NO_EDGES, NO_EDGES, np.zeros(0))]
        for layer in self.layers:
            edges = np.flatnonzero(layer >= 0)
            parts.append(Entries(layer[edges], edges, np.ones(len(edges))))
        return Entries(*map(np.concatenate, zip(*parts, strict=True)))

    def loads(self, m: int, solutions: Sequence[Ints]) -> Floats:
        """Return the sum of each row in each of these choices among `m` edges."""
        (row, column, amount), loads = self.all_entries(), np.zeros((len(solutions), len(self.lo)))
        for load, edges in zip(loads, solutions, strict=True):
            is_taken = np.isin(column, np.append(edges, m + self.settle(edges)), kind="table")
            load[:] = np.bincount(row[is_taken], amount[is_taken], len(load))
        return loads


class Rule(ABC):
    """A rule on the edges of one graph. `kind` names it in saved answers, and `title` in messages."""

    kind: ClassVar[str]
    title: ClassVar[str]
    kinds: ClassVar[dict[str, type["Rule"]]] = {}

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            Rule.kinds[cls.kind] = cls

    @abstractmethod
    def block(self, graph: Graph) -> Block:
        """Return the rule as rows."""

    @abstractmethod
    def select(self, edges: Ints) -> Self:
        """Return the same rule for the graph of these edges."""

    @abstractmethod
    def dump(self) -> dict[str, Any]:
        """Return, as JSON, all that does not belong to single edges."""

    @classmethod
    @abstractmethod
    def load(cls, saved: dict[str, Any]) -> Self:
        """Undo `dump`, for a graph without edges."""

    @property
    def is_soft(self) -> bool:
        """Whether its block has penalties."""
        return False

    @property
    def reads(self) -> tuple[str, ...]:
        """The columns of the edge table that it is on. A plan's new table must have them too."""
        return ()

    def uses(self, graph: Graph, solutions: Sequence[Ints]) -> Uses:
        """Return what a report says of the rule: each row of its block that limits a number of the user's."""
        block = self.block(graph)
        unit, is_shown = block.unit or 1.0, np.full(len(block.lo), block.unit is not None)
        rows = np.flatnonzero(is_shown if block.given is None else is_shown & ~block.given)
        lo, hi, rate = block.lo[rows] * unit, block.hi[rows] * unit, block.penalties[rows] / unit
        limits = [*map(Limit.of, map(block.name, rows.tolist()), lo.tolist(), hi.tolist(), rate.tolist())]
        used = block.loads(graph.m, solutions)[:, rows] * unit
        return Uses(
            limits, used, np.maximum(used - hi, 0) + np.maximum(lo - used, 0), np.zeros_like(used, bool)
        )

    def hard_part(self) -> Self:
        """Return the rule without the limits that have a penalty."""
        return self

    def carried(self, graph: Graph, column: Callable[[str], list[Any]]) -> Self:
        """Return the rule for a plan's new table, given the cells of any of its columns."""
        raise InputError(f"A plan with {self.title} cannot be completed on a new table. Plan again.")
