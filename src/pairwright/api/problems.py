"""The problems that callers build from their own tables."""

import warnings
from collections.abc import Callable
from functools import partial
from inspect import signature
from pathlib import Path
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar, get_args

from pairwright.model.errors import InputError, InputWarning
from pairwright.model.problems import MatchProblem, PlanProblem
from pairwright.model.words import counted
from pairwright.read.formats.python import library_of
from pairwright.read.formats.sources import is_file
from pairwright.read.labels import suggestion
from pairwright.read.matchings import read_matching
from pairwright.read.notes import Note
from pairwright.read.options import MatchOptions, PlanOptions, TreeOptions
from pairwright.read.reading import Reading
from pairwright.record.frames import column_types, table_like

Model = TypeVar("Model", MatchProblem, PlanProblem)
Keywords = ParamSpec("Keywords")


def _with_keywords(
    options: Callable[Keywords, object],
) -> Callable[[Callable[..., None]], Callable[Concatenate[Any, Any, Keywords], None]]:
    """Give a constructor the fields of `options` as its keywords, for `help` and for type checkers."""

    def sign(constructor: Any) -> Any:
        own = signature(constructor)
        fields = [
            p.replace(annotation=get_args(p.annotation)[0]) for p in signature(options).parameters.values()
        ]
        constructor.__signature__ = own.replace(parameters=[*list(own.parameters.values())[:-1], *fields])
        return constructor

    return sign


class _Problem(Generic[Model]):
    """Checked input. `notes` says how it was read, and `files` where from."""

    model: Model
    notes: tuple[Note, ...]
    files: tuple[Path, ...]

    def _read(self, read: Callable[[Any, Reading], Model], edges: Any, known: Any, options: Any) -> None:
        for name in sorted(options.keys() - known.__dataclass_fields__.keys()):
            hint = suggestion(name, list(known.__dataclass_fields__))
            if name in MatchOptions.__dataclass_fields__:
                hint = " Only pw.Matching takes it." if name not in PlanOptions.__dataclass_fields__ else hint
            raise TypeError(f"{type(self).__name__} has no keyword {name!r}.{hint}")
        reading = Reading(**options)
        try:
            self.model = read(edges, reading)
        except InputError as error:  # a misspelt id, say, may be what is behind it
            doubts: list[str] = [f"Also, {note.text}" for note in reading.notes if note.level == "warning"]
            error.args = ("\n".join([str(error), *doubts[:3]]),)
            raise
        self.notes, self.files = tuple(reading.notes), tuple(reading.files)
        self._library = "polars" if is_file(edges) else library_of(edges)
        self._types = column_types(self._library, edges)
        self._types.pop(self.model.graph.weight_name, None)  # weights come back as floats
        for note in self.notes:
            if note.level == "warning":
                warnings.warn(note.text, InputWarning, stacklevel=3)

    def table(self, columns: dict[str, Any]) -> Any:
        """Return these columns as the type of table that the edges came in: a file gives a Polars frame,
        and whatever is no data frame gives a list of tuples."""
        return table_like(self._library, columns, self._types)

    def __repr__(self) -> str:
        graph = self.model.graph
        scenarios = f", {counted(self.model.r, 'scenario')}" if isinstance(self.model, PlanProblem) else ""
        edges = "pairs unlisted" if self.model.unlisted else counted(graph.m, "edge")
        return f"<{type(self).__name__}: {graph.n:,} vertices, {edges}{scenarios}>"


class Matching(_Problem[MatchProblem]):
    """Choose pairs with the best total weight, within capacities and quotas.

    The input is checked and copied here. Bad input raises `InputError`; doubtful input gives an `InputWarning`.

    Parameters
    ----------
    edges
        A path, a pandas, Polars or Arrow table, a NetworkX graph, a NumPy or SciPy sparse matrix, or tuples
        `(u, v[, weight[, color]])`.
    matrix
        Whether each cell is a weight, or each row an edge. As a rule this shows by itself.
    u, v, weight, color
        The columns, if their headers are not usual ones. `weight="none"` gives every edge the weight 1.
    choices
        The columns that hold each person's choices, best first: a list, "A,B,C" or "FIRST..LAST".
    scores
        A weight for each rank, as `[10, 6, 3]`, or for each word, as `{"yes": 2, "conflict": "never"}`.
    unranked
        The rank or score at which anyone may get an option that they did not list.
    distance, on
        With a row for each unit: "euclidean", "manhattan", "haversine", "scaled" or "mahalanobis", on these columns.
    split, with_
        The units' two sides: a column that marks the treated, or a second table. The default is one set.
    caliper, exact, balance
        The largest distance of a pair, the columns in which its ends agree, and those to balance finely.
    bipartite, general
        Whether the two ends hold separate sets of ids, or one set. `bipartite=False` is `general=True`.
    join
        Tables of further columns, each keyed by an end column.
    quotas
        Limits on the chosen edges of a group: tables with key columns and `min` or `max`, or a dict such as
        `{"chess": 2}`, `{"chess": (1, 2)}` or `{("center", "gender"): {("c1", "F"): (4, 11)}}`.
    quota
        The limit of each colour that `quotas` does not list, or of each combination of some columns' values:
        `2`, `{("paper", "lab"): 1}`, `"nurse,week=3..5"`, or a list of these.
    capacities, capacity
        The same for the edges at each vertex, as in `capacity={"paper": (2, 3)}`. The default is 1.
    budget
        Limits on the sum of a column over all pairs: `{"cost": 500}` or `{"hours": (100, 500)}`.
    optional
        An end whose vertices are each within their limits, or empty.
    together, apart
        Groups of vertices that get the same partners, or share none: a table, or a list of tuples.
    size
        "any", "max", "perfect" or a number of pairs. The default is "any", or "max" for costs and ranks.
    minimize
        Whether the weights are costs.
    objective
        What is best after the size, most important first, as `"worst,most-best"` or a list: `total`, `worst`,
        `fair:END`, `even:END`, `most-best` or `fewest-worst`. The total comes last unless it is listed.
    missing
        What an empty weight means: "error", "skip" (no edge) or "zero".
    sheet, header, delimiter, decimal, encoding
        What settles a file that could be read in two ways.

    Examples
    --------
    >>> import pairwright as pw
    >>> wishes = [("Ann", "lab", 5), ("Bo", "lab", 4), ("Cy", "lab", 3), ("Cy", "field", 1)]
    >>> pw.solve(pw.Matching(wishes, capacities={"lab": 2})).pairs
    [('Ann', 'lab'), ('Bo', 'lab'), ('Cy', 'field')]
    """

    @_with_keywords(MatchOptions)
    def __init__(self, edges: Any, **options: Any) -> None:
        self._read(read_matching, edges, MatchOptions, options)


class TwoStageMatching(_Problem[PlanProblem]):
    """Choose pairs now, and more in each scenario, with the best expected total.

    The other keywords are those of `Matching`. Its rules hold in every scenario, for both stages together.

    Parameters
    ----------
    edges
        A table `u, v, now` with a column for each scenario, or `u, v, scenario, weight`; tuples of either
        form; a NetworkX graph with an attribute for each stage; or a dict of a matrix for each stage.
    probabilities
        A list in the order of the scenarios, a dict by name, or a table `scenario, probability`. The default
        is that all are equally likely.
    scenarios
        The scenarios' names. The default is those of `probabilities`, or else every other numeric column.
    now
        The column or scenario that holds today's weights.
    risk, aversion
        Optimise the mean of this worst share of outcomes, such as 0.2, or with "worst" the worst scenario. With an
        `aversion` below 1, only that part of the value is this, and the rest is the mean of all outcomes.

    Examples
    --------
    Ann and Bo are worth 4 now. Waiting gives 2, or 9 with Cy if the second scenario comes true.

    >>> import pairwright as pw
    >>> edges = [("Ann", "Bo", 4, 2, 2), ("Ann", "Cy", 0, 0, 9)]
    >>> pw.solve(pw.TwoStageMatching(edges, probabilities=[0.5, 0.5])).value
    5.5
    """

    @_with_keywords(PlanOptions)
    def __init__(self, edges: Any, **options: Any) -> None:
        from pairwright.read.plans import read_plan

        self._read(partial(read_plan, tree=False), edges, PlanOptions, options)


class TwoStageTree(_Problem[PlanProblem]):
    """Choose edges now, and complete them to a spanning tree in each scenario, with the best expected total.

    The keywords are those of `TwoStageMatching`, without the rules of a matching.

    Examples
    --------
    The link from A to B is cheapest now. The link to C is best left until it is known which one is cheap.

    >>> import pairwright as pw
    >>> links = [("A", "B", 1, 5, 5), ("B", "C", 4, 2, 9), ("A", "C", 4, 9, 2)]
    >>> plan = pw.solve(pw.TwoStageTree(links, minimize=True))
    >>> plan.value, plan.now
    (3.0, [('A', 'B', 1.0)])
    """

    @_with_keywords(TreeOptions)
    def __init__(self, edges: Any, **options: Any) -> None:
        from pairwright.read.plans import read_plan

        self._read(partial(read_plan, tree=True), edges, TreeOptions, options)
