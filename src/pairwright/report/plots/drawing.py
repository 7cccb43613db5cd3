"""A picture of the matching or tree. Each vertex has a line of its own, so that names never collide."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from pairwright.model.arrays import Floats
from pairwright.model.problems import Problem
from pairwright.record.pairs import Pairs
from pairwright.record.record import Record
from pairwright.report.plots.canvas import (
    BLUE,
    FONT,
    GREY,
    INK,
    ORANGE,
    PALE,
    PALETTE,
    height_for,
    label,
    legend,
)

# The most lines of names, chosen edges and other edges that still make a readable picture.
_MOST_ROWS, _MOST_LINKS, _MOST_OTHERS = 72, 600, 150
# Three names of this many letters fit a line of the legend.
_SHORT_NAME = 14


class _Link(NamedTuple):
    u: int
    v: int
    color: str
    # The probability that it is taken.
    chance: float = 1.0


@dataclass(frozen=True)
class Drawing:
    """The chosen edges over the vertices' positions, and what each colour stands for."""

    record: Record
    links: list[_Link]
    others: list[_Link]
    meanings: dict[str, str]
    caption: str

    @classmethod
    def of(cls, record: Record, problem: Problem | None) -> "Drawing | None":
        """Return the drawing, or None if it would be too large to read."""
        if record.edges is None or not 0 < _rows(record) <= _MOST_ROWS:
            return None
        links, meanings, caption = (
            _plan_links(record) if record.is_plan else _matching_links(record, record.edges)
        )
        if len(links) > _MOST_LINKS:
            return None
        others = []
        if record.kind == "matching" and problem is not None and len(links) < problem.graph.m <= _MOST_OTHERS:
            others = [
                _Link(u, v, PALE, 0.0)
                for u, v in zip(problem.graph.u.tolist(), problem.graph.v.tolist(), strict=True)
            ]
            caption += " Pale lines are pairs that were not chosen."
        if len({end for link in links for end in link[:2]}) < len(record.vertices):
            caption += " A hollow dot is unmatched."
        return cls(record, links, others, meanings, caption)

    @property
    def height(self) -> float:
        return height_for(_rows(self.record), 0.3 if _rows(self.record) < 16 else 0.18)

    def draw(self, ax: Axes) -> None:
        ax.set_axis_off()
        has_headers = self.record.left is not None and self.record.rules is not None
        ax.set_ylim(_rows(self.record) - 0.4, -1.6 if has_headers else -0.6)
        ax.set_xlim(0, 1)
        if self.record.kind == "two-stage-tree":
            self._outline(ax)
        elif self.record.left is not None:
            self._two_sides(ax, self.record.left)
        else:
            self._arcs(ax)
        if self.meanings:
            lines = [Line2D([], [], color=color, linewidth=2) for color in self.meanings]
            names = list(self.meanings.values())
            legend(ax, lines, names, columns=3 if max(map(len, names)) <= _SHORT_NAME else 2)

    def _two_sides(self, ax: Axes, left: int) -> None:
        order = list(self._walk())
        place = np.zeros((len(order), 2))
        rows = _rows(self.record)
        for second, x in enumerate((0.3, 0.7)):
            side = [vertex for vertex in order if (vertex >= left) == second]
            place[side, 0], place[side, 1] = x, (np.arange(len(side)) + 0.5) * rows / max(1, len(side)) - 0.5
            self._vertices(ax, side, place, names_right=bool(second), most=18)
            _write(ax, label(self.record.names[second], 18), (x, -1), bool(second), color=INK, weight="bold")
        self._lines(ax, [place[[link.u, link.v]] for link in self.others + self.links])

    def _arcs(self, ax: Axes) -> None:
        order = list(self._walk())
        place = np.column_stack([np.full(len(order), 0.4), np.argsort(order)])
        self._vertices(ax, order, place, names_right=False, most=24)
        turn, arcs = np.linspace(0, np.pi, 24), []
        for link in self.others + self.links:
            a, b = place[link.u, 1], place[link.v, 1]
            reach = 0.58 * (abs(a - b) / len(order)) ** 0.6
            arcs.append(np.column_stack([0.4 + reach * np.sin(turn), (a + b + (a - b) * np.cos(turn)) / 2]))
        self._lines(ax, arcs)

    def _outline(self, ax: Axes) -> None:
        """Indent each vertex under its parent, as in a tree of folders."""
        walk = self._walk()
        order, depths = list(walk), list(walk.values())
        step = min(0.07, 0.55 / max(1, *depths))
        place = np.zeros((len(order), 2))
        place[order] = np.column_stack([0.02 + step * np.array(depths), np.arange(len(order))])
        self._vertices(ax, order, place, names_right=True, most=int(60 * (1 - step * max(depths))))
        ends = [sorted(place[[link.u, link.v]].tolist()) for link in self.links]
        # Elbows to the children of one parent overlap, so the nearest is drawn last.
        nearest_last = sorted(range(len(ends)), key=lambda k: -ends[k][1][1])
        elbows = [np.array([ends[k][0], (ends[k][0][0], ends[k][1][1]), ends[k][1]]) for k in nearest_last]
        self._lines(ax, elbows, [self.links[k] for k in nearest_last])

    def _walk(self) -> dict[int, int]:
        """Return each vertex's depth, in an order that keeps partners close: depth first, likeliest link first."""
        neighbours: dict[int, list[int]] = defaultdict(list)
        for link in sorted(self.links, key=lambda link: -link.chance):
            neighbours[link.u].append(link.v)
            neighbours[link.v].append(link.u)
        roots = [*neighbours, *range(len(self.record.vertices))]
        if self.record.kind == "two-stage-tree":
            roots.sort(key=lambda vertex: -len(neighbours[vertex]))
        depths: dict[int, int] = {}
        stack = [(root, 0) for root in reversed(roots)]
        while stack:
            vertex, depth = stack.pop()
            if vertex not in depths:
                depths[vertex] = depth
                stack += [(other, depth + 1) for other in reversed(neighbours[vertex])]
        return depths

    def _vertices(
        self, ax: Axes, vertices: list[int], place: Floats, *, names_right: bool, most: int
    ) -> None:
        covered = {end for link in self.links for end in link[:2]}
        fills = [INK if vertex in covered else "white" for vertex in vertices]
        ax.scatter(
            place[vertices, 0], place[vertices, 1], s=18, c=fills, edgecolors=INK, linewidths=0.8, zorder=3
        )
        for vertex in vertices:
            color = INK if vertex in covered else GREY
            _write(
                ax, label(self.record.vertices[vertex], most), tuple(place[vertex]), names_right, color=color
            )

    def _lines(self, ax: Axes, paths: list[Floats], links: list[_Link] | None = None) -> None:
        links = links or self.others + self.links
        widths = [0.6 + 1.5 * link.chance for link in links]
        colors = [(link.color, 0.3 + 0.7 * min(1.0, link.chance) if link.chance else 1.0) for link in links]
        ax.add_collection(LineCollection(paths, colors=colors, linewidths=widths), autolim=False)


def _write(ax: Axes, text: str, at: Any, to_right: bool, **style: Any) -> None:
    offset, side = ((6, 0), "left") if to_right else ((-6, 0), "right")
    ax.annotate(text, at, offset, textcoords="offset points", ha=side, va="center", fontsize=FONT, **style)


def _rows(record: Record) -> int:
    if record.left is None or record.kind == "two-stage-tree":
        return len(record.vertices)
    return max(record.left, len(record.vertices) - record.left)


def _links(pairs: Pairs, colors: Iterable[str]) -> list[_Link]:
    return [
        _Link(u, v, color)
        for (u, v), color in zip(pairs.ends.tolist(), colors, strict=False)
        if min(u, v) >= 0
    ]


def _matching_links(record: Record, pairs: Pairs) -> tuple[list[_Link], dict[str, str], str]:
    kinds = [label(cell, 20) for cell in pairs.other.get(record.color_name or "", ())]
    if not 0 < len(set(kinds)) <= len(PALETTE):
        return _links(pairs, repeat(BLUE)), {}, "Each blue line is a chosen pair."
    colors = dict(zip(sorted(set(kinds)), PALETTE, strict=False))
    caption = f"Each coloured line is a chosen pair, by its {record.color_name}."
    return (
        _links(pairs, map(colors.__getitem__, kinds)),
        {color: kind for kind, color in colors.items()},
        caption,
    )


def _plan_links(record: Record) -> tuple[list[_Link], dict[str, str], str]:
    now, later, meanings = (
        _links(record.solution(), repeat(BLUE)),
        record.later,
        {BLUE: "now", ORANGE: "later"},
    )
    if not later:
        return now, {BLUE: "now"}, "The first stage."
    if record.kind == "two-stage-tree" or len(later) == 1:
        name = later.names[int(record.chances.argmax())]
        others = " Other scenarios add other edges." if len(later) > 1 else ""
        return (
            now + _links(later[name], repeat(ORANGE)),
            meanings,
            f"Both stages, if the scenario is {name}.{others}",
        )
    ends, which = np.unique(later.pairs.ends, axis=0, return_inverse=True)
    chances = np.bincount(which.ravel(), record.chances[later.parts.owner])
    links = [
        _Link(u, v, ORANGE, min(1.0, p))
        for (u, v), p in zip(ends.tolist(), chances, strict=True)
        if min(u, v) >= 0
    ]
    return now + links, meanings, "The stronger an orange line, the likelier that pair is added later."
