"""A table without weights that is about to be read as edges may hold wishes in a form that was not recognised."""

from pairwright.model.errors import InputError
from pairwright.model.words import listing
from pairwright.read.edges.edges import Edges
from pairwright.read.notes import option, show
from pairwright.read.reading import Reading
from pairwright.read.table.scores import holds_words
from pairwright.read.table.table import Table
from pairwright.read.wishes.forms import is_plain_form
from pairwright.read.wishes.lists import lists_options
from pairwright.read.wishes.people import is_question
from pairwright.read.wishes.series import warn_of_more_choices

_MOST_QUESTIONS = 12


def refuse_form(table: Table, reading: Reading) -> None:
    is_settled = any(given is not None for given in (reading.v, reading.weight, reading.matrix))
    if is_settled or not is_plain_form(table):
        return
    asked = [f"{k + 1} {show(name)}" for k, name in enumerate(table.names) if k and is_question(table, k)]
    raise InputError(
        f"{table.source} is a form's export, but no header speaks of choices. If the cells name options, give their "
        f"columns, best first, with {option('choices', 'A,B,C')}; for tick boxes, add --weight none. If each "
        f"column is an option, use {option('matrix')}, and add --minimize if 1 is best. The questions are: "
        f"{listing(asked, most=_MOST_QUESTIONS) or 'none'}."
    )


def look_over_second_end(edges: Edges, reading: Reading) -> None:
    table, k = edges.table, edges.ends[1]
    name, column = show(table.names[k]), table.columns[k]
    if edges.left is None:
        return
    if reading.weight is None:
        warn_of_more_choices(table, [k], edges.side_labels(1), reading)
    if holds_words(column, reading):
        reading.warn(
            f"{table.source}: the marks under {name} are read as ids. For a grid, use {option('matrix')}."
        )
    elif len(edges.side(0)) == len(table) and lists_options(column):
        reading.warn(
            f"{table.source}: each cell under {name} is read as one id. If it lists choices, best first, use "
            f"{option('choices', table.names[k])}; if all are equally good, add --weight none."
        )
