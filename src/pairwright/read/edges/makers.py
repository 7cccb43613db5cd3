"""The edge makers: each way in which a table can stand for edges."""

from collections.abc import Callable

from pairwright.read.edges.choices import edges_of_choices
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.lists import edges_of_list
from pairwright.read.edges.matrices import edges_of_grid, edges_of_matrix
from pairwright.read.reading import Reading
from pairwright.read.table.grid import Grid
from pairwright.read.table.table import Table

# They are asked in turn, and return None for a table that is not theirs. What none takes has a row for each edge.
MAKERS: tuple[Callable[[Table, Reading], Edges | None], ...] = (edges_of_choices, edges_of_matrix)


def make_edges(source: Table | Grid, reading: Reading) -> Edges:
    if isinstance(source, Grid):
        return edges_of_grid(source, reading)
    made = (make(source, reading) for make in MAKERS)
    return next((edges for edges in made if edges is not None), None) or edges_of_list(source, reading)
