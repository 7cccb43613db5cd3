"""The edge makers: each way in which a table can stand for edges."""

from collections.abc import Callable

from pairwright.read.edges.edges import Edges
from pairwright.read.edges.lists import edges_of_list
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.grid import Grid
from pairwright.read.table.table import Table


def make_edges(source: Table | Grid, reading: Reading) -> Edges:
    if isinstance(source, Grid):
        from pairwright.read.edges.matrices import edges_of_grid

        return edges_of_grid(source, reading)
    makers = () if _is_plain_list(source, reading) else _makers()
    made = (make(source, reading) for make in makers)
    return next((edges for edges in made if edges is not None), None) or edges_of_list(source, reading)


def _makers() -> tuple[Callable[[Table, Reading], Edges | None], ...]:
    """They are asked in turn, and return None for a table that is not theirs. What none takes has a row an edge."""
    from pairwright.read.edges.choices import edges_of_choices
    from pairwright.read.edges.matrices import edges_of_matrix

    return edges_of_choices, edges_of_matrix


def _is_plain_list(table: Table, reading: Reading) -> bool:
    """Tell whether the headers are two ends, a weight and perhaps a colour, and no option says otherwise."""
    if (
        not table.has_weights
        or len(table.columns) < 3
        or table.axes
        or reading.matrix
        or reading.choices is not None
    ):
        return False
    first, second, *rest = table.words
    return headers.name_things(first, second) and set(rest) <= headers.WEIGHT | headers.SCORE | headers.COLOR
