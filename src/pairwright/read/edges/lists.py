"""A table with a row for each edge."""

import numpy as np

from pairwright.model.errors import InputError
from pairwright.read.edges.edges import Edges
from pairwright.read.edges.ends import choose_ends
from pairwright.read.edges.vertices import edges_of
from pairwright.read.notes import option
from pairwright.read.reading import Reading
from pairwright.read.table import headers
from pairwright.read.table.numbers import is_numeric, numeric_share
from pairwright.read.table.scores import holds_words
from pairwright.read.table.table import Table, check_size

# Bare rows of numbers are looked over as a matrix up to this many; a longer table with so few columns is a list.
_SMALL_MATRIX = 12
# Ids recur, so that fewer than this share of a list's are distinct, unless they count up.
_DISTINCT = 0.75


def edges_of_list(table: Table, reading: Reading) -> Edges:
    check_size(table.source, edges=len(table))
    if headers.SCENARIO.intersection(table.words):
        reading.warn(f"{table.source} has scenarios, but each row is read as an edge. Did you mean to plan?")
    if table.headers is None:
        _look_over_bare_rows(table, reading)
        more = [f"column {k + 1}" for k in range(4, len(table.columns))]
        table = table.named(["u", "v", "weight", "color", *more])
    if table.has_weights:
        return edges_of(table, choose_ends(table, reading), reading)
    from pairwright.read.edges.unweighted import look_over_second_end, refuse_form

    refuse_form(table, reading)
    edges = edges_of(table, choose_ends(table, reading), reading)
    if reading.v is None:
        look_over_second_end(edges, reading)
    return edges


def _look_over_bare_rows(table: Table, reading: Reading) -> None:
    """Stop or warn where rows without a header may as well be a matrix, or lists of choices."""
    width = len(table.columns)
    if reading.matrix is not None or width < 3:
        return
    if (
        table.from_file
        and numeric_share(table.columns[2]) == 0
        and not holds_words(table.columns[2], reading)
    ):
        raise InputError(
            f"{table.source} has no header, and no weights in its third column. If each row is a person and their "
            f"choices, use {option('choices', '2..')}. Otherwise add a header, such as u,v,color."
        )
    if len(table) > _SMALL_MATRIX or not all(map(is_numeric, table.columns[1:])):
        return
    advice = f"If each cell is a weight, use {option('matrix')}; if each row is an edge, --no-matrix (matrix=False)."
    advice += f" For people and their numbered choices, use {option('choices', '2..')}."
    is_square = len(table) == width and is_numeric(table.columns[0])
    is_scattered = table.from_file and len(table) > 1 and _are_scattered(table)
    if is_square and is_scattered:
        raise InputError(f"{table.source} is a square of numbers with no header. {advice}")
    has_idle_numbers = width > 3 and reading.quota is None and reading.quotas is None
    if table.from_file and (is_square or is_scattered or has_idle_numbers):
        reading.warn(f"{table.source}: each row is read as one edge, u v weight color. {advice}")


def _are_scattered(table: Table) -> bool:
    """Tell whether the first two columns look more like weights than like ids, which recur or count up."""
    numbers = np.concatenate([column.floats() for column in table.columns[:2]])
    return len(np.unique(numbers)) > _DISTINCT * len(numbers) and bool(numbers.max() > len(numbers))
