"""How a parameter looks on the command line. It is said beside the parameter, in `Annotated`."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

Completer = Callable[[str], list[str]]


class Declared(NamedTuple):
    """An option under a heading of the help, or an argument, which has no `section`."""

    section: str | None
    metavar: str | None
    text: str
    names: tuple[str, ...] = ()
    complete: Completer | None = None
    repeatable: bool = False


def option(
    section: str,
    metavar: str | None,
    text: str,
    *names: str,
    autocompletion: Completer | None = None,
    repeatable: bool = False,
) -> Declared:
    """Declare an option. Without `names` it is named after its parameter."""
    return Declared(
        section, metavar, text + (" Repeatable." if repeatable else ""), names, autocompletion, repeatable
    )


def argument(metavar: str, text: str, autocompletion: Completer | None = None) -> Declared:
    return Declared(None, metavar, text, (), autocompletion)


def one_of(words: Iterable[str]) -> Completer:
    """Return a function that offers these words to the shell's completion."""
    return lambda incomplete: [word for word in words if word.startswith(incomplete)]
