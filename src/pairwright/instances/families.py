"""The table of instance families, and how `scale` and the other options size each one."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from pairwright.instances import colored, plans, reductions
from pairwright.model.errors import InputError
from pairwright.model.graph import Graph
from pairwright.model.limits import MAX_CELLS, MAX_EDGES
from pairwright.model.problems import PlanProblem, Problem


@dataclass(frozen=True)
class _Request:
    """The options of one call. A family reads those it knows, and any other that was given is refused."""

    family: str
    rng: np.random.Generator
    given: dict[str, float]
    graph: Graph | None

    def take(self, option: str, default: float) -> float:
        return self.given.pop(option, default)

    def count(self, option: str, default: float, least: int = 1) -> int:
        value = int(self.take(option, max(least, round(default))))
        if value < least:
            raise InputError(f"--{option} is {value}, but {self.family} needs at least {least}.")
        return value

    def check_size(self, edges: int, scenarios: int = 1) -> None:
        if edges > MAX_EDGES or edges * scenarios > MAX_CELLS:
            raise InputError(
                f"This {self.family} instance would have {edges:,} edges and {edges * scenarios:,} weights; "
                f"the limits are {MAX_EDGES:,} and {MAX_CELLS:,}. Ask for a smaller one."
            )


def _random_edges(
    make: Callable[..., Problem], n: int, m: int, colors: int, request: _Request, *, grow_colors: bool = False
) -> Problem:
    size = request.count("size", n * request.take("scale", 1), least=2)
    edges = round(m * size / n)
    request.check_size(edges)
    return make(
        request.rng, size, edges, request.count("colors", colors * size / n if grow_colors else colors)
    )


def _geometric(request: _Request) -> Problem:
    n = request.count("size", 5000 * request.take("scale", 1), least=2)
    request.check_size(6 * n)
    return colored.geometric(request.rng, n, request.count("colors", 20))


def _random_bipartite(correlated: bool, side: int, r: int, request: _Request) -> Problem:
    side = request.count("size", side * math.sqrt(request.take("scale", 1)))
    r = request.count("scenarios", r)
    request.check_size(side * side, r)
    return plans.random_bipartite(request.rng, side, r, correlated=correlated)


def _grid(request: _Request) -> Problem:
    side = request.count("size", 60 * math.sqrt(request.take("scale", 1)), least=2)
    r = request.count("scenarios", 20)
    request.check_size(2 * side * (side - 1), r)
    return plans.grid(request.rng, side, r)


def _path(request: _Request) -> Problem:
    n, r = request.count("size", 2000 * request.take("scale", 1), least=2), request.count("scenarios", 50)
    request.check_size(n - 1, r)
    return plans.path(request.rng, n, r)


def _tight_star(request: _Request) -> Problem:
    r = request.count("scenarios", 5, least=2)
    request.check_size(r + 1, r)
    return plans.tight_star(r, _epsilon(request))


def _tight_clique(request: _Request) -> Problem:
    degree = request.count("size", 4, least=2)
    if degree % 2:
        raise InputError(f"--size is {degree}, but it is the degree of tight-clique and must be even.")
    request.check_size(degree * (degree + 1) // 2 + 1, degree + 1)
    return plans.tight_clique(degree, _epsilon(request))


def _epsilon(request: _Request) -> float:
    epsilon = request.take("epsilon", 0.01)
    if not 0 < epsilon <= 1:
        raise InputError(f"--epsilon is {epsilon:g}. Give a number above 0 and at most 1.")
    return epsilon


def _reduction(build: Callable[[Graph], PlanProblem], request: _Request) -> Problem:
    graph = request.graph
    if graph is None or graph.m == 0:
        raise InputError(
            f"{request.family} is built from a graph with at least one edge. Give it with --graph."
        )
    request.check_size(3 * graph.n + 2 * graph.m, graph.m)
    return build(graph)


_REDUCTIONS = {
    "reduction-tree": reductions.to_tree,
    "reduction-tree-degree4": reductions.to_low_degree_tree,
    "reduction-bipartite": reductions.to_bipartite,
    "reduction-degree3": reductions.to_low_degree,
}

FAMILIES: dict[str, Callable[[_Request], Problem]] = {
    "assignment": partial(_random_edges, colored.assignment, 1000, 200_000, 20),
    "general": partial(_random_edges, colored.general, 10_000, 200_000, 50),
    "geometric": _geometric,
    "many-colors": partial(_random_edges, colored.general, 1000, 20_000, 450, grow_colors=True),
    "correlated-50": partial(_random_bipartite, True, 50, 50),
    "correlated-100": partial(_random_bipartite, True, 100, 20),
    "uncorrelated-30": partial(_random_bipartite, False, 30, 20),
    "uncorrelated-100": partial(_random_bipartite, False, 100, 20),
    "grid": _grid,
    "correlated": partial(_random_bipartite, True, 10, 5),
    "uncorrelated": partial(_random_bipartite, False, 10, 5),
    "path": _path,
    "tight-star": _tight_star,
    "tight-clique": _tight_clique,
    **{name: partial(_reduction, build) for name, build in _REDUCTIONS.items()},
}


def generate(family: str, seed: int = 0, *, graph: Graph | None = None, **options: float | None) -> Problem:
    """Return an instance of one of `FAMILIES`. The same seed and options give the same instance.

    `scale` multiplies the number of edges. `size` sets the number of vertices instead: per side for bipartite
    graphs and grids. The others are `scenarios`, `colors`, `epsilon`, and `graph` for the reductions.

    >>> problem = generate("grid", size=3, scenarios=4)
    >>> problem.graph.n, problem.later.shape
    (9, (4, 12))
    """
    if family not in FAMILIES:
        raise InputError(f'There is no family "{family}". Choose from: {", ".join(FAMILIES)}.')
    given = {name: value for name, value in options.items() if value is not None}
    if not 0 < given.get("scale", 1) < MAX_EDGES:
        raise InputError(f"--scale is {given['scale']:g}. Give a number above 0 and below {MAX_EDGES:,}.")
    if {"scale", "size"} <= given.keys():
        raise InputError("--scale and --size both set the size. Give only one.")
    if seed < 0:
        raise InputError(f"--seed is {seed}. Give a whole number of at least 0.")
    if graph is not None and family not in _REDUCTIONS:
        raise InputError(f"{family} takes no --graph. It is for {', '.join(_REDUCTIONS)}.")
    problem = FAMILIES[family](_Request(family, np.random.default_rng(seed), given, graph))
    if given:
        raise InputError(f"{family} takes no --{next(iter(given))}. Leave it out.")
    return problem
