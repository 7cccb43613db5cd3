"""A plain array of weights with no rule but a size, which is read without making its edges."""

from functools import lru_cache
from operator import attrgetter, is_

from pairwright.model.graph import CompleteGraph
from pairwright.model.limits import MAX_WEIGHT
from pairwright.model.problems import MatchProblem
from pairwright.model.rules import Rules
from pairwright.read.description import described
from pairwright.read.reading import Reading
from pairwright.read.rules.rules import size_of
from pairwright.read.table.grid import Grid

_TAKES = {"matrix", "minimize", "size", "missing", "notes", "files"}
_OTHER_OPTIONS = attrgetter(*vars(Reading()).keys() - _TAKES)
_UNSET = _OTHER_OPTIONS(Reading())
# Rules cannot change, so matrices of one size share them, with what was derived from them.
_plain_rules = lru_cache(Rules.plain)


def read_bare_matrix(grid: Grid, reading: Reading) -> MatchProblem | None:
    """Return the problem, or None if the matrix or the options need the edges."""
    values = grid.values
    if grid.at is not None or grid.empty is not None or grid.labelled or grid.from_file or grid.one_set:
        return None
    if not all(map(is_, _OTHER_OPTIONS(reading), _UNSET)):
        return None
    if not (len(values) and -MAX_WEIGHT <= values.min() <= values.max() <= MAX_WEIGHT):
        return None
    graph = CompleteGraph(grid.rows + grid.columns, left=len(grid.rows), end_names=grid.names)
    problem = MatchProblem(graph, values, _plain_rules(graph.n, size=size_of(reading)), reading.minimize)
    return described(problem, grid.source, "a matrix", reading)
