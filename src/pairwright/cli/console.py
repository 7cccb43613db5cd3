"""The two streams: standard output holds the answer alone, and everything else goes to standard error."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Literal, TextIO

from pairwright.model.errors import InputError
from pairwright.report.text import Screen, safe

if TYPE_CHECKING:
    from pairwright.model.answers import Progress

_STYLES = {"note": "dim", "warning": "warning", "error": "bad"}
_NARROWEST = 40
# A file or a pipe has no width, and cutting names or breaking sentences there would only hinder a search.
_PIPE_WIDTH = 1000


def screen_of(stream: TextIO) -> Screen:
    """Return the width of a stream's terminal, and whether it shows colour."""
    if not stream.isatty():
        return Screen(_PIPE_WIDTH)
    columns = 0
    with suppress(OSError, ValueError):
        columns = os.get_terminal_size(stream.fileno()).columns
    return Screen(max(columns or 80, _NARROWEST), _is_smart(stream) and not os.environ.get("NO_COLOR"))


def show(text: str) -> None:
    """Write an answer to standard output."""
    with writing():
        print(text, flush=True)


@contextmanager
def writing() -> Iterator[None]:
    """Guard writes to standard output. A reader that stops early, such as `head`, is no error."""
    try:
        yield
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python flushes again at exit
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"Standard output cannot be written: {error.strerror}.") from None


def tell(level: Literal["note", "warning", "error"], text: str) -> None:
    """Write a message to standard error."""
    label = screen_of(sys.stderr).style(f"{level}:", _STYLES[level])
    print(label, "\n".join(map(safe, text.split("\n"))), file=sys.stderr)


@contextmanager
def live_progress() -> Iterator[Callable[["Progress"], None] | None]:
    """Yield a callback that shows a long solve's progress, or None if standard error is no terminal."""
    if not _is_smart(sys.stderr):
        yield None
        return
    from pairwright.report.terminal_progress import LiveProgress

    with LiveProgress(sys.stderr, screen_of(sys.stderr).width) as live:
        yield live.update


def _is_smart(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"
