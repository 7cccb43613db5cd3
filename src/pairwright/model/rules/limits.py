"""Limits beyond a hard count: on a sum, at a penalty, or only for a group that is not empty."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from pairwright.model.arrays import Bools, Floats, Ints, freeze
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.rules.grouping import regrouped
from pairwright.model.rules.rule import Block, Entries, Rule
from pairwright.model.rules.uses import Limit, Uses
from pairwright.model.scale import Scale

# The column of a limit on the vertices of one set of ids: all first ends, and then all second ends.
VERTEX = "vertex"
# Numbers with no common step, or too many steps to sum, are rounded to this many digits of the largest.
_DIGITS, _MOST_STEPS = 12, 1e13
# A hard limit on such numbers may be passed by this share of itself, or of the largest number.
_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class GroupLimits(Rule):
    """The `amount` of the chosen edges in group `g` sums to between `lo[g]` and `hi[g]`, which may be infinite.

    Attributes
    ----------
    columns, keys
        As in a `Grouping`. A limit on the whole answer has no columns, and the one key `()`.
    group
        `group[k, e]` is a group of edge `e`, or -1. Only the vertices of either end need two layers `k`.
    measure, amount
        The column that is summed, and its number for each edge. Without a `measure`, each edge counts 1.
    penalty
        What each unit past a group's limits costs; infinite where they must hold.
    optional
        Marks the groups that may also be empty.
    step, tolerance
        Sums are in whole steps. If the amounts had to be rounded to those, a hard limit gives by this share.
        Both are found from the amounts.
    default
        The group whose limits a key gets that turns up only when a plan is completed, or -1 for none.
    """

    kind = "limits"
    title = "limits on sums, soft limits or optional groups"

    columns: tuple[str, ...]
    keys: Sequence[tuple[Hashable, ...]]
    group: Ints
    lo: Floats
    hi: Floats
    measure: str | None
    amount: Floats
    penalty: Floats
    optional: Bools
    step: float = 0.0
    tolerance: float = 0.0
    default: int = -1

    def __post_init__(self) -> None:
        for field in ("lo", "hi", "amount", "penalty"):
            freeze(self, field, np.float64)
        freeze(self, "optional", np.bool_)
        freeze(self, "group", np.int32)
        if self.group.ndim != 2 or self.group.shape[1] != len(self.amount):
            raise ValueError("every edge needs an amount, and a group in each layer")
        if not self.step:
            soft = np.concatenate(
                [side[np.isfinite(self.penalty) & np.isfinite(side)] for side in (self.lo, self.hi)]
            )
            scale = Scale([self.amount, soft], 1)
            is_exact = not scale.largest or scale.largest <= _MOST_STEPS * scale.weight_step
            step = scale.weight_step if is_exact else 10.0 ** (math.ceil(math.log10(scale.largest)) - _DIGITS)
            object.__setattr__(self, "step", step or 1.0)
            object.__setattr__(self, "tolerance", 0.0 if is_exact else _TOLERANCE)

    @property
    def is_soft(self) -> bool:
        return bool(np.isfinite(self.penalty).any())

    @property
    def leeway(self) -> tuple[Floats, Floats]:
        """How far each minimum and each maximum gives, if the amounts were rounded."""
        largest, gives = self.step * 10.0 ** (_DIGITS - 1), self.tolerance * (self.penalty == np.inf)
        lo, hi = (
            gives * np.maximum(np.nan_to_num(np.abs(side), posinf=0), largest) for side in (self.lo, self.hi)
        )
        return lo, hi

    def name(self, group: int) -> str:
        """Name a group's limit as the user would: `hours of agent a1`, `project Art`, or `total time`."""
        key = ", ".join(f"{column} {key}" for column, key in zip(self.columns, self.keys[group], strict=True))
        if self.measure is None:
            return key or "all pairs"
        return f"{self.measure} of {key}" if key else f"total {self.measure}"

    def _sum(self, edges: Ints, amounts: Floats) -> Floats:
        return (
            sum(np.bincount(layer[edges] + 1, amounts, len(self.keys) + 1)[1:] for layer in self.group)
            + 0.0 * self.optional
        )

    def counts(self, edges: Ints) -> Floats:
        """Count these edges in each group."""
        return self._sum(edges, np.ones(len(edges)))

    def used(self, edges: Ints) -> Floats:
        """Sum these edges in each group."""
        return _decimal(self._sum(edges, np.rint(self.amount[edges] / self.step)) * self.step)

    def excess(self, edges: Ints) -> Floats:
        """Return how far these edges take each soft group past its limits."""
        used, is_closed = self.used(edges), self.optional & (self.counts(edges) == 0)
        past = np.rint((np.maximum(used - self.hi, 0) + np.maximum(self.lo - used, 0)) / self.step)
        return np.where(is_closed | (self.penalty == np.inf), 0.0, _decimal(past * self.step))

    @property
    def reads(self) -> tuple[str, ...]:
        return tuple(name for name in (*self.columns, self.measure) if name is not None and name != VERTEX)

    def uses(self, graph: Graph, solutions: Sequence[Ints]) -> Uses:
        fields = zip(self.lo.tolist(), self.hi.tolist(), self.penalty.tolist(), strict=True)
        limits = [
            Limit.of(
                self.name(g),
                *own,
                optional=bool(self.optional[g]),
                key=dict(zip(self.columns, self.keys[g], strict=True)),
                sum=self.measure,
            )
            for g, own in enumerate(fields)
        ]
        used, excess, counts = (
            np.array([*map(measure, solutions)]).reshape(len(solutions), len(limits))
            for measure in (self.used, self.excess, self.counts)
        )
        return Uses(limits, used, excess, self.optional & (counts == 0))

    def block(self, graph: Graph) -> Block:
        """An optional group has a column that closes it: that fills its limits, and bars each of its edges.

        Its maximum then has a row of its own, so that a group that is half open has half the room.
        """
        below, above = self.leeway
        lo, hi = (
            np.ceil(_decimal((self.lo - below) / self.step)),
            np.floor(_decimal((self.hi + above) / self.step)),
        )
        layer, edge = np.nonzero(self.group >= 0)
        group, amount = self.group[layer, edge], np.rint(self.amount[edge] / self.step)
        closing = np.flatnonzero(self.optional & ((lo > 0) | (hi < 0)))
        closer = np.full(len(lo), -1)
        closer[closing] = np.arange(len(closing))
        inside = np.flatnonzero(closer[group] >= 0)
        own, tops = graph.m + np.arange(len(closing)), len(lo) + np.arange(len(closing))
        bars = len(lo) + len(closing) + np.arange(len(inside))
        parts = [
            (group, edge, amount),
            (closing, own, np.nan_to_num(lo[closing], neginf=0)),
            (tops[closer[group[inside]]], edge[inside], amount[inside]),
            (tops, own, np.nan_to_num(hi[closing], posinf=0)),
            (bars, edge[inside], np.ones(len(inside))),
            (bars, own[closer[group[inside]]], np.ones(len(inside))),
        ]
        entries = Entries(*map(np.concatenate, zip(*parts, strict=True)))
        owner = np.concatenate([np.arange(len(lo)), closing, group[inside]])
        given = np.arange(len(owner)) >= len(lo) + len(closing)
        return Block(
            np.append(lo, np.full(len(owner) - len(lo), -np.inf)),
            np.concatenate([np.where(closer < 0, hi, np.inf), hi[closing], np.ones(len(inside))]),
            lambda row: self.name(int(owner[row])),
            entries=Entries(*(part[entries.amount != 0] for part in entries)),
            unit=self.step,
            penalty=np.where(given, np.inf, _decimal(self.penalty * self.step)[owner]),
            given=given,
            own=len(closing),
            settle=lambda edges: np.flatnonzero(self.counts(edges)[closing] == 0),
        )

    def select(self, edges: Ints) -> Self:
        return replace(self, group=self.group[:, edges], amount=self.amount[edges])

    def carried(self, graph: Graph, column: Callable[[str], list[Any]]) -> Self:
        group, new = regrouped(self.columns, self.keys, graph, column, is_open=self.default >= 0)
        like = np.append(np.arange(len(self.keys)), np.full(len(new), self.default, np.int64))
        layers = group.reshape(-1, graph.m) if graph.m else group[None]
        amount = (
            np.ones(graph.m)
            if self.measure is None
            else np.where((layers >= 0).any(0), column(self.measure), 0)
        )
        if not np.isfinite(amount).all():
            raise InputError(
                f"The plan limits the sum of {self.measure}, so every new row needs a number there."
            )
        limits = {name: getattr(self, name)[like] for name in ("lo", "hi", "penalty", "optional")}
        return replace(self, keys=[*self.keys, *new], group=layers, amount=amount, step=0.0, **limits)

    def hard_part(self) -> Self:
        is_hard = self.penalty == np.inf
        lo, hi = np.where(is_hard, self.lo, -np.inf), np.where(is_hard, self.hi, np.inf)
        return replace(self, lo=lo, hi=hi, penalty=np.full(len(lo), np.inf))

    def dump(self) -> dict[str, Any]:
        fields = {"min": self.lo, "max": self.hi, "penalty": self.penalty}
        return {
            "columns": list(self.columns),
            "keys": [list(key) for key in self.keys],
            "sum": self.measure,
            **{
                name: [x if math.isfinite(x) else None for x in part.tolist()]
                for name, part in fields.items()
            },
            "optional": self.optional.tolist(),
            "default": None if self.default < 0 else self.default,
        }

    @classmethod
    def load(cls, saved: dict[str, Any]) -> Self:
        fields = ("min", -math.inf), ("max", math.inf), ("penalty", math.inf)
        lo, hi, penalty = (
            np.array([none if x is None else x for x in saved[name]], float) for name, none in fields
        )
        keys = [
            tuple(tuple(cell) if isinstance(cell, list) else cell for cell in key) for key in saved["keys"]
        ]
        if not len(keys) == len(lo) == len(hi) == len(penalty) == len(saved["optional"]):
            raise ValueError("its limits do not match their keys")
        columns, none = tuple(saved["columns"]), np.zeros((1, 0), np.int32)
        default = -1 if saved.get("default") is None else range(len(keys)).index(saved["default"])
        return cls(
            columns,
            keys,
            none,
            lo,
            hi,
            saved["sum"],
            np.zeros(0),
            penalty,
            saved["optional"],
            default=default,
        )


def _decimal(numbers: Floats) -> Floats:
    """Return products and quotients of decimals without the rounding in their last digits."""
    with np.errstate(all="ignore"):
        factor = 10.0 ** np.clip(14 - np.floor(np.log10(np.abs(numbers))), 0, 22)
        return np.where(np.isfinite(numbers), np.rint(numbers * factor) / factor, numbers)
